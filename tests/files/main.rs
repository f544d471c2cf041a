//! Reading room responses and HRTF sets, and writing audio.

mod containers;
mod conventions;
mod direct_sound;
mod kinds;
mod noise_floor;
mod refusals;
mod shared_rooms;
mod sofa;
mod split;
mod support;
mod writing;
