//! A gain that changes in a straight line over one block.

#[derive(Clone, Copy, Default)]
pub struct Ramp {
    from: f32,
    step: f32,
    pub to: f32,
}

impl Ramp {
    pub const fn steady(gain: f32) -> Self {
        Self { from: gain, step: 0.0, to: gain }
    }

    /// With nothing to start from, it is steady.
    pub fn new(from: Option<f32>, to: f32, frames: usize) -> Self {
        from.map_or(Self::steady(to), |from| Self { from, step: (to - from) / frames as f32, to })
    }

    pub fn at(&self, frame: usize) -> f32 {
        self.from + self.step * frame as f32
    }
}
