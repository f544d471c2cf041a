//! Finds the image sources of up to three bounces that a listener can see.

use glam::Vec3;

use super::face_block::{BLOCK, EDGE_METRES, share_to_wall};
use super::faces::Faces;
use super::outline::Outline;
use crate::dsp::kernels::Kernels;
use crate::dsp::smoothing::smooth_step;

/// The most image sources of one source in one room. The weakest of any more are left out.
pub const MAX_IMAGES: usize = 64;
/// Reflections fade out between these detours, which a source's delay line has to hold.
const DETOUR_METRES: (f32, f32) = (42.0, 52.0);
/// The blocks of the largest faces that take part in two bounces. Only the first takes part in
/// three. This bounds the work in a room of very many walls, whose small ones mirror little.
const SECOND_BLOCKS: usize = 2;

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
    #[inline(always)]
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
            start = start.lerp(images[step + 1], share_to_wall(near, far));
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
        let (blocks, listener, source) = (&self.faces.blocks, self.listener, self.source);
        let mut seen = [[[0.0; BLOCK]; 3]; SECOND_BLOCKS];
        for (index, block) in blocks.iter().enumerate() {
            let coordinates = block.coordinates(listener);
            for last in block.last_faces((listener, &coordinates), source, &[]) {
                self.consider([last, NO_BOUNCE, NO_BOUNCE]);
            }
            seen.get_mut(index).into_iter().for_each(|kept| *kept = coordinates);
        }
        for block in blocks.iter().take(SECOND_BLOCKS) {
            for first in block.bounces(source) {
                for (block, seen) in blocks.iter().zip(&seen) {
                    for last in block.last_faces((listener, seen), source, &[first]) {
                        self.consider([first.face(), last, NO_BOUNCE]);
                    }
                }
            }
        }
        let Some(largest) = blocks.first() else { return };
        for first in largest.bounces(source) {
            for second in largest.bounces(first.image) {
                for last in largest.last_faces((listener, &seen[0]), source, &[first, second]) {
                    self.consider([first.face(), second.face(), last]);
                }
            }
        }
    }

    /// Adds the image of a chain, if it is heard.
    #[inline(always)]
    fn consider(&mut self, chain: Chain) {
        let (faces, bounces) = (self.faces, bounces(&chain));
        let (mut image, mut walls) = (self.source, 1.0);
        for &face in &chain[..bounces] {
            image = faces.mirrored(face, image);
            walls *= faces.all[usize::from(face)].reflection;
        }
        let (distance, mut points) = (image.distance(self.listener), [Vec3::ZERO; 3]);
        if walls <= self.found.least_gain() * distance {
            return;
        }
        let Some(mut beyond) = faces.trace(&chain, self.listener, self.source, &mut points) else {
            return;
        };
        if let Some(outline) = self.outline {
            let mut from = self.source;
            for &to in points[..bounces].iter().chain([&self.listener]) {
                (beyond, from) = (beyond.max(outline.hidden_metres(from, to)), to);
                if beyond >= EDGE_METRES {
                    return;
                }
            }
        }
        let late = (distance - self.source.distance(self.listener) - DETOUR_METRES.0)
            / (DETOUR_METRES.1 - DETOUR_METRES.0);
        let normals = chain[..bounces].iter().map(|&face| faces.all[usize::from(face)].wall.normal);
        let solid: f32 =
            normals.zip(points).map(|(normal, at)| (self.solidity)(normal, at)).product();
        let strength =
            walls * solid * smooth_step(1.0 - beyond / EDGE_METRES) * smooth_step(1.0 - late);
        if strength > 0.0 {
            let mirrors = faces.mirrors(chain);
            self.found.insert(Image { mirrors, faces: chain, strength, distance });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ambisonics::sphere_points;
    use crate::analysis::Wall;
    use crate::propagation::shape::{Enclosure, Material, Surface};

    #[test]
    fn the_search_finds_every_path_that_trying_all_chains_does() {
        let (mut rng, mut whole) = (fastrand::Rng::with_seed(1), 0);
        for count in 6..=BLOCK {
            let wall = |normal| Wall { normal, distance: 3.0 + rng.f32() };
            let walls: Vec<_> = sphere_points(count).map(wall).collect();
            let surface = |&wall| Surface { wall, ends: None, material: Material::default() };
            let surfaces: Vec<_> = walls.iter().map(surface).collect();
            let mut faces = Faces::new(&surfaces, &Enclosure::new(walls, &[]).unwrap());
            faces.set_reflections(|_| 0.8);
            let [listener, source] =
                [(); 2].map(|()| Vec3::new(rng.f32(), rng.f32(), rng.f32()) * 3.0 - 1.5);
            let mut found = ImageList::default();
            faces.find_images(None, &|_, _| 1.0, listener, source, &mut found);

            let ids = || (0..count as u16).filter(|&id| faces.all[usize::from(id)].exists());
            let then = |last: u16| {
                ids().filter(move |&id| id != last && last != NO_BOUNCE).chain([NO_BOUNCE])
            };
            let chains =
                ids().flat_map(|a| then(a).flat_map(move |b| then(b).map(move |c| [a, b, c])));
            for chain in chains {
                let (mut image, mut is_in_front) = (source, true);
                for &face in &chain[..bounces(&chain)] {
                    is_in_front &= faces.all[usize::from(face)].wall.clearance(image) > 0.0;
                    image = faces.mirrored(face, image);
                }
                let gain = 0.8f32.powi(bounces(&chain) as i32) / image.distance(listener);
                let beyond = faces.trace(&chain, listener, source, &mut [Vec3::ZERO; 3]);
                if is_in_front && beyond == Some(0.0) && gain > 1.001 * found.least_gain() {
                    assert!(found.images().iter().any(|image| image.faces == chain), "{chain:?}");
                    whole += 1;
                }
            }
        }
        assert!(whole > 300, "{whole}");
    }
}
