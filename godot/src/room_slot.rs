//! Keeps a response playing in an engine while either of them changes.

use std::sync::Arc;

use godot::prelude::*;
use roomwalk::host::Task;
use roomwalk::{Error, Placement, Result, RoomId};

use crate::audio::Live;
use crate::response::{Analysis, RoomwalkResponse};

/// One room of an engine, which follows a response while either of them is replaced.
/// A response that fails leaves the former one playing.
#[derive(Default)]
pub struct RoomSlot {
    live: Option<Arc<Live>>,
    playing: Option<Playing>,
    loading: Option<Task<Playing>>,
    /// The analysis and the placement that were last sent to the engine.
    attempt: Option<(u64, Placement)>,
    error: Option<Error>,
    /// For the analysis or for the engine.
    is_waiting: bool,
}

/// What a room tells its effect in each frame.
pub struct RoomUpdate {
    pub effect: InstanceId,
    pub is_loading: bool,
    /// Set if it can play the bus's sound.
    pub loudspeaker: Option<RoomId>,
}

/// A room in an engine. When dropped, it fades out.
struct Playing {
    live: Arc<Live>,
    id: RoomId,
    revision: u64,
    placement: Placement,
}

impl Drop for Playing {
    fn drop(&mut self) {
        // It is there, since nothing else removes it.
        let _ = self.live.engine.remove_room(self.id);
    }
}

impl RoomSlot {
    /// Call it every frame. Returns whether a room has just begun to play.
    pub fn update(
        &mut self,
        live: Option<Arc<Live>>,
        response: Option<Gd<RoomwalkResponse>>,
        placement: Result<Placement>,
    ) -> bool {
        if response.is_none()
            || self.live.as_ref().map(Arc::as_ptr) != live.as_ref().map(Arc::as_ptr)
        {
            *self = Self { live, ..Self::default() };
        }
        let Some(mut response) = response else { return false };
        let has_begun = self.take_loaded();
        let analysis = response.bind_mut().analysis();
        self.is_waiting = analysis.is_none() || self.live.is_none();
        let outcome = placement.and_then(|placement| {
            let moved = self.playing.as_mut().map_or(Ok(()), |playing| playing.place(&placement));
            analysis.map_or(Ok(()), |analysis| self.load(analysis, placement)).and(moved)
        });
        if let Err(error) = outcome {
            self.error = Some(error);
        }
        has_begun
    }

    /// The id of the room that is playing.
    pub fn id(&self) -> Option<RoomId> {
        self.playing.as_ref().map(|playing| playing.id)
    }

    fn take_loaded(&mut self) -> bool {
        let Some(loaded) = self.loading.as_ref().and_then(Task::poll) else { return false };
        self.loading = None;
        self.error = loaded.map(|playing| self.playing = Some(playing)).err();
        self.error.is_none()
    }

    fn load(&mut self, analysis: Analysis, placement: Placement) -> Result<()> {
        let (revision, room) = (analysis.revision, analysis.room?);
        let is_playing = self.playing.as_ref().is_some_and(|playing| {
            playing.revision == revision && playing.placement.reflects == placement.reflects
        });
        let Some(live) = self.live.clone().filter(|_| !is_playing) else {
            self.error = None;
            return Ok(());
        };
        let attempt = Some((revision, placement.clone()));
        if self.loading.is_none() && self.attempt != attempt {
            self.attempt = attempt;
            self.loading = Some(Task::spawn(move || {
                let id = live.engine.add_room(&room, &placement)?;
                Ok(Playing { live, id, revision, placement })
            }));
        }
        Ok(())
    }

    /// Whether a room is on its way.
    pub fn is_loading(&self) -> bool {
        self.is_waiting || self.loading.is_some()
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl Playing {
    /// Walls that begin or cease to reflect need a new load, which is too long for the main thread.
    fn place(&mut self, placement: &Placement) -> Result<()> {
        if self.placement != *placement && self.placement.reflects == placement.reflects {
            self.live.engine.place_room(self.id, placement)?;
            self.placement = placement.clone();
        }
        Ok(())
    }
}
