//! Signal processing that knows nothing of rooms.

pub mod all_pass;
pub mod bands;
pub mod biquad;
pub mod convolver;
pub mod delay_line;
pub mod farrow;
pub mod fir;
pub mod kernels;
pub mod long_delay;
pub mod resample;
pub mod row;
pub mod shelves;
pub mod sinc;
pub mod smoothing;
