//! The controls that a RoomwalkSource3D has, and that an AudioStreamPlayer3D gets from a child.

use godot::classes::AudioStreamPlayer3D;
use godot::prelude::*;
use roomwalk::{Cone, Engine, MixLevels, OcclusionLoss, Result, SourceId};

use crate::buses::Route;
use crate::problem::as_lines;
use crate::space::gain;

/// The highest gain that an engine takes.
const MAX_GAIN: f32 = 1000.0;

/// Declares the controls once: as the last properties of a class, or as a plain struct.
macro_rules! with_controls {
    ($($class:tt)*) => {
        $crate::nodes::controls::add_fields! {
            { $($class)* }
            /// Muffles the direct sound: 0 is in plain view, and 1 is behind a wall. The walls of rooms with
            /// doors need none of it. For other obstacles, set it from a ray cast.
            #[export_group(name = "Acoustics")]
            #[export(range = (0.0, 1.0, 0.01))]
            occlusion: f32 = 0.0,
            /// Muffles all of the sound, its reflections and reverberation too.
            #[export(range = (0.0, 1.0, 0.01))]
            whole_occlusion: f32 = 0.0,
            /// What either occlusion takes at 1: below 250 Hz, in the middle, and above 2.5 kHz. All
            /// zero is 15 dB and a low-pass at 700 Hz.
            #[export(range = (0.0, 120.0, 0.1, suffix = "dB"))]
            occlusion_loss_db: Vector3 = Vector3::ZERO,
            /// Makes it a sphere, which is as wide as it looks and surrounds a listener inside it.
            #[export(range = (0.0, 50.0, 0.01, or_greater, suffix = "m"))]
            radius: f32 = 0.0,
            /// Lets air take the treble along the way. 1 is real air, and more exaggerates it.
            #[export(range = (0.0, 10.0, 0.01, or_greater))]
            air_absorption: f32 = 0.0,
            /// Within a metre, the difference between the ears grows as a real head's does.
            #[export]
            near_field: bool = false,
            /// For the player's own voice, steps or weapon. The direct sound stays steady, and the
            /// room answers from the listener's place.
            #[export]
            attached_to_listener: bool = false,
            /// From 0, which is even, to 1, a cardioid that faces -Z and is 20 dB down behind.
            #[export_group(name = "Direction")]
            #[export(range = (0.0, 1.0, 0.01))]
            directivity: f32 = 0.0,
            /// The cone round -Z in which it has its full level, from edge to edge.
            #[export(range = (0.0, 360.0, 0.1, suffix = "°"))]
            cone_inner_angle: f32 = 360.0,
            /// The cone beyond which it has the outer level.
            #[export(range = (0.0, 360.0, 0.1, suffix = "°"))]
            cone_outer_angle: f32 = 360.0,
            /// The level beyond the outer cone. -80 dB is off.
            #[export(range = (-80.0, 0.0, 0.1, suffix = "dB"))]
            cone_outer_db: f32 = -20.0,
            /// The level of its direct sound. -80 dB is off.
            #[export_group(name = "Mix")]
            #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
            direct_db: f32 = 0.0,
            /// The level of its early reflections. -80 dB is off.
            #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
            reflections_db: f32 = 0.0,
            /// The level of its reverberation. -80 dB is off.
            #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
            residual_db: f32 = 0.0,
            /// Where voices are short, a higher priority wins, and among equals the louder source.
            #[export]
            priority: i32 = 0,
            /// Draws the paths of its sound in the running game.
            #[export_group(name = "Debug")]
            #[export]
            show_paths: bool = false,
        }
    };
}

macro_rules! add_fields {
    ({ plain $name:ident } $($(#[$meta:meta])* $field:ident: $type:ty = $default:expr,)*) => {
        /// The controls of one source in one frame.
        #[derive(Clone, Copy)]
        pub struct $name { $(pub $field: $type,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
    (
        { $(#[$($class:tt)*])* pub struct $name:ident { $($own:tt)* } }
        $($(#[$($meta:tt)*])* $field:ident: $type:ident = $default:expr,)*
    ) => {
        $(#[$($class)*])*
        pub struct $name {
            $($own)*
            $($(#[$($meta)*])* #[init(val = $default)] $field: $type,)*
        }

        impl $name {
            pub fn controls(&self) -> $crate::nodes::controls::Controls {
                $crate::nodes::controls::Controls { $($field: self.$field,)* }
            }
        }
    };
}

pub(super) use {add_fields, with_controls};

with_controls!(plain Controls);

with_controls! {
    /// Gives the AudioStreamPlayer3D that is its parent Roomwalk's own controls, or keeps it out of
    /// Roomwalk. It acts while a RoomwalkConverter is on.
    #[derive(GodotClass)]
    #[class(init, tool, base = Node)]
    pub struct RoomwalkControls {
        /// Off leaves the player to Godot.
        #[export]
        #[init(val = true)]
        pub use_roomwalk: bool,
        base: Base<Node>,
    }
}

#[godot_api]
impl INode for RoomwalkControls {
    fn get_configuration_warnings(&self) -> PackedStringArray {
        const ORPHAN: &str = "It controls nothing. Make it a child of an AudioStreamPlayer3D.";
        let player =
            self.base().get_parent().and_then(|it| it.try_cast::<AudioStreamPlayer3D>().ok());
        as_lines(player.is_none().then(|| ORPHAN.into()).as_slice())
    }
}

impl Controls {
    /// Puts a source where its node is.
    pub fn place(
        &self,
        (engine, source): (&Engine, SourceId),
        node: Transform3D,
        head: Transform3D,
    ) -> Result<()> {
        let node = if self.attached_to_listener {
            head.orthonormalized().affine_inverse() * node
        } else {
            node
        };
        if self.directivity > 0.0 || self.cone_inner_angle.min(self.cone_outer_angle) < 360.0 {
            // A node that is scaled to nothing keeps the direction that it had.
            let _ = engine.set_source_orientation(source, (-node.basis.col_c()).to_array());
        }
        if self.attached_to_listener {
            engine.attach_source(source, node.origin.to_array())
        } else {
            engine.set_source_position(source, Some(node.origin.to_array()))
        }
    }

    /// A value that is refused holds up none of the others.
    pub fn apply(
        &self,
        (engine, source): (&Engine, SourceId),
        route: &Route,
        room_db: f32,
    ) -> Result<()> {
        let level = |decibels: f32, bus_gain: f32| (gain(decibels) * bus_gain).clamp(0.0, MAX_GAIN);
        let room_gain = route.room_gain * gain(room_db);
        let loss = Some(self.occlusion_loss_db.to_array()).filter(|&loss| loss != [0.0; 3]);
        let inner_angle = self.cone_inner_angle.min(self.cone_outer_angle);
        [
            engine.set_source_levels(
                source,
                MixLevels::from_gains(
                    level(self.direct_db, route.direct_gain),
                    level(self.reflections_db, room_gain),
                    level(self.residual_db, room_gain),
                ),
            ),
            engine.set_source_group(source, route.group),
            engine.set_source_occlusion(source, self.occlusion),
            engine.set_source_whole_occlusion(source, self.whole_occlusion),
            engine.set_source_occlusion_loss(source, loss.map(OcclusionLoss::from)),
            engine.set_source_radius(source, self.radius),
            engine.set_source_air_absorption(source, self.air_absorption),
            engine.set_source_near_field(source, self.near_field),
            engine.set_source_directivity(source, self.directivity),
            engine.set_source_cone(
                source,
                Cone::new(inner_angle, self.cone_outer_angle).outer_gain(gain(self.cone_outer_db)),
            ),
            engine.set_source_priority(source, self.priority),
        ]
        .into_iter()
        .collect()
    }
}
