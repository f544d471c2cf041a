//! Keeps a panic or a floating-point exception from reaching Unity.

use std::panic::{AssertUnwindSafe, catch_unwind};

use roomwalk::dsp::kernels::masking_exceptions;

pub fn guarded<T>(fallback: T, body: impl FnOnce() -> T) -> T {
    masking_exceptions(|| catch_unwind(AssertUnwindSafe(body)).unwrap_or(fallback))
}
