//! The scene's own walls: their reflections, their materials and their corners.

use glam::{Vec3, vec3};
use roomwalk::acoustics::{c50_db, octave_band, octave_levels_db, t30_seconds};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// An L whose inner corner is at the origin, with arms along -x and -y.
pub const ELL: [[f32; 2]; 6] =
    [[-9.0, 0.0], [0.0, 0.0], [0.0, -9.0], [5.0, -9.0], [5.0, 4.0], [-9.0, 4.0]];

pub fn planned(corners: &[[f32; 2]]) -> Placement {
    let mut placement = Placement::default();
    (placement.floor_plan, placement.reflects) =
        (Some(FloorPlan::new(corners.iter().copied(), -1.5, 2.0)), true);
    placement
}

fn reflecting(mut placement: Placement, absorption: Option<f32>) -> Placement {
    let walls = (0..4).map(WallId::Side).chain([WallId::Floor, WallId::Ceiling]);
    placement.materials = walls.map(|wall| material(wall, absorption)).collect();
    placement.reflects = true;
    placement
}

fn material(wall: WallId, absorption: Option<f32>) -> WallMaterial {
    let mut material = WallMaterial::new(wall);
    material.absorption = absorption;
    material
}

fn rig(settings: &Settings, room: &Room, placement: &Placement) -> Rig {
    let rig = Rig::new(settings, room);
    rig.place_room(RoomId::MAIN, placement).unwrap();
    rig
}

fn paths(rig: &Rig, listener: Vec3, source: Vec3, kind: PathKind) -> Vec<SoundPath> {
    rig.set_listener(&Pose::at(listener.into())).unwrap();
    rig.set_source_position(SourceId::MAIN, Some(source.into())).unwrap();
    rig.source_paths(SourceId::MAIN).unwrap().into_iter().filter(|path| path.kind == kind).collect()
}

#[test]
fn a_box_plays_its_image_sources_at_their_times_levels_and_directions() {
    let (size, listener, source) =
        (vec3(21.0, 14.0, 8.0), vec3(-3.1, 1.7, -2.4), vec3(5.2, -4.4, 0.9));
    let placement = reflecting(boxed(Vec3::ZERO, Vec3::ZERO, size, Boundary::Zone), Some(0.36));
    let mut rig = rig(&settings(OutputKind::Ambix, 1), &HALL, &placement);
    let cells = (0..343).map(|at| glam::ivec3(at % 7, at / 7 % 7, at / 49) - 3);
    let images: Vec<(Vec3, f32)> = cells
        .filter(|cell| (1..=3).contains(&cell.abs().element_sum()))
        .map(|cell| {
            let image = cell.as_vec3() * size + (1 - 2 * (cell & 1)).as_vec3() * source - listener;
            (image, 0.8f32.powi(cell.abs().element_sum()) / image.length())
        })
        .filter(|(image, _)| image.length() < 50.0)
        .collect();
    let found = paths(&rig, listener, source, PathKind::Reflection);
    rig.set_gains(1.0, 0.0, 0.0).unwrap();
    let direct = rig.between(listener, source, 9000);
    rig.set_gains(0.0, 1.0, 0.0).unwrap();
    let (response, distance) = (rig.response(9000), listener.distance(source));
    let mut heard_alone = 0;
    for &(image, gain) in &images {
        let is_it = |path: &&SoundPath| {
            (path.length - image.length()).abs() < 1e-3
                && (path.gain_db - 20.0 * gain.log10()).abs() < 0.01
        };
        assert_eq!(found.iter().filter(is_it).count(), 1, "{image}");
        if images.iter().filter(|other| (other.0.length() - image.length()).abs() < 0.5).count()
            == 1
        {
            let frame = rig.latency_frames()
                + ((image.length() - distance) / 343.0 * 48e3).round() as usize;
            let around: Vec<_> =
                response.iter().map(|channel| &channel[frame - 24..frame + 40]).collect();
            assert!(
                peak_frame(around[0]).abs_diff(24) <= 1
                    && degrees_between(arrival(&around), image) < 1.0,
                "{image}"
            );
            let error = level_db(&around[..1])
                - level_db(&direct[..1])
                - f64::from(20.0 * (gain * distance).log10());
            assert!(error.abs() < 1.0, "{image}: {error} dB");
            heard_alone += 1;
        }
    }
    assert!(heard_alone >= 4, "{heard_alone}");
}

#[test]
fn at_the_microphone_true_walls_keep_the_level_and_the_decay() {
    let (size, source, microphone) =
        (vec3(6.0, 5.0, 3.0), vec3(4.4, 1.9, 1.3), vec3(2.1, 2.6, 1.7));
    let small = Shoebox { size, source, microphone, reflection: 0.9, seconds: 0.8, ..hall() };
    let mut cases: Vec<(Room, Placement)> = Vec::new();
    for (shoebox, method, max_events) in [
        (hall(), Method::Refined, None),
        (hall(), Method::Paper, None),
        (small, Method::Refined, None),
        (small, Method::Refined, Some(3)),
    ] {
        let mut options = LoadOptions::default();
        (options.method, options.max_events) = (method, max_events);
        cases.push((
            Room::from_samples(shoebox.channels(), 48_000, &options).unwrap(),
            true_walls(shoebox, Boundary::Zone),
        ));
    }
    // A measured room's true walls are not known, but any walls have to keep its level.
    cases.extend(ROOMS.iter().skip(1).map(|room| {
        (room.clone(), boxed(Vec3::ZERO, Vec3::Z, vec3(30.0, 22.0, 5.0), Boundary::Zone))
    }));
    for (room, placement) in cases {
        let frames = (48e3 * room.seconds()) as usize;
        let [measured, walled] =
            [placement.clone(), reflecting(placement, None)].map(|placement| {
                let mut rig = rig(&first_order(), &room, &placement);
                let pressure = octave_band(&rig.response(frames)[0], 1e3, 48_000);
                let middle =
                    octave_levels_db(&rig.response(frames)[..1], 48_000)[3..7].iter().sum::<f64>()
                        / 4.0;
                [
                    middle,
                    t30_seconds(&pressure, 48_000).unwrap(),
                    c50_db(&pressure, rig.latency_frames(), 48_000).unwrap(),
                ]
            });
        println!("{room:?}: level, T30 and C50 {measured:.2?} become {walled:.2?}");
        assert!(
            (walled[0] - measured[0]).abs() < 0.7 && (walled[1] / measured[1] - 1.0).abs() < 0.05
        );
    }
}

#[test]
fn a_wall_absorbs_by_its_material_and_an_open_one_reflects_nothing() {
    let mut placement =
        reflecting(boxed(Vec3::ZERO, Vec3::ZERO, vec3(10.0, 8.0, 4.0), Boundary::Zone), Some(1.0));
    placement
        .materials
        .extend([material(WallId::Side(1), Some(0.75)), material(WallId::Floor, Some(0.0))]);
    placement.materials[7].is_open = true;
    let rig = rig(&first_order(), &HALL, &placement);
    let found = paths(&rig, Vec3::X * -3.0, Vec3::X * 3.0, PathKind::Reflection);
    assert_eq!(found.len(), 1);
    assert!(
        Vec3::from(found[0].points[1]).abs_diff_eq(Vec3::Y * 4.0, 1e-3)
            && (found[0].gain_db + 26.02).abs() < 0.01
    );
}

#[test]
fn no_reflection_goes_through_a_wall_of_a_concave_room() {
    let (rig, mut rng, mut count) =
        (rig(&first_order(), &HALL, &planned(&ELL)), fastrand::Rng::with_seed(1), 0);
    // How deep a place is in the quarter that the L leaves out.
    let depth = |place: Vec3| (-place.x).min(-place.y);
    for _ in 0..40 {
        let places = std::iter::repeat_with(|| {
            vec3(13.0 * rng.f32() - 8.5, 12.0 * rng.f32() - 8.5, rng.f32())
        });
        let ends: Vec<_> = places.filter(|&place| depth(place) < -0.1).take(2).collect();
        for path in paths(&rig, ends[0], ends[1], PathKind::Reflection) {
            for leg in path.points.windows(2) {
                let along = (0..=100)
                    .map(|step| Vec3::from(leg[0]).lerp(leg[1].into(), step as f32 / 100.0));
                assert!(along.map(depth).all(|depth| depth < 0.25), "{path:?}");
            }
            count += 1;
        }
    }
    assert!(count > 1000);
}

#[test]
fn round_a_corner_a_source_is_heard_from_it_softer_and_duller_and_with_no_step() {
    let (mut rig, source) = (rig(&first_order(), &HALL, &planned(&ELL)), vec3(-5.0, 1.0, 0.0));
    let hidden = vec3(2.0, -5.0, 0.0);
    let way = &paths(&rig, hidden, source, PathKind::Diffraction)[0];
    assert!(
        Vec3::from(way.points[1]).length() < 0.01
            && (way.length - source.length() - hidden.length()).abs() < 0.01
    );

    let levels: Vec<f64> = (0..100)
        .map(|step| {
            level_db(&rig.between(vec3(2.0, 1.0 - 0.05 * step as f32, 0.0), source, 6000)[..1])
        })
        .collect();
    assert!(levels.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 1.0), "{levels:.1?}");

    rig.set_gains(1.0, 0.0, 0.0).unwrap();
    let direct = rig.between(hidden, source, 2000);
    assert!(degrees_between(arrival(&direct), -hidden) < 0.5);
    let in_sight = rig.between(source + Vec3::X * way.length.min(9.9), source, 2000);
    let [hidden, in_sight] = [direct, in_sight].map(|sound| octave_levels_db(&sound[..1], 48_000));
    let loss: Vec<f64> = in_sight.iter().zip(hidden).map(|(seen, hidden)| seen - hidden).collect();
    assert!(loss[1] > 6.0 && loss[1..].is_sorted() && loss[7] > loss[1] + 8.0, "{loss:.1?}");
}

#[test]
fn a_sine_stays_clean_round_a_corner_and_between_walls_that_move() {
    for hz in [300.0, 1e3, 5e3] {
        let mut cornered = rig(&Settings::default(), &HALL, &planned(&ELL));
        cornered.set_source_position(SourceId::MAIN, Some([-5.0, 1.0, 0.0])).unwrap();
        let walk = cornered.game((SourceId::MAIN, &sine(hz, 150_000)), (60, 256), |engine, t| {
            engine.set_listener(&turned(vec3(1.5, 1.2 - 1.4 * t, 0.0), 60.0 * t)).unwrap();
        });
        let sliding = |t: f32| {
            planned(&[[-4.0, -3.0], [6.0 + t, -3.0], [6.0 + 0.5 * t, 4.0], [-4.0, 4.0 - 0.4 * t]])
        };
        let slide = rig(&Settings::default(), &HALL, &sliding(0.0)).game(
            (SourceId::MAIN, &sine(hz, 110_000)),
            (60, 256),
            |engine, t| {
                engine.place_room(RoomId::MAIN, &sliding(t)).unwrap();
            },
        );
        let worst = [walk, slide].map(|output| artefacts_db(&output, hz, (0.03 * hz).max(50.0)));
        println!("{hz} Hz, round a corner and with moving walls: {worst:.1?} dB");
        assert!(worst.iter().all(|&worst| worst < -60.0), "{hz} Hz: {worst:?}");
    }
}

#[test]
fn a_walk_ends_with_the_reflections_that_standing_there_gives() {
    let (start, end, source) = (vec3(-7.0, 2.0, 0.0), vec3(3.0, -6.0, 0.3), vec3(2.0, 1.0, 0.4));
    let click = [sine(500.0, 200_000).iter().map(|x| 1e-7 * x).collect(), impulse(9000)].concat();
    let [walked, stood] = [start, end].map(|start| {
        let mut rig = rig(&first_order(), &HALL, &planned(&ELL));
        rig.set_gains(0.0, 1.0, 0.0).unwrap();
        rig.set_source_position(SourceId::MAIN, Some(source.into())).unwrap();
        rig.game((SourceId::MAIN, &click), (60, 256), |engine, t| {
            let place =
                start.lerp(source.with_z(0.0), t.min(1.0)).lerp(end, (t - 1.0).clamp(0.0, 1.0));
            engine.set_listener(&Pose::at(if start == end { end } else { place }.into())).unwrap();
        })
    });
    assert!(error_db(&walked, &stood) < -25.0, "{}", error_db(&walked, &stood));
}

#[test]
fn a_plan_is_the_same_in_every_hosts_axes_and_in_either_winding() {
    let response = |axes: Axes,
                    unit: f32,
                    corner: fn([f32; 2]) -> [f32; 2],
                    source: [f32; 3],
                    is_reversed: bool| {
        let (mut settings, mut corners) =
            (first_order(), ELL.map(|at| corner(at.map(|metres| metres * unit))).to_vec());
        settings.space = Space::new(axes);
        if is_reversed {
            corners.reverse();
            corners.push(corners[0]);
        }
        let mut placement = planned(&[]);
        placement.floor_plan = Some(FloorPlan::new(corners, -1.5 * unit, 2.0 * unit));
        let mut rig = rig(&settings, &HALL, &placement);
        rig.set_source_position(SourceId::MAIN, Some(source)).unwrap();
        rig.response(6000)
    };
    let expected = response(Axes::Ambisonic, 1.0, |at| at, [3.0, -4.0, 0.5], false);
    for got in [
        response(Axes::Ambisonic, 1.0, |at| at, [3.0, -4.0, 0.5], true),
        response(Axes::Unity, 1.0, |[x, y]| [-y, x], [4.0, 0.5, 3.0], false),
        response(Axes::Godot, 1.0, |[x, y]| [-y, -x], [4.0, 0.5, -3.0], false),
        response(Axes::Unreal, 100.0, |[x, y]| [x, -y], [300.0, 400.0, 50.0], false),
    ] {
        assert!(error_db(&got, &expected) < -50.0);
    }
}

#[test]
fn a_bad_plan_or_material_is_refused_with_its_cause_and_the_room_plays_on() {
    let mut rig = rig(&first_order(), &HALL, &planned(&ELL));
    let expected = rig.response(4000);
    let with = |material: WallMaterial| {
        let mut placement = planned(&ELL);
        placement.materials.push(material);
        placement
    };
    let mut upside_down = planned(&ELL);
    upside_down.floor_plan.as_mut().unwrap().ceiling = -2.0;
    for (placement, words) in [
        (planned(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]]), "corners 0 and 2"),
        (planned(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]), "touches itself"),
        (planned(&[[1.0, 1.0]; 3]), "on one another"),
        (planned(&[[1.0, 1.0]; 257]), "from 3 to 256"),
        (planned(&[[0.0, 0.0], [4.0, f32::NAN], [4.0, 0.0]]), "not finite"),
        (upside_down, "above the floor"),
        (with(material(WallId::Side(6), None)), "side 6"),
        (with(material(WallId::Floor, Some(1.5))), "absorption"),
    ] {
        let error = rig.place_room(RoomId::MAIN, &placement).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(rig.response(4000), expected);
}
