//! A level from above, with its doors and the paths from the source to the listener.

use glam::{Vec2, Vec3, Vec3Swizzles, vec2};
use roomwalk::{LevelDoor, LevelRoom, PathKind, Plane, SoundPath, WallId};

use super::chart::{Axis, Chart};
use super::maps::{clipped, edges};
use crate::analyze::level_findings::{LevelFindings, yaw};

const WIDTH_PIXELS: f32 = 1000.0;
const HEIGHTS_PIXELS: (f32, f32) = (280.0, 900.0);
const MARGIN_SHARE: f32 = 0.05;
/// A room that its walls leave open is drawn this far from its microphone.
const OPEN_REACH_METRES: f32 = 15.0;
/// A path fades from solid to faint over this range below the loudest.
const FADE_DB: f32 = 24.0;
/// The width of an average letter. A name that is wider than its room is cut.
const LETTER_PIXELS: f32 = 7.0;

pub fn plan(findings: &LevelFindings) -> String {
    let rooms = findings.level.rooms();
    let outlines: Vec<Vec<Vec2>> = rooms.iter().map(outline).collect();
    let ends = [findings.listener.xy(), findings.source.xy()];
    let (low, high) = bounds(outlines.iter().flatten().copied().chain(ends));
    // A metre is equally long on both axes.
    let size = (high - low).max(Vec2::ONE);
    let height = (WIDTH_PIXELS * size.y / size.x).clamp(HEIGHTS_PIXELS.0, HEIGHTS_PIXELS.1);
    let area = vec2(WIDTH_PIXELS, height.round());
    let half = area * (size / area).max_element() * (0.5 + MARGIN_SHARE);
    let (low, high) = (low.midpoint(high) - half, low.midpoint(high) + half);
    let x = Axis { title: "x, to the front (m)", range: low.x..high.x };
    let y = Axis { title: "y, to the left (m)", range: low.y..high.y };
    let mut chart = Chart::new("The level from above", area, &x, &y);

    outlines.iter().for_each(|outline| chart.fill("room", outline.iter().copied()));
    for (room, outline) in rooms.iter().zip(&outlines) {
        let class = |edge| if is_wall(room, edge) { "wall" } else { "wall open" };
        edges(outline).for_each(|edge| chart.line(class(edge), edge));
    }
    findings.level.doors().iter().for_each(|door| draw_door(&mut chart, door));
    let loudest_db = findings.paths.first().map_or(0.0, |path| path.gain_db);
    findings.paths.iter().rev().for_each(|path| draw_path(&mut chart, path, loudest_db));
    for (room, outline) in rooms.iter().zip(&outlines) {
        let microphone = Vec3::from(room.placement.pose.position).xy();
        chart.dot("signal", microphone, 3.0, &format!("Microphone of {}", room.name));
        draw_name(&mut chart, &room.name, outline, area.x / (high.x - low.x));
    }
    chart.dot("direct", findings.source.xy(), 7.0, "Source");
    chart.dot("microphone", findings.listener.xy(), 6.0, "Listener");
    chart.finish()
}

fn bounds(points: impl Iterator<Item = Vec2>) -> (Vec2, Vec2) {
    points.fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(at), high.max(at)))
}

/// A room's section at its microphone's height.
fn outline(room: &LevelRoom) -> Vec<Vec2> {
    let microphone = Vec3::from(room.placement.pose.position);
    let start = match &room.placement.floor_plan {
        Some(plan) => plan.corners.iter().copied().map(Vec2::from).collect(),
        None => [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(1.0, 1.0), vec2(-1.0, 1.0)]
            .map(|corner| microphone.xy() + OPEN_REACH_METRES * corner)
            .to_vec(),
    };
    planes(room).iter().fold(start, |shape, plane| clipped(&shape, |at| depth(room, plane, at)))
}

/// The level's planes, or the estimated walls of a room that was given none, in the level's frame.
fn planes(room: &LevelRoom) -> Vec<Plane> {
    let placement = &room.placement;
    if placement.floor_plan.is_some() || !placement.planes.is_empty() {
        return placement.planes.clone();
    }
    let turn = glam::Quat::from_rotation_z(yaw(&placement.pose).to_radians());
    let placed = room.room.model().walls.iter().map(|wall| {
        let normal = turn * wall.normal;
        let distance = wall.distance - normal.dot(placement.pose.position.into());
        Plane { normal: normal.into(), distance }
    });
    placed.collect()
}

/// How far inside a plane a point of the section lies.
fn depth(room: &LevelRoom, plane: &Plane, point: Vec2) -> f32 {
    let height = room.placement.pose.position[2];
    let plan = room.placement.floor_plan.as_ref();
    let height = plan.map_or(height, |plan| height.max(plan.floor).min(plan.ceiling));
    let normal = Vec3::from(plane.normal);
    (normal.dot(point.extend(height)) + plane.distance) / normal.length()
}

/// Whether an edge of a room's outline lies on a wall that is not open.
fn is_wall(room: &LevelRoom, edge: [Vec2; 2]) -> bool {
    const NEAR_METRES: f32 = 0.005;
    let placement = &room.placement;
    let is_solid = |id| !placement.materials.iter().any(|it| it.wall == id && it.is_open);
    let middle = edge[0].midpoint(edge[1]);
    let on_plane =
        |plane: &Plane| edge.iter().all(|&at| depth(room, plane, at).abs() < NEAR_METRES);
    if let Some(index) = planes(room).iter().position(on_plane) {
        return is_solid(WallId::Plane(index));
    }
    let corners = placement.floor_plan.as_ref().map_or(&[][..], |plan| &plan.corners);
    let mut sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let side = sides.position(|(&from, &to)| {
        let (from, along) = (Vec2::from(from), Vec2::from(to) - Vec2::from(from));
        let share = ((middle - from).dot(along) / along.length_squared()).clamp(0.0, 1.0);
        middle.distance(from + share * along) < NEAR_METRES
    });
    side.is_some_and(|index| is_solid(WallId::Side(index)))
}

fn draw_door(chart: &mut Chart, entry: &LevelDoor) {
    let door = &entry.door;
    let centre = Vec3::from(door.pose.position).xy();
    let half = Vec3::from(door.pose.forward).xy().perp() * door.width / 2.0;
    let class = if entry.openness > 0.0 { "door" } else { "door shut" };
    let hint = format!("{}: {:.0}% open", entry.name, 100.0 * entry.openness);
    chart.hinted_line(class, [centre - half, centre + half], 1.0, &hint);
}

fn draw_path(chart: &mut Chart, path: &SoundPath, loudest_db: f32) {
    let class = match path.kind {
        PathKind::Direct => "direct main",
        PathKind::Diffraction => "diffraction main",
        PathKind::Transmission => "transmission main",
        _ => "reflection",
    };
    let mut points: Vec<Vec2> = path.points.iter().map(|&at| Vec3::from(at).xy()).collect();
    // An image source may lie beyond the chart, and has to keep its direction.
    if let [first, second, ..] = &mut points[..] {
        *first = chart.last_inside(*second, *first);
    }
    let opacity = (1.0 + (path.gain_db - loudest_db) / FADE_DB).clamp(0.25, 1.0);
    let opacity = if class == "reflection" { 0.6 * opacity } else { opacity.max(0.6) };
    chart.hinted_line(
        class,
        points,
        opacity,
        &format!("{:.1} dB, {:.2} m", path.gain_db, path.length),
    );
}

/// In the room's top left corner, which a concave room has too.
fn draw_name(chart: &mut Chart, name: &str, outline: &[Vec2], pixels_per_metre: f32) {
    let Some(&corner) = outline.iter().min_by(|a, b| (a.x - a.y).total_cmp(&(b.x - b.y))) else {
        return;
    };
    let (_, high) = bounds(outline.iter().copied());
    let letters = (((high.x - corner.x) * pixels_per_metre - 8.0) / LETTER_PIXELS) as usize;
    if name.chars().count() <= letters {
        chart.label(corner, vec2(7.0, 17.0), "start", name);
    } else if letters > 3 {
        let cut: String = name.chars().take(letters - 1).chain(['…']).collect();
        chart.label(corner, vec2(7.0, 17.0), "start", &cut);
    }
}
