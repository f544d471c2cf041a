//! Many sources, and what each of them can do.

use glam::Vec3;
use roomwalk::acoustics::octave_levels_db;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

fn spot(index: usize) -> [f32; 3] {
    let angle = index as f32 * 2.4;
    [2.0 + 3.0 * angle.cos(), 2.5 * angle.sin(), 0.1 * (index % 5) as f32]
}

#[test]
fn several_moving_sources_are_the_sum_of_their_own_renders() {
    let inputs: Vec<_> = (0..5).map(|index| noise(index, 20_000)).collect();
    let render = |chosen: &[usize]| {
        let mut rig = Rig::new(&Settings::default(), &HALL);
        let feeds: Vec<_> =
            chosen.iter().map(|&index| (add_at(&rig, spot(index)), &inputs[index][..])).collect();
        rig.play(&feeds, |engine, frame| {
            let moved = Vec3::X * frame as f32 / 48e3;
            engine.set_listener(&turned(-moved, 40.0 * moved.x)).unwrap();
            for (&index, &(id, _)) in chosen.iter().zip(&feeds) {
                engine
                    .set_source_position(id, Some((Vec3::from(spot(index)) + moved).into()))
                    .unwrap();
            }
            800
        })
    };
    let mut sum = vec![vec![0.0; 20_000]; 2];
    for index in 0..5 {
        sum.iter_mut()
            .flatten()
            .zip(render(&[index]).iter().flatten())
            .for_each(|(sum, part)| *sum += part);
    }
    assert!(error_db(&render(&[0, 1, 2, 3, 4]), &sum) < -110.0);
}

#[test]
fn an_unplaced_source_stands_where_the_loudspeaker_stood_and_rings_out_when_removed() {
    let mut rig = Rig::new(&Settings::default(), &HALL);
    let expected = rig.response(24_000);
    rig.reset();
    let id = rig.add_source(&SourceSettings::default()).unwrap();
    let mut input = noise(1, 24_000);
    input[..256].copy_from_slice(&impulse(256));
    let output = rig.play(&[(id, &input)], |engine, frame| {
        if frame == 256 {
            engine.remove_source(id).unwrap();
        }
        256
    });
    assert!(error_db(&output, &expected) < -110.0);
}

#[test]
fn a_source_at_the_loudspeaker_has_the_same_colour_whether_it_was_placed_there_or_not() {
    for room in ROOMS.iter().chain([&*PAPER_HALL]) {
        let mut rig = Rig::new(&first_order(), room);
        let left = rig.direct_sound();
        rig.set_source_position(MAIN, Some(room.events(Space::default())[0].position)).unwrap();
        let placed = rig.direct_sound();
        // The microphone's smear is in the treble, where its energy counts and not its pressure.
        for (channels, octaves, limit_db) in [(1, 0..4, 0.1), (4, 7..8, 0.5)] {
            let [got, expected] =
                [&placed, &left].map(|it| octave_levels_db(&it[..channels], 48_000));
            octaves.for_each(|octave| assert_near(got[octave], expected[octave], limit_db));
        }
    }
}

#[test]
fn the_capacity_is_kept_and_stale_ids_touch_nothing() {
    let rig = Rig::empty(&Settings::default());
    let ids: Vec<_> = (0..256).map(|index| add_at(&rig, spot(index))).collect();
    assert_eq!(rig.add_source(&SourceSettings::default()).unwrap_err().kind(), ErrorKind::Limit);
    rig.remove_source(ids[7]).unwrap();
    for _ in 0..600 {
        let id = rig.add_source(&SourceSettings::default()).unwrap();
        assert_eq!(rig.set_source_gain(ids[7], 0.0).unwrap_err().kind(), ErrorKind::NotFound);
        assert_eq!(rig.remove_source(ids[7]).unwrap_err().kind(), ErrorKind::NotFound);
        rig.remove_source(id).unwrap();
    }
}

#[test]
fn occlusion_muffles_only_the_direct_sound() {
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), &HALL);
    let [open, half, hidden] = [0.0, 0.5, 1.0].map(|occlusion| {
        rig.set_source_occlusion(SourceId::MAIN, occlusion).unwrap();
        rig.set_gains(0.0, 1.0, 1.0).unwrap();
        (rig.response(8000), octave_levels_db(&rig.direct_sound()[..1], 48_000))
    });
    assert_eq!(open.0, hidden.0);
    assert!((hidden.1[1] - open.1[1] + 15.0).abs() < 1.0);
    assert!(hidden.1[6] - open.1[6] < -40.0);
    assert!((1..8).all(|band| open.1[band] > half.1[band] && half.1[band] > hidden.1[band]));
}

#[test]
fn a_neutral_direct_sound_is_a_plain_impulse_of_the_same_loudness() {
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), &HALL);
    let coloured = octave_levels_db(&rig.direct_sound()[..1], 48_000);
    rig.set_source_neutral(SourceId::MAIN, true).unwrap();
    let neutral = rig.direct_sound();
    assert_eq!(neutral[0].iter().filter(|&&sample| sample != 0.0).count(), 1);
    assert!((octave_levels_db(&neutral[..1], 48_000)[4] - coloured[4]).abs() < 0.5);
}

#[test]
fn only_a_source_with_doppler_changes_its_pitch() {
    for (doppler, expected_hz) in [(false, 1000.0), (true, 1000.0 * 343.0 / (343.0 - 20.0))] {
        let (mut rig, mut settings) =
            (Rig::empty(&settings(OutputKind::Ambix, 1)), SourceSettings::default());
        settings.doppler = doppler;
        let id = rig.add_source(&settings).unwrap();
        let output = rig.play(&[(id, &sine(1e3, 72_000))], |engine, frame| {
            engine
                .set_source_position(id, Some([50.0 - 20.0 * frame as f32 / 48e3, 0.0, 0.0]))
                .unwrap();
            800
        });
        let spectrum: Vec<f32> =
            power_spectrum(&output[0][24_000..]).into_iter().map(|power| power as f32).collect();
        assert!((peak_frame(&spectrum) as f64 - expected_hz).abs() < 1.5);
    }
}

#[test]
fn the_budget_goes_to_the_loud_source_and_keeps_the_level_of_the_quiet() {
    let (loud, whisper) =
        (noise(1, 40_000), noise(2, 40_000).iter().map(|x| 1e-4 * x).collect::<Vec<_>>());
    let render = |max_reflections: usize, first: &[f32], others: &[f32]| {
        let mut settings = Settings::default();
        settings.max_reflections = max_reflections;
        let mut rig = Rig::new(&settings, &HALL);
        let feeds: Vec<_> = (0..12)
            .map(|index| (add_at(&rig, spot(index)), if index == 5 { first } else { others }))
            .collect();
        (rig.play(&feeds, |_, _| 256), rig.statistics().reflections)
    };
    let (unlimited, all) = render(65_536, &loud, &whisper);
    let (limited, some) = render(all / 12 + 8, &loud, &whisper);
    assert!(some < all / 6);
    assert!(error_db(&limited, &unlimited) < -55.0);

    let apart = |index: usize| noise(index as u64, 40_000);
    let [rich, poor] = [65_536, 8]
        .map(|max_reflections| level_db(&render(max_reflections, &apart(5), &vec![0.0; 40_000]).0));
    assert!((rich - poor).abs() < 0.5, "{rich} against {poor}");
}

#[test]
fn silent_sources_are_not_worked_on() {
    let mut rig = Rig::new(&Settings::default(), &HALL);
    let (sound, silence) = (noise(1, 2000), vec![0.0; 2000]);
    let feeds: Vec<_> = (0..100)
        .map(|index| (add_at(&rig, spot(index)), if index < 3 { &sound[..] } else { &silence[..] }))
        .collect();
    rig.play(&feeds, |_, _| 256);
    let statistics = rig.statistics();
    assert_eq!((statistics.sources, statistics.rooms), (3, 1));
    assert!(statistics.load > 0.0 && statistics.peak_load >= statistics.load);
}
