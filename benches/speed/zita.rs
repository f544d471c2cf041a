//! Builds and runs the peer in `zita.cpp`.

use std::path::PathBuf;
use std::process::Command;

use crate::timing::{RATE, Run};

pub const RESPONSE_SECONDS: usize = 2;

pub struct Zita(PathBuf);

impl Zita {
    pub fn build() -> Self {
        let program = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("zita");
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/zita.cpp");
        let flags =
            ["-O2", "-Wall", "-Wextra", "-Werror", "-lzita-convolver", "-lfftw3f", "-pthread"];
        let built = Command::new("c++").arg(source).arg("-o").arg(&program).args(flags).status();
        let remedy = "the peer did not build; install a C++ compiler, libzita-convolver-dev and libfftw3-dev";
        assert!(built.is_ok_and(|status| status.success()), "{remedy}");
        Self(program)
    }

    /// Its share of a core, and the bytes that it holds.
    pub fn run(&self, run: Run) -> (f64, f64) {
        let arguments = [run.block, RESPONSE_SECONDS * RATE, run.blocks(), run.is_paced.into()];
        let output = Command::new(&self.0)
            .args(arguments.map(|n| n.to_string()))
            .output()
            .expect("the peer runs");
        let text = String::from_utf8_lossy(&output.stdout);
        let numbers: Vec<f64> = text.split_whitespace().flat_map(str::parse).collect();
        assert!(output.status.success() && numbers.len() == 2, "the peer failed: {output:?}");
        (numbers[0] / run.audio_seconds(), numbers[1])
    }
}
