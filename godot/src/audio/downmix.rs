//! Gets a mono source back from what an `AudioStreamPlayer3D` has panned and attenuated.

/// What is left of the measured energies after each mix step. They span about 200 ms.
const MEMORY: f32 = 0.95;
/// Less energy than this in a step is silence.
const SILENCE: f32 = 1e-18;

#[derive(Clone, Copy)]
pub struct Downmix {
    /// The energy of all channels, and that of their sum.
    channel_energy: f32,
    sum_energy: f32,
    /// The gain on the sum at the end of the last step. `None` after silence.
    gain: Option<f32>,
    /// The attenuations that were asked for in the last steps, and the one that was undone.
    asked: [f32; 3],
    undone: f32,
}

impl Downmix {
    pub const NEW: Self =
        Self { channel_energy: 0.0, sum_energy: 0.0, gain: None, asked: [1.0; 3], undone: 1.0 };

    /// Gives the sum of the channels their power, whatever Godot's panning law and however wide the
    /// stream, and undoes `attenuation`.
    pub fn apply(&mut self, sum: &mut [f32], channel_energy: f32, attenuation: f32) {
        if !(SILENCE..f32::INFINITY).contains(&channel_energy) {
            return *self = Self::NEW;
        }
        self.channel_energy = MEMORY * self.channel_energy + channel_energy;
        self.sum_energy = MEMORY * self.sum_energy + sum.iter().map(|x| x * x).sum::<f32>();
        let gain = (self.channel_energy / self.sum_energy).sqrt().min(1.0);
        if self.gain.is_none() {
            (self.asked, self.undone) = ([attenuation; _], attenuation);
        }
        // Godot's own gain may arrive a step or two after ours. So a source that leaps away is
        // raised late, where raising it early would make a burst.
        self.asked = [attenuation, self.asked[0], self.asked[1]];
        let undone = self.asked.into_iter().fold(0.0, f32::max);
        let (former_gain, former_undone) = (self.gain.unwrap_or(gain), self.undone);
        let step = 1.0 / sum.len() as f32;
        for (frame, sample) in sum.iter_mut().enumerate() {
            // Godot ramps its gain in a straight line too.
            let share = frame as f32 * step;
            *sample *= (former_gain + share * (gain - former_gain))
                / (former_undone + share * (undone - former_undone));
        }
        (self.gain, self.undone) = (Some(gain), undone);
    }
}
