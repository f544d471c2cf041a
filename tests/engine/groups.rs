//! Direct sounds in buffers of their own.

use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// Four sources that move, in groups 0, 1, 2 and 2. One changes its group, and the output changes.
fn render<const N: usize>(
    (kind, room): (OutputKind, &Room),
    levels: [f32; 4],
    limiter: Option<f32>,
) -> [Channels; N] {
    let mut rig = Rig::playing(&settings(kind, 2), room);
    let inputs: Vec<_> = (0..4).map(|index| noise(index, 30_000)).collect();
    let feeds: Vec<_> =
        (0..4).map(|index| (add_source(&rig, index == 3), &inputs[index][..])).collect();
    for (index, &(id, _)) in feeds.iter().enumerate() {
        rig.set_source_group(id, index.min(2)).unwrap();
        rig.set_source_levels(id, MixLevels::from_gains(levels[index], 1.0, 1.0)).unwrap();
    }
    rig.set_source_radius(feeds[2].0, 2.0).unwrap();
    rig.set_limiter(limiter.map(Decibels)).unwrap();
    rig.play_groups(&feeds, |engine, frame| {
        for (index, &(id, _)) in feeds.iter().enumerate() {
            engine
                .set_source_position(id, Some([index as f32 - 1.5, 1.0 + frame as f32 / 2e4, 0.0]))
                .unwrap();
        }
        match frame {
            9000 => engine.set_source_group(feeds[0].0, 2).unwrap(),
            18_000 => engine.set_output(&engine.output()).unwrap(),
            _ => {}
        }
        300
    })
}

#[test]
fn the_buffers_add_up_to_the_ordinary_output_however_many_are_taken() {
    for (kind, limiter) in [
        (OutputKind::Binaural, None),
        (OutputKind::Surround51, None),
        (OutputKind::Binaural, Some(-20.0)),
    ] {
        let kind = (kind, &ROOMS[ROOMS.len() - 1]);
        let [ordinary] = render(kind, [1.0; 4], limiter);
        assert!(error_db(&sum(&render::<2>(kind, [1.0; 4], limiter)), &ordinary) < -110.0);
        assert!(error_db(&sum(&render::<20>(kind, [1.0; 4], limiter)), &ordinary) < -110.0);
    }
}

#[test]
fn a_group_holds_the_direct_sound_of_its_sources_and_nothing_else() {
    let [_, first, _] = render((OutputKind::Binaural, &HALL), [1.0; 4], None);
    let [with, without] = [1.0, 0.0].map(|level| {
        sum(&render::<1>((OutputKind::Binaural, &HALL), [1.0, level, 1.0, 1.0], None))
    });
    let got = sum(&[without, first]);
    assert!(error_db(&got, &with) < -110.0);
}

#[test]
fn a_group_takes_all_of_a_measured_direct_sound_and_changes_nothing_of_it() {
    for room in ROOMS.iter().chain([&*PAPER_HALL]) {
        let mut rig = Rig::playing(&Settings::default(), room);
        let ordinary = rig.between(glam::Vec3::ZERO, glam::Vec3::X * 3.0, 24_000);
        assert!(error_db(&sum(&rig.parts(&impulse(24_000))), &ordinary) < -110.0);
        rig.set_gains(1.0, 0.0, 0.0).unwrap();
        assert_eq!(peak(&rig.parts(&impulse(2000))[0]), 0.0);
    }
}

#[test]
fn a_change_of_group_makes_no_click_in_either_buffer() {
    let (mut rig, input) = (Rig::playing(&Settings::default(), &HALL), sine(1e3, 96_000));
    let [room, mut first, second] = rig.play_groups(&[(MAIN, &input)], |engine, frame| {
        engine.set_source_group(MAIN, 1 + frame / 5000 % 2).unwrap();
        250
    });
    first.iter_mut().flatten().for_each(|sample| *sample *= 0.1);
    assert!(artefacts_db(&sum(&[room, first, second]), 1e3, 100.0) < -60.0);
}

#[test]
fn buffers_of_different_lengths_are_refused_and_silenced() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    let (mut long, mut short) = ([1.0; 128], [1.0; 64]);
    let mut outputs = [Output::Interleaved(&mut long, 2), Output::Interleaved(&mut short, 2)];
    let error = rig.renderer.process_groups([(MAIN, &[1.0; 64][..])], &mut outputs).unwrap_err();
    assert_eq!((error.kind(), long, short), (ErrorKind::InvalidArgument, [0.0; 128], [0.0; 64]));
    assert!(rig.renderer.process_groups([], &mut []).is_err());
}
