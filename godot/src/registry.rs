//! Lists of objects that want attention in every frame.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use godot::prelude::*;
use parking_lot::Mutex;

/// It does not keep them alive.
pub struct Registry<T>(Mutex<BTreeSet<InstanceId>>, PhantomData<fn() -> T>);

impl<T: GodotClass> Registry<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeSet::new()), PhantomData)
    }

    pub fn add(&self, id: InstanceId) {
        self.0.lock().insert(id);
    }

    /// Visits those that still exist, and keeps those for which `visit` returns true.
    pub fn retain(&self, mut visit: impl FnMut(Gd<T>) -> bool) {
        let ids = std::mem::take(&mut *self.0.lock());
        for id in ids {
            if Gd::try_from_instance_id(id).is_ok_and(&mut visit) {
                self.add(id);
            }
        }
    }
}
