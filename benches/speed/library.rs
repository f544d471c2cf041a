//! The shipped C library, loaded as a game would load it.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

use roomwalk::ffi::{self, *};

/// Declares the functions that are used. Each signature is checked against the crate's own.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        struct Functions {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        const _: Functions = Functions { $($name: ffi::$name,)* };

        fn bind(library: &libloading::Library) -> Functions {
            // SAFETY: the constant above proves the signatures, and the library is never unloaded.
            unsafe {
                Functions { $($name: *library.get(stringify!($name).as_bytes()).expect("it is exported"),)* }
            }
        }
    };
}

type Handle = *mut RoomwalkEngine;

functions! {
    roomwalk_create(*const RoomwalkOutputSettings, *const RoomwalkSettings, *mut Handle) -> i32;
    roomwalk_destroy(Handle);
    roomwalk_reset(Handle) -> i32;
    roomwalk_room_from_files(*const *const c_char, u32, *const RoomwalkLoadOptions, *mut *mut RoomwalkRoom) -> i32;
    roomwalk_room_release(*mut RoomwalkRoom);
    roomwalk_set_room(Handle, u32, *const RoomwalkRoom) -> i32;
    roomwalk_add_room(Handle, *const RoomwalkRoom, *const RoomwalkPlacement, *mut u32) -> i32;
    roomwalk_add_door(Handle, *const RoomwalkDoor, f32, *mut u32) -> i32;
    roomwalk_set_door_openness(Handle, u32, f32) -> i32;
    roomwalk_set_listener(Handle, *const RoomwalkPose) -> i32;
    roomwalk_set_voice_limit(Handle, u32) -> i32;
    roomwalk_set_limiter(Handle, u32, f32) -> i32;
    roomwalk_add_source(Handle, *const RoomwalkSourceSettings, *mut u32) -> i32;
    roomwalk_set_source_position(Handle, u32, *const f32) -> i32;
    roomwalk_set_source_range(Handle, u32, f32, f32) -> i32;
    roomwalk_set_source_directivity(Handle, u32, f32) -> i32;
    roomwalk_set_source_radius(Handle, u32, f32) -> i32;
    roomwalk_set_source_air_absorption(Handle, u32, f32) -> i32;
    roomwalk_set_source_whole_occlusion(Handle, u32, f32) -> i32;
    roomwalk_set_source_occlusion_loss(Handle, u32, *const f32) -> i32;
    roomwalk_process_sources(Handle, *const RoomwalkInput, u32, *mut f32, u32, u32) -> i32;
}

static FUNCTIONS: LazyLock<Functions> = LazyLock::new(|| {
    let path = std::env::var_os("LIBRARY").map_or_else(build, PathBuf::from);
    // SAFETY: it is Roomwalk's library, which runs nothing as it loads.
    let library = unsafe { libloading::Library::new(path) }.expect("the library loads");
    bind(Box::leak(Box::new(library)))
});

/// Calls a function that must succeed.
macro_rules! call {
    ($name:ident($($argument:expr),*)) => {
        // SAFETY: handles live as long as their owners here, and all other pointers are borrowed
        // for the call, with the lengths that are passed beside them.
        assert_eq!(unsafe { (FUNCTIONS.$name)($($argument),*) }, ROOMWALK_OK, stringify!($name))
    };
}

fn build() -> PathBuf {
    let out = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dist");
    let built =
        Command::new(env!("CARGO")).args(["xtask", "dist", "c", "--out"]).arg(&out).status();
    assert!(built.is_ok_and(|status| status.success()), "`cargo xtask dist c` failed");
    out.join("c/lib/libroomwalk.so")
}

/// What the whole process has allocated.
pub fn allocated_bytes() -> f64 {
    LazyLock::force(&FUNCTIONS);
    // SAFETY: it takes no arguments, and only reads the allocator's counts.
    let counts = unsafe { libc::mallinfo2() };
    (counts.uordblks + counts.hblkhd) as f64
}

/// The `size` of one of the ABI's structs.
pub fn size<T>() -> u32 {
    size_of::<T>() as u32
}

pub struct Room(*mut RoomwalkRoom);

impl Room {
    pub fn load(file: &Path) -> Self {
        let name = CString::new(file.as_os_str().as_encoded_bytes()).expect("it is a path");
        let mut room = null_mut();
        call!(roomwalk_room_from_files(&name.as_ptr(), 1, null(), &mut room));
        Self(room)
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        // SAFETY: the handle is this one's own.
        unsafe { (FUNCTIONS.roomwalk_room_release)(self.0) }
    }
}

pub struct Engine(Handle);

impl Engine {
    pub fn new(output: &RoomwalkOutputSettings, settings: &RoomwalkSettings) -> Self {
        let mut engine = null_mut();
        call!(roomwalk_create(output, settings, &mut engine));
        Self(engine)
    }

    pub fn reset(&self) {
        call!(roomwalk_reset(self.0));
    }

    pub fn set_room(&self, id: RoomwalkRoomId, room: &Room) {
        call!(roomwalk_set_room(self.0, id, room.0));
    }

    /// A room of 4 m height whose walls reflect.
    pub fn add_room(
        &self,
        room: &Room,
        pose: RoomwalkPose,
        corners: &[[f32; 2]],
    ) -> RoomwalkRoomId {
        let placement = RoomwalkPlacement {
            size: size::<RoomwalkPlacement>(),
            pose,
            corners: corners.as_flattened().as_ptr(),
            corner_count: corners.len() as u32,
            floor: -1.5,
            ceiling: 2.5,
            reflects: 1,
            ..Default::default()
        };
        let mut id = 0;
        call!(roomwalk_add_room(self.0, room.0, &placement, &mut id));
        id
    }

    pub fn add_door(&self, door: &RoomwalkDoor) -> RoomwalkDoorId {
        let mut id = 0;
        call!(roomwalk_add_door(self.0, door, 1.0, &mut id));
        id
    }

    pub fn set_door_openness(&self, id: RoomwalkDoorId, openness: f32) {
        call!(roomwalk_set_door_openness(self.0, id, openness));
    }

    pub fn set_listener(&self, pose: &RoomwalkPose) {
        call!(roomwalk_set_listener(self.0, pose));
    }

    pub fn set_voice_limit(&self, voices: usize) {
        call!(roomwalk_set_voice_limit(self.0, voices as u32));
    }

    pub fn add_source(&self) -> RoomwalkSourceId {
        let mut id = 0;
        call!(roomwalk_add_source(self.0, null(), &mut id));
        id
    }

    pub fn set_source_position(&self, id: RoomwalkSourceId, position: [f32; 3]) {
        call!(roomwalk_set_source_position(self.0, id, position.as_ptr()));
    }

    pub fn set_far_distance(&self, id: RoomwalkSourceId, metres: f32) {
        call!(roomwalk_set_source_range(self.0, id, 0.0, metres));
    }

    /// Turns on every control that costs time.
    pub fn use_controls(&self, id: RoomwalkSourceId) {
        call!(roomwalk_set_source_directivity(self.0, id, 1.0));
        call!(roomwalk_set_source_radius(self.0, id, 1.0));
        call!(roomwalk_set_source_air_absorption(self.0, id, 1.0));
        call!(roomwalk_set_source_whole_occlusion(self.0, id, 0.5));
        call!(roomwalk_set_source_occlusion_loss(self.0, id, [6.0, 12.0, 24.0].as_ptr()));
        call!(roomwalk_set_limiter(self.0, 1, -1.0));
    }

    pub fn process(&self, inputs: &Inputs, output: &mut [f32]) {
        let (list, frames) = (&inputs.list, inputs.samples[0].len());
        let [count, channels, frames] =
            [list.len(), output.len() / frames, frames].map(|n| n as u32);
        call!(roomwalk_process_sources(
            self.0,
            list.as_ptr(),
            count,
            output.as_mut_ptr(),
            channels,
            frames
        ));
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // SAFETY: the handle is this one's own.
        unsafe { (FUNCTIONS.roomwalk_destroy)(self.0) }
    }
}

/// A block for each source, all of one length.
#[derive(Default)]
pub struct Inputs {
    samples: Vec<Vec<f32>>,
    list: Vec<RoomwalkInput>,
}

impl Inputs {
    pub fn push(&mut self, source: RoomwalkSourceId, samples: Vec<f32>) {
        assert!(self.samples.iter().all(|others| others.len() == samples.len()));
        self.list.push(RoomwalkInput { source, samples: samples.as_ptr() });
        self.samples.push(samples);
    }
}
