//! The platforms that packages are made for.

#[derive(Clone, Copy, PartialEq)]
pub enum System {
    Linux,
    WindowsGnu,
    WindowsMsvc,
    MacOs,
    Ios,
    Android,
}

#[derive(Clone, Copy)]
pub struct Platform {
    pub triple: &'static str,
    /// Names its folder in a package.
    pub name: &'static str,
    pub system: System,
}

const fn platform(triple: &'static str, name: &'static str, system: System) -> Platform {
    Platform { triple, name, system }
}

/// The Linux libraries need glibc 2.N or later, with this N. Steam's runtime "soldier" has it.
pub const OLDEST_GLIBC: u32 = 28;
pub const OLDEST_MACOS: &str = "11.0";

/// The web package's target. It is the same for all platforms.
pub const WASM: &str = "wasm32-unknown-unknown";

pub const PLATFORMS: [Platform; 8] = [
    platform("x86_64-unknown-linux-gnu", "linux-x86_64", System::Linux),
    platform("aarch64-unknown-linux-gnu", "linux-arm64", System::Linux),
    platform("x86_64-pc-windows-gnu", "windows-x86_64", System::WindowsGnu),
    platform("x86_64-pc-windows-msvc", "windows-x86_64", System::WindowsMsvc),
    platform("aarch64-apple-darwin", "macos-arm64", System::MacOs),
    platform("x86_64-apple-darwin", "macos-x86_64", System::MacOs),
    platform("aarch64-apple-ios", "ios-arm64", System::Ios),
    platform("aarch64-linux-android", "android-arm64", System::Android),
];

impl Platform {
    /// The Godot library's path in the add-on.
    pub fn godot_library(self) -> String {
        format!("bin/{}/{}", self.godot_name(), self.system.shared("roomwalk_godot"))
    }

    /// Godot exports one game for both kinds of Mac, so they share one universal library.
    fn godot_name(self) -> &'static str {
        if self.system == System::MacOs { "macos" } else { self.name }
    }

    /// What a Python wheel calls it.
    pub fn wheel_tag(self) -> Option<String> {
        let (_, processor) = self.name.split_once('-')?;
        match self.system {
            System::Linux => {
                Some(format!("manylinux_2_{OLDEST_GLIBC}_{}", self.triple.split('-').next()?))
            }
            System::WindowsGnu | System::WindowsMsvc => Some("win_amd64".into()),
            System::MacOs => Some(format!("macosx_{}_{processor}", OLDEST_MACOS.replace('.', "_"))),
            System::Ios | System::Android => None,
        }
    }
}

impl System {
    pub fn is_windows(self) -> bool {
        matches!(self, Self::WindowsGnu | Self::WindowsMsvc)
    }

    pub fn is_desktop(self) -> bool {
        !matches!(self, Self::Ios | Self::Android)
    }

    /// The name that rustc gives a shared library.
    pub fn shared(self, stem: &str) -> String {
        match self {
            Self::Linux | Self::Android => format!("lib{stem}.so"),
            Self::WindowsGnu | Self::WindowsMsvc => format!("{stem}.dll"),
            Self::MacOs | Self::Ios => format!("lib{stem}.dylib"),
        }
    }

    /// The name that rustc gives a static library.
    pub fn archive(self, stem: &str) -> String {
        if self == Self::WindowsMsvc { format!("{stem}.lib") } else { format!("lib{stem}.a") }
    }

    /// The system's libraries that a program needs beside the static one.
    pub fn libraries(self) -> &'static [&'static str] {
        match self {
            Self::Linux => &["pthread", "dl", "m"],
            Self::Android => &["dl", "log", "unwind", "m"],
            Self::WindowsGnu | Self::WindowsMsvc => &["ntdll", "userenv", "ws2_32", "dbghelp"],
            Self::MacOs | Self::Ios => &["iconv", "m"],
        }
    }

    /// What every shared library is linked with.
    pub fn link_arguments(self) -> &'static [&'static str] {
        match self {
            // Android 15 has pages of 16 KiB.
            Self::Android => &["-Wl,-z,max-page-size=16384"],
            _ => &[],
        }
    }
}

#[test]
fn the_godot_add_on_lists_every_platform() {
    let listed = include_str!("../../../godot/addons/roomwalk/roomwalk.gdextension");
    for platform in PLATFORMS {
        let line = format!(
            "{} = \"{}\"",
            platform.godot_name().replace('-', "."),
            platform.godot_library()
        );
        assert!(listed.lines().any(|listed| listed == line), "{line}");
    }
}
