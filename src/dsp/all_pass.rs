//! Schroeder's all-pass, which spreads a sound in time and leaves its spectrum as it is.

/// One delay that feeds back. With no feedback it is only a delay.
pub struct AllPass {
    line: Vec<f32>,
    position: usize,
    feedback: f32,
}

impl AllPass {
    /// Silent.
    pub fn new(frames: usize, feedback: f32) -> Self {
        Self { line: vec![0.0; frames.max(1)], position: 0, feedback }
    }

    /// Filters the next samples in place.
    pub fn apply(&mut self, mut samples: &mut [f32]) {
        while !samples.is_empty() {
            let line = &mut self.line[self.position..];
            let (run, rest) = samples.split_at_mut(samples.len().min(line.len()));
            for (sample, held) in run.iter_mut().zip(line) {
                let fed = *sample + self.feedback * *held;
                (*sample, *held) = (*held - self.feedback * fed, fed);
            }
            (self.position, samples) = ((self.position + run.len()) % self.line.len(), rest);
        }
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.line.fill(0.0);
    }
}
