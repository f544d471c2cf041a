//! The package's options for engines, outputs and responses.

use std::fmt::Debug;

use roomwalk::packing::Variants;
use roomwalk::{Axes, LoadOptions, OutputSettings, Result, Settings, Space};
use serde::Deserialize;

use crate::reply::{invalid, name_of};

/// The variant that has this name in the package.
fn variant<T: Variants + Debug + Default>(option: &str, name: &Option<String>) -> Result<T> {
    let Some(name) = name else { return Ok(T::default()) };
    let found = T::VARIANTS.iter().find(|variant| name_of(variant) == *name);
    found.copied().ok_or_else(|| {
        let names: Vec<_> = T::VARIANTS.iter().map(name_of).collect();
        invalid(format!("the {option} {name:?} is not known; give one of {}", names.join(", ")))
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct EngineOptions {
    sample_rate: u32,
    block_frames: usize,
    output: Option<String>,
    order: Option<usize>,
    quality: Option<String>,
    axes: Option<String>,
    units_per_metre: Option<f32>,
    max_sources: usize,
    max_rooms: usize,
    max_doors: usize,
    max_reflections: Option<usize>,
    smoothing_seconds: Option<f32>,
}

impl EngineOptions {
    pub fn space(&self) -> Result<Space> {
        let axes = match self.axes.as_deref() {
            None | Some("right-handed") => Axes::Godot,
            Some("left-handed") => Axes::Unity,
            Some("ambisonic") => Axes::Ambisonic,
            Some(name) => {
                return Err(invalid(format!(
                    "the axes {name:?} are not known; give right-handed, left-handed or ambisonic"
                )));
            }
        };
        Space::with_unit(axes, self.units_per_metre.unwrap_or(1.0))
    }

    pub fn output(&self) -> Result<OutputSettings> {
        let mut output = OutputSettings::default();
        (output.sample_rate, output.block_frames) = (self.sample_rate, self.block_frames);
        output.kind = variant("output", &self.output)?;
        output.quality = variant("quality", &self.quality)?;
        output.order = self.order.unwrap_or(output.order);
        Ok(output)
    }

    pub fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        (settings.output, settings.space) = (self.output()?, self.space()?);
        (settings.max_rooms, settings.max_doors) = (self.max_rooms, self.max_doors);
        (settings.max_sources, settings.max_groups) = (self.max_sources, 0);
        settings.max_reflections = self.max_reflections.unwrap_or(settings.max_reflections);
        settings.smoothing_seconds = self.smoothing_seconds.unwrap_or(settings.smoothing_seconds);
        Ok(settings)
    }
}

#[derive(Deserialize, serde::Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ResponseOptions {
    format: Option<String>,
    measurement: Option<usize>,
    source_distance: Option<f32>,
    method: Option<String>,
    max_events: Option<usize>,
    flip_z: Option<bool>,
}

impl ResponseOptions {
    pub fn new(options: &LoadOptions) -> Self {
        Self {
            format: Some(name_of(options.format)),
            measurement: Some(options.measurement),
            source_distance: options.source_distance,
            method: Some(name_of(options.method)),
            max_events: options.max_events,
            flip_z: Some(options.flip_z),
        }
    }

    pub fn load_options(&self) -> Result<LoadOptions> {
        let mut options = LoadOptions::default();
        options.format = variant("format", &self.format)?;
        options.method = variant("method", &self.method)?;
        options.measurement = self.measurement.unwrap_or(0);
        (options.source_distance, options.max_events) = (self.source_distance, self.max_events);
        options.flip_z = self.flip_z.unwrap_or(false);
        Ok(options)
    }
}
