//! The audio half of an engine, with the buffers that JavaScript fills and reads.

use roomwalk::host::wav_mask;
use roomwalk::io::wav_header;
use roomwalk::{Engine, Output, Renderer, Result, Settings, SourceId, memory};

pub struct Audio {
    renderer: Renderer,
    frames: usize,
    channels: usize,
    /// A block for each input, then the interleaved output.
    samples: Vec<f32>,
    /// Each source under the package's id, with the input that it takes.
    pub sources: Vec<(u32, SourceId, usize)>,
}

impl Audio {
    pub fn new(renderer: Renderer, settings: &Settings) -> Self {
        let (frames, channels) = (settings.output.block_frames, settings.output.channels());
        let samples = vec![0.0; frames * (settings.max_sources + channels)];
        Self { renderer, frames, channels, samples, sources: Vec::new() }
    }

    pub fn samples(&mut self) -> &mut [f32] {
        &mut self.samples
    }

    pub fn render(&mut self) {
        let Self { frames, channels, .. } = *self;
        let output_start = self.samples.len() - frames * channels;
        let (inputs, output) = self.samples.split_at_mut(output_start);
        let inputs =
            self.sources.iter().map(|&(_, id, input)| (id, &inputs[input * frames..][..frames]));
        // Only buffers of the wrong size could fail it, and these were made for it.
        let _ = self.renderer.process_sources(inputs, Output::Interleaved(output, channels));
    }

    /// Writes a source's impulse response as a WAV file, and gives the size of its header and its
    /// number of channels. It cuts off whatever was sounding, so it is not for the engine that is heard.
    pub fn write_response(
        &mut self,
        engine: &Engine,
        source: SourceId,
        most_seconds: Option<f32>,
        out: &mut Vec<u8>,
    ) -> Result<[usize; 2]> {
        let (output, channels) = (engine.output(), self.channels);
        let most = most_seconds.map_or(usize::MAX, |it| (it * output.sample_rate as f32) as usize);
        let frames = engine.tail_frames().min(most);
        *out = wav_header(channels as u8, output.sample_rate, wav_mask(output.kind), frames as u64);
        let header_bytes = out.len();
        memory::reserve(out, size_of::<f32>() * frames * channels)?;

        // Changes that wait for a room to ring out get through once there is silence.
        for _ in 0..3 {
            engine.reset();
            self.render();
        }
        let (mut input, mut block) = (vec![0.0; self.frames], vec![0.0; self.frames * channels]);
        for start in (0..frames).step_by(self.frames) {
            input[0] = if start == 0 { 1.0 } else { 0.0 };
            let output = Output::Interleaved(&mut block, channels);
            self.renderer.process_sources([(source, &input[..])], output)?;
            let samples = block.iter().take((frames - start) * channels);
            out.extend(samples.flat_map(|sample| sample.to_le_bytes()));
        }
        Ok([header_bytes, channels])
    }
}
