//! Sections through the room, with the source, its images and the walls.

use glam::{Vec2, Vec3, vec2};
use roomwalk::analysis::Wall;

use super::chart::{Axis, Chart};
use super::signals::event_mark;
use crate::analyze::findings::Findings;

const AREA: Vec2 = vec2(462.0, 320.0);
/// The view takes in this many events and each wall's image. More would shrink the room to a speck.
const FRAMED_EVENTS: usize = 10;
const MARGIN_SHARE: f32 = 0.08;

pub fn plan(findings: &Findings) -> String {
    section(
        findings,
        "The room from above",
        [Vec3::X, Vec3::Y],
        ["x, to the front (m)", "y, to the left (m)"],
    )
}

pub fn side(findings: &Findings) -> String {
    let towards = findings.source().position.with_z(0.0).normalize_or(Vec3::X);
    section(
        findings,
        "The room from the side",
        [towards, Vec3::Z],
        ["Towards the source (m)", "z, up (m)"],
    )
}

fn section(
    findings: &Findings,
    description: &str,
    axes: [Vec3; 2],
    titles: [&'static str; 2],
) -> String {
    let (events, walls) = (&findings.model.events, &findings.model.walls);
    let project = |place: Vec3| vec2(place.dot(axes[0]), place.dot(axes[1]));
    let places = events.iter().take(FRAMED_EVENTS).map(|event| event.position);
    let source = findings.source().position;
    let image =
        |wall: &Wall| source - 2.0 * (wall.normal.dot(source) + wall.distance) * wall.normal;
    let places = places.chain(walls.iter().map(image)).map(project);
    let (low, high) =
        places.fold((-Vec2::ONE, Vec2::ONE), |(low, high), at| (low.min(at), high.max(at)));
    // A metre is equally long on both axes.
    let half = AREA * ((high - low) / AREA).max_element() * (0.5 + MARGIN_SHARE);
    let (low, high) = (low.midpoint(high) - half, low.midpoint(high) + half);

    let x = Axis { title: titles[0], range: low.x..high.x };
    let y = Axis { title: titles[1], range: low.y..high.y };
    let mut chart = Chart::new(description, AREA, &x, &y);
    let depth = |wall: &Wall, point: Vec2| project(wall.normal).dot(point) + wall.distance;
    let frame = vec![low, low.with_x(high.x), high, low.with_y(high.y)];
    let room = walls.iter().fold(frame, |room, wall| clipped(&room, |point| depth(wall, point)));
    let on_wall = |edge: &[Vec2; 2]| {
        walls.iter().any(|wall| edge.iter().all(|&point| depth(wall, point).abs() < 1e-4 * half.x))
    };
    if !walls.is_empty() {
        chart.fill("room", room.iter().copied());
    }
    edges(&room).filter(on_wall).for_each(|edge| chart.line("wall", edge));

    for (index, event) in events.iter().enumerate().rev() {
        let (class, hint) = event_mark(findings, index);
        let radius_pixels = (7.0 + event.level_db / 5.0).clamp(2.0, 8.0);
        if chart.contains(project(event.position)) {
            chart.dot(class, project(event.position), radius_pixels, &hint);
        }
    }
    chart.dot("microphone", Vec2::ZERO, 4.5, "Microphone");
    chart.finish()
}

pub fn edges(polygon: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// The part of a polygon where `depth` is not negative.
pub fn clipped(polygon: &[Vec2], depth: impl Fn(Vec2) -> f32) -> Vec<Vec2> {
    let corners = |[from, to]: [Vec2; 2]| {
        let (here, there) = (depth(from), depth(to));
        let crossing = (here * there < 0.0).then(|| from.lerp(to, here / (here - there)));
        (here >= 0.0).then_some(from).into_iter().chain(crossing)
    };
    edges(polygon).flat_map(corners).collect()
}
