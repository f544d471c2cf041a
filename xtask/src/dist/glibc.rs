//! Which glibc a Linux program or library needs.

use std::path::Path;

use super::files;
use super::platform::OLDEST_GLIBC;
use crate::Result;

/// The N of the latest symbol version GLIBC_2.N that it names.
fn latest_version(binary: &[u8]) -> Option<u32> {
    let minor = |name: &[u8]| {
        let version = str::from_utf8(name.strip_prefix(b"GLIBC_2.")?).ok()?;
        version.split('.').next()?.parse().ok()
    };
    binary.split(|&byte| byte == 0).filter_map(minor).max()
}

/// Fails if it would not load on the oldest system that is supported.
pub fn check(path: &Path) -> Result {
    match latest_version(&files::read(path)?) {
        Some(version) if version > OLDEST_GLIBC => {
            let path = path.display();
            Err(format!("{path} needs glibc 2.{version}, and not 2.{OLDEST_GLIBC}").into())
        }
        _ => Ok(()),
    }
}

#[test]
fn versions_are_compared_as_numbers() {
    let names = b"\0libc.so.6\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_2.9\0GCC_4.2.0\0not GLIBC_2.99\0";
    assert_eq!(latest_version(names), Some(34));
}
