//! A stable sort whose code all callers share.
//!
//! The standard one is compiled anew for each comparison, at some 5 kB each, and the web package has a
//! limit on its size. This one allocates, so it is not for the audio thread.

use std::cmp::Ordering;

pub trait SharedSort<T> {
    /// Gives the same order as [`slice::sort_by`].
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let mut order = sorted_indices(self.len(), &|a, b| compare(&self[a], &self[b]));
        // Each cycle of the permutation is followed once, and marked as done on the way.
        for start in 0..order.len() {
            let mut place = start;
            loop {
                let from = std::mem::replace(&mut order[place], place);
                if from == start || from == place {
                    break;
                }
                self.swap(place, from);
                place = from;
            }
        }
    }
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    order
}

#[test]
fn it_sorts_as_the_standard_stable_sort_does() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in 0..200 {
        let mut ours: Vec<_> = (0..count).map(|index| (random.u8(..20), index)).collect();
        let mut standard = ours.clone();
        ours.shared_sort_by(|a, b| a.0.cmp(&b.0));
        standard.sort_by_key(|pair| pair.0);
        assert_eq!(ours, standard);
    }
}
