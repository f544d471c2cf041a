//! Statuses, their messages, and the guards that keep panics from crossing the ABI.

use std::cell::RefCell;
use std::ffi::{CStr, CString};
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_char;

use crate::dsp::kernels::masking_exceptions;
use crate::{Error, ErrorKind};

/// ROOMWALK_OK, or why a call failed. Later versions may add failures.
pub type RoomwalkStatus = i32;

/// The call succeeded.
pub const ROOMWALK_OK: RoomwalkStatus = 0;
/// A pointer that is needed is null.
pub const ROOMWALK_ERROR_NULL: RoomwalkStatus = 1;
/// A value of a call that any thread may make is not finite, or out of range.
pub const ROOMWALK_ERROR_VALUE: RoomwalkStatus = 2;
/// The source, room or door does not exist, or no longer does.
pub const ROOMWALK_ERROR_NOT_FOUND: RoomwalkStatus = 3;
/// The output buffer has too few channels. It got those that fit.
pub const ROOMWALK_ERROR_CHANNELS: RoomwalkStatus = 4;
/// Another thread is processing with the same engine.
pub const ROOMWALK_ERROR_BUSY: RoomwalkStatus = 5;
/// A fault in Roomwalk itself. The engine goes on.
pub const ROOMWALK_ERROR_INTERNAL: RoomwalkStatus = 6;
/// A setting, an option, a placement, a door or a name is wrong.
pub const ROOMWALK_ERROR_ARGUMENT: RoomwalkStatus = 7;
/// A file could not be read.
pub const ROOMWALK_ERROR_IO: RoomwalkStatus = 8;
/// A file is damaged, or of a kind that Roomwalk does not read.
pub const ROOMWALK_ERROR_FILE: RoomwalkStatus = 9;
/// A file was read, but holds no usable room response or HRTF set.
pub const ROOMWALK_ERROR_CONTENT: RoomwalkStatus = 10;
/// A limit or a capacity was exceeded.
pub const ROOMWALK_ERROR_LIMIT: RoomwalkStatus = 11;
/// There was not enough memory. What was playing goes on.
pub const ROOMWALK_ERROR_MEMORY: RoomwalkStatus = 12;

thread_local! {
    /// Only control calls touch this, because a thread's first use of it can allocate.
    static LAST_FAILURE: RefCell<(RoomwalkStatus, CString)> = RefCell::default();
}

/// Why a call failed and what to do about it, in UTF-8. Never null.
///
/// From ROOMWALK_ERROR_ARGUMENT to ROOMWALK_ERROR_LIMIT, which only control calls return, this
/// describes the calling thread's latest failure, and lasts until that thread's next. All other
/// messages are constant, and the audio thread may ask for them.
///
/// [any thread]
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_status_message(status: RoomwalkStatus) -> *const c_char {
    let constant: &CStr = match status {
        ROOMWALK_OK => c"no error",
        ROOMWALK_ERROR_NULL => c"a pointer that is needed is null; check that the call which should have set it succeeded",
        ROOMWALK_ERROR_VALUE => c"a value is not finite or out of range, so the former one stays; give positions within 10,000 km, a forward and an up that are not parallel, gains from 0 to 1000, an occlusion, openness or directivity from 0 to 1, a far distance or outer angle beyond the near or inner one, and any other value within the range that its call states",
        ROOMWALK_ERROR_NOT_FOUND => c"there is no source, room or door with this id; use one that was added or loaded, and not removed",
        ROOMWALK_ERROR_CHANNELS => c"the buffer has fewer channels than the output; give it as many as roomwalk_get_output_info says",
        ROOMWALK_ERROR_BUSY => c"another thread is processing with this engine; process from one thread at a time",
        ROOMWALK_ERROR_INTERNAL => c"Roomwalk met a fault of its own and gave the call up; please report this",
        ROOMWALK_ERROR_MEMORY => c"there is not enough memory, so nothing was changed; remove rooms or sources, or load a shorter response",
        _ => {
            let detail = LAST_FAILURE.try_with(|last| {
                let (last_status, message) = &*last.borrow();
                (*last_status == status).then_some(message.as_ptr())
            });
            let unknown = c"this thread's latest failure did not have this status; ask right after the call";
            return detail.ok().flatten().unwrap_or(unknown.as_ptr());
        }
    };
    constant.as_ptr()
}

/// Why the body of a call stopped.
pub(super) enum Failure {
    Status(RoomwalkStatus),
    Error(Error),
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) const NULL: Failure = Failure::Status(ROOMWALK_ERROR_NULL);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(super) fn bad_argument(message: impl Into<String>) -> Failure {
    Error::new(ErrorKind::InvalidArgument, message).into()
}

fn guard(
    body: impl FnOnce() -> Outcome,
    status_of: impl FnOnce(Error) -> RoomwalkStatus,
) -> RoomwalkStatus {
    let run = AssertUnwindSafe(|| match body() {
        Ok(()) => ROOMWALK_OK,
        Err(Failure::Status(status)) => status,
        Err(Failure::Error(error)) => status_of(error),
    });
    masking_exceptions(|| catch_unwind(run).unwrap_or(ROOMWALK_ERROR_INTERNAL))
}

/// Runs the body of a control call, and keeps its error's message for this thread.
pub(super) fn control(body: impl FnOnce() -> Outcome) -> RoomwalkStatus {
    guard(body, |error| {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => ROOMWALK_ERROR_ARGUMENT,
            ErrorKind::Io => ROOMWALK_ERROR_IO,
            ErrorKind::BadFile => ROOMWALK_ERROR_FILE,
            ErrorKind::BadContent => ROOMWALK_ERROR_CONTENT,
            ErrorKind::Limit => ROOMWALK_ERROR_LIMIT,
            ErrorKind::NotFound => ROOMWALK_ERROR_NOT_FOUND,
            ErrorKind::Internal => ROOMWALK_ERROR_INTERNAL,
            // Keeping a message would allocate.
            ErrorKind::OutOfMemory => return ROOMWALK_ERROR_MEMORY,
        };
        let message = CString::new(error.to_string().replace('\0', " ")).unwrap_or_default();
        // A thread that is ending has nowhere to keep it, and gets the general message.
        LAST_FAILURE.try_with(|last| last.replace((status, message))).ok();
        status
    })
}

/// Runs the body of a call that the audio thread may make.
pub(super) fn real_time(body: impl FnOnce() -> Outcome) -> RoomwalkStatus {
    guard(body, |error| match error.kind() {
        ErrorKind::InvalidArgument => ROOMWALK_ERROR_VALUE,
        ErrorKind::NotFound => ROOMWALK_ERROR_NOT_FOUND,
        ErrorKind::Limit => ROOMWALK_ERROR_CHANNELS,
        _ => ROOMWALK_ERROR_INTERNAL,
    })
}
