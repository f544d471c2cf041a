//! Choosing the reflections that can be trusted to move.

use std::ops::Range;

use glam::{Mat3, Vec3};

use crate::analysis::Wall;
use crate::analysis::arrivals::{Echogram, Survey, pursue};
use crate::analysis::excerpt::{beam, plane_wave};
use crate::analysis::geometry::Structure;
use crate::sort::SharedSort;

/// The likeliest images are measured, assuming that a wall gives back this much.
const USUAL_REFLECTANCE: f32 = 0.85;
const MOST_IMAGES: usize = 640;
/// Overlapping images bias each other, so all are measured several times over.
const ROUNDS: usize = 4;
/// In an exact room, the predicted times hold until this round has cleared the neighbours away.
const TIMING_ROUND: usize = 2;
/// Trust in a reflection that no image explains grows from nothing to all over these prominences.
/// Diffuse sound peaks at about 6 by chance.
const LONE_PROMINENCE: Range<f32> = 3.0..9.0;
/// Moving less of a reflection than this is not worth a tap.
const LEAST_TRUST: f32 = 0.2;
/// How much of a lone reflection may be other than one plane wave.
const MOST_INCOHERENCE: f32 = 0.35;
const MOST_LONE_REFLECTIONS: usize = 48;
/// 45 dB below the direct sound, a reflection is not worth its cost.
const FAINTEST: f32 = 0.0056;

/// A peak is no reflection of its own if it is this near to a stronger one.
struct Shadow {
    /// Of path.
    metres: f32,
    /// Of the angle between them.
    cosine: f32,
    /// Of the stronger one's gain.
    share: f32,
}

/// The loudspeaker and its stand, and the loudspeaker's ringing.
const DIRECT_SHADOWS: [Shadow; 2] = [
    Shadow { metres: 0.3, cosine: -1.0, share: f32::INFINITY },
    Shadow { metres: 1.0, cosine: 0.985, share: f32::INFINITY },
];
/// What a real microphone splits off a reflection, and the loudspeaker's ringing in it.
const REFLECTION_SHADOWS: [Shadow; 2] = [
    Shadow { metres: 0.13, cosine: -1.0, share: 0.6 },
    Shadow { metres: 0.5, cosine: 0.97, share: 1.0 },
];

/// A reflection that is played as a copy of the pulse.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    /// Its place in the early excerpt.
    pub index: f32,
    pub direction: Vec3,
    pub mirror: Mat3,
    /// Against the direct sound.
    pub gain: f32,
    /// The part of it that moves. The rest stays in the residual.
    pub trust: f32,
}

/// At most `count` reflections, in order of time: images of the room, and others that stand out.
pub fn trusted(survey: &Survey, room: &Structure, source_distance: f32, count: usize) -> Vec<Tap> {
    let source = room.direction * source_distance;
    let mut echogram = survey.echogram.clone();
    let mut taps = images(&mut echogram, room, source_distance);
    add_lone_reflections(&mut taps, &mut echogram, survey, source);
    taps.retain(|tap| tap.gain > FAINTEST);
    taps.shared_sort_by(|a, b| (b.gain * b.trust).total_cmp(&(a.gain * a.trust)));
    taps.truncate(count);
    taps.shared_sort_by(|a, b| a.index.total_cmp(&b.index));
    taps
}

/// Measures what arrives when and whence the room predicts, and takes it out of `echogram`.
fn images(echogram: &mut Echogram, room: &Structure, source_distance: f32) -> Vec<Tap> {
    let slack = room.slack_metres / echogram.metres_per_frame;
    let span = echogram.span.start as f32 + 1.0..echogram.span.end as f32;
    let predicted = room.images.iter().map(|image| Tap {
        index: echogram.index(image.detour),
        direction: image.direction,
        mirror: image.mirror,
        gain: USUAL_REFLECTANCE.powi(image.bounces) / (source_distance + image.detour),
        trust: 1.0,
    });
    let mut predicted: Vec<Tap> = predicted.filter(|tap| span.contains(&tap.index)).collect();
    predicted.shared_sort_by(|a, b| b.gain.total_cmp(&a.gain));
    predicted.truncate(MOST_IMAGES);

    let mut taps: Vec<Tap> = predicted.iter().map(|&tap| Tap { gain: 0.0, ..tap }).collect();
    for round in 0..ROUNDS {
        for (tap, &Tap { index, .. }) in taps.iter_mut().zip(&predicted) {
            echogram.add(tap.index, plane_wave(tap.direction) * tap.gain);
            if !room.is_exact || round >= TIMING_ROUND {
                let top = echogram.climb(index, slack.ceil() as usize, |s| beam(s, tap.direction));
                tap.index = top.clamp(index - slack, index + slack).max(span.start);
            }
            let gain = beam(echogram.at(tap.index), tap.direction);
            tap.gain = if gain > room.least_prominence * echogram.background(tap.index) {
                gain
            } else {
                0.0
            };
            echogram.add(tap.index, plane_wave(tap.direction) * -tap.gain);
        }
    }
    taps.retain(|tap| tap.gain > 0.0);
    taps
}

/// Adds what stands out of `echogram` still. Each is taken to come from one wall of its own.
fn add_lone_reflections(
    taps: &mut Vec<Tap>,
    echogram: &mut Echogram,
    survey: &Survey,
    source: Vec3,
) {
    let mut direct = survey.direct;
    let mut arrivals = pursue(echogram, &mut direct, MOST_LONE_REFLECTIONS);
    arrivals.shared_sort_by(|a, b| b.gain().total_cmp(&a.gain()));
    for arrival in arrivals {
        let (index, direction, gain) = (arrival.index, arrival.direction(), arrival.gain());
        let lies_in = |shadows: &[Shadow], other_index: f32, other_direction, other_gain: f32| {
            shadows.iter().any(|shadow| {
                (index - other_index).abs() * echogram.metres_per_frame < shadow.metres
                    && direction.dot(other_direction) >= shadow.cosine
                    && gain < shadow.share * other_gain
            })
        };
        let is_shadowed = lies_in(&DIRECT_SHADOWS, direct.index, source.normalize(), 1.0)
            || taps.iter().any(|t| lies_in(&REFLECTION_SHADOWS, t.index, t.direction, t.gain));
        let Range { start, end } = LONE_PROMINENCE;
        let trust = ((gain / echogram.background(index) - start) / (end - start)).min(1.0);
        if trust > LEAST_TRUST && arrival.incoherence() < MOST_INCOHERENCE && !is_shadowed {
            let image = direction * (source.length() + echogram.detour(index));
            let mirror = Wall::between(source, image).mirror();
            taps.push(Tap { index, direction, mirror, gain, trust });
        }
    }
}
