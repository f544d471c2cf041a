//! The paths by which a source reaches the listener, for editors to draw.

use super::control::Engine;
use super::ids::{NO_SOURCE, SourceId, slot_of};
use crate::propagation::{PathKind, PlacedRoom, SourcePaths, World, trace};
use crate::render::Controls;
use crate::sort::SharedSort;
use crate::{Result, memory};

/// One way from a source to the listener, in the engine's [`Space`](crate::Space).
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// engine.move_source(SourceId::MAIN, [3.0, 4.0, 0.0])?;
/// let paths: Vec<SoundPath> = engine.source_paths(SourceId::MAIN)?;
/// assert_eq!(paths[0].points, [[3.0, 4.0, 0.0], [0.0, 0.0, 0.0]]);
/// assert_eq!(paths[0].length, 5.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SoundPath {
    /// How it gets there.
    pub kind: PathKind,
    /// The source, every turn, and the listener.
    pub points: Vec<[f32; 3]>,
    /// Along those points.
    pub length: f32,
    /// At 1 kHz, against the direct sound at one metre.
    pub gain_db: f32,
}

/// # Drawing sound paths
impl Engine {
    /// The paths of a source as the scene now stands, the strongest first. It needs no audio to be
    /// running, and shows all reflections, whatever the budget lets play.
    pub fn source_paths(&self, SourceId(id): SourceId) -> Result<Vec<SoundPath>> {
        let (mut listener, mut place) = Default::default();
        let mut world = {
            let state = self.lock();
            let rooms: usize = state.layouts().map(|(_, layout)| layout.bytes() + 32_768).sum();
            memory::ensure(rooms + state.door_bytes(state.door_graph.portals.len()))?;
            let mut world = World::new(
                self.scene_settings.room_slots,
                self.scene_settings.timing(&state.stage().format),
            );
            for (id, playing) in state.playing() {
                let room =
                    PlacedRoom::new(id, playing.prepared.profile.clone(), playing.layout.clone());
                world.replace_room(2 * slot_of(id), Some(Box::new(room)));
            }
            world.replace_doors(Box::new(state.door_graph.clone()));
            world
        };
        // A pose cannot be read while it is being written, which takes a moment.
        let values = self.shared.values(id).ok_or(NO_SOURCE)?;
        while !(self.shared.read_listener(&mut listener) && values.read_place(&mut place)) {
            std::thread::yield_now();
        }
        world.open_doors(|slot| self.shared.openness(slot));
        world.set_listener(listener);
        world.advance(true);
        let mut paths = SourcePaths::new(false, &world.timing);
        paths.restart(&world, &place);

        let mut found: Vec<_> = (trace(&world, &paths).into_iter())
            .map(|path| SoundPath {
                kind: path.kind,
                length: self.space.host_length(
                    path.points.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>()
                        as f32,
                ),
                points: path
                    .points
                    .iter()
                    .map(|point| self.space.host_place(point.as_vec3()))
                    .collect(),
                gain_db: 20.0 * path.gain.log10(),
            })
            .collect();
        found.shared_sort_by(|a, b| b.gain_db.total_cmp(&a.gain_db));
        Ok(found)
    }
}
