//! What holds in any scene. The scenes are random and seeded, and the whole room sounds.

use fastrand::Rng;
use glam::{Affine3A, Quat, Vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

const FRAMES: usize = 8000;

fn vector(rng: &mut Rng, scale: f32) -> Vec3 {
    Vec3::from([(); 3].map(|()| scale * (2.0 * rng.f32() - 1.0)))
}

fn turn(rng: &mut Rng) -> Quat {
    Quat::from_scaled_axis(vector(rng, 2.0))
}

fn pose(frame: Affine3A) -> Pose {
    let [forward, up] = [Vec3::X, Vec3::Z].map(|axis| frame.transform_vector3(axis).into());
    Pose { position: frame.translation.into(), forward, up }
}

/// A room of any kind at the origin of `world`, and perhaps a zone near it.
fn scene(seed: u64, settings: &Settings, world: Affine3A, most_rooms: usize) -> Rig {
    let (mut rng, rig) = (Rng::with_seed(seed), Rig::empty(settings));
    for index in 0..rng.usize(1..=most_rooms) {
        let shift = vector(&mut rng, 8.0 * index as f32);
        let frame = world * Affine3A::from_rotation_translation(turn(&mut rng), shift);
        let mut placement = Placement::default();
        placement.pose = pose(frame);
        if index == 0 {
            placement.boundary =
                [Boundary::Zone, Boundary::Hold, Boundary::Free][seed as usize % 3];
        }
        let size = (vector(&mut rng, 3.0) + 8.0).into();
        placement.wall_box = rng.bool().then_some(WallBox { pose: placement.pose, size });
        rig.add_room(&ROOMS[rng.usize(..12) % ROOMS.len()], &placement).unwrap();
    }
    rig
}

#[test]
fn moving_or_turning_the_whole_world_changes_nothing() {
    for seed in 0..9 {
        let mut rng = Rng::with_seed(100 + seed);
        let moved = Affine3A::from_rotation_translation(turn(&mut rng), vector(&mut rng, 30.0));
        let head = Affine3A::from_rotation_translation(turn(&mut rng), vector(&mut rng, 4.0));
        let source = vector(&mut rng, 9.0);
        let [here, there] = [Affine3A::IDENTITY, moved].map(|world| {
            let mut rig = scene(seed, &Settings::default(), world, 2);
            rig.set_listener(&pose(world * head)).unwrap();
            rig.set_source_position(SourceId::MAIN, Some(world.transform_point3(source).into()))
                .unwrap();
            rig.response(FRAMES)
        });
        assert!(error_db(&there, &here) < -50.0, "{seed}: {} dB", error_db(&there, &here));
    }
}

#[test]
fn the_direct_sound_comes_from_the_source_everywhere() {
    for seed in 0..9 {
        let (mut rng, mut rig) =
            (Rng::with_seed(200 + seed), scene(seed, &first_order(), Affine3A::IDENTITY, 2));
        rig.set_source_neutral(SourceId::MAIN, true).unwrap();
        rig.set_gains(1.0, 0.0, 0.0).unwrap();
        for scale in [2.0, 5.0, 10.0, 30.0, 1000.0].repeat(4) {
            let (listener, offset) = (vector(&mut rng, scale), vector(&mut rng, scale.min(20.0)));
            let heard = arrival(&rig.between(listener, listener + offset, 512));
            assert!(degrees_between(heard, offset) < 0.1, "{seed}: {listener}, {offset}");
        }
    }
}

#[test]
fn a_small_step_never_changes_the_level_by_much() {
    for seed in 0..9 {
        let (mut rng, mut rig) =
            (Rng::with_seed(300 + seed), scene(seed, &first_order(), Affine3A::IDENTITY, 2));
        let (still, start, way) =
            (vector(&mut rng, 3.0), vector(&mut rng, 2.0), vector(&mut rng, 1.0).normalize());
        let places = (0..100).map(|step| start + way * 0.1 * step as f32);
        let levels: Vec<f64> = places
            .map(|place| {
                let (listener, source) =
                    if seed % 2 == 0 { (place, still) } else { (still, place) };
                // The law of distance is steep beside the source, so that much is allowed for.
                level_db(&rig.between(listener, source, FRAMES)[..1])
                    + 20.0 * f64::from(place.distance(still).clamp(0.35, 1.0)).log10()
            })
            .collect();
        let worst = levels.windows(2).map(|pair| (pair[0] - pair[1]).abs()).fold(0.0, f64::max);
        println!("{seed}: {worst:.2} dB in 10 cm");
        assert!(worst < 3.0, "{seed}: {levels:.1?}");
    }
}

#[test]
fn outside_a_room_the_level_does_not_rise_with_distance() {
    for seed in 0..12 {
        let (mut rng, mut rig) =
            (Rng::with_seed(400 + seed), scene(seed, &first_order(), Affine3A::IDENTITY, 1));
        let (inside, way) = (vector(&mut rng, 1.0), vector(&mut rng, 1.0).normalize());
        for is_listener in [false, true] {
            let levels: Vec<f64> = (0..14)
                .map(|step| {
                    let outside = inside + way * 14.0 * 1.4f32.powi(step);
                    let (listener, source) =
                        if is_listener { (outside, inside) } else { (inside, outside) };
                    level_db(&rig.between(listener, source, FRAMES)[..1])
                })
                .collect();
            assert!(levels.windows(2).all(|pair| pair[1] < pair[0] + 0.1), "{seed}: {levels:.1?}");
        }
    }
}
