//! A source's paths as lines, for editors to draw. This allocates, so it is for the control side.

use glam::{DVec3, Vec3};

use super::detour::DetourPath;
use super::room::node_of;
use super::shape::ImageList;
use super::source::SourcePaths;
use super::world::World;

/// Fainter paths are left out: -120 dB.
const LEAST_GAIN: f32 = 1e-6;

/// How a sound gets to the listener.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// # engine.set_level(&Level::from_file("examples/two_rooms.json")?)?;
/// # engine.set_listener(&Pose::new([2.0, 0.0, 1.6]))?;
/// # engine.move_source(SourceId::MAIN, [6.0, 2.0, 1.6])?;
/// let paths = engine.source_paths(SourceId::MAIN)?;
/// let is_in_sight = paths.iter().any(|path| path.kind == PathKind::Direct);
/// # assert!(is_in_sight);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathKind {
    /// In plain sight, perhaps through open doors.
    Direct,
    /// By up to three of the scene's walls.
    Reflection,
    /// By a wall of the room that was measured. The path starts at the image source.
    MeasuredReflection,
    /// Round corners, or the edges of doors.
    Diffraction,
    /// Through a wall, or a door that is shut.
    Transmission,
}

/// One path in the world.
pub struct TracedPath {
    pub kind: PathKind,
    /// From the source to the listener.
    pub points: Vec<DVec3>,
    /// In the middle of the spectrum, against the direct sound at one metre.
    pub gain: f32,
}

/// All paths of a source that has been put at its place.
pub fn trace(world: &World, source: &SourcePaths) -> Vec<TracedPath> {
    let (obstacles, mut paths) = (source.obstacles(world), Vec::new());
    let listener = obstacles.door_scene.listener;
    let in_sight = source.gain_in_sight() * source.radiated().facing;
    obstacles.visit(|DetourPath { way, power, is_muffled }| {
        let mut points = Vec::new();
        match way {
            Some(way) => way.visit(&obstacles.door_scene, |point| points.push(point)),
            None => points.extend([obstacles.source, Vec3::ZERO]),
        }
        // The walls take a source that is attached to be at the head.
        points[0] = source.offset();
        let kind = match way {
            _ if is_muffled => PathKind::Transmission,
            Some(way) if !way.is_straight() => PathKind::Diffraction,
            _ => PathKind::Direct,
        };
        let points = points.iter().map(|point| listener + point.as_dvec3()).collect();
        paths.push(TracedPath { kind, points, gain: in_sight * power.y.sqrt() });
    });

    let sends =
        source.sends().iter().enumerate().filter_map(|(index, send)| Some((index, send.as_ref()?)));
    for (index, send) in sends.filter(|(_, send)| send.view.reflection_gain > 0.0) {
        let (Some(room), view) = (world.room(send.room), &send.view) else { continue };
        let mut add = |kind, points: &[Vec3], gain| {
            let points = points.iter().map(|&point| room.frame.world(point)).collect();
            paths.push(TracedPath { kind, points, gain });
        };
        if room.wall_reflections().is_some() {
            let (faces, mut found) = (&room.layout.faces, ImageList::default());
            let solidity = |normal, point| world.doors.solidity(node_of(send.room), normal, point);
            faces.find_images(
                room.layout.outline.as_ref(),
                &solidity,
                view.listener,
                view.source,
                &mut found,
            );
            for image in found.images() {
                let (mut turns, bounces) = ([Vec3::ZERO; 3], image.bounces());
                faces.trace(&image.faces, view.listener, view.source, &mut turns);
                let points = [&[view.source], &turns[..bounces], &[view.listener]].concat();
                let facing = source.gain_towards(room.frame.rotation * (turns[0] - view.source));
                add(
                    PathKind::Reflection,
                    &points,
                    facing * image.strength * view.wall_gain(image.distance),
                );
            }
        }
        for (bank, images) in room.profile.images.iter().enumerate() {
            let heard = room.measured_reflections(bank, view);
            let facing = source.reflection_facing(room, index, bank, view).unwrap_or([1.0; _]);
            for lane in images.main_reflections() {
                let direction = Vec3::from(heard.direction.map(|axis| axis[lane]));
                let length = view.source.distance(view.listener) + heard.detour[lane];
                let gain = facing[lane] * heard.gain[lane] / images.gain[lane]
                    * images.reflection_factor[lane];
                add(
                    PathKind::MeasuredReflection,
                    &[view.listener + direction * length, view.listener],
                    gain,
                );
            }
        }
    }
    paths.retain(|path| path.gain > LEAST_GAIN);
    paths
}
