//! The sources of a scene: those that ids name, and those that were removed and ring out.

use super::source::Source;
use super::spares::Spares;
use super::targets::SceneSettings;

/// Sources by an index of their own, so that an id's slot is free again as soon as it is removed.
pub struct SourcePool {
    pub sources: Vec<Option<Box<Source>>>,
    /// The indices of the sources that hold sound.
    pub awake: Vec<usize>,
    /// For each id's slot, the index of its source.
    by_slot: Vec<Option<usize>>,
    free: Vec<usize>,
    /// The indices of the removed sources that have rung out.
    finished: Vec<usize>,
}

impl SourcePool {
    pub fn new(settings: &SceneSettings) -> Self {
        let capacity = settings.source_capacity();
        Self {
            sources: (0..capacity).map(|_| None).collect(),
            awake: Vec::with_capacity(capacity),
            by_slot: vec![None; settings.source_slots],
            free: (0..capacity).rev().collect(),
            finished: Vec::with_capacity(capacity),
        }
    }

    /// The source that has an id, and its index.
    pub fn find(&mut self, slot: usize, id: u32) -> Option<(usize, &mut Source)> {
        let index = (*self.by_slot.get(slot)?)?;
        Some((index, self.sources[index].as_deref_mut().filter(|source| source.id == id)?))
    }

    pub fn is_full(&self) -> bool {
        self.free.is_empty()
    }

    /// Lets the source in a slot ring out.
    pub fn remove(&mut self, slot: usize) {
        let Some(index) = self.by_slot[slot].take() else { return };
        if let Some(source) = &mut self.sources[index] {
            source.is_removed = true;
            self.finished.extend(Some(index).filter(|_| !source.is_awake()));
        }
    }

    /// Puts a source into an empty slot. The pool must not be full.
    pub fn insert(&mut self, slot: usize, mut source: Box<Source>) {
        source.slot = slot;
        self.by_slot[slot] = self.free.pop();
        self.sources[self.by_slot[slot].expect("the pool has room")] = Some(source);
    }

    /// The place in `awake` of the quietest source that was removed.
    pub fn least_missed(&self) -> Option<usize> {
        let level = |source: &Source| source.loudness() * source.paths.direct().gain();
        let removed = self.awake.iter().enumerate().filter_map(|(place, &index)| {
            Some((place, level(self.sources[index].as_ref().filter(|source| source.is_removed)?)))
        });
        removed.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }

    /// Silences the source at a place in `awake`, and returns its index.
    pub fn put_to_sleep(&mut self, place: usize, spares: &mut Spares) -> usize {
        let index = self.awake.remove(place);
        if let Some(source) = &mut self.sources[index] {
            source.sleep(spares);
            self.finished.extend(Some(index).filter(|_| source.is_removed));
        }
        index
    }

    /// Takes out a removed source that has rung out.
    pub fn take_finished(&mut self) -> Option<Box<Source>> {
        let index = self.finished.pop()?;
        self.free.push(index);
        self.sources[index].take()
    }
}
