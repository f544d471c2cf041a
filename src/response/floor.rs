//! Looking for the floor's reflection, which tells which way is down.

use std::ops::Range;

use glam::{Vec3, vec3};

use super::field::{ARRIVAL_SECONDS, Arrival, Field};
use crate::Format;
use crate::acoustics::SPEED_OF_SOUND;

/// No microphone stand reaches higher.
const HIGHEST_STAND_METRES: f32 = 2.6;

/// An early reflection from straight below the source.
struct Image {
    /// Its energy against the direct sound's.
    share: f64,
    /// How much longer its path is, in metres.
    detour: f32,
    to_source: Vec3,
    to_image: Vec3,
}

impl Image {
    /// How far the floor lies below the microphone.
    fn microphone_height(&self) -> f32 {
        let [source, image] = [self.to_source, self.to_image].map(|to| to.truncate().length());
        // The source and its image are equally far away on the plan, and so the detour gives that
        // distance. The floor lies halfway between them.
        let plan_distance = self.detour / (image.recip() - source.recip());
        -plan_distance * (self.to_source.z / source + self.to_image.z / image) / 2.0
    }

    /// That height if the source is as high as the microphone. It needs only the angle between the
    /// two arrivals, and so holds for a tilted microphone and a far source too.
    fn common_height(&self) -> f32 {
        let angle = self.to_source.z.asin() - self.to_image.z.asin();
        self.detour / (2.0 * (angle / 2.0).tan())
    }
}

/// Whether a reflection comes from below the source, as late as a microphone stand makes it.
pub fn is_heard(field: &Field, format: Format) -> bool {
    const STAND_METRES: Range<f32> = 0.6..HIGHEST_STAND_METRES;
    images(field, format, 1.0).iter().any(|image| STAND_METRES.contains(&image.microphone_height()))
}

/// Whether a field in AmbiX has a floor's reflection from above, and none from below.
///
/// A low ceiling over a carpet does the same, so this is only a reason to ask.
pub fn is_overhead(field: &Field) -> bool {
    /// Up to 2 m, and a little more: the direct sound rings on, and draws a reflection towards it.
    const USUAL_STAND_METRES: Range<f32> = 0.9..2.3;
    /// A hard floor returns a tenth of the direct sound's energy or more,
    const HARD_SHARE: f64 = 0.1;
    /// and twice as much as anything on the other side.
    const LEAD: f64 = 2.0;
    let [above, below] = [-1.0, 1.0].map(|up| images(field, Format::Ambix, up));
    let floors = above.iter().filter(|image| USUAL_STAND_METRES.contains(&image.common_height()));
    let share = floors.map(|image| image.share).fold(0.0, f64::max);
    let speaks_against =
        |image: &Image| image.common_height() < HIGHEST_STAND_METRES || LEAD * image.share > share;
    share > HARD_SHARE && !below.iter().any(speaks_against)
}

/// With `up` at -1, the field is mirrored first.
fn images(field: &Field, format: Format, up: f32) -> Vec<Image> {
    const LATEST_SECONDS: f64 = 12e-3;
    const LEAST_SHARE: f64 = 0.02;
    const MOST_SIDEWAYS: f32 = 0.17;
    const LEAST_DROP: f32 = 0.2;
    let direction = |arrival: &Arrival| Some(arrival.direction(format)? * vec3(1.0, 1.0, up));
    let direct = field.arrival(0.0);
    let Some(to_source) = direction(&direct) else { return Vec::new() };
    let sideways = Vec3::Z.cross(to_source).normalize_or_zero();
    let image_at = |seconds: f64| {
        let arrival = field.arrival(seconds);
        let (to_image, share) = (direction(&arrival)?, arrival.energy / direct.energy);
        let is_below = to_image.dot(sideways).abs() < MOST_SIDEWAYS
            && to_image.truncate().dot(to_source.truncate()) > 0.0
            && to_image.z < to_source.z - LEAST_DROP;
        let detour = seconds as f32 * SPEED_OF_SOUND;
        (is_below && share > LEAST_SHARE).then_some(Image { share, detour, to_source, to_image })
    };
    let times = (2..).map(|step| f64::from(step) * ARRIVAL_SECONDS);
    times.take_while(|&seconds| seconds < LATEST_SECONDS).filter_map(image_at).collect()
}
