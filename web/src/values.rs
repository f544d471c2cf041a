//! The controls that may change in every frame of a game.

use roomwalk::{Cone, Decibels, Engine, MixLevels, OcclusionLoss, Result, SourceId};
use serde::Deserialize;

use crate::geometry::Vector;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Levels {
    direct: Option<f32>,
    reflections: Option<f32>,
    residual: Option<f32>,
}

impl Levels {
    fn gains(&self) -> [f32; 3] {
        [self.direct, self.reflections, self.residual].map(|gain| gain.unwrap_or(1.0))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub enum SourceValue {
    Position(Vector),
    Teleport(Vector),
    Attached(Vector),
    Forward(Vector),
    Gain(f32),
    Levels(Levels),
    Range {
        near: Option<f32>,
        far: Option<f32>,
    },
    DistanceGain(Option<f32>),
    Directivity(f32),
    #[serde(rename_all = "camelCase")]
    Cone {
        inner_degrees: f32,
        outer_degrees: f32,
        outer_gain: f32,
    },
    Radius(f32),
    Occlusion(f32),
    WholeOcclusion(f32),
    OcclusionLossDb(Option<[f32; 3]>),
    AirAbsorption(f32),
    NearField(bool),
    Neutral(bool),
    Priority(i32),
}

impl SourceValue {
    pub fn apply(self, engine: &Engine, id: SourceId) -> Result<()> {
        match self {
            Self::Position(place) => engine.set_source_position(id, Some(place)),
            Self::Teleport(place) => engine.teleport_source(id, place),
            Self::Attached(offset) => engine.attach_source(id, offset),
            Self::Forward(forward) => engine.set_source_orientation(id, forward),
            Self::Gain(gain) => engine.set_source_gain(id, gain),
            Self::Levels(levels) => {
                let [direct, reflections, residual] = levels.gains();
                engine.set_source_levels(id, MixLevels::from_gains(direct, reflections, residual))
            }
            Self::Range { near, far } => engine.set_source_range(id, near.unwrap_or(0.0), far),
            Self::DistanceGain(gain) => engine.set_source_distance_gain(id, gain),
            Self::Directivity(pattern) => engine.set_source_directivity(id, pattern),
            Self::Cone { inner_degrees, outer_degrees, outer_gain } => engine.set_source_cone(
                id,
                Cone::new(inner_degrees, outer_degrees).outer_gain(outer_gain),
            ),
            Self::Radius(radius) => engine.set_source_radius(id, radius),
            Self::Occlusion(amount) => engine.set_source_occlusion(id, amount),
            Self::WholeOcclusion(amount) => engine.set_source_whole_occlusion(id, amount),
            Self::OcclusionLossDb(loss) => {
                engine.set_source_occlusion_loss(id, loss.map(OcclusionLoss::from))
            }
            Self::AirAbsorption(amount) => engine.set_source_air_absorption(id, amount),
            Self::NearField(is_on) => engine.set_source_near_field(id, is_on),
            Self::Neutral(is_on) => engine.set_source_neutral(id, is_on),
            Self::Priority(priority) => engine.set_source_priority(id, priority),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum MixValue {
    Levels(Levels),
    Normalize(bool),
    LimiterDb(Option<f32>),
    VoiceLimit(Option<usize>),
}

impl MixValue {
    pub fn apply(self, engine: &Engine) -> Result<()> {
        match self {
            Self::Levels(levels) => {
                let [direct, reflections, residual] = levels.gains();
                engine.set_gains(direct, reflections, residual)
            }
            Self::Normalize(is_on) => {
                engine.set_normalization(is_on);
                Ok(())
            }
            Self::LimiterDb(threshold) => engine.set_limiter(threshold.map(Decibels)),
            Self::VoiceLimit(voices) => engine.set_voice_limit(voices),
        }
    }
}
