//! What the effect and the spatializer have in common.

use crate::host::{CallState, ParameterDefinition};
use crate::parameters::AtomicF32;

/// An instance of a plug-in. Its calls can come from several threads at once.
pub trait Plugin: Sized + Sync {
    const NAME: &str;
    const FLAGS: u64;
    const PARAMETERS: &[ParameterDefinition];

    /// With `None`, the instance only passes audio through.
    fn create(moment: &CallState) -> Option<Self>;
    fn parameters(&self) -> &[AtomicF32];
    fn reset(&self);
    /// `samples` hold the input, interleaved, and what is left in them is the output.
    fn process(&self, moment: &CallState, samples: &mut [f32], channels: usize);

    /// Tells a spatializer the value of its source's rolloff curve. Unity chooses its virtual voices
    /// by the answer.
    fn attenuate(&self, _: &CallState, _distance: f32, curve: f32) -> f32 {
        curve
    }
}
