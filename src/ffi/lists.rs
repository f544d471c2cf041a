//! Lists and text, written into a caller's buffer.

use libc::c_char;

use super::status::{NULL, Outcome};

/// Writes as many items as fit, and the whole count.
///
/// # Safety
/// `out` is null or valid for `capacity` items, and `count` is null or valid.
pub(super) unsafe fn write_list<T: Copy>(
    list: impl IntoIterator<Item = T>,
    out: *mut T,
    capacity: u32,
    count: *mut u32,
) -> Outcome {
    if out.is_null() && capacity > 0 {
        return Err(NULL);
    }
    let mut whole = 0;
    for item in list {
        if whole < capacity {
            // SAFETY: it is not null, and this is within its capacity.
            unsafe { out.add(whole as usize).write(item) };
        }
        whole += 1;
    }
    if !count.is_null() {
        // SAFETY: it is not null, and the caller vouches for the rest.
        unsafe { count.write(whole) };
    }
    Ok(())
}

/// Writes the whole characters that fit and a closing zero, and the bytes that all lines need.
///
/// # Safety
/// As for [`write_list`].
pub(super) unsafe fn write_lines(
    lines: &[String],
    text: *mut c_char,
    capacity: u32,
    size: *mut u32,
) -> Outcome {
    let lines: String = lines.iter().map(|line| line.replace(['\0', '\n'], " ") + "\n").collect();
    let fitting = &lines[..lines.floor_char_boundary((capacity as usize).saturating_sub(1))];
    // SAFETY: the caller vouches for both pointers, and the size is written only if it is not null.
    unsafe {
        write_list(fitting.bytes().chain([0]), text.cast(), capacity, std::ptr::null_mut())?;
        if !size.is_null() {
            size.write(lines.len() as u32 + 1);
        }
    }
    Ok(())
}
