//! The limit on voices, priorities, and sources that are virtual.

use glam::{Vec3, vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use crate::walls::planned;
use Audibility::{Audible, OutOfRange, Silent, Virtual};

fn states<const N: usize>(engine: &Engine, ids: [SourceId; N]) -> [Audibility; N] {
    ids.map(|id| without_allocating(|| engine.source_audibility(id)).unwrap())
}

fn play_noise<const N: usize>(rig: &mut Rig, ids: [SourceId; N], frames: usize) -> [Audibility; N] {
    let input = noise(1, frames);
    rig.play(&ids.map(|id| (id, &input[..])), |_, _| 256);
    states(rig, ids)
}

#[test]
fn a_crowd_sounds_exactly_as_its_most_audible_sources_alone() {
    let inputs: Vec<_> = (0..200).map(|index| noise(index, 24_000)).collect();
    // Every twenty-fifth is near.
    let place = |index: usize| {
        let metres = if index % 25 == 7 { 2.0 } else { 8.0 + 0.1 * index as f32 };
        (glam::Vec2::from_angle(index as f32) * metres).extend(0.0)
    };
    let render = |chosen: &[usize], limit| {
        let mut rig = Rig::playing(&Settings::default(), &HALL);
        rig.set_voice_limit(limit).unwrap();
        let feeds: Vec<_> =
            chosen.iter().map(|&at| (add_at(&rig, place(at).into()), &inputs[at][..])).collect();
        (rig.play(&feeds, |_, _| 441), rig.statistics())
    };
    let (crowd, statistics) = render(&Vec::from_iter(0..200), Some(8));
    assert_eq!((statistics.sources, statistics.voices, statistics.virtual_voices), (8, 8, 192));
    assert!(error_db(&crowd, &render(&Vec::from_iter((7..200).step_by(25)), None).0) < -100.0);
}

#[test]
fn priority_comes_first_and_then_all_that_makes_a_source_audible() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    rig.set_voice_limit(Some(1)).unwrap();
    let ids @ [near, far] = [[2.0, 0.0, 0.0], [6.0, 0.0, 0.0]].map(|place| add_at(&rig, place));
    assert_eq!(play_noise(&mut rig, ids, 256), [Audible, Virtual]);
    type Change<'a> = &'a dyn Fn(&Engine, f32) -> Result<()>;
    let changes: [Change; 5] = [
        &|engine, on| engine.set_source_priority(far, on as i32),
        &|engine, on| engine.set_source_gain(near, 1.0 - 0.9 * on),
        &|engine, on| engine.set_source_whole_occlusion(near, on),
        &|engine, on| {
            engine.set_source_levels(far, MixLevels::from_gains(1.0 + 9.0 * on, 1.0, 1.0))
        },
        &|engine, on| engine.set_source_distance_gain(far, Some(1.0).filter(|_| on > 0.0)),
    ];
    for change in changes {
        change(&rig, 1.0).unwrap();
        assert_eq!(play_noise(&mut rig, ids, 2400), [Virtual, Audible]);
        change(&rig, 0.0).unwrap();
        assert_eq!(play_noise(&mut rig, ids, 2400), [Audible, Virtual]);
    }
    let (quiet, loud) =
        (noise(1, 96_000).iter().map(|x| 0.03 * x).collect::<Vec<_>>(), noise(2, 96_000));
    rig.play(&[(near, &quiet), (far, &loud)], |_, _| 256);
    assert_eq!(states(&rig, ids), [Virtual, Audible]);
}

#[test]
fn a_near_source_behind_a_shut_door_yields_to_a_far_one_until_the_door_opens() {
    let mut rig = Rig::empty(&Settings::default());
    for (west, east) in [(-9.0, 1.0), (1.2, 6.0)] {
        rig.add_room(&CHAMBER, &planned(&[[west, -3.0], [east, -3.0], [east, 3.0], [west, 3.0]]))
            .unwrap();
    }
    let door = rig.add_door(&Door::new(Pose::at([1.1, 0.0, -0.4]), 1.0, 2.1), 0.0).unwrap();
    rig.set_voice_limit(Some(1)).unwrap();
    let ids = [[2.0, 0.0, 0.0], [-8.0, 0.0, 0.0]].map(|place| add_at(&rig, place));
    assert_eq!(play_noise(&mut rig, ids, 4800), [Virtual, Audible]);
    rig.set_door_openness(door, 1.0).unwrap();
    assert_eq!(play_noise(&mut rig, ids, 4800), [Audible, Virtual]);
}

#[test]
fn silent_muted_removed_and_far_sources_hold_no_voice() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    rig.set_voice_limit(Some(1)).unwrap();
    let ids @ [first, faint] = [[1.0, 0.0, 0.0], [30.0, 0.0, 0.0]].map(|place| add_at(&rig, place));
    rig.set_source_priority(first, 9).unwrap();
    rig.set_source_range(first, 0.0, Some(10.0)).unwrap();
    assert_eq!(states(&rig, ids), [Silent, Silent]);
    assert_eq!(play_noise(&mut rig, ids, 2400), [Audible, Virtual]);
    assert_eq!((play_noise(&mut rig, [faint], 2400), states(&rig, [first])), ([Audible], [Silent]));
    rig.set_source_gain(first, 0.0).unwrap();
    assert_eq!(play_noise(&mut rig, ids, 2400), [Silent, Audible]);
    rig.set_source_gain(first, 1.0).unwrap();
    rig.set_source_position(first, Some([11.0, 0.0, 0.0])).unwrap();
    assert_eq!(states(&rig, [first]), [OutOfRange]);
    assert_eq!(play_noise(&mut rig, ids, 2400), [OutOfRange, Audible]);
    rig.set_source_position(first, Some([3.0, 0.0, 0.0])).unwrap();
    assert_eq!(play_noise(&mut rig, ids, 2400), [Audible, Virtual]);
    rig.remove_source(first).unwrap();
    assert_eq!(play_noise(&mut rig, [faint], 2400), [Audible]);
    assert_eq!(rig.statistics().voices, 1);
}

#[test]
fn a_new_sound_that_wins_a_voice_is_whole_from_its_first_sample() {
    let (hum, mut shot) = (sine(200.0, 48_000), vec![0.0; 48_000]);
    // It was used before, out of range.
    shot[..9000].copy_from_slice(&noise(1, 9000));
    shot[20_100..21_000].copy_from_slice(&noise(2, 900));
    let [limited, free] = [Some(1), None].map(|limit| {
        let mut rig = Rig::playing(&Settings::default(), &HALL);
        let [bed, pooled] = [[20.0, 0.0, 0.0], [90.0, 0.0, 0.0]].map(|place| add_at(&rig, place));
        rig.set_voice_limit(limit).unwrap();
        rig.set_source_range(pooled, 0.0, limit.map(|_| 50.0)).unwrap();
        rig.set_source_group(pooled, 1).unwrap();
        let [_, direct] = rig.play_groups(&[(bed, &hum), (pooled, &shot)], |engine, frame| {
            if frame == 20_000 {
                engine.set_source_position(pooled, Some([0.0, 1.0, 0.0])).unwrap();
            }
            400
        });
        assert_eq!(states(&rig, [bed, pooled]), [Audible, Silent]);
        excerpt(&direct, 20_000..48_000)
    });
    assert!(error_db(&limited, &free) < -100.0);
}

#[test]
fn voices_come_and_go_without_a_click_even_while_the_output_changes() {
    for (hz, block) in [(300.0, 256), (1e3, 37), (5e3, 1024)] {
        let (mut rig, input) = (Rig::playing(&Settings::default(), &HALL), sine(hz, 192_000));
        let ids = [Vec3::X, Vec3::Y, vec3(0.0, -3.0, 0.0)]
            .map(|place| add_at(&rig, (place * 2.0).into()));
        rig.set_voice_limit(Some(1)).unwrap();
        let (mut settings, mut turns) = (rig.output(), 0);
        let output = rig.play(&ids.map(|id| (id, &input[..])), |engine, frame| {
            if frame / 30_000 > turns {
                turns += 1;
                engine.set_source_priority(ids[turns % 3], turns as i32).unwrap();
            } else if frame > 110_000 && std::mem::replace(&mut settings.order, 2) != 2 {
                engine.set_output(&settings).unwrap();
            }
            block
        });
        let artefacts = artefacts_db(&output, hz, 100.0);
        println!("{hz} Hz, voices that change hands: {artefacts:.1} dB");
        assert!(artefacts < -60.0 && rig.statistics().voices == 1);
    }
}
