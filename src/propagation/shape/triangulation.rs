//! A floor plan in triangles, through which the shortest way between two places is pulled taut.

use glam::Vec2;

/// The most corners of a floor plan, so that a corner's index fits a byte.
pub const MAX_CORNERS: usize = 256;

/// Its corners are anticlockwise. The edge from the last to the first leads to `parent`, which
/// comes later in the list.
#[derive(Clone, Debug)]
struct Triangle {
    corners: [u8; 3],
    parent: usize,
}

/// The triangles of a simple polygon, as a tree.
#[derive(Clone, Debug)]
pub struct Triangulation(Vec<Triangle>);

/// Positive if `point` is to the left of the line from `from` through `to`.
#[inline(always)]
pub fn side(from: Vec2, to: Vec2, point: Vec2) -> f32 {
    (to - from).perp_dot(point - from)
}

impl Triangulation {
    /// Cuts ears off an anticlockwise polygon, one after another.
    pub fn new(corners: &[Vec2]) -> Self {
        // Each corner that is left, and the triangle behind the edge that starts there.
        let mut ring: Vec<(usize, Option<usize>)> =
            (0..corners.len()).map(|at| (at, None)).collect();
        let (mut triangles, mut start) = (Vec::<Triangle>::new(), 0);
        while ring.len() >= 3 {
            let around = |at: usize| [at + ring.len() - 1, at, at + 1].map(|at| at % ring.len());
            let is_ear = |&at: &usize| {
                let own = around(at).map(|at| ring[at].0);
                let [a, b, c] = own.map(|corner| corners[corner]);
                let holds = |point| {
                    [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| side(from, to, point) >= 0.0)
                };
                side(a, b, c) > 0.0
                    && !ring.iter().any(|(other, _)| !own.contains(other) && holds(corners[*other]))
            };
            // Only corners in a straight line have no ear among them.
            start = (start..start + ring.len()).map(|at| at % ring.len()).find(is_ear).unwrap_or(0);
            let ear = around(start);
            let sides = if ring.len() == 3 { &ear[..] } else { &ear[..2] };
            for child in sides.iter().filter_map(|&at| ring[at].1) {
                triangles[child].parent = triangles.len();
            }
            ring[ear[0]].1 = Some(triangles.len());
            triangles.push(Triangle {
                corners: ear.map(|at| ring[at].0 as u8),
                parent: triangles.len(),
            });
            ring.remove(start);
        }
        Self(triangles)
    }

    /// The triangle that a place is deepest in.
    fn locate(&self, corners: &[Vec2], place: Vec2) -> usize {
        let mut best = (f32::MIN, 0);
        for (index, triangle) in self.0.iter().enumerate() {
            let [a, b, c] = triangle.corners.map(|corner| corners[usize::from(corner)]);
            let depth = side(a, b, place).min(side(b, c, place)).min(side(c, a, place));
            if depth > best.0 {
                best = (depth, index);
            }
            if depth > 0.0 {
                break;
            }
        }
        best.1
    }

    /// Visits the corners at which the shortest way between two places inside turns.
    pub fn turns(&self, corners: &[Vec2], from: Vec2, to: Vec2, mut visit: impl FnMut(Vec2)) {
        // The left and right ends of the edges that are crossed: up the tree from the start, and
        // down it to the end, which are filled in from the back.
        let (mut edges, mut up, mut down) = ([[0; 2]; MAX_CORNERS], 0, MAX_CORNERS);
        let (mut start, mut end) = (self.locate(corners, from), self.locate(corners, to));
        while start != end {
            let Triangle { corners: [left, _, right], parent } = self.0[start.min(end)];
            if start < end {
                (edges[up], up, start) = ([left, right], up + 1, parent);
            } else {
                (down, end) = (down - 1, parent);
                edges[down] = [right, left];
            }
        }
        edges.copy_within(down.., up);
        let count = up + MAX_CORNERS - down;

        // A funnel narrows from its apex, and moves on to a corner that its other side has crossed.
        let (mut apex, mut rims, mut index) = (from, [(from, 0); 2], 0);
        while index <= count {
            let ends = if index < count {
                edges[index].map(|end| corners[usize::from(end)])
            } else {
                [to; 2]
            };
            index += 1;
            for (own, other, inward) in [(0, 1, -1.0), (1, 0, 1.0)] {
                if inward * side(apex, rims[own].0, ends[own]) < 0.0 {
                    continue;
                }
                if inward * side(apex, rims[other].0, ends[own]) <= 0.0 {
                    rims[own] = (ends[own], index);
                } else {
                    (apex, index) = rims[other];
                    rims = [rims[other]; 2];
                    visit(apex);
                    break;
                }
            }
        }
    }
}
