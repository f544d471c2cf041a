//! What all of a source's controls have in common: no clicks, and errors that change nothing.

use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use crate::walls::{ELL, planned};

const PLACE: [f32; 3] = [0.5, 0.4, 0.0];

/// Sets a control far from its default, or back to that.
type Switch = fn(&Engine, SourceId, bool) -> Result<()>;

const SWITCHES: [(&str, Switch); 16] = [
    ("near", |engine, id, on| engine.set_source_range(id, if on { 20.0 } else { 0.0 }, None)),
    ("far", |engine, id, on| engine.set_source_range(id, 0.0, on.then_some(0.3))),
    ("distance gain", |engine, id, on| engine.set_source_distance_gain(id, on.then_some(0.1))),
    ("pattern", |engine, id, on| engine.set_source_directivity(id, on.into())),
    ("cone", |engine, id, on| {
        let degrees = if on { 40.0 } else { 360.0 };
        engine.set_source_cone(id, Cone::new(degrees, degrees))
    }),
    ("orientation", |engine, id, on| {
        engine.set_source_cone(id, Cone::new(180.0, 180.0).outer_gain(0.1))?;
        engine.set_source_orientation(id, [if on { -1.0 } else { 1.0 }, 0.0, 0.0])
    }),
    ("radius", |engine, id, on| engine.set_source_radius(id, if on { 2.0 } else { 0.0 })),
    ("air", |engine, id, on| engine.set_source_air_absorption(id, if on { 100.0 } else { 0.0 })),
    ("near field", |engine, id, on| engine.set_source_near_field(id, on)),
    ("attachment", |engine, id, on| match on {
        true => engine.attach_source(id, PLACE),
        false => engine.set_source_position(id, Some(PLACE)),
    }),
    ("levels", |engine, id, on| {
        let level = if on { 0.1 } else { 1.0 };
        engine.set_source_levels(id, MixLevels::from_gains(level, 2.0 - level, level))
    }),
    ("whole occlusion", |engine, id, on| {
        engine.set_source_whole_occlusion(id, 0.5 * f32::from(on))
    }),
    ("occlusion in bands", |engine, id, on| {
        engine.set_source_occlusion_loss(id, Some(OcclusionLoss::from([6.0, 20.0, 40.0])))?;
        engine.set_source_occlusion(id, on.into())
    }),
    ("loss", |engine, id, on| {
        engine.set_source_whole_occlusion(id, 0.3)?;
        engine.set_source_occlusion_loss(id, on.then_some(OcclusionLoss::from([6.0, 20.0, 40.0])))
    }),
    ("group", |engine, id, on| engine.set_source_group(id, on.into())),
    ("limiter", |engine, _, on| engine.set_limiter(on.then_some(Decibels(30.0)))),
];

#[test]
fn every_control_can_leap_while_a_sine_sounds_without_a_click() {
    for (name, switch) in SWITCHES {
        let artefacts = [(300.0, false), (1e3, true), (5e3, false)].map(|(hz, has_walls)| {
            let mut rig = Rig::playing(&Settings::default(), &HALL);
            if has_walls {
                rig.place_room(RoomId::MAIN, &planned(&ELL)).unwrap();
            }
            // A second source keeps a tone to measure against, where the first falls silent.
            let (id, input) = (add_at(&rig, PLACE), sine(hz, 96_000));
            rig.set_source_gain(MAIN, 0.3).unwrap();
            let output = rig.play(&[(id, &input), (MAIN, &input)], |engine, frame| {
                without_allocating(|| switch(engine, id, (32_000..64_000).contains(&frame)))
                    .unwrap();
                400
            });
            artefacts_db(&output, hz, 100.0)
        });
        println!("{name}: {artefacts:.1?} dB");
        assert!(artefacts.iter().all(|&it| it < -60.0), "{name}");
    }
}

#[test]
fn a_control_that_is_set_back_leaves_no_trace_and_a_new_source_has_none_of_them() {
    let input = noise(1, 96_000);
    let render = |is_touched: bool| {
        let mut settings = Settings::default();
        settings.max_sources = 1;
        let mut rig = Rig::playing(&settings, &HALL);
        for _ in 0..3 {
            let old = add_source(&rig, false);
            SWITCHES[..15].iter().for_each(|(_, switch)| switch(&rig, old, is_touched).unwrap());
            rig.remove_source(old).unwrap();
        }
        let id = add_at(&rig, PLACE);
        let output = rig.play(&[(id, &input)], |engine, frame| {
            let plain = |name: &str| !["orientation", "occlusion in bands", "loss"].contains(&name);
            for (_, switch) in SWITCHES.iter().filter(|(name, _)| is_touched && plain(name)) {
                switch(engine, id, (4000..12_000).contains(&frame)).unwrap();
            }
            400
        });
        [excerpt(&output, 0..4000), excerpt(&output, 80_000..96_000)]
    };
    let ([start, end], expected) = (render(true), render(false));
    assert_eq!(start, expected[0]);
    assert!(error_db(&end, &expected[1]) < -70.0);
}

#[test]
fn a_value_that_is_not_finite_or_out_of_range_is_an_error_that_changes_nothing() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    rig.set_source_directivity(MAIN, 0.5).unwrap();
    rig.set_source_occlusion(MAIN, 0.5).unwrap();
    let expected = rig.response(6000);
    let calls: [fn(&Engine, f32) -> Result<()>; 16] = [
        |engine, bad| engine.set_source_range(MAIN, bad, None),
        |engine, bad| engine.set_source_range(MAIN, 9.0, Some(bad)),
        |engine, bad| engine.set_source_distance_gain(MAIN, Some(bad)),
        |engine, bad| engine.set_source_directivity(MAIN, bad),
        |engine, bad| engine.set_source_cone(MAIN, Cone::new(bad, 90.0)),
        |engine, bad| engine.set_source_cone(MAIN, Cone::new(9.0, bad)),
        |engine, bad| engine.set_source_cone(MAIN, Cone::new(9.0, 90.0).outer_gain(bad)),
        |engine, bad| engine.set_source_radius(MAIN, bad),
        |engine, bad| engine.set_source_air_absorption(MAIN, bad),
        |engine, bad| engine.set_source_levels(MAIN, MixLevels::from_gains(bad, 0.0, 0.0)),
        |engine, bad| engine.set_source_levels(MAIN, MixLevels::from_gains(0.0, 0.0, bad)),
        |engine, bad| engine.set_source_whole_occlusion(MAIN, bad),
        |engine, bad| {
            engine.set_source_occlusion_loss(MAIN, Some(OcclusionLoss::from([1.0, 1.0, bad])))
        },
        |engine, bad| engine.set_limiter(Some(Decibels(bad * 100.0))),
        |engine, bad| engine.set_source_orientation(MAIN, [0.0, 0.0 * bad, 0.0]),
        |engine, bad| engine.attach_source(MAIN, [0.0, bad * 1e8, 0.0]),
    ];
    let mut results = vec![
        rig.set_source_range(MAIN, 5.0, Some(5.0)),
        rig.set_source_cone(MAIN, Cone::new(90.0, 60.0)),
        rig.set_source_group(MAIN, 17),
        rig.set_voice_limit(Some(0)),
    ];
    for (call, bad) in
        calls.iter().flat_map(|call| [f32::NAN, f32::INFINITY, -1.0, 1e9].map(|bad| (call, bad)))
    {
        results.push(without_allocating(|| call(&rig, bad)));
    }
    for error in results.into_iter().map(Result::unwrap_err) {
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("; "),
            "{error}"
        );
    }
    assert_eq!(rig.response(6000), expected);
    let gone = add_source(&rig, false);
    rig.remove_source(gone).unwrap();
    for (_, switch) in &SWITCHES[..15] {
        assert_eq!(switch(&rig, gone, true).unwrap_err().kind(), ErrorKind::NotFound);
    }
}

#[test]
fn any_mix_of_extreme_controls_from_another_thread_stays_finite() {
    let (mut rig, input) = (Rig::playing(&Settings::default(), &HALL), noise(1, 96_000));
    rig.add_room(&CHAMBER, &planned(&ELL)).unwrap();
    let ids = [false, true, false, true].map(|doppler| add_source(&rig, doppler));
    let (engine, renderer, mut rng) = (&rig.engine, &mut rig.renderer, fastrand::Rng::with_seed(1));
    std::thread::scope(|scope| {
        let audio = scope.spawn(|| {
            for block in input.chunks_exact(100) {
                let (mut output, inputs) = ([0.0; 200], ids.map(|id| (id, block)));
                without_allocating(|| {
                    renderer.process_sources(inputs, Output::Interleaved(&mut output, 2))
                })
                .unwrap();
                assert!(output.iter().all(|sample| sample.abs() < 1e4), "{output:?}");
            }
        });
        while !audio.is_finished() {
            let id = ids[rng.usize(..4)];
            let [a, b, c] = [(); 3].map(|()| [0.0, 1e-30, 1e-3, 0.3, 1.0, 1e6][rng.usize(..6)]);
            match rng.u8(..7) {
                0 => engine.set_source_position(id, Some([a, b, c])),
                1 => engine.attach_source(id, [a, b, c]),
                2 => engine.set_source_radius(id, a),
                3 => engine.set_source_range(id, a, Some(2.0 * a + 1e-30 + b)),
                4 => engine.set_voice_limit(Some(rng.usize(1..5))),
                _ => SWITCHES[rng.usize(..16)].1(engine, id, rng.bool()),
            }
            .unwrap();
            std::thread::sleep(std::time::Duration::from_micros(50));
        }
    });
}
