//! The node that plays a stream from its place.

use godot::classes::node::InternalMode;
use godot::classes::notify::Node3DNotification;
use godot::classes::{AudioStream, AudioStreamPlayback, AudioStreamPlayer};
use godot::global::{db_to_linear, linear_to_db};
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyHintInfo, PropertyInfo, PropertyUsageFlags};
use roomwalk::{Result, host};

use super::controls::with_controls;
use super::path_view::PathView;
use crate::buses::voice::{Claim, Voice};
use crate::buses::{Route, Routes, Stages};
use crate::listener;
use crate::problem::{Problem, as_lines, invalid, is_editor, node_name, refresh_warnings};
use crate::registry::Registry;
use crate::space::gain;

/// The start of the names under which a player shows its stream's parameters.
const PARAMETERS: &str = "parameters/";
/// A source fades out over this last share of its greatest distance.
const FADE_SHARE: f32 = 0.2;
/// It keeps its voice up to this many times that distance, so that it has faded out by then.
const RELEASE_REACH: f32 = 1.1;

/// Those that play, and in the editor all.
static SOURCES: Registry<RoomwalkSource3D> = Registry::new();

/// Call it every frame.
pub fn tick_sources(
    routes: &Routes,
    head: Transform3D,
    claims: &mut Vec<Claim>,
    paths: &mut PathView,
) {
    SOURCES.retain(|mut source| {
        let mut source = source.bind_mut();
        let is_kept = source.tick(routes, head);
        claims.extend(source.claim);
        if let Some(voiced) =
            source.voice.as_ref().and_then(Voice::source).filter(|_| source.show_paths)
        {
            paths.add(voiced);
        }
        is_kept
    });
}

with_controls! {
/// Plays a stream from its place, in the measured rooms around it.
///
/// It is used like an AudioStreamPlayer3D, but direction, distance and room all come from an
/// AudioEffectRoomwalk, by the laws of real sound. The stream is mixed down to mono. Its
/// reverberation rings on after it has been stopped or freed. Without the effect it is only panned
/// and attenuated, and in the editor it plays like a plain AudioStreamPlayer.
///
/// The 256 that are most audible sound at once. Each borrows an audio bus that the add-on appends
/// to the game's.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct RoomwalkSource3D {
    /// The stream to play. Setting it stops what is playing.
    #[export]
    #[var(get, set)]
    stream: PhantomVar<Option<Gd<AudioStream>>>,
    /// The level before distance. The direct sound falls by 6 dB whenever the distance doubles.
    #[export(range = (-80.0, 80.0, 0.1, suffix = "dB"))]
    volume_db: f32,
    /// The same level as a factor.
    #[var(get, set)]
    volume_linear: PhantomVar<f32>,
    /// The stream's speed and pitch, as a factor.
    #[export(range = (0.01, 4.0, 0.01, or_greater))]
    #[var(get, set)]
    pitch_scale: PhantomVar<f32>,
    /// Whether it is playing, or about to. Setting it calls `play` or `stop`.
    #[var(get = is_playing, set, usage_flags = [EDITOR])]
    playing: PhantomVar<bool>,
    /// Plays when the node has entered the tree, and the rooms of its bus have been loaded.
    #[export]
    autoplay: bool,
    /// Holds the stream where it is.
    #[var(get, set, usage_flags = [EDITOR])]
    stream_paused: PhantomVar<bool>,
    /// It grows no louder within this distance.
    #[export(range = (0.0, 100.0, 0.01, or_greater, suffix = "m"))]
    near_distance: f32,
    /// Beyond this distance the source is silent, and holds no voice. It fades out over the last
    /// fifth. 0 is no limit.
    #[export(range = (0.0, 4096.0, 0.01, or_greater, suffix = "m"))]
    max_distance: f32,
    /// How many calls of `play` can sound at once. One more cuts off the oldest.
    #[export(range = (1.0, 128.0, 1.0))]
    #[var(get, set)]
    max_polyphony: PhantomVar<i32>,
    /// The bus whose fader, mute and solo act on it. The first AudioEffectRoomwalk that the bus
    /// leads to renders it, or else the first of all. If it is empty, it is that effect's bus.
    #[export]
    bus: StringName,
    /// Delays the sound by its time of flight, so that movement bends its pitch.
    #[export]
    doppler: bool,
    /// Keeps the colour of the measuring loudspeaker out of the direct sound.
    #[export]
    neutral_direct_sound: bool,

    /// Godot's own player does the playing, and this node only chooses its bus and its volume.
    #[init(val = add_player(base.to_init_gd()))]
    player: Gd<AudioStreamPlayer>,
    claim: Option<Claim>,
    voice: Option<Voice>,
    /// Calls of `play` that wait for the end of the frame, when the node has its final place.
    starts: Vec<f32>,
    awaits_autoplay: bool,
    problem: Problem,
    warnings: Vec<String>,
    base: Base<Node3D>,
}
}

fn add_player(mut source: Gd<Node3D>) -> Gd<AudioStreamPlayer> {
    let mut player = AudioStreamPlayer::new_alloc();
    source.add_child_ex(&player).internal(InternalMode::FRONT).done();
    player.connect("finished", &source.callable("emit_signal").bind(vslice!["finished"]));
    player
}

#[godot_api]
impl INode3D for RoomwalkSource3D {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.awaits_autoplay = self.autoplay && !is_editor();
            SOURCES.add(self.base().instance_id());
        }
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        Stages::suggest_all(property);
    }

    fn on_get_property_list(&mut self) -> Vec<PropertyInfo> {
        let listed = self.player.is_instance_valid().then(|| self.player.get_property_list());
        let listed = listed.unwrap_or_default();
        listed.iter_shared().filter_map(|property| stream_parameter(&property)).collect()
    }

    fn on_get(&self, property: StringName) -> Option<Variant> {
        property.begins_with(PARAMETERS).then(|| self.player.get(&property))
    }

    fn on_set(&mut self, property: StringName, value: Variant) -> bool {
        property.begins_with(PARAMETERS).then(|| self.player.set(&property, &value)).is_some()
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        as_lines(&self.find_warnings(&Routes::read()))
    }
}

#[godot_api]
impl RoomwalkSource3D {
    /// Emitted when the stream has played to its end. The node can be freed: the room rings on.
    #[signal]
    fn finished();

    /// Plays the stream from a time in seconds. It starts at the end of this frame, so the node
    /// can still be moved. While the node is paused or disabled, it waits.
    #[func]
    fn play(&mut self, #[opt(default = 0.0)] from_position: f32) {
        if !self.base().is_inside_tree() {
            godot_error!("{}: add it to the scene tree before it plays", node_name(&self.base()));
        } else if self.player.get_stream().is_some() {
            self.awaits_autoplay = false;
            if !self.can_start() {
                self.starts.clear();
            }
            self.starts.push(from_position);
            SOURCES.add(self.base().instance_id());
        }
    }

    /// Stops the stream. The room rings on.
    #[func]
    fn stop(&mut self) {
        self.awaits_autoplay = false;
        self.starts.clear();
        self.player.stop();
    }

    /// Goes on from a time in seconds, if it is playing.
    #[func]
    fn seek(&mut self, to_position: f32) {
        if self.is_playing() {
            self.stop();
            self.play(to_position);
        }
    }

    /// How far the latest `play` has got, in seconds.
    #[func]
    fn get_playback_position(&self) -> f32 {
        self.starts.last().copied().unwrap_or_else(|| self.player.clone().get_playback_position())
    }

    /// Whether `get_stream_playback` has anything to return.
    #[func]
    fn has_stream_playback(&self) -> bool {
        self.is_about_to_play() || self.player.has_stream_playback()
    }

    /// The playback of the latest `play`, for streams that scripts drive, such as an
    /// AudioStreamGenerator. If that has not started yet, it starts now.
    #[func]
    fn get_stream_playback(&mut self) -> Option<Gd<AudioStreamPlayback>> {
        self.start_now();
        self.player.get_stream_playback()
    }

    #[func]
    fn is_playing(&self) -> bool {
        self.is_about_to_play() || self.player.is_playing()
    }

    #[func]
    fn set_playing(&mut self, is_playing: bool) {
        if is_playing { self.play(0.0) } else { self.stop() }
    }

    #[func]
    fn get_stream(&self) -> Option<Gd<AudioStream>> {
        self.player.get_stream()
    }

    #[func]
    fn set_stream(&mut self, stream: Option<Gd<AudioStream>>) {
        self.starts.clear();
        self.player.set_stream(stream.as_ref());
        self.base_mut().notify_property_list_changed();
    }

    #[func]
    fn get_volume_linear(&self) -> f32 {
        db_to_linear(self.volume_db.into()) as f32
    }

    #[func]
    fn set_volume_linear(&mut self, factor: f32) {
        self.volume_db = linear_to_db(factor.into()) as f32;
    }

    #[func]
    fn get_pitch_scale(&self) -> f32 {
        self.player.get_pitch_scale()
    }

    #[func]
    fn set_pitch_scale(&mut self, factor: f32) {
        self.player.set_pitch_scale(factor);
    }

    #[func]
    fn get_stream_paused(&self) -> bool {
        self.player.get_stream_paused()
    }

    #[func]
    fn set_stream_paused(&mut self, is_paused: bool) {
        if is_paused {
            self.start_now();
        }
        self.player.set_stream_paused(is_paused);
    }

    #[func]
    fn get_max_polyphony(&self) -> i32 {
        self.player.get_max_polyphony()
    }

    #[func]
    fn set_max_polyphony(&mut self, count: i32) {
        self.player.set_max_polyphony(count);
    }
}

impl RoomwalkSource3D {
    /// Call it every frame for as long as it returns true.
    fn tick(&mut self, routes: &Routes, head: Transform3D) -> bool {
        let mut this = self.base().clone();
        if !this.is_inside_tree() || !(is_editor() || self.has_stream_playback()) {
            (self.awaits_autoplay, self.claim) = (false, None);
            self.fall_silent();
            return false;
        }
        if is_editor() {
            let warnings = self.find_warnings(routes);
            refresh_warnings(&mut this, &mut self.warnings, warnings);
            self.preview();
            return true;
        }
        let route = self.route(routes);
        if self.awaits_autoplay && !route.is_loading {
            self.play(0.0);
        }
        let awaits_engine = route.is_loading && route.live.is_none();
        let may_start = self.can_start() && !(awaits_engine || self.awaits_autoplay);
        self.sound(&route, head, may_start);
        true
    }

    fn is_about_to_play(&self) -> bool {
        !self.starts.is_empty() || (self.awaits_autoplay && self.player.get_stream().is_some())
    }

    fn can_start(&self) -> bool {
        is_editor() || self.base().can_process()
    }

    fn start_now(&mut self) {
        if self.awaits_autoplay {
            self.play(0.0);
        }
        if self.starts.is_empty() || !self.base().is_inside_tree() {
            return;
        }
        if is_editor() {
            return self.preview();
        }
        let route = self.route(&Routes::read());
        self.sound(&route, listener::find().unwrap_or_default().pose, true);
        if !self.can_start() {
            self.player.set_stream_paused(true);
        }
    }

    fn route(&mut self, routes: &Routes) -> Route {
        let bus = self.bus.clone();
        let _open_to_scripts = self.base_mut();
        routes.route(&bus, false)
    }

    /// The editor would save the buses of voices with the project's.
    fn preview(&mut self) {
        let bus = self.bus.clone();
        self.send_player(&bus, self.volume_db);
        self.start_player();
    }

    /// Sends the player where it belongs, and starts what is waiting if it may.
    fn sound(&mut self, route: &Route, head: Transform3D, may_start: bool) {
        let is_starting = may_start && !self.starts.is_empty();
        let steered =
            self.hold_voice(route, head.origin, is_starting).and_then(|()| self.steer(route, head));
        match self.voice.as_ref().map(|voice| voice.bus().clone()) {
            Some(bus) => self.send_player(&bus, self.volume_db),
            None => self.fall_silent(),
        }
        let this = self.base().clone();
        self.problem.update(steered.err().as_ref(), || node_name(&this));
        if is_starting {
            self.start_player();
        }
    }

    /// Takes a voice or gives it up. Without one the stream runs on in silence, and so comes back at
    /// the right point.
    fn hold_voice(&mut self, route: &Route, head: Vector3, is_starting: bool) -> Result<()> {
        let (voice, distance) =
            (self.voice.take(), self.base().get_global_position().distance_to(head));
        self.claim = None;
        if self.volume_db.is_nan() {
            return Err(invalid("the volume is not a number; volume_linear must not be negative"));
        }
        let is_sounding = is_starting || self.player.is_playing();
        let reach = self.reach() * if voice.is_some() { RELEASE_REACH } else { 1.0 };
        if distance >= reach || !(is_sounding || voice.is_some()) {
            return Ok(());
        }
        let level = f32::from(is_sounding)
            * gain(self.volume_db)
            * route.audibility
            * self.distance_gain(distance);
        let claim = Claim::new(self.base().instance_id(), self.priority, level, voice.is_some());
        self.claim = Some(claim);
        let taken = || Voice::keep_or_take(voice, route, !is_starting);
        let Some(mut voice) = claim.wins().then(taken).flatten() else { return Ok(()) };
        let (has_doppler, open_to_scripts) = (self.doppler, self.base_mut());
        let connected = voice.connect(route, has_doppler);
        drop(open_to_scripts);
        self.voice = Some(voice);
        connected
    }

    fn reach(&self) -> f32 {
        if self.max_distance > 0.0 { self.max_distance } else { f32::INFINITY }
    }

    fn range_fade(&self, distance: f32) -> f32 {
        ((1.0 - distance / self.reach()) / FADE_SHARE).clamp(0.0, 1.0)
    }

    fn distance_gain(&self, distance: f32) -> f32 {
        let near = self.near_distance.max(self.radius).max(f32::from(self.attached_to_listener));
        self.range_fade(distance) * host::distance_gain(distance, near, f32::INFINITY)
    }

    /// A value that is refused holds up none of the others.
    fn steer(&self, route: &Route, head: Transform3D) -> Result<()> {
        let Some(voice) = self.voice.as_ref().filter(|_| self.base().is_inside_tree()) else {
            return Ok(());
        };
        let (node, controls) = (self.base().get_global_transform(), self.controls());
        let (offset, right) = (node.origin - head.origin, head.basis.col_a().normalized_or_zero());
        let steered = voice.source().map_or(Ok(()), |source @ (engine, id)| {
            [
                controls.place(source, node, head),
                controls.apply(source, route, 0.0),
                engine.set_source_neutral(id, self.neutral_direct_sound),
                engine.set_source_range(id, self.near_distance, None),
                engine.set_source_gain(id, self.range_fade(offset.length())),
            ]
            .into_iter()
            .collect()
        });
        let level = Some(gain(self.direct_db) * self.distance_gain(offset.length()))
            .filter(|it| it.is_finite());
        voice.open(
            host::pan(offset.dot(right), offset.length()).map(|side| side * level.unwrap_or(0.0)),
        );
        steered
    }

    fn send_player(&mut self, bus: &StringName, volume_db: f32) {
        if self.player.get_bus() != *bus || !self.starts.is_empty() {
            self.player.set_bus(bus);
        }
        if self.player.get_volume_db() != volume_db && !volume_db.is_nan() {
            self.player.set_volume_db(volume_db);
        }
    }

    fn start_player(&mut self) {
        for from_position in std::mem::take(&mut self.starts) {
            self.player.play_ex().from_position(from_position).done();
        }
    }

    /// A player that left the tree goes on when it returns, and by then its voice is another's.
    fn fall_silent(&mut self) {
        self.voice = None;
        if self.player.get_volume_db() != f32::NEG_INFINITY {
            self.player.set_volume_db(f32::NEG_INFINITY);
            self.player.set_bus("Master");
        }
    }

    fn find_warnings(&self, routes: &Routes) -> Vec<String> {
        const NO_STREAM: &str = "There is no stream. Drag a sound to the Stream property.";
        let no_stream = self.player.get_stream().is_none().then(|| NO_STREAM.into());
        no_stream.into_iter().chain(routes.warning(&self.bus)).collect()
    }
}

/// An entry of a player's property list, if it is a parameter of its stream.
fn stream_parameter(property: &VarDictionary) -> Option<PropertyInfo> {
    let field = |key: &str| property.get_or_nil(key);
    let name = field("name").stringify();
    name.begins_with(PARAMETERS).then(|| PropertyInfo {
        variant_type: field("type").try_to().unwrap_or(VariantType::NIL),
        class_name: StringName::default(),
        property_name: StringName::from(&name),
        hint_info: PropertyHintInfo {
            // Later versions of Godot have hints that 4.3 does not know.
            hint: field("hint").try_to().unwrap_or(PropertyHint::NONE),
            hint_string: field("hint_string").stringify(),
        },
        usage: field("usage").try_to().unwrap_or(PropertyUsageFlags::DEFAULT),
    })
}
