//! Bytes to samples and metadata, and back.

mod container;
mod failure;
mod format;
mod hrtf_set;
mod limits;
mod load;
mod pending_file;
mod recording;
mod sofa;
mod wav_writer;

pub use container::AudioReader;
pub(crate) use failure::{bad_content, in_file};
pub use format::Format;
pub use hrtf_set::HrtfSet;
pub use limits::{
    MAX_FILE_CHANNELS, MAX_RESPONSE_SAMPLES, MAX_RESPONSE_SECONDS, SAMPLE_RATES, check_size,
};
pub use load::{read_hrtf_bytes, read_hrtf_file, read_recording_bytes, read_recording_file};
pub use pending_file::PendingFile;
pub use recording::{Recording, Stated};
pub use wav_writer::{WavWriter, speaker_mask, wav_header, write_wav};
