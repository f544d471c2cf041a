//! Turns what C callers pass into Rust's values, and back.

use std::ffi::CStr;
use std::path::PathBuf;

use libc::c_char;

use super::status::{NULL, Outcome, bad_argument};
use super::types::*;
use crate::{
    Axes, Boundary, Decay, DistanceBasis, FloorPlan, Format, Level, LoadOptions, Method,
    OutputKind, OutputSettings, PathKind, Placement, Plane, Pose, Quality, Settings, Space,
    WallBox, WallId, WallMaterial, memory,
};

// Each is in the order of its constants.
const AXES: [Axes; 4] = [Axes::Ambisonic, Axes::Unity, Axes::Godot, Axes::Unreal];
const OUTPUTS: [OutputKind; 7] = [
    OutputKind::Binaural,
    OutputKind::Ambix,
    OutputKind::Stereo,
    OutputKind::Quad,
    OutputKind::Surround51,
    OutputKind::Surround71,
    OutputKind::Surround714,
];
const QUALITIES: [Quality; 3] = [Quality::Balanced, Quality::Exact, Quality::Economy];
const METHODS: [Method; 2] = [Method::Refined, Method::Paper];
const BOUNDARIES: [Boundary; 3] = [Boundary::Zone, Boundary::Hold, Boundary::Free];
pub(super) const DISTANCE_BASES: [DistanceBasis; 4] = [
    DistanceBasis::Given,
    DistanceBasis::Stated,
    DistanceBasis::TimeOfFlight,
    DistanceBasis::Estimated,
];
pub(super) const PATH_KINDS: [PathKind; 5] = [
    PathKind::Direct,
    PathKind::Reflection,
    PathKind::MeasuredReflection,
    PathKind::Diffraction,
    PathKind::Transmission,
];

/// More than a room has walls.
const MAX_MATERIALS: usize = 2 * Level::MAX_CORNERS;
/// A size above this is not a struct's, but memory that was never set.
const MAX_STRUCT_BYTES: usize = 1024;

fn choice<T: Copy>(choices: &[T], value: u32, prefix: &str) -> Outcome<T> {
    let unknown = || {
        bad_argument(format!(
            "{value} is not one of this version's {prefix} constants; give one of them"
        ))
    };
    choices.get(value as usize).copied().ok_or_else(unknown)
}

pub(super) fn constant<T: PartialEq>(choices: &[T], value: T) -> u32 {
    choices.iter().position(|choice| *choice == value).unwrap_or(0) as u32
}

/// `None` for the zero that stands for the default.
pub(super) fn given<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

/// The same for a value that can really be zero, which a flag beside it says.
pub(super) fn given_or_flagged(value: f32, flag: u32) -> Option<f32> {
    (value != 0.0 || flag != 0).then_some(value)
}

/// # Safety
/// `pointer` is null, or valid for `count` items for `'a`.
pub(super) unsafe fn items<'a, T>(pointer: *const T, count: usize) -> Outcome<&'a [T]> {
    match (count, pointer.is_null()) {
        (0, _) => Ok(&[]),
        (_, true) => Err(NULL),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(bad_argument("a count is larger than any memory; check it"))
        }
        // SAFETY: it is not null, the size fits, and the caller vouches for the rest.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}

/// # Safety
/// `pointer` is null, or a string that ends in a zero.
pub(super) unsafe fn path(pointer: *const c_char) -> Outcome<PathBuf> {
    if pointer.is_null() {
        return Err(NULL);
    }
    // SAFETY: it is not null, and the caller vouches for the zero.
    let bytes = unsafe { CStr::from_ptr(pointer) }.to_bytes();
    memory::ensure(bytes.len())?;
    #[cfg(unix)]
    let path = Ok(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes));
    #[cfg(not(unix))]
    let path = str::from_utf8(bytes)
        .map_err(|_| bad_argument("the path is not UTF-8; convert it to that"));
    path.map(PathBuf::from)
}

/// The size that a caller's struct starts with, if it can be one.
///
/// # Safety
/// `pointer` is valid for a `u32`.
unsafe fn stated_size<T>(pointer: *const T) -> Option<usize> {
    // SAFETY: the caller vouches for it.
    let size = unsafe { pointer.cast::<u32>().read() } as usize;
    (size.is_multiple_of(align_of::<T>()) && (1..=MAX_STRUCT_BYTES).contains(&size)).then_some(size)
}

/// Reads a struct of this version, an older or a newer. What it lacks is zero, and null is all zero.
///
/// # Safety
/// `pointer` is null, or valid for the size that it starts with. Any bits are a valid `T`.
pub(super) unsafe fn read_struct<T: Default>(pointer: *const T) -> Outcome<T> {
    let mut value = T::default();
    if pointer.is_null() {
        return Ok(value);
    }
    let name = std::any::type_name::<T>().rsplit(':').next().unwrap_or_default();
    // SAFETY: it is not null, and starts with its size.
    let size = unsafe { stated_size(pointer) };
    let size = size.ok_or_else(|| {
        bad_argument(format!("the size of a {name} is not set; set it to sizeof({name})"))
    })?;
    // SAFETY: the caller vouches for that many bytes, and the structs have no padding.
    let bytes = unsafe { std::slice::from_raw_parts(pointer.cast::<u8>(), size) };
    let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
    if unknown.iter().any(|&byte| byte != 0) {
        return Err(bad_argument(format!(
            "a {name} sets fields that this library does not know; link a newer Roomwalk"
        )));
    }
    // SAFETY: at most the value's own size is written, and any bits are valid.
    unsafe { (&raw mut value).cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len()) };
    Ok(value)
}

/// Writes as much of a struct as the caller's has room for, and leaves its size. It does not allocate.
///
/// # Safety
/// `pointer` is null, or valid for the size that it starts with. `T` has no padding.
pub(super) unsafe fn write_struct<T>(pointer: *mut T, value: T) -> Outcome {
    const UNSET: &str =
        "the size of the struct to be filled is not set; set it to the struct's sizeof";
    if pointer.is_null() {
        return Err(NULL);
    }
    // SAFETY: it is not null, and starts with its size.
    let size = unsafe { stated_size(pointer) }
        .ok_or(crate::Error::fixed(crate::ErrorKind::InvalidArgument, UNSET))?;
    let (skipped, end) = (size_of::<u32>(), size.min(size_of::<T>()));
    // SAFETY: both structs have `end` bytes, which is at least the size field's.
    unsafe {
        let from = (&raw const value).cast::<u8>().add(skipped);
        pointer.cast::<u8>().add(skipped).copy_from_nonoverlapping(from, end - skipped);
    }
    Ok(())
}

impl From<RoomwalkPose> for Pose {
    fn from(RoomwalkPose { position, forward, up }: RoomwalkPose) -> Self {
        Self { position, forward, up }
    }
}

/// # Safety
/// As for [`read_struct`], and the HRTF is null or alive.
pub(super) unsafe fn output_settings(
    pointer: *const RoomwalkOutputSettings,
) -> Outcome<OutputSettings> {
    // SAFETY: the caller vouches for both pointers.
    let (output, hrtf) =
        unsafe { read_struct(pointer).map(|output| (output, output.hrtf.as_ref()))? };
    let default = OutputSettings::default();
    Ok(OutputSettings {
        sample_rate: given(output.sample_rate).unwrap_or(default.sample_rate),
        kind: choice(&OUTPUTS, output.kind, "ROOMWALK_OUTPUT_")?,
        order: given(output.order as usize).unwrap_or(default.order),
        quality: choice(&QUALITIES, output.quality, "ROOMWALK_QUALITY_")?,
        block_frames: given(output.block_frames as usize).unwrap_or(default.block_frames),
        hrtf: hrtf.map(|handle| handle.0.clone()),
    })
}

/// # Safety
/// As for [`read_struct`].
pub(super) unsafe fn settings(
    pointer: *const RoomwalkSettings,
    output: OutputSettings,
) -> Outcome<Settings> {
    // SAFETY: the caller vouches for it.
    let (settings, default) = (unsafe { read_struct(pointer) }?, Settings::default());
    let axes = choice(&AXES, settings.axes, "ROOMWALK_AXES_")?;
    Ok(Settings {
        output,
        space: given(settings.units_per_metre)
            .map_or(Ok(Space::new(axes)), |unit| Space::with_unit(axes, unit))?,
        max_sources: given(settings.max_sources as usize).unwrap_or(default.max_sources),
        max_rooms: given(settings.max_rooms as usize).unwrap_or(default.max_rooms),
        max_doors: given(settings.max_doors as usize).unwrap_or(default.max_doors),
        max_groups: given(settings.max_groups as usize).unwrap_or(default.max_groups),
        max_reflections: given(settings.max_reflections as usize)
            .unwrap_or(default.max_reflections),
        smoothing_seconds: given(settings.smoothing_seconds).unwrap_or(default.smoothing_seconds),
    })
}

/// # Safety
/// As for [`read_struct`].
pub(super) unsafe fn decay(pointer: *const RoomwalkDecay) -> Outcome<Decay> {
    if pointer.is_null() {
        return Err(NULL);
    }
    // SAFETY: the caller vouches for it.
    let stated = unsafe { read_struct(pointer) }?;
    let decay = Decay::new(stated.seconds);
    let decay = given(stated.bass_seconds).map_or(decay, |seconds| decay.bass(seconds));
    let decay = given(stated.treble_seconds).map_or(decay, |seconds| decay.treble(seconds));
    Ok(given(stated.volume).map_or(decay, |volume| decay.volume(volume)))
}

/// # Safety
/// As for [`read_struct`].
pub(super) unsafe fn load_options(pointer: *const RoomwalkLoadOptions) -> Outcome<LoadOptions> {
    // SAFETY: the caller vouches for it.
    let options = unsafe { read_struct(pointer) }?;
    Ok(LoadOptions {
        flip_z: options.flip_z != 0,
        format: choice(&Format::ALL, options.format, "ROOMWALK_FORMAT_")?,
        measurement: options.measurement as usize,
        source_distance: given(options.source_distance),
        method: choice(&METHODS, options.method, "ROOMWALK_METHOD_")?,
        max_events: given(options.max_events as usize),
    })
}

/// # Safety
/// As for [`read_struct`], and the planes, corners and materials are as many as it says.
pub(super) unsafe fn placement(pointer: *const RoomwalkPlacement) -> Outcome<Placement> {
    // SAFETY: the caller vouches for it.
    let placement = unsafe { read_struct(pointer) }?;
    if placement.reserved != 0 {
        return Err(bad_argument(
            "the reserved field of a RoomwalkPlacement is set; zero the struct before filling it",
        ));
    }
    // SAFETY: the caller vouches for all three arrays.
    let (planes, corners, materials) = unsafe {
        (
            items(placement.planes, placement.plane_count as usize)?,
            items(placement.corners.cast::<[f32; 2]>(), placement.corner_count as usize)?,
            materials(placement.materials, placement.material_count as usize)?,
        )
    };
    let floor_plan = match corners {
        [] => None,
        _ => Some(FloorPlan {
            pose: placement.plan_pose.into(),
            corners: memory::copy(corners)?,
            floor: placement.floor,
            ceiling: placement.ceiling,
        }),
    };
    Ok(Placement {
        pose: placement.pose.into(),
        boundary: choice(&BOUNDARIES, placement.boundary, "ROOMWALK_BOUNDARY_")?,
        blend_distance: given(placement.blend_distance),
        gain_db: placement.gain_db,
        wall_box: given(placement.box_size)
            .map(|size| WallBox { pose: placement.box_pose.into(), size }),
        planes: planes
            .iter()
            .map(|&RoomwalkPlane { normal, distance }| Plane { normal, distance })
            .collect(),
        keep_estimated_walls: placement.keep_estimated_walls != 0,
        floor_plan,
        reflects: placement.reflects != 0,
        materials,
        transmission_db: given_or_flagged(placement.transmission_db, placement.has_transmission),
    })
}

/// Reads an array whose elements are as far apart as their size says, so that they can grow.
///
/// # Safety
/// `pointer` is null, or valid for `count` structs, each as for [`read_struct`].
unsafe fn materials(
    mut pointer: *const RoomwalkWallMaterial,
    count: usize,
) -> Outcome<Vec<WallMaterial>> {
    if count == 0 {
        return Ok(Vec::new());
    } else if pointer.is_null() {
        return Err(NULL);
    } else if count > MAX_MATERIALS {
        return Err(bad_argument(format!(
            "a placement has {count} materials, which is more than a room has walls; give one a wall"
        )));
    }
    let mut materials = Vec::new();
    memory::reserve(&mut materials, count)?;
    for _ in 0..count {
        // SAFETY: it is one of the `count` structs, since each starts where the one before ends.
        let material = unsafe { read_struct(pointer) }?;
        pointer = pointer.wrapping_byte_add(material.size as usize);
        let index = material.index as usize;
        let walls = [WallId::Side(index), WallId::Floor, WallId::Ceiling, WallId::Plane(index)];
        materials.push(WallMaterial {
            absorption: given_or_flagged(material.absorption, material.has_absorption),
            is_open: material.is_open != 0,
            transmission_db: given_or_flagged(material.transmission_db, material.has_transmission),
            ..WallMaterial::new(choice(&walls, material.wall, "ROOMWALK_WALL_")?)
        });
    }
    Ok(materials)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_placement_ends_without_padding() {
        let end = std::mem::offset_of!(RoomwalkPlacement, has_transmission) + size_of::<u32>();
        assert_eq!(end, size_of::<RoomwalkPlacement>());
    }
}
