//! Sound between rooms: through doors, round their edges, and through walls.

use std::f32::consts::PI;

use glam::{Vec3, vec3};
use roomwalk::acoustics::{octave_levels_db, t30_seconds};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use crate::walls::planned;

const FRAMES: usize = 14_000;

/// The room from `x` to 6 m further, and from y = -3 to 3. A wall of 20 cm may follow.
fn cell(x: f32) -> Placement {
    let mut placement = planned(&[[x, -3.0], [x + 6.0, -3.0], [x + 6.0, 3.0], [x, 3.0]]);
    placement.pose = Pose::at([x + 2.0, 0.0, 0.0]);
    placement
}

fn door(x: f32, y: f32) -> Door {
    Door::new(Pose::at([x, y, -0.4]), 1.0, 2.2)
}

/// Rooms in a row along x from -6, whose walls at 0.1, 6.3 and so on have a door at each `y`.
pub fn row(settings: &Settings, rooms: &[&Room], doors: &[f32]) -> (Rig, Vec<DoorId>) {
    let rig = Rig::empty(settings);
    rig.set_normalization(false);
    for (index, room) in rooms.iter().enumerate() {
        rig.add_room(room, &cell(6.2 * index as f32 - 6.0)).unwrap();
    }
    let add =
        |(index, &y): (usize, &f32)| rig.add_door(&door(0.1 + 6.2 * index as f32, y), 1.0).unwrap();
    let ids = doors.iter().enumerate().map(add).collect();
    (rig, ids)
}

fn middle_db(sound: &Channels) -> f64 {
    octave_levels_db(&sound[..1], 48_000)[2..5].iter().sum::<f64>() / 3.0
}

#[test]
fn in_sight_a_source_is_heard_as_it_is_and_out_of_sight_from_the_doors_edge() {
    let (mut rig, _) = row(&first_order(), &[&HALL, &HALL], &[0.0]);
    rig.set_gains(1.0, 0.0, 0.0).unwrap();
    let (listener, source) = (vec3(2.5, 0.2, 0.0), vec3(-2.5, -0.3, 0.0));
    let within = rig.between(listener + Vec3::X * 3.0, source + Vec3::X * 3.0, 1024);
    assert!(error_db(&rig.between(listener, source, 1024), &within) < -40.0);

    let (edge, mut before) = (vec3(0.1, 0.5, 0.0), vec![0.0; 8]);
    let unit = octave_levels_db(&rig.between(listener, listener + Vec3::X, 2048)[..1], 48_000);
    for degrees in [25f32, 45.0, 70.0] {
        let (source, listener) = (
            edge - Vec3::X * 2.0,
            edge + 2.0 * vec3(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0),
        );
        let sound = rig.between(listener, source, 2048);
        assert!(degrees_between(arrival(&sound), edge - listener) < 1.0);
        let levels = octave_levels_db(&sound[..1], 48_000);
        let loss: Vec<f64> =
            unit.iter().zip(levels).map(|(unit, level)| unit - 12.04 - level).collect();
        assert!(
            loss[1..].is_sorted() && loss.iter().zip(&before).all(|(now, before)| now > before),
            "{degrees}: {loss:.1?}"
        );
        before = loss;
    }
}

#[test]
fn a_doppler_source_arrives_by_the_longer_way() {
    let (mut rig, _) = row(&first_order(), &[&HALL, &HALL], &[-2.0]);
    let (id, edge, source, listener) =
        (add_source(&rig, true), vec3(0.1, -1.5, 0.0), vec3(-2.0, 2.0, 0.0), vec3(2.0, 2.0, 0.0));
    rig.set_gains(1.0, 0.0, 0.0).unwrap();
    rig.set_listener(&Pose::at(listener.into())).unwrap();
    rig.set_source_position(id, Some(source.into())).unwrap();
    let peak = peak_frame(&rig.play(&[(id, &impulse(4000))], |_, _| 256)[0]) - rig.latency_frames();
    assert!(
        (peak as f32 - (source.distance(edge) + listener.distance(edge)) / 343.0 * 48e3).abs()
            < 20.0,
        "{peak}"
    );
}

#[test]
fn a_room_is_heard_from_its_door_as_wide_and_as_loud_as_the_door_looks() {
    for room in ROOMS.iter() {
        let (mut rig, _) = row(&first_order(), &[room], &[0.0]);
        rig.set_gains(0.0, 1.0, 1.0).unwrap();
        let source = vec3(-4.0, 2.0, 0.0);
        let mut measured = Rig::new(&first_order(), room);
        measured.set_gains(0.0, 1.0, 1.0).unwrap();
        let inside = middle_db(&measured.response(FRAMES));
        let mut widths = Vec::new();
        for metres in [0.7, 2.0, 20.0, 60.0] {
            let (listener, offset) = (vec3(metres, 0.0, -0.4), metres * metres);
            let sound = rig.between(listener, source, FRAMES);
            let share = (0.55 / (offset * (offset + 0.25 + 1.21)).sqrt()).atan() / PI;
            let error = middle_db(&sound) - inside - f64::from(10.0 * share.log10());
            assert!(
                error.abs() < 2.0 && degrees_between(arrival(&sound), -Vec3::X) < 15.0,
                "{room:?} at {metres} m: {error} dB"
            );
            widths.push(level_db(&sound[1..3]) - level_db(&sound[..1]));
        }
        assert!(widths.windows(2).all(|pair| pair[0] > pair[1] + 4.0), "{widths:?}");
    }
}

#[test]
fn sound_follows_a_chain_of_doors_and_any_shut_one_takes_what_its_transmission_says() {
    let (mut rig, doors) =
        row(&first_order(), &[&HALL, &CHAMBER, &HALL, &CHAMBER, &HALL], &[0.0, 0.0, 0.0, 0.0]);
    let (listener, source) = (vec3(22.0, 0.0, 0.0), vec3(-3.0, 0.0, 0.0));
    for gains in [[1.0, 0.0, 0.0], [0.0, 1.0, 1.0]] {
        rig.set_gains(gains[0], gains[1], gains[2]).unwrap();
        let open = middle_db(&rig.between(listener, source, FRAMES));
        for &id in &doors {
            rig.set_door_openness(id, 0.0).unwrap();
            let loss = open - middle_db(&rig.between(listener, source, FRAMES));
            assert!(
                (loss - 25.0).abs() < if gains[0] > 0.0 { 0.5 } else { 2.5 },
                "{gains:?}: {loss} dB"
            );
            rig.set_door_openness(id, 1.0).unwrap();
        }
    }
    let way = &rig.source_paths(SourceId::MAIN).unwrap()[0];
    assert_eq!((way.kind, way.points.len()), (PathKind::Direct, 6));
}

#[test]
fn a_wall_passes_what_its_transmission_says_and_an_open_one_all() {
    let (listener, source) = (vec3(3.0, 2.0, 0.0), vec3(-2.0, 2.0, 0.0));
    let level = |change: &dyn Fn(&mut Placement)| {
        let (mut rig, mut first) = (Rig::empty(&first_order()), cell(-6.0));
        change(&mut first);
        rig.add_room(&HALL, &first).unwrap();
        rig.add_room(&HALL, &cell(0.2)).unwrap();
        rig.set_gains(1.0, 0.0, 0.0).unwrap();
        middle_db(&rig.between(listener, source, 2048))
    };
    let one_wall = |placement: &mut Placement, transmission_db, is_open| {
        let mut material = WallMaterial::new(WallId::Side(1));
        (material.transmission_db, material.is_open) = (transmission_db, is_open);
        (placement.transmission_db, placement.materials) = (Some(-30.0), vec![material]);
    };
    let free = level(&|_| {});
    assert!((level(&|room| one_wall(room, None, false)) - free + 30.0).abs() < 0.5);
    assert!((level(&|room| one_wall(room, Some(-12.0), false)) - free + 12.0).abs() < 0.5);
    assert!((level(&|room| one_wall(room, None, true)) - free).abs() < 0.1);
}

#[test]
fn in_a_loop_sound_takes_the_way_that_is_open() {
    let (mut rig, doors) = row(&first_order(), &[&HALL, &HALL], &[-2.0]);
    rig.add_room(&CHAMBER, &planned(&[[-6.0, 3.0], [6.0, 3.0], [6.0, 5.0], [-6.0, 5.0]])).unwrap();
    for x in [-1.0, 1.5] {
        rig.add_door(&Door::new(turned(vec3(x, 3.0, -0.4), 90.0), 1.0, 2.2), 1.0).unwrap();
    }
    rig.set_gains(1.0, 0.0, 0.0).unwrap();
    let (listener, source) = (vec3(2.0, -1.0, 0.0), vec3(-2.0, -1.0, 0.0));
    assert!(arrival(&rig.between(listener, source, 1024)).y < 0.0);
    rig.set_door_openness(doors[0], 0.0).unwrap();
    let paths = rig.source_paths(SourceId::MAIN).unwrap();
    assert!(paths.iter().any(|path| path.kind == PathKind::Diffraction && path.points.len() == 4));
    rig.remove_door(doors[0]).unwrap();
    assert!(arrival(&rig.between(listener, source, 1024)).y > 0.9);
}

#[test]
fn walking_through_a_door_changes_nothing_abruptly() {
    for (rooms, source_walks) in
        [(&[&*HALL, &*CHAMBER][..], false), (&[&*HALL, &*CHAMBER], true), (&[&*HALL], false)]
    {
        let (mut rig, _) = row(&first_order(), rooms, &[0.0]);
        let levels: Vec<f64> = (0..70)
            .map(|step| {
                let (walker, still) =
                    (vec3(0.05 * step as f32 - 1.5, 0.1, 0.0), vec3(-3.0, 2.0, 0.3));
                let (listener, source) =
                    if source_walks { (still, walker) } else { (walker, still) };
                level_db(&rig.between(listener, source, 8000)[..1])
            })
            .collect();
        let worst = levels.windows(2).map(|pair| (pair[0] - pair[1]).abs()).fold(0.0, f64::max);
        println!("{worst:.2} dB in 5 cm: {levels:.1?}");
        assert!(worst < 1.0 && levels[0] > levels[69] + 6.0, "{levels:.1?}");
    }
}

#[test]
fn a_sine_stays_clean_through_a_swinging_door_and_on_a_walk_through_it() {
    for hz in [300.0, 1e3, 5e3] {
        let worst = [true, false].map(|swings| {
            let (mut rig, doors) = row(&Settings::default(), &[&HALL, &CHAMBER], &[0.0]);
            rig.set_source_position(SourceId::MAIN, Some([-3.0, 2.0, 0.3])).unwrap();
            let output = rig.game((SourceId::MAIN, &sine(hz, 150_000)), (60, 256), |engine, t| {
                engine
                    .set_listener(&turned(
                        vec3(if swings { 2.0 } else { 1.4 * t - 2.0 }, 0.2, 0.0),
                        40.0 * t,
                    ))
                    .unwrap();
                engine
                    .set_door_openness(
                        doors[0],
                        if swings { (1.2 * (2.5 * t).cos() + 0.5).clamp(0.0, 1.0) } else { 1.0 },
                    )
                    .unwrap();
            });
            artefacts_db(&output, hz, (0.03 * hz).max(50.0))
        });
        println!("{hz} Hz, a swinging door and a walk through it: {worst:.1?} dB");
        assert!(worst.iter().all(|&worst| worst < -60.0), "{hz} Hz: {worst:?}");
    }
}

#[test]
fn a_door_elsewhere_changes_nothing_and_doors_travel_with_their_rooms() {
    let (listener, source) = (vec3(3.0, 1.0, 0.0), vec3(-2.0, 2.0, 0.0));
    let (mut rig, _) = row(&first_order(), &[&HALL, &CHAMBER], &[]);
    let leaking = rig.between(listener, source, FRAMES);
    rig.add_room(&HALL, &cell(500.0)).unwrap();
    rig.add_door(&door(500.0, 0.0), 1.0).unwrap();
    assert!(error_db(&rig.between(listener, source, FRAMES), &leaking) < -120.0);

    let ride = |speed: f32| {
        let mut rig = Rig::empty(&first_order());
        let ids = [-6.0, 0.2].map(|x| rig.add_room(&HALL, &cell(x)).unwrap());
        rig.add_door(&door(0.1, 0.0), 1.0).unwrap();
        rig.game((SourceId::MAIN, &noise(1, 40_000)), (30, 1024), |engine, t| {
            let shift = Vec3::X * speed * t;
            for (id, x) in ids.into_iter().zip([-6.0, 0.2]) {
                let mut carriage = cell(x);
                carriage.pose.position[0] += shift.x;
                carriage.floor_plan.as_mut().unwrap().pose = Pose::at(shift.into());
                engine.place_room(id, &carriage).unwrap();
            }
            engine.set_listener(&Pose::at((listener + shift).into())).unwrap();
            engine.set_source_position(SourceId::MAIN, Some((source + shift).into())).unwrap();
        })
    };
    assert!(error_db(&ride(80.0), &ride(0.0)) < -60.0);
}

#[test]
fn a_door_joins_a_room_that_is_loaded_later_and_outlives_its_own() {
    let (listener, source) = (vec3(3.0, 1.0, 0.0), vec3(-2.0, 2.0, 0.0));
    let expected =
        row(&first_order(), &[&HALL, &CHAMBER], &[0.0]).0.between(listener, source, FRAMES);
    let (mut rig, _) = row(&first_order(), &[], &[]);
    let first = rig.add_room(&HALL, &cell(-6.0)).unwrap();
    rig.add_door(&door(0.1, 0.0), 1.0).unwrap();
    rig.remove_room(first).unwrap();
    rig.add_room(&CHAMBER, &cell(0.2)).unwrap();
    rig.add_room(&HALL, &cell(-6.0)).unwrap();
    assert!(error_db(&rig.between(listener, source, FRAMES), &expected) < -60.0);
}

#[test]
fn a_bad_door_or_level_is_refused_with_its_cause_and_the_scene_plays_on() {
    let mut settings = first_order();
    (settings.max_doors, settings.max_rooms) = (2, 2);
    let (mut rig, doors) = row(&settings, &[&HALL, &CHAMBER], &[0.0]);
    let expected = rig.between(vec3(3.0, 1.0, 0.0), vec3(-2.0, 2.0, 0.0), 4000);
    for (door, openness, words) in [
        (door(3.0, 0.0), 1.0, "joins nothing"),
        (Door::new(Pose::at([0.1, 0.0, 9.0]), 1.0, 2.0), 1.0, "joins nothing"),
        (Door::new(Pose::at([0.1, 0.0, 0.0]), f32::NAN, 2.0), 1.0, "width"),
        (door(0.1, 2.0), 1.5, "openness"),
    ] {
        let error = rig.add_door(&door, openness).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(without_allocating(|| rig.set_door_openness(doors[0], f32::NAN)).is_err());
    let room =
        |x: f32| LevelRoom { name: format!("room at {x}"), room: HALL.clone(), placement: cell(x) };
    let lost = LevelDoor { name: "lost".into(), door: door(50.0, 0.0), openness: 1.0 };
    assert!(
        Level::new(vec![room(0.0)], vec![lost])
            .unwrap_err()
            .to_string()
            .starts_with("lost: the door joins nothing")
    );
    let large = Level::new([0.0, 6.0, 12.0, 18.0].map(room).into(), Vec::new()).unwrap();
    assert!(rig.set_level(&large).unwrap_err().to_string().contains("max_rooms of 3"));
    assert_eq!(rig.response(4000), expected);

    let mut rooms = vec![room(-6.0), room(0.2)];
    rooms[1].room = CHAMBER.clone();
    let same = Level::new(
        rooms,
        vec![LevelDoor { name: "door".into(), door: door(0.1, 0.0), openness: 1.0 }],
    )
    .unwrap();
    assert_eq!(rig.set_level(&same).unwrap().rooms[0], RoomId::MAIN);
    assert_eq!(rig.set_door_openness(doors[0], 0.0).unwrap_err().kind(), ErrorKind::NotFound);
    assert!(error_db(&rig.response(4000), &expected) < -100.0);
}

#[test]
fn a_long_tail_lingers_in_the_deader_room_next_door() {
    let live = room(Shoebox { reflection: 0.93, seconds: 2.0, ..hall() }, Method::Refined);
    let (mut rig, _) = row(&first_order(), &[&live, &CHAMBER], &[0.0]);
    let sound = rig.between(vec3(5.0, 2.0, 0.0), vec3(-4.0, 2.0, 0.0), 90_000);
    let [heard, own] = [&sound[0], &live.model().response.channels[0]]
        .map(|sound| t30_seconds(sound, 48_000).unwrap());
    assert!((heard / own - 1.0).abs() < 0.1, "{heard} s for {own} s");
    // The door covers half a percent of all directions, and most of the tail comes from elsewhere.
    let late: Channels = sound.iter().map(|channel| channel[30_000..].to_vec()).collect();
    let towards_door: f32 = late[0].iter().zip(&late[3]).map(|(w, x)| -w * x).sum();
    assert!(towards_door < 0.5 * late[0].iter().map(|w| w * w).sum::<f32>());
}

#[test]
fn an_open_door_is_a_hole_in_its_walls_reflection() {
    let (mut rig, doors) = row(&first_order(), &[&HALL], &[0.0]);
    rig.set_gains(0.0, 1.0, 0.0).unwrap();
    // Off the wall with the door, the way is 1 m longer than the straight one.
    let frame = rig.latency_frames() + 140;
    let mut level = |y: f32, openness: f32| {
        rig.set_door_openness(doors[0], openness).unwrap();
        rig.run(&[0.0; 20_000]);
        let sound = rig.between(vec3(-0.5, y, 0.0), vec3(-2.0, y, 0.0), 1024);
        level_db(&[&sound[0][frame - 15..frame + 15]])
    };
    let wall = level(1.2, 1.0);
    let [shut, half, open] = [0.0, 0.5, 1.0].map(|openness| level(0.0, openness) - wall);
    assert!(shut.abs() < 0.5 && (half + 6.0).abs() < 2.0 && open < -30.0, "{shut} {half} {open}");
}

#[test]
fn a_door_in_other_units_than_its_room_is_refused() {
    let (rig, _) = row(&first_order(), &[&HALL], &[]);
    let error = rig.add_door(&Door::new(Pose::at([0.1, 0.0, -0.4]), 1.0, 210.0), 1.0).unwrap_err();
    assert!(error.to_string().contains("larger than a room"), "{error}");
}
