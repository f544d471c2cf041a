//! An SVG chart with two labelled axes.

use std::ops::Range;

use glam::{Vec2, vec2};

use super::markup::escaped;

/// The room for the axes' numbers and titles, in pixels.
const TOP_LEFT_MARGIN: Vec2 = vec2(50.0, 8.0);
const BOTTOM_RIGHT_MARGIN: Vec2 = vec2(14.0, 40.0);
const PIXELS_PER_TICK: f32 = 45.0;

pub struct Axis {
    pub title: &'static str,
    /// From the left or the bottom. It may fall.
    pub range: Range<f32>,
}

/// Shapes are given in the axes' units, and styled by their class.
pub struct Chart {
    /// The size inside the axes, in pixels.
    area: Vec2,
    start: Vec2,
    end: Vec2,
    svg: String,
}

impl Chart {
    pub fn new(description: &str, area: Vec2, x: &Axis, y: &Axis) -> Self {
        let [width, height] = (TOP_LEFT_MARGIN + area + BOTTOM_RIGHT_MARGIN).to_array();
        let svg = format!(
            r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="{description}">"#
        );
        let (start, end) = (vec2(x.range.start, y.range.start), vec2(x.range.end, y.range.end));
        let mut chart = Self { area, start, end, svg };
        for (value, label) in ticks(&x.range, area.x) {
            chart.line("grid", [vec2(value, start.y), vec2(value, end.y)]);
            chart.label(vec2(value, start.y), vec2(0.0, 16.0), "middle", &label);
        }
        for (value, label) in ticks(&y.range, area.y) {
            chart.line("grid", [vec2(start.x, value), vec2(end.x, value)]);
            chart.label(vec2(start.x, value), vec2(-6.0, 4.0), "end", &label);
        }
        chart.label(vec2(start.x.midpoint(end.x), start.y), vec2(0.0, 34.0), "middle", x.title);
        let middle = TOP_LEFT_MARGIN.y + area.y / 2.0;
        chart.svg += &format!(
            r#"<text transform="translate(12 {middle}) rotate(-90)" text-anchor="middle">{}</text>"#,
            y.title
        );
        chart
    }

    pub fn contains(&self, point: Vec2) -> bool {
        point.cmpge(self.start.min(self.end)).all() && point.cmple(self.start.max(self.end)).all()
    }

    pub fn line(&mut self, class: &str, points: impl IntoIterator<Item = Vec2>) {
        self.shape("polyline", class, points);
    }

    /// A line that shows `hint` under the pointer.
    pub fn hinted_line(
        &mut self,
        class: &str,
        points: impl IntoIterator<Item = Vec2>,
        opacity: f32,
        hint: &str,
    ) {
        self.svg += &format!(r#"<g opacity="{opacity:.2}"><title>{}</title>"#, escaped(hint));
        self.line(class, points);
        self.svg += "</g>";
    }

    /// Where the line from a point inside the axes to another ends, or leaves them.
    pub fn last_inside(&self, from: Vec2, to: Vec2) -> Vec2 {
        let edge = to.clamp(self.start.min(self.end), self.start.max(self.end));
        let shares = Vec2::select(edge.cmpeq(to), Vec2::ONE, (edge - from) / (to - from));
        from.lerp(to, shares.min_element().clamp(0.0, 1.0))
    }

    pub fn fill(&mut self, class: &str, points: impl IntoIterator<Item = Vec2>) {
        self.shape("polygon", class, points);
    }

    /// A dot that shows `hint` under the pointer.
    pub fn dot(&mut self, class: &str, centre: Vec2, radius_pixels: f32, hint: &str) {
        let Vec2 { x, y } = self.pixel(centre);
        let hint = escaped(hint);
        self.svg += &format!(
            r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius_pixels:.1}"><title>{hint}</title></circle>"#
        );
    }

    pub fn label(&mut self, point: Vec2, offset_pixels: Vec2, anchor: &str, text: &str) {
        let Vec2 { x, y } = self.pixel(point) + offset_pixels;
        let text = escaped(text);
        self.svg += &format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#);
    }

    pub fn finish(self) -> String {
        self.svg + "</svg>"
    }

    fn shape(&mut self, tag: &str, class: &str, points: impl IntoIterator<Item = Vec2>) {
        let pixels = points.into_iter().map(|point| self.pixel(point));
        let points: Vec<String> = pixels.map(|Vec2 { x, y }| format!("{x:.1},{y:.1}")).collect();
        self.svg += &format!("<{tag} class=\"{class}\" points=\"{}\"/>\n", points.join(" "));
    }

    /// What lies beyond the axes is drawn on them.
    fn pixel(&self, point: Vec2) -> Vec2 {
        let share = ((point - self.start) / (self.end - self.start)).clamp(Vec2::ZERO, Vec2::ONE);
        TOP_LEFT_MARGIN + vec2(share.x, 1.0 - share.y) * self.area
    }
}

/// Round values within a range, in steps of 1, 2 or 5 times a power of ten.
fn ticks(range: &Range<f32>, pixels: f32) -> impl Iterator<Item = (f32, String)> {
    let (low, high) = (range.start.min(range.end), range.start.max(range.end));
    let least = (high - low) * PIXELS_PER_TICK / pixels;
    let decade = 10f32.powf(least.log10().floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|n| n * decade >= least).unwrap_or(10.0);
    let decimals = (-step.log10() - 0.01).ceil().max(0.0) as usize;
    ((low / step).ceil() as i32..=(high / step).floor() as i32).map(move |count| {
        let value = count as f32 * step;
        (value, format!("{value:.decimals$}"))
    })
}
