//! Plays Godot's own `AudioStreamPlayer3D`s through Roomwalk.
//!
//! A player tells the audio server its bus once in each physics frame. We move that step of every
//! player to the end of the frame, and lend it a voice's bus for just that moment. So scripts see
//! the game's own values, and Godot still applies volume, distance, filters and Doppler itself.

use std::collections::BTreeMap;

use godot::classes::audio_stream_player_3d::AttenuationModel;
use godot::classes::{Area3D, AudioStreamPlayer3D, PhysicsPointQueryParameters3D};
use godot::prelude::*;
use roomwalk::{Engine, Result, SourceId};

use super::controls::{Controls, RoomwalkControls};
use super::converter::Conversion;
use super::path_view::PathView;
use crate::buses::voice::{Claim, Voice};
use crate::buses::{Route, Routes, is_helper};
use crate::listener::Listener;
use crate::problem::{Problem, node_name};
use crate::registry::Registry;

/// The physics priority of a converted player. Buses are lent just before it, and taken back after.
pub const PLAYER_PRIORITY: i32 = i32::MAX - 1;
/// The highest distance gain that an engine takes.
const MAX_GAIN: f32 = 1000.0;

/// The players in the tree that are not converted.
static PLAIN: Registry<AudioStreamPlayer3D> = Registry::new();

pub fn note_player(node: &Gd<Node>) {
    if node.clone().try_cast::<AudioStreamPlayer3D>().is_ok() {
        PLAIN.add(node.instance_id());
    }
}

#[derive(Default)]
pub struct ConvertedPlayers(BTreeMap<InstanceId, Converted>);

struct Converted {
    player: Gd<AudioStreamPlayer3D>,
    own_priority: i32,
    /// Its bus and its area mask, and whether it has ours in their place.
    own_routing: (StringName, u32),
    is_lent: bool,
    controls: Controls,
    claim: Option<Claim>,
    voice: Option<Voice>,
    /// Its latest sound in the last physics frame.
    playback: Option<InstanceId>,
    problem: Problem,
}

impl ConvertedPlayers {
    /// Takes in the new players, or lets all go. Call it before a physics frame.
    pub fn update(&mut self, is_on: bool) {
        self.0.retain(|_, it| is_on && it.player.is_instance_valid() && it.player.is_inside_tree());
        if is_on {
            PLAIN.retain(|player| {
                if player.is_inside_tree() && !self.0.contains_key(&player.instance_id()) {
                    self.adopt(player);
                }
                false
            });
        } else {
            PLAIN.retain(|player| player.is_inside_tree());
        }
    }

    fn adopt(&mut self, mut player: Gd<AudioStreamPlayer3D>) {
        // A duplicate of a converted player has our priority, and may have the bus that we lent.
        let (priority, bus) = (player.get_physics_process_priority(), player.get_bus());
        if is_helper(&bus) {
            let mut originals =
                self.0.values().filter(|it| it.voice.as_ref().is_some_and(|it| *it.bus() == bus));
            let (bus, mask) =
                originals.next().map_or(("Master".into(), 1), |it| it.own_routing.clone());
            player.set_bus(&bus);
            player.set_area_mask(mask);
        }
        player.set_physics_process_priority(PLAYER_PRIORITY);
        let converted = Converted {
            own_priority: if priority == PLAYER_PRIORITY { 0 } else { priority },
            own_routing: Default::default(),
            is_lent: false,
            controls: Controls::default(),
            claim: None,
            voice: None,
            playback: None,
            problem: Problem::default(),
            player,
        };
        self.0.insert(converted.player.instance_id(), converted);
    }

    /// Call it in each physics frame, just before the players' own step.
    pub fn lend_buses(&mut self, routes: &Routes, listener: &Listener, conversion: Conversion) {
        self.alive().for_each(|it| it.lend_bus(routes, listener, conversion));
    }

    /// Call it just after that step. What a script has set meanwhile stands.
    pub fn take_buses_back(&mut self) {
        for Converted { player, own_routing: (bus, mask), is_lent, .. } in self.alive() {
            if std::mem::take(is_lent) {
                if is_helper(&player.get_bus()) {
                    player.set_bus(&*bus);
                }
                if player.get_area_mask() == 0 {
                    player.set_area_mask(*mask);
                }
            }
        }
    }

    /// Call it in each frame, when the listener has moved.
    pub fn follow(&mut self, head: Transform3D, claims: &mut Vec<Claim>, paths: &mut PathView) {
        for it in self.alive() {
            claims.extend(it.claim);
            if let Some(source) = it.voice.as_ref().and_then(Voice::source) {
                // The next physics frame tells what is wrong.
                let _ = it.controls.place(source, it.player.get_global_transform(), head);
                it.controls.show_paths.then(|| paths.add(source));
            }
        }
    }

    fn alive(&mut self) -> impl Iterator<Item = &mut Converted> {
        self.0.values_mut().filter(|it| {
            it.player.is_instance_valid() && (it.is_lent || it.player.is_inside_tree())
        })
    }
}

impl Converted {
    fn lend_bus(&mut self, routes: &Routes, listener: &Listener, conversion: Conversion) {
        // One that is paused keeps its voice while others can spare it, but takes none.
        let is_sounding = self.player.is_playing() && self.player.can_process();
        let is_active = is_sounding || (self.voice.is_some() && self.player.get_stream_paused());
        let latest = (is_active && self.player.has_stream_playback())
            .then(|| self.player.get_stream_playback());
        let latest = latest.flatten().map(|playback| playback.instance_id());
        let is_under_way = std::mem::replace(&mut self.playback, latest) == latest;
        let wanted = latest.and_then(|_| self.claim_voice(routes, listener, is_sounding));
        let Some((route, distance)) = wanted else {
            return (self.claim, self.voice) = (None, None);
        };
        self.controls.show_paths |= conversion.show_paths;
        let (held, wins) = (self.voice.take(), self.claim.is_some_and(Claim::wins));
        self.voice = wins.then(|| Voice::keep_or_take(held, &route, is_under_way)).flatten();
        let Some(voice) = &mut self.voice else { return };
        let former = voice.source().map(|(_, source)| source);
        let connected = voice.connect(&route, false);
        if !(self.player.is_instance_valid() && self.player.is_inside_tree()) {
            return;
        }

        let attenuation = undone_attenuation(&self.player, distance);
        voice.set_attenuation(attenuation);
        let steered = voice.source().map_or(Ok(()), |source| {
            // A sound that is under way moves when the listener does, so that the two stay in step.
            let mut placed = Ok(());
            if !(is_under_way && former == Some(source.1)) || self.problem.message().is_some() {
                placed =
                    self.controls.place(source, self.player.get_global_transform(), listener.pose);
            }
            let applied = self.controls.apply(source, &route, conversion.room_db);
            keep_godots_level(source, &route, attenuation).and(applied).and(placed)
        });
        if voice.source().is_some() {
            voice.open([0.0; 2]);
            self.player.set_bus(voice.bus());
            self.player.set_area_mask(0);
            self.is_lent = true;
        }
        self.problem.update(connected.and(steered).err().as_ref(), || node_name(&self.player));
    }

    /// Its route and its distance, if it is for Roomwalk to play.
    fn claim_voice(
        &mut self,
        routes: &Routes,
        listener: &Listener,
        is_sounding: bool,
    ) -> Option<(Route, f32)> {
        let player = self.player.clone();
        let world = player.get_world_3d().filter(|it| Some(it.instance_id()) == listener.world)?;
        let place = player.get_global_position();
        let (distance, reach) =
            (place.distance_to(listener.pose.origin), player.get_max_distance());
        if reach > 0.0 && distance > reach {
            return None;
        }
        let mut children =
            (0..player.get_child_count()).filter_map(|index| player.get_child(index));
        self.controls = match children.find_map(|child| child.try_cast::<RoomwalkControls>().ok()) {
            Some(child) => child.bind().use_roomwalk.then(|| child.bind().controls())?,
            None => Controls::default(),
        };
        self.own_routing = (player.get_bus(), player.get_area_mask());

        let mut query = PhysicsPointQueryParameters3D::new_gd();
        query.set_position(place);
        query.set_collision_mask(self.own_routing.1);
        query.set_collide_with_bodies(false);
        query.set_collide_with_areas(true);
        let hits = world.get_direct_space_state().map(|mut space| space.intersect_point(&query));
        let areas = hits.iter().flat_map(Array::iter_shared);
        let mut areas =
            areas.filter_map(|hit| hit.get_or_nil("collider").try_to::<Gd<Area3D>>().ok());
        let diverted =
            areas.find(|area| area.is_overriding_audio_bus()).map(|area| area.get_audio_bus_name());

        let (id, gain) =
            (player.instance_id(), f32::from(is_sounding) * godots_gain(&player, distance));
        let route = routes.route(diverted.as_ref().unwrap_or(&self.own_routing.0), true);
        self.claim = Some(Claim::new(
            id,
            self.controls.priority,
            gain * route.audibility,
            self.voice.is_some(),
        ));
        route.live.is_some().then_some((route, distance))
    }
}

impl Drop for Converted {
    fn drop(&mut self) {
        if self.player.is_instance_valid() {
            PLAIN.add(self.player.instance_id());
            if self.player.get_physics_process_priority() == PLAYER_PRIORITY {
                self.player.set_physics_process_priority(self.own_priority);
            }
        }
    }
}

/// The direct sound gets back just what the tap has undone.
fn keep_godots_level(
    (engine, source): (&Engine, SourceId),
    route: &Route,
    attenuation: f32,
) -> Result<()> {
    engine.set_source_neutral(source, true)?;
    engine.set_source_gain(source, route.constant_power_gain)?;
    engine.set_source_distance_gain(source, Some(attenuation))
}

/// What Godot's curve takes from the level at one metre. The rooms are fed with that level, since
/// they have their own laws of distance, unless the curve falls faster than a real sound does.
fn undone_attenuation(player: &AudioStreamPlayer3D, distance: f32) -> f32 {
    let against_one_metre = godots_gain(player, distance) / godots_gain(player, 1.0);
    against_one_metre.max(1.0 / distance.clamp(1.0, 1e6)).min(MAX_GAIN)
}

/// The gain of a player's volume and attenuation model.
fn godots_gain(player: &AudioStreamPlayer3D, distance: f32) -> f32 {
    let units = (distance / player.get_unit_size()).max(1e-5);
    let attenuation_db = match player.get_attenuation_model() {
        AttenuationModel::INVERSE_DISTANCE => -20.0 * units.log10(),
        AttenuationModel::INVERSE_SQUARE_DISTANCE => -40.0 * units.log10(),
        AttenuationModel::LOGARITHMIC => -20.0 * units.ln(),
        _ => 0.0,
    };
    10f32.powf((attenuation_db + player.get_volume_db()).min(player.get_max_db()) / 20.0)
}
