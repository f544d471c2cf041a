//! An analysed room in the units and words that the summary, the JSON and the report share.

use glam::Vec3;
use roomwalk::Method;
use roomwalk::acoustics::{
    c50_db, direct_to_reverberant_db, octave_band, octave_centres_hz, t30_seconds,
};
use roomwalk::analysis::{Event, RoomModel, Wall};

use crate::messages::with_flags;

pub struct Findings<'a> {
    pub model: &'a RoomModel,
    /// Of the omnidirectional channel, unfiltered.
    pub overall: Measures,
    pub direct_to_reverberant_db: Option<f64>,
    /// By centre frequency in hertz.
    pub bands: Vec<(f64, Measures)>,
    pub warnings: Vec<String>,
}

pub struct Measures {
    pub t30_seconds: Option<f64>,
    pub c50_db: Option<f64>,
}

/// A heading for each column, then the rows.
pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl<'a> Findings<'a> {
    pub fn new(model: &'a RoomModel) -> Self {
        let response = &model.response;
        let (omni, direct, rate) =
            (&response.channels[0], response.direct_frame, response.sample_rate);
        let measure = |signal: &[f32]| Measures {
            t30_seconds: t30_seconds(signal, rate),
            c50_db: c50_db(signal, direct, rate),
        };
        let band = |centre_hz| (centre_hz, measure(&octave_band(omni, centre_hz, rate)));
        Self {
            model,
            overall: measure(omni),
            direct_to_reverberant_db: direct_to_reverberant_db(omni, direct, rate),
            bands: octave_centres_hz(rate).map(band).collect(),
            warnings: response.warnings.iter().map(|warning| with_flags(warning)).collect(),
        }
    }

    pub fn source(&self) -> &Event {
        &self.model.events[0]
    }

    pub fn milliseconds(&self, frame: f64) -> f64 {
        frame * 1e3 / f64::from(self.model.response.sample_rate)
    }

    pub fn seconds(&self) -> f64 {
        self.milliseconds(self.model.response.channels[0].len() as f64) / 1e3
    }

    pub fn order(&self) -> usize {
        self.model.response.channels.len().isqrt() - 1
    }

    pub fn method(&self) -> &'static str {
        if self.model.method == Method::Paper { "paper" } else { "refined" }
    }

    /// The main facts, each under its name.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (response, source) = (&self.model.response, self.source());
        let (azimuth, elevation) = angles(source.position);
        let (order, rate, seconds) = (self.order(), response.sample_rate, self.seconds());
        let [x, y, z] = source.position.to_array().map(|metres| fixed(metres, 2));
        vec![
            (
                "Response",
                format!("order {order}, {rate} Hz, {seconds:.2} s without noise and silence"),
            ),
            ("Convention", format!("{}: {}", response.format.label(), response.format_reason)),
            (
                "Source",
                format!(
                    "at ({x}, {y}, {z}) m, azimuth {}°, elevation {}°, heard at {:.2} ms",
                    fixed(azimuth, 0),
                    fixed(elevation, 0),
                    self.milliseconds(source.frame)
                ),
            ),
            (
                "Distance",
                format!("{:.2} m: {}", source.position.length(), self.model.distance_reason),
            ),
            ("T30", measured(self.overall.t30_seconds, 2, " s")),
            ("C50", measured(self.overall.c50_db, 1, " dB")),
            ("Direct-to-reverberant", measured(self.direct_to_reverberant_db, 1, " dB")),
            ("Method", self.method().into()),
        ]
    }

    pub fn band_table(&self) -> Table {
        let row = |name: &str, cell: &dyn Fn(f64, &Measures) -> String| {
            let cells = self.bands.iter().map(|(centre_hz, measures)| cell(*centre_hz, measures));
            std::iter::once(name.into()).chain(cells).collect()
        };
        Table {
            headings: row("Band (Hz)", &|centre_hz, _| centre_hz.to_string()),
            rows: vec![
                row("T30 (s)", &|_, band| measured(band.t30_seconds, 2, "")),
                row("C50 (dB)", &|_, band| measured(band.c50_db, 1, "")),
            ],
        }
    }

    /// The first `most` events.
    pub fn event_table(&self, most: usize) -> Table {
        let row = |(index, event): (usize, &Event)| {
            let (azimuth, elevation) = angles(event.position);
            let name = if index == 0 { "direct".into() } else { index.to_string() };
            let mut cells = vec![name, fixed(self.milliseconds(event.frame), 2)];
            cells.extend([fixed(event.level_db, 1), fixed(azimuth, 0), fixed(elevation, 0)]);
            cells.extend(event.position.to_array().map(|metres| fixed(metres, 2)));
            cells
        };
        let headings =
            ["Event", "Time (ms)", "Level (dB)", "Azimuth", "Elevation", "x (m)", "y (m)", "z (m)"];
        Table {
            headings: headings.map(String::from).into(),
            rows: self.model.events.iter().enumerate().take(most).map(row).collect(),
        }
    }

    pub fn wall_table(&self) -> Table {
        let row = |wall: &Wall| {
            let mut cells = vec![wall_name(wall).into(), fixed(wall.distance, 2)];
            cells.extend(wall.normal.to_array().map(|part| fixed(part, 2)));
            cells
        };
        Table {
            headings: ["Wall", "Distance (m)", "Normal x", "y", "z"].map(String::from).into(),
            rows: self.model.walls.iter().map(row).collect(),
        }
    }
}

/// Azimuth to the left and elevation upward, in degrees.
pub fn angles(place: Vec3) -> (f32, f32) {
    (place.y.atan2(place.x).to_degrees(), place.z.atan2(place.truncate().length()).to_degrees())
}

/// The side of the microphone that a wall is on.
pub fn wall_name(wall: &Wall) -> &'static str {
    let axis = wall.normal.abs().max_position();
    let names = [["front", "back"], ["left", "right"], ["ceiling", "floor"]];
    names[axis][usize::from(wall.normal[axis] > 0.0)]
}

/// Rounded to `decimals`, and never a negative zero.
pub fn rounded(value: impl Into<f64>, decimals: usize) -> f64 {
    let scale = 10f64.powi(decimals as i32);
    (value.into() * scale).round() / scale + 0.0
}

pub fn fixed(value: impl Into<f64>, decimals: usize) -> String {
    format!("{:.decimals$}", rounded(value, decimals))
}

pub fn measured(value: Option<f64>, decimals: usize, unit: &str) -> String {
    value.map_or("n/a".into(), |value| fixed(value, decimals) + unit)
}
