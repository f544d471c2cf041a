//! A placement that has passed its checks, and where it puts a room.

use std::f32::consts::TAU;

use glam::{Mat3, Quat, Vec3};

use super::decibels::Decibels;
use super::placement::Placement;
use super::range::check_range;
use super::room::Room;
use super::space::Space;
use super::walls::{SceneWalls, transmission};
use crate::analysis::RoomModel;
use crate::dsp::smoothing::Smoother;
use crate::prepare::{EarlyLevel, RoomEnergies};
use crate::propagation::{
    BANK, Boundary, Corridor, Enclosure, Faces, ImageList, LEAK_END_METRES, Layout, MAX_IMAGES,
    Material, Outline, Surface, WallReflections,
};
use crate::{Error, ErrorKind, Result, memory};

const DEFAULT_BLEND_METRES: f32 = 1.0;
const MAX_PLANES: usize = 64;
/// Where estimated walls leave a zone open, it ends at the furthest event, but no nearer than this.
const MIN_REACH_METRES: f32 = 15.0;
/// No room is longer than this, whatever its walls. Beyond, a source's reverberation fades.
const MAX_SPAN_METRES: f32 = 200.0;
/// Beside the estimated walls, the scene's mirror only the events that they explain this closely.
const EXPLAINED_METRES: f32 = 1.0;
/// Walls that reflect bring at most this share of a response's reverberation. The rest is its tail.
const MOST_MIRRORED: f32 = 0.85;
/// The most that the whole residual is changed by, to keep the level where its early part cannot.
const RESIDUAL_GAINS: (f32, f32) = (0.5, 1.5);

/// A checked placement, in Ambisonic axes and metres.
#[derive(Clone, Debug)]
pub struct Site {
    pub position: Vec3,
    pub rotation: Quat,
    boundary: Boundary,
    blend_metres: f32,
    gain: f32,
    /// In the room's frame.
    hull: Enclosure,
    outline: Option<Outline>,
    surfaces: Vec<Surface>,
    has_plan: bool,
    keep_estimated_walls: bool,
    /// Whether it has walls of the scene's, and they reflect.
    pub reflects: bool,
    transmission: Option<f32>,
}

impl Site {
    pub fn new(placement: &Placement, space: Space) -> Result<Self> {
        memory::ensure(0)?;
        let (position, rotation) = space.pose(&placement.pose)?;
        let blend_metres =
            placement.blend_distance.map_or(DEFAULT_BLEND_METRES, |length| space.metres(length));
        check_range("the blend distance in metres", blend_metres, 0.0..=1000.0)?;
        check_range("the room's gain in dB", placement.gain_db, -120.0..=40.0)?;
        check_range("the number of planes", placement.planes.len(), 0..=MAX_PLANES)?;
        let mut walls = SceneWalls::new(space, position, rotation);
        walls.add_planes(&placement.planes)?;
        match (&placement.wall_box, &placement.floor_plan) {
            (Some(wall_box), None) => walls.add_box(wall_box)?,
            (None, Some(plan)) => walls.add_plan(plan, &placement.materials)?,
            (None, None) => {}
            (Some(_), Some(_)) => {
                return Err(Error::fixed(
                    ErrorKind::InvalidArgument,
                    "the room has both a box and a floor plan; give one of them",
                ));
            }
        }
        placement.materials.iter().try_for_each(|material| walls.set_material(material))?;
        Ok(Self {
            position,
            rotation,
            boundary: placement.boundary,
            blend_metres,
            gain: Decibels(placement.gain_db).gain(),
            reflects: placement.reflects && !walls.hull.is_empty(),
            hull: Enclosure::new(walls.hull, &[]).ok_or_else(no_space)?,
            outline: walls.outline,
            surfaces: walls.surfaces,
            has_plan: placement.floor_plan.is_some(),
            keep_estimated_walls: placement.keep_estimated_walls,
            transmission: transmission("the walls' transmission in dB", placement.transmission_db)?,
        })
    }

    /// Where it puts a room. If its walls reflect, that is for the room's filters at `early_level`,
    /// or else at the level that suits it best, which is returned.
    pub fn layout(
        &self,
        room: &Room,
        early_level: Option<EarlyLevel>,
    ) -> Result<(Layout, Option<EarlyLevel>)> {
        let (model, energies) = (room.model(), room.energies());
        let loudspeaker = model.events[0].position;
        let (mut walls, mut surfaces) = (self.hull.walls().to_vec(), self.surfaces.clone());
        let furthest = model
            .events
            .iter()
            .map(|event| event.position.length())
            .fold(MIN_REACH_METRES, f32::max);
        let reach_metres = if walls.is_empty() { furthest } else { f32::INFINITY };
        if walls.is_empty() || self.keep_estimated_walls {
            walls.extend(&model.walls);
            surfaces.extend(model.walls.iter().map(|&wall| Surface {
                wall,
                ends: None,
                material: Material::default(),
            }));
        }
        let enclosure = Enclosure::new(walls, &[Vec3::ZERO, loudspeaker]).ok_or_else(no_space)?;
        let (bounds, span) = match enclosure.extent() {
            Some([low, high]) => {
                ((low.midpoint(high), low.distance(high) / 2.0), low.distance(high))
            }
            None => ((Vec3::ZERO, reach_metres), furthest),
        };
        // What leaks into a zone from outside has a law of its own.
        let leak = if self.boundary == Boundary::Zone { LEAK_END_METRES } else { 0.0 };
        let materials = || self.surfaces.iter().map(|surface| surface.material);
        let mut layout = Layout {
            position: self.position,
            rotation: self.rotation,
            boundary: self.boundary,
            blend_metres: self.blend_metres,
            gain: self.gain,
            enclosure: if self.reflects || self.has_plan { enclosure.tight() } else { enclosure },
            outline: self.outline.clone(),
            faces: Faces::default(),
            reflections: None,
            transmission: self.transmission,
            has_transmission: self.transmission.is_some()
                || materials().any(|material| material.transmission.is_some()),
            absorption: energies.absorption(),
            residual_gain: 1.0,
            reflected_share: (energies.reverberation / energies.residual - 1.0).clamp(0.0, 10.0),
            bounds,
            span_metres: span.min(MAX_SPAN_METRES).max(loudspeaker.length()) + leak,
            reach_metres,
            corridor: None,
            mirrors: if self.reflects { Vec::new() } else { self.mirrors(model) },
        };
        let volume = volume(model, energies);
        if self.reflects {
            let places = calibration_places(&layout, model);
            layout.corridor = Corridor::new(layout.enclosure.walls(), places, volume);
            let early_level =
                make_walls_reflect(&mut layout, &surfaces, places, energies, early_level);
            return Ok((layout, Some(early_level)));
        }
        layout.corridor =
            Corridor::new(&model.walls, [Vec3::ZERO, loudspeaker], volume).or_else(|| {
                Corridor::unwalled(&model.walls, loudspeaker, energies.cross_section, volume)
            });
        if materials().any(|material| material != Material::default()) {
            layout.faces = Faces::new(&surfaces, &layout.enclosure);
        }
        Ok((layout, None))
    }

    /// How each measured event moves with the source.
    fn mirrors(&self, model: &RoomModel) -> Vec<Mat3> {
        let mirrors = model.events.iter().enumerate().map(|(index, event)| {
            let folded = self.hull.fold(event.position).filter(|(landing, _)| {
                index > 0
                    && (!self.keep_estimated_walls
                        || landing.distance(model.events[0].position) < EXPLAINED_METRES)
            });
            folded.map_or(event.mirror, |(_, mirror)| mirror)
        });
        mirrors.collect()
    }
}

/// Sets the strength of the walls and of the residual, so that between the microphone and the
/// loudspeaker they add up to the response's reverberation. A wall's own material then adds or
/// takes away, so it is left out of that.
fn make_walls_reflect(
    layout: &mut Layout,
    surfaces: &[Surface],
    [listener, source]: [Vec3; 2],
    energies: &RoomEnergies,
    early_level: Option<EarlyLevel>,
) -> EarlyLevel {
    let mut faces = Faces::new(surfaces, &layout.enclosure);
    layout.reflections = Some(WallReflections {
        planes: surfaces
            .iter()
            .map(|surface| Smoother::at(surface.wall.normal.extend(surface.wall.distance)))
            .collect(),
        bank_shares: Default::default(),
    });
    let mut found = ImageList::default();
    faces.set_reflections(|_| energies.reflection);
    faces.find_images(layout.outline.as_ref(), &|_, _| 1.0, listener, source, &mut found);
    let energies_at = |share: f32| {
        found
            .images()
            .iter()
            .map(move |image| (image.gain() * share.powi(image.bounces() as i32)).powi(2))
    };
    let most = MOST_MIRRORED * energies.reverberation;
    let share = (10..=100)
        .rev()
        .map(|percent| percent as f32 / 100.0)
        .find(|&share| energies_at(share).sum::<f32>() <= most)
        .unwrap_or(0.1);
    faces.set_reflections(|material| material.reflection(share * energies.reflection));

    let images: Vec<f32> = energies_at(share).collect();
    let mirrored: f32 = images.iter().sum();
    let wanted = (energies.reverberation - mirrored).max(0.0);
    let early_level = early_level.unwrap_or_else(|| energies.early_level_for(wanted));
    let filter = energies.residual_at(early_level);
    layout.residual_gain = (wanted / filter).sqrt().clamp(RESIDUAL_GAINS.0, RESIDUAL_GAINS.1);
    let residual = filter * layout.residual_gain.powi(2);
    (layout.faces, layout.reflected_share) = (faces, mirrored / residual);
    // Elsewhere in the room a bank may have images that it lacks here, so none counts for nothing.
    let bank = |index: usize| {
        images.iter().skip(index * BANK).take(BANK).sum::<f32>() / residual
            + 1e-3 * (1.0 - (index * BANK) as f32 / MAX_IMAGES as f32)
    };
    layout.reflections.iter_mut().for_each(|walls| walls.bank_shares = std::array::from_fn(bank));
    early_level
}

/// In cubic metres, by Sabine's formula.
fn volume(model: &RoomModel, energies: &RoomEnergies) -> f32 {
    // A diffuse field loses a quarter of its absorption area over its volume with each metre.
    let loss = (0.1 * std::f32::consts::LN_10 * model.residual_db_per_metre).max(1e-3);
    energies.absorption() / (4.0 * loss)
}

/// Where the microphone and the loudspeaker are taken to stand among the walls. Against a wall its
/// mirror image would count as much as the direct sound, which it did not in the response.
fn calibration_places(layout: &Layout, model: &RoomModel) -> [Vec3; 2] {
    const TURNS: usize = 16;
    let offset = model.events[0].position;
    let is_inside = |place: Vec3| layout.zone_depth(place) <= 0.0;
    let microphone =
        if is_inside(Vec3::ZERO) { Vec3::ZERO } else { layout.bounds.0 - offset / 2.0 };
    // An ordinary response gives the loudspeaker no direction.
    let stays = is_inside(microphone + offset) && !model.response.format.is_ordinary();
    let turned = (0..if stays { 1 } else { TURNS })
        .map(|turn| microphone + Quat::from_rotation_z(TAU * turn as f32 / TURNS as f32) * offset);
    let clearest = turned.min_by(|&a, &b| layout.zone_depth(a).total_cmp(&layout.zone_depth(b)));
    [microphone, clearest.unwrap_or(offset)].map(|place| layout.confine(place))
}

fn no_space() -> Error {
    const MESSAGE: &str = "the walls leave no space between them; point every normal into the room, and keep the estimated walls only where they overlap the scene's";
    Error::fixed(ErrorKind::InvalidArgument, MESSAGE)
}
