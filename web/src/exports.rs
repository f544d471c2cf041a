//! What JavaScript sees of the module: `package/instance.ts` is the other side.
//!
//! It writes into and reads from buffers that are owned here, only between calls, so no pointer
//! ever comes in.
#![allow(unsafe_code)]

use std::cell::RefCell;

use crate::commands::Instance;

#[derive(Default)]
struct State {
    instance: Instance,
    request: Vec<u8>,
    /// The replies as JSON, and the bytes that go with them.
    replies: [Vec<u8>; 2],
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
    /// Apart from the state, which a panic leaves borrowed.
    static PANIC: RefCell<String> = RefCell::default();
    static SPAN: RefCell<[usize; 2]> = RefCell::default();
}

/// The address of two words: the address and the length of some items.
fn span<T>(items: &[T]) -> *const usize {
    SPAN.with_borrow_mut(|span| {
        *span = [items.as_ptr().expose_provenance(), items.len()];
        span.as_ptr()
    })
}

// SAFETY, for each `no_mangle` here: the module links nothing else that starts with `roomwalk_web`.

/// Keeps the message of a panic, which then traps and ends the instance.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_init() {
    std::panic::set_hook(Box::new(|panic| PANIC.set(panic.to_string())));
}

/// The span of that message.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_panic() -> *const usize {
    PANIC.with_borrow(|message| span(message.as_bytes()))
}

/// Makes room for a request. It is null if memory is short.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_request(bytes: usize) -> *mut u8 {
    STATE.with_borrow_mut(|State { request, replies, .. }| {
        (*request, *replies) = Default::default();
        if roomwalk::memory::reserve(request, bytes).is_err() {
            return std::ptr::null_mut();
        }
        request.resize(bytes, 0);
        request.as_mut_ptr()
    })
}

/// Runs the request: a JSON list of commands of this length, then the bytes that go with them.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_run(json_bytes: usize) {
    STATE.with_borrow_mut(|State { instance, request, replies: [json, bytes] }| {
        let (commands, attached) = request.split_at(json_bytes);
        *json = instance.run(commands, attached, bytes);
    });
}

/// The span of the replies' JSON for 0, and of their bytes for 1.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_reply(part: usize) -> *const usize {
    STATE.with_borrow(|state| span(&state.replies[part]))
}

/// The span of the player's samples: a block for each input, then the interleaved output.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_samples() -> *const usize {
    STATE.with_borrow_mut(|state| span(state.instance.player.samples()))
}

/// Renders a block. It does not allocate.
#[unsafe(no_mangle)]
extern "C" fn roomwalk_web_render() {
    STATE.with_borrow_mut(|state| state.instance.player.render());
}
