//! Odd responses and bad options.

use glam::Vec3;
use roomwalk::ErrorKind;
use roomwalk::analysis::{AnalysisOptions, MAX_LEAD_SECONDS, analyze, residual};
use roomwalk::response::Arir;
use roomwalk::simulation::Shoebox;

use crate::support::*;

/// Checks all that the renderer relies on.
fn assert_sound(response: &Arir, source_distance: Option<f32>) {
    for method in METHODS {
        let model = analysed(response.clone(), method, source_distance);
        let lead = MAX_LEAD_SECONDS * f64::from(response.sample_rate);
        let source = model.events[0].position;
        assert!(source.normalize().distance(model.events[0].beams[0].direction) < 1e-3);
        assert!(model.pulse.lead_frames as f64 <= lead && model.residual_db_per_metre.is_finite());
        for event in &model.events {
            assert!(event.position.is_finite() && event.level_db.is_finite());
            assert!((event.mirror.determinant().abs() - 1.0).abs() < 1e-3);
            assert!(event.beams.iter().all(|beam| event.frame - beam.start_frame as f64 <= lead));
        }
        for wall in &model.walls {
            assert!(wall.distance > 0.0 && wall.normal.dot(source) + wall.distance > 0.0);
        }
        let channels = residual(&model, 2, usize::MAX);
        assert!(channels.iter().all(|channel| channel.len() == response.channels[0].len()));
        let beams = model.events.iter().flat_map(|event| &event.beams).map(|beam| &beam.samples);
        let signals = channels.iter().chain(beams).chain([&model.pulse.samples]);
        assert!(signals.flatten().all(|sample| sample.is_finite()));
    }
}

#[test]
fn every_rate_finds_the_room() {
    for sample_rate in [8_000, 16_000, 22_050, 44_100, 96_000, 192_000, 384_000] {
        let response = Shoebox { sample_rate, seconds: 0.2, ..hall() }.arir();
        assert_sound(&response, None);
        assert_eq!(refined(response).walls.len(), 6, "{sample_rate} Hz");
    }
}

#[test]
fn very_short_trimmed_and_anechoic_responses_work() {
    for frames in [1, 2, 30, 300, 3000] {
        let mut response = with_lead_in(hall().arir(), 0);
        response.channels.iter_mut().for_each(|channel| channel.truncate(frames));
        assert_sound(&response, None);
    }
    let anechoic = clicks(&[(Vec3::Z, 1.0)]);
    assert_sound(&anechoic, None);
    assert_eq!(refined(anechoic).events.len(), 1);
    assert_sound(&Shoebox { order: 7, seconds: 0.05, ..hall() }.arir(), None);
}

#[test]
fn the_file_s_level_and_polarity_do_not_matter() {
    let positions =
        |response| refined(response).events.iter().map(|e| e.position).collect::<Vec<_>>();
    for gain in [-1.0, 2f32.powi(-60), 2f32.powi(60)] {
        let mut response = hall().arir();
        response.channels.iter_mut().flatten().for_each(|sample| *sample *= gain);
        assert_sound(&response, None);
        assert_eq!(positions(response), positions(hall().arir()));
    }
}

#[test]
fn nonsense_gives_a_model_that_can_be_played() {
    let mut random = fastrand::Rng::with_seed(5);
    for trial in 0..40 {
        let mut response = hall().arir();
        let frames = random.usize(1..8000);
        for channel in &mut response.channels {
            let (kind, level) = (random.u8(..5), 1e-4f32.powf(random.f32()));
            let sample = |frame: usize| match kind {
                0 => 0.0,
                1 => level,
                2 => level * (frame as f32 * 0.2).sin(),
                3 => f32::from(random.u8(..) == 0),
                _ => level * (random.f32() - 0.5),
            };
            *channel = (0..frames).map(sample).collect();
        }
        response.direct_frame = random.usize(..frames);
        assert_sound(&response, [None, None, Some(0.05), Some(500.0)][trial % 4]);
    }
}

#[test]
fn options_out_of_range_are_refused_with_their_range() {
    let distances = [f32::NAN, f32::INFINITY, -1.0, 0.0, 1e6].map(|metres| (Some(metres), None));
    for (source_distance, max_events) in
        distances.into_iter().chain([0, 257].map(|n| (None, Some(n))))
    {
        let options = AnalysisOptions { source_distance, max_events, ..AnalysisOptions::default() };
        let error = analyze(clicks(&[(Vec3::X, 1.0)]), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        let range = if max_events.is_some() { "1 to 256" } else { "0.05 to 500 metres" };
        assert!(error.to_string().contains(range), "{error}");
    }
}
