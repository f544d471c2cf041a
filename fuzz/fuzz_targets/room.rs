//! Any bytes give an error or a response that keeps the promises of `Arir`.

#![no_main]

mod panics;

use roomwalk::Format;
use roomwalk::response::{self, ReadOptions};

const FORMATS: [Format; 6] =
    [Format::Auto, Format::Ambix, Format::Fuma, Format::AFormat, Format::Mono, Format::Speakers];

libfuzzer_sys::fuzz_target!(init: panics::allow_in_decoders(), |bytes: &[u8]| {
    let format = FORMATS[bytes.len() % FORMATS.len()];
    let options = ReadOptions { format, ..ReadOptions::default() };
    if let Ok(response) = response::read_bytes(&[bytes], &options) {
        let (count, frames) = (response.channels.len(), response.channels[0].len());
        assert!(count >= 4 && count.isqrt().pow(2) == count && response.direct_frame < frames);
        assert!(response.channels.iter().all(|channel| channel.len() == frames));
        assert!(response.channels.iter().flatten().all(|sample| sample.is_finite()));
        assert!(response.stated_source.is_none_or(|source| source.is_finite()));
    }
});
