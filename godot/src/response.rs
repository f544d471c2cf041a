//! The resource that holds a room response, and its analysis.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use godot::prelude::*;
use roomwalk::host::Task;
use roomwalk::{Format, LoadOptions, Method, Preset, Result, Room, memory};

use crate::problem::{choice, invalid, is_editor, sentence};
use crate::registry::Registry;
use crate::space::Geometry;

/// Those that are being analysed.
pub static RESPONSES: Registry<RoomwalkResponse> = Registry::new();

/// What the importers write. Resources hold a file as it was and the user's options, and nothing
/// that was computed, so that they open in every later release. 0, the default, is the same layout.
pub const STORAGE_VERSION: i32 = 1;

/// Scenes and import settings store places in this list, so it only ever grows at the end.
const METHODS: [Method; 2] = [Method::Refined, Method::Paper];

/// A room: an impulse response, Ambisonic or ordinary, or a preset that needs no file.
///
/// Copy the file into the project, and the editor imports it as this resource. Or make a new one
/// and choose its preset. Give it to a
/// RoomwalkRoom3D to hear it. It is analysed on a worker thread when it is first used, and again
/// whenever a property changes. All rooms that share the resource share that analysis.
///
/// Places are in metres from the microphone, whose front is -Z.
#[derive(GodotClass)]
#[class(init, tool, base = Resource)]
pub struct RoomwalkResponse {
    /// What the analysis found and what it warns of, as text. Reading it starts the analysis.
    #[var(get, no_set, hint = MULTILINE_TEXT, usage_flags = [EDITOR, READ_ONLY])]
    report: PhantomVar<GString>,
    /// What the file's channels are. Auto takes that from the header, or else from the signal.
    #[export(enum = (Auto, AmbiX, FuMa, N3D, FuMa_SN3D, A_Format, Mono, Stereo, True_Stereo, Speakers))]
    format: i32,
    /// From the microphone to the loudspeaker during the measurement. 0 finds it in the response.
    #[export(range = (0.0, 50.0, 0.01, or_greater, suffix = "m"))]
    source_distance: f32,
    /// Which measurement of a SOFA file, from 0.
    #[export(range = (0.0, 100.0, 1.0, or_greater))]
    measurement: u32,
    /// Roomwalk's own analysis, or that of Müller and Zotter's paper.
    #[export(enum = (Refined, Paper))]
    method: i32,
    /// The most sound events to find, the direct sound included. 0 leaves it to the method.
    #[export(range = (0.0, 256.0, 1.0))]
    max_events: u32,
    /// Swaps up and down, for an Ambisonic response whose Z channel is inverted.
    #[export]
    flip_z: bool,
    /// The room that is generated while there is no file: a preset's name, or decay times in
    /// seconds such as "decay:1.8" or "decay:1.8,2.2,1.0" (middle, bass, treble).
    #[var(hint = ENUM_SUGGESTION, hint_string = preset_names(), usage_flags = [STORAGE, EDITOR])]
    preset: GString,
    /// The contents of the file. Set it to load a response while the game runs.
    #[var(set, usage_flags = [STORAGE])]
    data: PackedByteArray,
    /// The layout in which the importer stored this resource. Leave it as it is.
    #[var(usage_flags = [STORAGE])]
    pub storage_version: i32,
    /// The file that it stands in for, until it is given contents.
    pub lost_file: Option<String>,
    data_revision: u64,
    running: Option<(Recipe, Task<Room>)>,
    latest: Option<(Recipe, Analysis)>,
    base: Base<Resource>,
}

/// All that an analysis depends on.
type Recipe = (u64, [i32; 3], [u32; 5]);

/// How an analysis ended.
#[derive(Clone)]
pub struct Analysis {
    /// Differs for any two.
    pub revision: u64,
    pub room: Result<Room>,
}

#[godot_api]
impl RoomwalkResponse {
    /// Takes the convention from the header, or else from the signal.
    #[constant]
    const FORMAT_AUTO: i32 = 0;
    /// ACN order (W, Y, Z, X) with SN3D gains.
    #[constant]
    const FORMAT_AMBIX: i32 = 1;
    /// Furse-Malham order (W, X, Y, Z), with W 3 dB down.
    #[constant]
    const FORMAT_FUMA: i32 = 2;
    /// ACN order with N3D gains.
    #[constant]
    const FORMAT_N3D: i32 = 3;
    /// Furse-Malham order with SN3D gains.
    #[constant]
    const FORMAT_FUMA_SN3D: i32 = 4;
    /// The four capsules of a tetrahedral microphone.
    #[constant]
    const FORMAT_A_FORMAT: i32 = 5;
    /// An ordinary response of one channel.
    #[constant]
    const FORMAT_MONO: i32 = 6;
    /// An ordinary response of two channels.
    #[constant]
    const FORMAT_STEREO: i32 = 7;
    /// LL, LR, RL, RR.
    #[constant]
    const FORMAT_TRUE_STEREO: i32 = 8;
    /// One channel for each loudspeaker.
    #[constant]
    const FORMAT_SPEAKERS: i32 = 9;
    /// Roomwalk's own analysis.
    #[constant]
    const METHOD_REFINED: i32 = 0;
    /// The analysis of Müller and Zotter's paper.
    #[constant]
    const METHOD_PAPER: i32 = 1;

    /// Emitted when an analysis has succeeded.
    #[signal]
    fn analyzed();

    /// Emitted when the response cannot be used. The reason names the remedy.
    #[signal]
    fn analysis_failed(reason: GString);

    /// Starts the analysis, unless it has been done or is running, and returns at once. Call it on
    /// a loading screen, and the room is ready sooner.
    #[func]
    fn analyze(&mut self) {
        self.analysis();
    }

    /// Whether the analysis has succeeded. Until then the methods that return its findings return
    /// nothing.
    #[func]
    fn is_analyzed(&self) -> bool {
        self.room().is_some()
    }

    /// Why the analysis failed, or an empty string.
    #[func]
    fn get_error(&self) -> GString {
        let error = self.current().and_then(|analysis| analysis.room.as_ref().err());
        GString::from(&error.map(ToString::to_string).unwrap_or_default())
    }

    /// What had to be guessed or looks wrong, each with its remedy.
    #[func]
    fn get_warnings(&self) -> PackedStringArray {
        self.warnings().iter().map(GString::from).collect()
    }

    /// Where the loudspeaker stood.
    #[func]
    fn get_source_position(&self) -> Vector3 {
        self.geometry().loudspeaker
    }

    /// The places that the early reflections seem to come from.
    #[func]
    fn get_image_sources(&self) -> PackedVector3Array {
        self.geometry().image_sources.iter().map(|&(place, _)| place).collect()
    }

    /// The estimated walls. Their normals point into the room.
    #[func]
    fn get_walls(&self) -> Array<Plane> {
        self.geometry().walls.into_iter().collect()
    }

    #[func]
    pub fn set_data(&mut self, data: PackedByteArray) {
        self.lost_file.take_if(|_| !data.is_empty());
        (self.data, self.data_revision) = (data, next_revision());
    }

    #[func]
    fn get_report(&self) -> GString {
        if self.data.is_empty() && self.preset.is_empty() && self.lost_file.is_none() {
            return GString::new();
        }
        GString::from(&match self.current().map(|analysis| &analysis.room) {
            None => {
                self.base().clone().call_deferred("analyze", &[]);
                "Analysing…".into()
            }
            Some(Ok(room)) => describe(room),
            Some(Err(error)) => sentence(&error.to_string()),
        })
    }
}

impl RoomwalkResponse {
    /// The analysis of the properties as they are, once it is there. It is started if need be.
    pub fn analysis(&mut self) -> Option<Analysis> {
        if !self.is_busy() && self.current().is_none() {
            self.start();
        }
        self.current().cloned()
    }

    /// Takes the result of an analysis that has ended, and says whether one is still running.
    pub fn is_busy(&mut self) -> bool {
        let ended = self.running.as_ref().and_then(|(recipe, task)| Some((*recipe, task.poll()?)));
        match ended {
            Some((recipe, room)) if recipe == self.recipe() => self.finish(room),
            Some(_) => self.start(),
            None => {}
        }
        self.running.is_some()
    }

    pub fn options(&self) -> Result<LoadOptions> {
        check_version(self.storage_version)?;
        let mut options = LoadOptions::default();
        options.format = choice("format", self.format, &Format::ALL)?;
        options.method = choice("method", self.method, &METHODS)?;
        options.source_distance = Some(self.source_distance).filter(|&metres| metres != 0.0);
        options.measurement = self.measurement as usize;
        options.max_events = Some(self.max_events as usize).filter(|&count| count != 0);
        options.flip_z = self.flip_z;
        Ok(options)
    }

    /// The name of the room that is generated, if it has no file.
    pub fn generated_room(&self) -> Option<String> {
        let name =
            Some(self.preset.to_string()).filter(|it| !it.is_empty() && self.data.is_empty())?;
        Some(if name.contains(':') { name } else { format!("preset:{name}") })
    }

    pub fn warnings(&self) -> &[String] {
        self.room().map_or(&[], Room::warnings)
    }

    fn start(&mut self) {
        const EMPTY: &str = "the response is empty; use a file that the editor has imported, choose a preset, or set its data";
        let (options, bytes) = (self.options(), memory::copy(self.data.as_slice()));
        let empty = self.lost_file.as_deref().map_or(invalid(EMPTY), lost);
        let generated = self.generated_room();
        let task = Task::spawn(move || match generated {
            Some(name) => Room::from_bytes(&[name.as_bytes()], &options?),
            None => Room::from_bytes(
                &[Some(&bytes?[..]).filter(|it| !it.is_empty()).ok_or(empty)?],
                &options?,
            ),
        });
        self.running = Some((self.recipe(), task));
        RESPONSES.add(self.base().instance_id());
    }

    fn finish(&mut self, room: Result<Room>) {
        let mut this = self.base().clone();
        match &room {
            Ok(_) => this.call_deferred("emit_signal", vslice!["analyzed"]),
            Err(error) => {
                this.call_deferred("emit_signal", vslice!["analysis_failed", error.to_string()])
            }
        };
        if is_editor() {
            this.call_deferred("notify_property_list_changed", &[]);
        }
        self.running = None;
        self.latest = Some((self.recipe(), Analysis { revision: next_revision(), room }));
    }

    fn recipe(&self) -> Recipe {
        (
            self.data_revision,
            [self.storage_version, self.format, self.method],
            [
                self.source_distance.to_bits(),
                self.measurement,
                self.max_events,
                self.flip_z.into(),
                self.preset.hash_u32(),
            ],
        )
    }

    fn current(&self) -> Option<&Analysis> {
        let (recipe, analysis) = self.latest.as_ref()?;
        (*recipe == self.recipe()).then_some(analysis)
    }

    fn room(&self) -> Option<&Room> {
        self.current()?.room.as_ref().ok()
    }

    fn geometry(&self) -> Geometry {
        self.room().map(Geometry::of).unwrap_or_default()
    }
}

fn preset_names() -> GString {
    GString::from(&Preset::ALL.iter().map(|preset| preset.name()).collect::<Vec<_>>().join(","))
}

pub fn next_revision() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(1);
    COUNT.fetch_add(1, Relaxed)
}

pub fn lost(file: &str) -> roomwalk::Error {
    invalid(format!(
        "{file} is missing, or could not be imported; restore it and click Reimport, or choose another file"
    ))
}

pub fn check_version(version: i32) -> Result<()> {
    const NEWER: &str =
        "a later Roomwalk stored this resource; update the add-on, or import the file again";
    if version <= STORAGE_VERSION { Ok(()) } else { Err(invalid(NEWER)) }
}

fn describe(room: &Room) -> String {
    let geometry = Geometry::of(room);
    let facts = format!(
        "{}, order {}, {} Hz, {:.1} s.\nSource at {:.1} m, {} reflections, {} walls.",
        room.format().label(),
        room.order(),
        room.sample_rate(),
        room.seconds(),
        room.source_distance(),
        geometry.image_sources.len(),
        geometry.walls.len(),
    );
    let warnings = room.warnings().iter().map(|warning| format!("\n\n{}", sentence(warning)));
    warnings.fold(facts, |text, warning| text + &warning)
}
