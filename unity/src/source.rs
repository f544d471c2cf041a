//! A spatializer's parameters, and what they and its AudioSource's settings come to.

use glam::{Affine3A, Mat4, Vec3};
use roomwalk::host::{distance_gain, pan};
use roomwalk::{Cone, Engine, MixLevels, OcclusionLoss, SourceId};

use crate::host::{CallState, ParameterDefinition, Spatial};
use crate::listener;
use crate::mixer::{self, Mixer};
use crate::parameters::{self, AtomicF32, SILENT_DB, level, measured, ranged, switch};

const SLOT: usize = 0;
const GAIN: usize = 1;
const OCCLUSION: usize = 2;
const NEUTRAL: usize = 3;
const ROLLOFF: usize = 4;
const FADER: usize = 5;
const DIRECT: usize = 6;
const REFLECTIONS: usize = 7;
const RESIDUAL: usize = 8;
const WHOLE_OCCLUSION: usize = 9;
const LOSSES: [usize; 3] = [10, 11, 12];
const RADIUS: usize = 13;
const AIR_ABSORPTION: usize = 14;
const NEAR_FIELD: usize = 15;
const ATTACHED: usize = 16;
const DIRECTIVITY: usize = 17;
const CONE_INNER: usize = 18;
const CONE_OUTER: usize = 19;
const CONE_LEVEL: usize = 20;
const PRIORITY: usize = 21;
pub const HAS_VOICE: usize = 22;

const SHARE: [f32; 3] = [0.0, 0.0, 1.0];
const LOSS: [f32; 3] = [0.0, 0.0, 120.0];
const ANGLE: [f32; 3] = [0.0, 360.0, 360.0];

pub const PARAMETERS: [ParameterDefinition; 23] = [
    parameters::slot(c"The slot of the Roomwalk effect that plays this source"),
    level("Gain", c"On top of the AudioSource's volume"),
    ranged("Occlusion", SHARE, c"Muffles the direct sound"),
    switch("Neutral", false, c"1 removes the measuring loudspeaker's colour"),
    ranged("Rolloff", [-1.0, -1.0, 2.0], c"As the effect's parameter, which -1 follows"),
    level("Fader", c"The faders between the source and the effect, which its room follows"),
    level("Direct", c"The level of its direct sound"),
    level("Reflections", c"The level of its early reflections"),
    level("Residual", c"The level of its reverberation"),
    ranged("Whole Occlusion", SHARE, c"Muffles all of the sound"),
    measured("Bass Loss", "dB", LOSS, c"What occlusion takes below 250 Hz"),
    measured("Middle Loss", "dB", LOSS, c"What occlusion takes in the middle"),
    measured("Treble Loss", "dB", LOSS, c"What occlusion takes above 2.5 kHz"),
    measured("Radius", "m", [0.0, 0.0, 10_000.0], c"Makes it a sphere"),
    ranged("Air Absorption", [0.0, 0.0, 100.0], c"1 is real air"),
    switch("Near Field", false, c"1 lets the ears differ more within a metre"),
    switch("Attached", false, c"1 is for a sound that the listener carries"),
    ranged("Directivity", SHARE, c"0 is even, 1 a cardioid"),
    measured("Cone Inner", "deg", ANGLE, c"The cone in which it has its full level"),
    measured("Cone Outer", "deg", ANGLE, c"The cone beyond which it has the cone level"),
    measured("Cone Level", "dB", [SILENT_DB, -20.0, 0.0], c"The level beyond the outer cone"),
    ranged("Priority", [-1000.0, 0.0, 1000.0], c"Where voices are short, the higher wins"),
    switch("Has Voice", false, c"For reading: 1 while an effect renders it"),
];

/// What full occlusion takes if the source has no losses of its own.
const USUAL_LOSS_DB: f32 = 15.0;
/// The last tenth of Reverb Zone Mix, from 1 to 1.1, stands for this boost.
const REVERB_BOOST_DB: f32 = 10.0;
/// An attached source is no louder than at this distance.
const ATTACHED_METRES: f32 = 1.0;

/// How a source's level falls with distance.
#[derive(Clone, Copy, PartialEq)]
enum Rolloff {
    /// As in the real room. None of the AudioSource's 3D settings is used.
    Physical,
    /// By the AudioSource's own curve.
    Curve,
    /// As in the real room, between the AudioSource's two distances.
    MinMax,
}

/// The latest places of a source and the listener that were not broken.
#[derive(Clone, Copy)]
pub struct Place {
    position: Vec3,
    forward: Vec3,
    world_to_head: Affine3A,
}

impl Place {
    pub const ORIGIN: Self =
        Self { position: Vec3::ZERO, forward: Vec3::Z, world_to_head: Affine3A::IDENTITY };

    pub fn follow(&mut self, spatial: &Spatial) {
        let source = Mat4::from_cols_array(&spatial.source_to_world);
        if source.w_axis.truncate().is_finite() {
            self.position = source.w_axis.truncate();
        }
        self.forward = source.z_axis.truncate().normalize_or(self.forward);
        let head = listener::current(Some(spatial)).and_then(|it| listener::world_to_head(&it));
        self.world_to_head = head.unwrap_or(self.world_to_head);
    }
}

pub struct Source {
    pub parameters: [AtomicF32; PARAMETERS.len()],
    /// What Unity last said of the rolloff curve. NaN until it has.
    curve: AtomicF32,
}

impl Source {
    pub fn new() -> Self {
        Self { parameters: parameters::defaults(&PARAMETERS), curve: AtomicF32::new(f32::NAN) }
    }

    pub fn slot(&self) -> usize {
        self.parameters[SLOT].whole()
    }

    fn rolloff(&self, mixer: Option<&Mixer>) -> Rolloff {
        let own = Some(self.parameters[ROLLOFF].signed()).filter(|&own| own >= 0);
        match own.or(mixer.map(|mixer| mixer.parameters[mixer::ROLLOFF].signed())) {
            Some(1) => Rolloff::Curve,
            Some(2) => Rolloff::MinMax,
            _ => Rolloff::Physical,
        }
    }

    /// Notes the value of the rolloff curve, and gives the gain by which Unity is to rank the source.
    pub fn attenuate(
        &self,
        moment: &CallState,
        mixer: Option<&Mixer>,
        distance: f32,
        curve: f32,
    ) -> f32 {
        if curve.is_finite() {
            self.curve.set(curve.clamp(0.0, 1000.0));
        }
        let [near, far] = range(moment);
        match self.rolloff(mixer) {
            Rolloff::MinMax if distance.is_finite() => distance_gain(distance, near, far).min(1.0),
            _ => curve,
        }
    }

    /// What all of it comes to in one block.
    pub fn controls(
        &self,
        moment: &CallState,
        spatial: &Spatial,
        place: Place,
        mixer: Option<&Mixer>,
    ) -> Controls<'_> {
        let offset = place.world_to_head.transform_point3(place.position);
        let mut controls = Controls {
            parameters: &self.parameters,
            place,
            offset,
            near: 0.0,
            far: f32::INFINITY,
            curve: None,
            spread: 0.0,
            reverb_mix: 1.0,
        };
        match self.rolloff(mixer) {
            Rolloff::Physical => return controls,
            Rolloff::MinMax => [controls.near, controls.far] = range(moment),
            Rolloff::Curve => {
                // Until Unity has told the curve, its default stands in.
                let [near, far] = range(moment).map(|distance| distance.max(f32::EPSILON));
                let usual = near / offset.length().min(far).max(near);
                controls.curve = Some(self.curve.get()).filter(|it| !it.is_nan()).or(Some(usual));
            }
        }
        controls.spread = number_or(spatial.spread_degrees / 360.0, 0.0).clamp(0.0, 1.0);
        let mix = number_or(spatial.reverb_zone_mix, 1.0).clamp(0.0, 1.1);
        let boost_db = REVERB_BOOST_DB * 10.0 * (mix - 1.0).max(0.0);
        controls.reverb_mix = mix.min(1.0) * 10f32.powf(boost_db / 20.0);
        controls
    }
}

pub fn number_or(value: f32, fallback: f32) -> f32 {
    if value.is_nan() { fallback } else { value }
}

/// The AudioSource's two distances, as a range that the engine takes.
fn range(moment: &CallState) -> [f32; 2] {
    const MAX_METRES: f32 = 1e6;
    let near = number_or(moment.distances.min, 0.0).clamp(0.0, MAX_METRES);
    [near, number_or(moment.distances.max, MAX_METRES).min(MAX_METRES).max(1.01 * near + 0.01)]
}

pub struct Controls<'a> {
    parameters: &'a [AtomicF32; PARAMETERS.len()],
    place: Place,
    /// From the head, in its axes.
    offset: Vec3,
    near: f32,
    far: f32,
    curve: Option<f32>,
    /// From 0, a point, to 1, all round.
    spread: f32,
    reverb_mix: f32,
}

impl Controls<'_> {
    pub fn priority(&self) -> i32 {
        self.parameters[PRIORITY].signed()
    }

    pub fn fader(&self) -> f32 {
        self.parameters[FADER].gain()
    }

    /// On the direct sound in plain sight, of a source that has this radius.
    fn distance_gain(&self, radius: f32) -> f32 {
        let attached = if self.parameters[ATTACHED].is_on() { ATTACHED_METRES } else { 0.0 };
        let near = self.near.max(radius).max(attached);
        self.curve.unwrap_or_else(|| distance_gain(self.offset.length(), near, self.far))
    }

    /// What its gain, its distance and occlusion leave of all of it.
    pub fn gain(&self) -> f32 {
        let distance = self.distance_gain(self.parameters[RADIUS].get());
        self.parameters[GAIN].gain() * distance * self.occlusion_gain(WHOLE_OCCLUSION)
    }

    fn losses(&self) -> Option<[f32; 3]> {
        Some(LOSSES.map(|index| self.parameters[index].get())).filter(|&it| it != [0.0; 3])
    }

    fn occlusion_gain(&self, index: usize) -> f32 {
        let loss_db = self.losses().map_or(USUAL_LOSS_DB, |[_, middle, _]| middle);
        10f32.powf(-loss_db * self.parameters[index].get() / 20.0)
    }

    /// The gains with which a plain panner stands in for the direct sound.
    pub fn panned(&self, channels: usize) -> [f32; 2] {
        let gain = self.gain() * self.parameters[DIRECT].gain() * self.occlusion_gain(OCCLUSION);
        let right = if channels == 1 { 0.0 } else { self.offset.x * (1.0 - self.spread) };
        pan(right, self.offset.length()).map(|side| side * gain)
    }

    /// The radius at which a sphere looks as wide as Spread says. It surrounds the listener at twice
    /// the distance.
    fn spread_radius(&self) -> f32 {
        let angle = (self.spread.min(0.5) * std::f32::consts::PI).sin();
        self.offset.length() * angle / (1.5 - self.spread).min(1.0)
    }

    /// Gives the engine only where it is and faces.
    pub fn place(&self, engine: &Engine, id: SourceId) {
        let Place { position, mut forward, world_to_head } = self.place;
        if self.parameters[ATTACHED].is_on() {
            forward = world_to_head.transform_vector3(forward);
            engine.attach_source(id, self.offset).ok();
        } else {
            engine.set_source_position(id, Some(position.into())).ok();
        }
        engine.set_source_orientation(id, forward).ok();
    }

    /// The parameters' ranges are within the engine's, which refuses only what is absurdly far away.
    pub fn apply(&self, engine: &Engine, id: SourceId) {
        let get = |index: usize| self.parameters[index].get();
        let gain = |index: usize| self.parameters[index].gain();
        let is_on = |index: usize| self.parameters[index].is_on();
        self.place(engine, id);
        // A sphere grows no louder inside, but Spread is not to change the level.
        let radius = get(RADIUS).max(self.spread_radius());
        let make_up = self.distance_gain(get(RADIUS)) / self.distance_gain(radius);
        let direct = gain(DIRECT) * number_or(make_up, 1.0).clamp(1.0, 2.0);
        let room = self.fader() * self.reverb_mix;
        let (near, far, inner) = (self.near, self.far, get(CONE_INNER));
        let _refused = [
            engine.set_source_gain(id, gain(GAIN)),
            engine.set_source_levels(
                id,
                MixLevels::from_gains(direct, room * gain(REFLECTIONS), room * gain(RESIDUAL)),
            ),
            engine.set_source_range(id, near, Some(far).filter(|far| far.is_finite())),
            engine.set_source_distance_gain(id, self.curve),
            // Only a neutral source has exactly its curve's level in every room.
            engine.set_source_neutral(id, is_on(NEUTRAL) || self.curve.is_some()),
            engine.set_source_occlusion(id, get(OCCLUSION)),
            engine.set_source_whole_occlusion(id, get(WHOLE_OCCLUSION)),
            engine.set_source_occlusion_loss(id, self.losses().map(OcclusionLoss::from)),
            engine.set_source_radius(id, radius),
            engine.set_source_air_absorption(id, get(AIR_ABSORPTION)),
            engine.set_source_near_field(id, is_on(NEAR_FIELD)),
            engine.set_source_directivity(id, get(DIRECTIVITY)),
            engine.set_source_cone(
                id,
                Cone::new(inner, get(CONE_OUTER).max(inner)).outer_gain(gain(CONE_LEVEL)),
            ),
        ];
    }
}
