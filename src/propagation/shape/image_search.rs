//! Finds the image sources of up to three bounces that a listener can see.

use std::array::from_fn;

use glam::Vec3;

use super::faces::{BLOCK, FaceBlock, Faces};
use super::outline::Outline;
use crate::dsp::kernels::Kernels;
use crate::dsp::smoothing::smooth_step;

/// The most image sources of one source in one room. The weakest of any more are left out.
pub const MAX_IMAGES: usize = 64;
/// A reflection is whole wherever geometry has it, and has faded out this far beyond an edge.
const EDGE_METRES: f32 = 0.25;
/// Reflections fade out between these detours, which a source's delay line has to hold.
const DETOUR_METRES: (f32, f32) = (42.0, 52.0);
/// The blocks of the largest faces that take part in two bounces, and in three. This bounds the
/// work in a room of very many walls, whose small ones mirror little.
const SECOND_BLOCKS: usize = 2;
const THIRD_BLOCKS: usize = 1;

/// The faces that a reflection meets, from the source on.
pub type Chain = [u16; 3];
/// Fills a chain of fewer than three bounces.
pub const NO_BOUNCE: u16 = u16::MAX;

/// One image source.
#[derive(Clone, Copy, Debug, Default)]
pub struct Image {
    /// Its mirrors in a fixed order. Walls at a right angle make the same image in either order,
    /// and so do two faces in one plane, so this stays the same while the path changes over.
    pub mirrors: Chain,
    /// The faces that its path does meet.
    pub faces: Chain,
    /// The factor on its pressure, from the walls and their edges.
    pub strength: f32,
    pub distance: f32,
}

/// The strongest image sources, the strongest first.
#[derive(Clone)]
pub struct ImageList {
    images: [Image; MAX_IMAGES],
    count: usize,
}

/// The faces in a chain.
fn bounces(chain: &Chain) -> usize {
    chain.iter().take_while(|&&face| face != NO_BOUNCE).count()
}

impl Image {
    pub fn bounces(&self) -> usize {
        bounces(&self.faces)
    }

    /// Against the direct sound at one metre.
    pub fn gain(&self) -> f32 {
        self.strength / self.distance.max(0.35)
    }
}

impl Default for ImageList {
    fn default() -> Self {
        Self { images: [Image::default(); _], count: 0 }
    }
}

impl ImageList {
    pub fn images(&self) -> &[Image] {
        &self.images[..self.count]
    }

    /// The gain that an image has to beat.
    fn least_gain(&self) -> f32 {
        if self.count == MAX_IMAGES { self.images[MAX_IMAGES - 1].gain() } else { 0.0 }
    }

    fn insert(&mut self, image: Image) {
        let twin = self.images().iter().position(|other| other.mirrors == image.mirrors);
        if image.gain() > twin.map_or(self.least_gain(), |twin| self.images[twin].gain()) {
            let replaced = twin.unwrap_or(self.count.min(MAX_IMAGES - 1));
            let place =
                self.images[..replaced].partition_point(|other| other.gain() >= image.gain());
            self.images.copy_within(place..replaced, place + 1);
            (self.images[place], self.count) = (image, self.count.max(replaced + 1));
        }
    }
}

impl FaceBlock {
    /// For each face, how far a place is in front of it, and along each of its sides.
    #[inline(always)]
    fn coordinates(&self, place: Vec3) -> [[f32; BLOCK]; 3] {
        let mut coordinates = [[0.0; BLOCK]; 3];
        for (row, [x, y, z, w]) in coordinates.iter_mut().zip(&self.axes) {
            *row = from_fn(|i| x[i] * place.x + y[i] * place.y + z[i] * place.z + w[i]);
        }
        coordinates
    }

    /// A bit for each face whose rectangle could mirror `source` to the listener.
    #[inline(always)]
    fn candidates(&self, [near, u0, v0]: &[[f32; BLOCK]; 3], source: Vec3) -> u32 {
        let ([far, u1, v1], [half_u, half_v]) = (self.coordinates(source), &self.half_sides);
        let mut bits = 0;
        for i in 0..BLOCK {
            let near = near[i].max(0.0);
            let within = |from: f32, to: f32, half: f32| {
                (from * far[i] + to * near).abs() < (half + EDGE_METRES) * (near + far[i])
            };
            let hits =
                (far[i] > 0.0) & within(u0[i], u1[i], half_u[i]) & within(v0[i], v1[i], half_v[i]);
            bits |= u32::from(hits) << i;
        }
        bits
    }
}

/// The share of the pressure that open doors leave a wall to mirror, by its normal and a point of it.
pub type Solidity<'a> = &'a dyn Fn(Vec3, Vec3) -> f32;

/// What one search shares.
struct Search<'a> {
    faces: &'a Faces,
    outline: Option<&'a Outline>,
    solidity: Solidity<'a>,
    listener: Vec3,
    source: Vec3,
    found: &'a mut ImageList,
}

impl Faces {
    /// Fills `found` for two places inside the room. It does not allocate.
    pub fn find_images(
        &self,
        outline: Option<&Outline>,
        solidity: Solidity,
        listener: Vec3,
        source: Vec3,
        found: &mut ImageList,
    ) {
        found.count = 0;
        let mut search = Search { faces: self, outline, solidity, listener, source, found };
        Kernels::best().vectorised(
            #[inline(always)]
            || search.run(),
        );
    }

    /// The points at which a path meets the faces of a chain, from the source on. Returns how far
    /// beyond an edge the worst of them is, or `None` if that is too far to be heard.
    pub fn trace(
        &self,
        chain: &Chain,
        listener: Vec3,
        source: Vec3,
        points: &mut [Vec3; 3],
    ) -> Option<f32> {
        let bounces = bounces(chain);
        let mut images = [source; 4];
        for (step, &face) in chain[..bounces].iter().enumerate() {
            images[step + 1] = self.mirrored(face, images[step]);
        }
        let (mut start, mut beyond) = (listener, 0f32);
        for step in (0..bounces).rev() {
            let face = &self.all[usize::from(chain[step])];
            let (near, far) = (face.wall.clearance(start), face.wall.clearance(images[step]));
            start = start.lerp(images[step + 1], near.max(0.0) / (near.max(0.0) + far).max(1e-9));
            (points[step], beyond) = (start, beyond.max(-near).max(face.beyond(start)));
            if beyond >= EDGE_METRES {
                return None;
            }
        }
        Some(beyond)
    }

    fn mirrored(&self, face: u16, place: Vec3) -> Vec3 {
        let wall = self.all[usize::from(face)].wall;
        place - 2.0 * wall.clearance(place) * wall.normal
    }

    /// The planes of a chain in the lowest order that makes the same image.
    fn mirrors(&self, chain: Chain) -> Chain {
        let mut planes =
            chain.map(|face| self.all.get(usize::from(face)).map_or(face, |face| face.plane));
        let normal = |plane: u16| self.all[usize::from(plane)].wall.normal;
        let may_pass = |later: u16, earlier: u16| {
            later != NO_BOUNCE && normal(later).dot(normal(earlier)).abs() < 1e-3
        };
        for at in [0, 1, 0] {
            if planes[at + 1] < planes[at] && may_pass(planes[at + 1], planes[at]) {
                planes.swap(at, at + 1);
            }
        }
        if planes[2] < planes[0] && may_pass(planes[2], planes[0]) && may_pass(planes[2], planes[1])
        {
            planes.rotate_right(1);
        }
        planes
    }
}

impl Search<'_> {
    #[inline(always)]
    fn run(&mut self) {
        let (faces, source) = (self.faces, self.source);
        let mut listener = [[[0.0; BLOCK]; 3]; SECOND_BLOCKS];
        for (index, block) in faces.blocks.iter().enumerate() {
            let seen = block.coordinates(self.listener);
            self.consider(block, block.candidates(&seen, source), [NO_BOUNCE; 3], source);
            listener.get_mut(index).into_iter().for_each(|kept| *kept = seen);
        }
        // The images of a place in the faces of the first blocks that it is in front of.
        let images = |blocks: usize, place: Vec3| {
            let all =
                faces.blocks.iter().take(blocks).flat_map(|block| &block.faces[..block.count]);
            let facing =
                all.filter(move |&&face| faces.all[usize::from(face)].wall.clearance(place) > 0.0);
            facing.map(move |&face| (face, faces.mirrored(face, place)))
        };
        for (first, image) in images(SECOND_BLOCKS, source) {
            for (block, seen) in faces.blocks.iter().zip(&listener) {
                self.consider(
                    block,
                    block.candidates(seen, image),
                    [first, NO_BOUNCE, NO_BOUNCE],
                    image,
                );
            }
        }
        for (first, image) in images(THIRD_BLOCKS, source) {
            for (second, image) in images(THIRD_BLOCKS, image) {
                for (block, seen) in faces.blocks.iter().zip(&listener).take(THIRD_BLOCKS) {
                    self.consider(
                        block,
                        block.candidates(seen, image),
                        [first, second, NO_BOUNCE],
                        image,
                    );
                }
            }
        }
    }

    /// Tries the faces of a block that have a bit as the last of a chain, which has led to `image`.
    fn consider(&mut self, block: &FaceBlock, mut bits: u32, mut chain: Chain, image: Vec3) {
        let (faces, last) = (self.faces, bounces(&chain));
        while bits != 0 {
            chain[last] = block.faces[bits.trailing_zeros() as usize];
            bits &= bits - 1;
            let distance = faces.mirrored(chain[last], image).distance(self.listener);
            let walls: f32 = chain[..=last]
                .iter()
                .map(|&face| faces.all[usize::from(face)].reflection)
                .product();
            let mut points = [Vec3::ZERO; 3];
            let is_strong = walls > self.found.least_gain() * distance;
            let Some(mut beyond) = is_strong
                .then(|| faces.trace(&chain, self.listener, self.source, &mut points))
                .flatten()
            else {
                continue;
            };
            if let Some(outline) = self.outline {
                let ends = points[..=last].iter().chain([&self.listener]);
                for (&from, &to) in [&self.source].into_iter().chain(&points).zip(ends) {
                    beyond = beyond.max(outline.hidden_metres(from, to));
                }
            }
            let late = (distance - self.source.distance(self.listener) - DETOUR_METRES.0)
                / (DETOUR_METRES.1 - DETOUR_METRES.0);
            let solid: f32 = chain[..=last]
                .iter()
                .zip(points)
                .map(|(&face, point)| {
                    (self.solidity)(faces.all[usize::from(face)].wall.normal, point)
                })
                .product();
            let strength =
                walls * solid * smooth_step(1.0 - beyond / EDGE_METRES) * smooth_step(1.0 - late);
            if strength > 0.0 {
                self.found.insert(Image {
                    mirrors: faces.mirrors(chain),
                    faces: chain,
                    strength,
                    distance,
                });
            }
        }
    }
}
