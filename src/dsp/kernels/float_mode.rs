//! The processor's floating-point mode, which belongs to the host and is only borrowed.
#![allow(unsafe_code)]

/// Runs `work` with every floating-point exception masked, and with rounding to nearest. Debug
/// builds of games trap those exceptions, and vector code raises them in lanes that it discards.
pub fn masking_exceptions<T>(work: impl FnOnce() -> T) -> T {
    borrowing_mode(0, work)
}

/// As [`masking_exceptions`], and denormal numbers count as zero, because they are very slow.
pub fn flushing_denormals<T>(work: impl FnOnce() -> T) -> T {
    borrowing_mode(register::FLUSH, work)
}

fn borrowing_mode<T>(extra: register::Mode, work: impl FnOnce() -> T) -> T {
    /// Gives the host its state back, the exception flags included, after a panic too.
    struct Restore(register::State);

    impl Drop for Restore {
        fn drop(&mut self) {
            register::write(self.0);
        }
    }

    /// The call keeps the compiler from moving arithmetic across the change of mode.
    #[inline(never)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    let host = Restore(register::read());
    register::write(register::masked(host.0, extra));
    run(work)
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "x86", target_feature = "sse2")))]
mod register {
    use std::arch::asm;

    pub type Mode = u32;
    /// The flush-to-zero and denormals-are-zero bits of MXCSR.
    pub const FLUSH: Mode = 0x8040;
    const EXCEPTION_MASKS: Mode = 0x1f80;
    const ROUNDING: Mode = 0x6000;
    pub type State = Mode;

    pub fn masked(host: State, extra: Mode) -> State {
        host & !ROUNDING | EXCEPTION_MASKS | extra
    }

    pub fn read() -> State {
        let mut mode = 0;
        // SAFETY: stores four bytes to a live `u32`, and changes nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: the value was read from the register, so no reserved bit is set. Rust code
        // then runs in the mode that it assumes, but for denormals, on which no pointer depends.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Mode = u64;
    /// The flush-to-zero bit of FPCR.
    pub const FLUSH: Mode = 1 << 24;
    /// The trap enables and the rounding mode.
    const TRAPS_AND_ROUNDING: Mode = 0x9f00 | 3 << 22;
    /// FPCR, and the exception flags in FPSR.
    pub type State = (Mode, u64);

    pub fn masked((mode, flags): State, extra: Mode) -> State {
        (mode & !TRAPS_AND_ROUNDING | extra, flags)
    }

    pub fn read() -> State {
        let (mode, flags);
        // SAFETY: reads two registers that are open to user code.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) mode, out(reg) flags, options(nostack))
        };
        (mode, flags)
    }

    pub fn write((mode, flags): State) {
        // SAFETY: the values were read from the registers, so no reserved bit is set. Rust code
        // then runs in the mode that it assumes, but for denormals, on which no pointer depends.
        unsafe {
            asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) mode, in(reg) flags, options(nostack))
        };
    }
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "x86", target_feature = "sse2"),
    target_arch = "aarch64"
)))]
mod register {
    pub type Mode = u8;
    pub type State = Mode;
    pub const FLUSH: Mode = 0;

    pub fn masked(host: State, _: Mode) -> State {
        host
    }

    pub fn read() -> Mode {
        0
    }

    pub fn write(_: Mode) {}
}
