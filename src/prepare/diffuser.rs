//! A diffuse field with the envelope and the colour of a response's early part.
//!
//! The bass is left out. It adds up in phase with the direct sound, and does so on a walk too.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::ambisonics::order_of_channel;
use crate::dsp::smoothing::smooth_step;

/// The bass ends between these frequencies.
const BASS_HZ: (f32, f32) = (180.0, 420.0);
/// The bands that have an envelope of their own.
const BAND_HZ: [f32; 3] = [600.0, 2_400.0, 9_600.0];
/// An envelope has a value at each of these times after the direct sound.
const ENVELOPE_MS: [f32; 9] = [1.5, 3.5, 6.0, 9.5, 14.5, 21.0, 30.0, 42.0, 58.0];
/// The colour has a value every third of an octave from here up.
const LOWEST_COLOUR_HZ: f32 = 315.0;
/// The energy that the field may gain or lose for what it shared with the reflections.
const SHARED_ENERGY: (f32, f32) = (0.5, 1.5);
/// More would only raise what leaks in from the next band.
const MOST_COLOUR_GAIN: f32 = 4.0;

type Spectrum = Vec<Complex32>;

/// Where each sample or bin lies among some knots: 2.5 is halfway from the third to the fourth.
struct Knots {
    places: Vec<f32>,
    count: usize,
}

impl Knots {
    fn new(knots: &[f32], values: impl Iterator<Item = f32>) -> Self {
        let place = |value: f32| {
            let next = knots.partition_point(|&knot| knot < value).clamp(1, knots.len() - 1);
            let share = (value - knots[next - 1]) / (knots[next] - knots[next - 1]);
            (next - 1) as f32 + share.clamp(0.0, 1.0)
        };
        Self { places: values.map(place).collect(), count: knots.len() }
    }

    /// Shares each value out between its two knots.
    fn gather(&self, values: impl Iterator<Item = f32>) -> Vec<f32> {
        let mut sums = vec![0.0; self.count + 1];
        for (&place, value) in self.places.iter().zip(values) {
            let (knot, share) = (place as usize, place - place as usize as f32);
            sums[knot] += (1.0 - share) * value;
            sums[knot + 1] += share * value;
        }
        sums
    }

    /// The straight lines between values that [`Knots::gather`] could have returned.
    fn lines(&self, values: &[f32]) -> Vec<f32> {
        let at = |&place: &f32| {
            let (knot, share) = (place as usize, place - place as usize as f32);
            values[knot] + share * (values[knot + 1] - values[knot])
        };
        self.places.iter().map(at).collect()
    }
}

/// Works on the frames of one window.
pub struct Diffuser {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The gains, over time and over frequency, of the part that is taken out.
    window: Vec<f32>,
    treble: Vec<f32>,
    /// Each band's gain on the spectrum.
    bands: [Vec<f32>; BAND_HZ.len()],
    times: Knots,
    colours: Knots,
}

impl Diffuser {
    /// `window` is the share of each frame that is early. The direct sound is at `direct_frame`.
    pub fn new(window: &[f32], direct_frame: usize, sample_rate: u32) -> Self {
        let (size, mut planner) =
            ((window.len() * 5 / 4).next_power_of_two(), RealFftPlanner::new());
        let hz = || (0..=size / 2).map(|bin| bin as f32 * sample_rate as f32 / size as f32);
        let ms = (0..window.len())
            .map(|frame| 1e3 * (frame as f32 - direct_frame as f32) / sample_rate as f32);
        let treble: Vec<f32> =
            hz().map(|hz| smooth_step((hz - BASS_HZ.0) / (BASS_HZ.1 - BASS_HZ.0))).collect();
        let bands = Knots::new(&BAND_HZ.map(f32::ln), hz().map(|hz| hz.max(1.0).ln()));
        let band = |index: usize| {
            let shares = bands.places.iter().map(|it| (1.0 - (it - index as f32).abs()).max(0.0));
            shares.zip(&treble).map(|(share, &treble)| share.sqrt() * complement(treble)).collect()
        };
        let thirds = (0..).map(|third| LOWEST_COLOUR_HZ * 2f32.powf(third as f32 / 3.0));
        let thirds: Vec<f32> = thirds.take_while(|&hz| hz < sample_rate as f32 / 2.0).collect();
        Self {
            forward: planner.plan_fft_forward(size),
            inverse: planner.plan_fft_inverse(size),
            window: window.to_vec(),
            bands: std::array::from_fn(band),
            treble,
            times: Knots::new(&ENVELOPE_MS, ms),
            colours: Knots::new(&thirds, hz()),
        }
    }

    /// The part of a channel that the diffuse field stands in for.
    pub fn early_part(&self, channel: &[f32]) -> Vec<f32> {
        product(&self.signal(&self.spectrum(channel), &self.treble), &self.window)
    }

    /// For each channel, noise with the energy that [`Diffuser::early_part`] takes from it.
    ///
    /// `reflections` is the pressure of the sound that moves. Where that adds up in phase with the
    /// channels, it does so at the microphone alone, so the noise takes that energy on.
    pub fn diffuse(&self, channels: &[Vec<f32>], reflections: &[f32], seed: u64) -> Vec<Vec<f32>> {
        // Squares follow, so responses of any level are brought near 1.
        let frames = self.window.len();
        let heads = channels.iter().flat_map(|channel| channel.iter().take(frames));
        let peak = heads.chain(reflections).fold(1e-30, |peak, sample| sample.abs().max(peak));
        let head = |all: &[f32]| all.iter().take(frames).map(|it| it / peak).collect::<Vec<_>>();
        let window: Vec<f32> = self.window.iter().map(|&share| complement(share)).collect();
        let shared = self.shared_energy(&head(&channels[0]), &head(reflections), &window);

        // Two channels that differ only by a turn about the vertical get the same energy. The field
        // then keeps its spread in height, and forgets on which side the loudspeaker stood.
        let mut field: Vec<Vec<f32>> = vec![Vec::new(); channels.len()];
        for channel in 0..channels.len() {
            let order = order_of_channel(channel);
            let mut pair = vec![channel, 2 * order * (order + 1) - channel];
            pair.dedup();
            if pair.is_sorted() {
                let measured: Vec<_> = pair.iter().map(|&it| head(&channels[it])).collect();
                let mut shaped = self.with_envelopes(&measured, seed << 8 | channel as u64);
                if order == 1 {
                    shaped.iter_mut().for_each(|it| self.remove_flow(it, &field[0], &window));
                }
                let coloured = self.with_colour(&shaped, &measured, &window, &shared);
                pair.into_iter().zip(coloured).for_each(|(index, noise)| field[index] = noise);
            }
        }
        let scaled =
            |noise: &Vec<f32>| noise.iter().zip(&window).map(|(a, b)| a * b * peak).collect();
        field.iter().map(scaled).collect()
    }

    /// For each colour, the energy of `pressure` with `reflections`, less their own, against its own.
    fn shared_energy(&self, pressure: &[f32], reflections: &[f32], window: &[f32]) -> Vec<f32> {
        let share = |gain: f32| (1.0 + 2.0 * gain).clamp(SHARED_ENERGY.0, SHARED_ENERGY.1);
        self.gains_within(pressure, reflections, window).into_iter().map(share).collect()
    }

    /// Short noises have something in common by chance. Between the pressure and a first-order channel
    /// that is a flow, which would draw the room's sound to one side wherever the source is.
    fn remove_flow(&self, noise: &mut [f32], pressure: &[f32], window: &[f32]) {
        let filter = self.colours.lines(&self.gains_within(pressure, noise, window));
        let common = self.signal(&self.spectrum(pressure), &filter);
        noise.iter_mut().zip(common).for_each(|(sample, common)| *sample -= common);
    }

    /// For each colour, the gain at which `part` is found in `whole`, under `window`.
    fn gains_within(&self, part: &[f32], whole: &[f32], window: &[f32]) -> Vec<f32> {
        let [part, whole] = [part, whole].map(|it| self.spectrum(&product(it, window)));
        let crosses = self.colours.gather(part.iter().zip(whole).map(|(a, b)| (a * b.conj()).re));
        let energies = self.colours.gather(part.iter().map(Complex32::norm_sqr));
        crosses.iter().zip(energies).map(|(cross, energy)| cross / energy.max(1e-20)).collect()
    }

    /// A noise for each of some channels, with the envelope that they have together in each band.
    fn with_envelopes(&self, measured: &[Vec<f32>], seed: u64) -> Vec<Vec<f32>> {
        let (mut random, frames) = (fastrand::Rng::with_seed(seed), self.window.len());
        let mut noise = |_: &Vec<f32>| {
            self.spectrum(&(0..frames).map(|_| random.f32() - 0.5).collect::<Vec<_>>())
        };
        let noises: Vec<Spectrum> = measured.iter().map(&mut noise).collect();
        let spectra: Vec<Spectrum> = measured.iter().map(|it| self.spectrum(it)).collect();
        let envelope = |signals: &[Vec<f32>]| {
            let power = |frame: usize| signals.iter().map(|it| it[frame] * it[frame]).sum();
            self.times.gather((0..frames).map(power))
        };
        let mut sums = vec![vec![0.0; frames]; measured.len()];
        for band in &self.bands {
            let [wanted, parts] = [&spectra, &noises]
                .map(|all| all.iter().map(|it| self.signal(it, band)).collect::<Vec<_>>());
            let gains = self.times.lines(&gains(&envelope(&wanted), &envelope(&parts)));
            for (sum, part) in sums.iter_mut().zip(parts) {
                let shaped = part.iter().zip(&gains);
                sum.iter_mut().zip(shaped).for_each(|(sum, (sample, gain))| *sum += sample * gain);
            }
        }
        sums
    }

    /// Some noises, filtered so that under `window` they have the colour of what was measured.
    fn with_colour(
        &self,
        noises: &[Vec<f32>],
        measured: &[Vec<f32>],
        window: &[f32],
        shared: &[f32],
    ) -> Vec<Vec<f32>> {
        let colour = |signals: &[Vec<f32>], gain: &dyn Fn(usize) -> f32| {
            let spectra: Vec<_> =
                signals.iter().map(|it| self.spectrum(&product(it, window))).collect();
            let power = |bin: usize| spectra.iter().map(|it| it[bin].norm_sqr()).sum::<f32>();
            self.colours.gather((0..self.treble.len()).map(|bin| power(bin) * gain(bin).powi(2)))
        };
        let wanted = product(&colour(measured, &|bin| complement(self.treble[bin])), shared);
        let mut gains = gains(&wanted, &colour(noises, &|_| 1.0));
        gains.iter_mut().for_each(|gain| *gain = gain.min(MOST_COLOUR_GAIN));
        let filter = self.colours.lines(&gains);
        noises.iter().map(|noise| self.signal(&self.spectrum(noise), &filter)).collect()
    }

    /// Of the window's frames.
    fn spectrum(&self, signal: &[f32]) -> Spectrum {
        let (mut padded, mut spectrum) =
            (self.forward.make_input_vec(), self.forward.make_output_vec());
        let count = signal.len().min(self.window.len());
        padded[..count].copy_from_slice(&signal[..count]);
        self.forward.process(&mut padded, &mut spectrum).expect("the sizes are the plan's");
        spectrum
    }

    /// The window's frames of a spectrum times some gains.
    fn signal(&self, spectrum: &[Complex32], gains: &[f32]) -> Vec<f32> {
        let mut signal = self.inverse.make_output_vec();
        let scale = (signal.len() as f32).recip();
        let mut bins: Spectrum = spectrum.iter().zip(gains).map(|(a, b)| a * (b * scale)).collect();
        (bins[0].im, bins[signal.len() / 2].im) = (0.0, 0.0);
        self.inverse.process(&mut bins, &mut signal).expect("the outer bins are real");
        signal.truncate(self.window.len());
        signal
    }
}

/// The gain on another sound that makes up for the power which goes when this share of one does.
fn complement(share: f32) -> f32 {
    (share * (2.0 - share)).sqrt()
}

/// Those that bring some energies to the ones that are wanted.
fn gains(wanted: &[f32], energies: &[f32]) -> Vec<f32> {
    wanted.iter().zip(energies).map(|(wanted, held)| (wanted / held.max(1e-20)).sqrt()).collect()
}

/// Sample by sample, for as long as the shorter lasts.
pub fn product(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}
