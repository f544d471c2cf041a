//! The way from a source's bus to the effect that renders it, and back.
//!
//! If the bus sends to the effect's, all of the source comes out there, and we apply the faders on
//! the way. Otherwise its direct sound goes back to its own bus through a return, and we apply that
//! bus's faders to the room's share alone.

use std::cell::RefCell;
use std::sync::Arc;

use godot::classes::AudioServer;
use godot::prelude::*;

use super::graph::{BusGraph, MASTER, lend_solos};
use super::helpers::{Helper, put_in_order};
use super::stages::{Stage, Stages};
use crate::audio::{Live, MAX_RETURNS};
use crate::effect::AudioEffectRoomwalk;

/// The highest gain that an engine takes.
const MAX_GAIN: f32 = 1000.0;

/// How the sources of one bus are played in this frame.
#[derive(Clone)]
pub struct Route {
    /// `None` if no effect is running for them.
    pub live: Option<Arc<Live>>,
    pub is_loading: bool,
    /// The sources' own bus, the effect's, and the one that a voice sends to.
    pub bus: StringName,
    pub renderer: StringName,
    pub send: StringName,
    /// The engine's group for the direct sound.
    pub group: usize,
    /// What the buses do to the direct sound and to the room's share, apart from what Godot applies.
    pub direct_gain: f32,
    pub room_gain: f32,
    /// What they do to it in all.
    pub audibility: f32,
    /// Whether a voice that sends sound of its own has to be solo to be heard.
    pub is_solo: bool,
    pub constant_power_gain: f32,
}

/// The effects and the buses of one frame.
pub struct Routes {
    pub stages: Stages,
    graph: BusGraph,
    known: RefCell<Vec<((StringName, bool), Route)>>,
}

/// A return that is in use: its effect's stage, and the bus that it sends to.
struct Return<'a> {
    index: usize,
    stage: &'a Stage,
    bus: usize,
}

impl Routes {
    pub fn read() -> Self {
        Self { stages: Stages::find(), graph: BusGraph::read(), known: RefCell::default() }
    }

    /// The effect for a source on a bus: the first that its sound would pass, or else the first of
    /// all. One in send mode has no direct sound, so it serves only a source that asks for it.
    pub fn stage(&self, bus: &StringName, needs_insert: bool) -> Option<&Stage> {
        let path = self.graph.find(bus).into_iter().flat_map(|bus| self.graph.path(bus));
        let passed = path.map(|bus| &self.graph.buses[bus].name);
        let all = passed.chain(self.stages.0.iter().map(|stage| &stage.bus));
        let mut inserts =
            all.filter_map(|bus| self.stages.of(bus)).filter(|it| it.effect.bind().is_insert());
        self.stages.of(bus).filter(|_| !needs_insert).or_else(|| inserts.next())
    }

    /// It sets up a return if one is needed, so the game's scripts may run in this call. An empty
    /// name is the effect's own bus.
    pub fn route(&self, bus: &StringName, needs_insert: bool) -> Route {
        let key = (bus.clone(), needs_insert);
        let known = self.known.borrow().iter().find(|(it, _)| *it == key).map(|it| it.1.clone());
        known.unwrap_or_else(|| {
            let route = self.find_route(bus, needs_insert);
            self.known.borrow_mut().push((key, route.clone()));
            route
        })
    }

    fn find_route(&self, name: &StringName, needs_insert: bool) -> Route {
        let (graph, stage) = (&self.graph, self.stage(name, needs_insert));
        let renderer = stage.and_then(|stage| graph.find(&stage.bus)).unwrap_or(MASTER);
        let bus = if name.is_empty() { renderer } else { graph.find(name).unwrap_or(MASTER) };
        let heard = f32::from(graph.is_heard(bus));
        let own_path = graph.path(bus).filter(|&passed| !graph.leads_to(renderer, passed));
        let gain = (heard * graph.gain(own_path)).min(MAX_GAIN);
        let stage = stage.filter(|stage| stage.is_on);
        let mut route = Route {
            live: stage.and_then(Stage::live),
            is_loading: stage.is_some_and(|stage| stage.effect.bind().is_loading()),
            bus: graph.buses[bus].name.clone(),
            renderer: graph.buses[renderer].name.clone(),
            send: graph.buses[bus].name.clone(),
            group: 0,
            direct_gain: gain,
            room_gain: gain,
            audibility: heard * graph.gain(graph.path(bus)),
            is_solo: graph.has_solo && heard > 0.0,
            constant_power_gain: stage.map_or(1.0, |it| it.effect.bind().constant_power_gain()),
        };
        if let (Some(stage), Some(live)) = (stage, &route.live) {
            let is_beside = !graph.leads_to(bus, renderer);
            if let Some(index) = is_beside.then(|| self.connect_return(stage, bus)).flatten() {
                (route.group, route.direct_gain) = (live.open_return(index), 1.0);
                route.send = Helper::Return(index).name();
                let _ = live.engine.report_group_fader(route.group, self.fader(bus));
            } else {
                route.send = stage.bus.clone();
            }
        }
        route
    }

    /// What the limiter has to allow for. It leaves the room that Master's fader would give.
    fn fader(&self, bus: usize) -> f32 {
        let before_master = self.graph.gain(self.graph.path(bus).filter(|&bus| bus != MASTER));
        (before_master * self.graph.gain([MASTER].into_iter()).max(1.0)).min(MAX_GAIN)
    }

    /// Finds or makes the return from an effect to a bus. `None` if all are taken.
    fn connect_return(&self, stage: &Stage, bus: usize) -> Option<usize> {
        let taken = self.returns(0..MAX_RETURNS);
        let found = taken.iter().find(|it| it.bus == bus && it.stage.effect == stage.effect);
        let free = || (0..MAX_RETURNS).find(|&index| taken.iter().all(|it| it.index != index));
        let index = found.map(|found| found.index).or_else(free)?;
        let helper = Helper::Return(index);
        let at = helper.connect(&helper.name(), &self.graph.buses[bus].name, &stage.bus);
        if found.is_none() {
            let effect = AudioEffectRoomwalk::helper(helper.number(), Some(&stage.effect));
            AudioServer::singleton().add_bus_effect(at, &effect);
        }
        Some(index)
    }

    /// Those of some returns that are in use. One whose effect or bus is gone is freed.
    fn returns(&self, indices: impl Iterator<Item = usize>) -> Vec<Return<'_>> {
        let mut server = AudioServer::singleton();
        let in_use = indices.filter_map(|index| {
            let at =
                Some(server.get_bus_index(&Helper::Return(index).name())).filter(|&at| at > 0)?;
            let (slot, effect) = Helper::Return(index).effect(at)?;
            let stage =
                self.stages.0.iter().find(|it| it.effect.bind().shares_engine(&effect.bind()));
            let ends = stage.zip(self.graph.find(&server.get_bus_send(at)));
            if ends.is_none() {
                server.remove_bus_effect(at, slot);
            }
            ends.map(|(stage, bus)| Return { index, stage, bus })
        });
        in_use.collect()
    }

    /// The buses of the effects whose voices have been sent to returns in this frame.
    pub fn renderers_with_returns(&self) -> Vec<StringName> {
        let known = self.known.borrow();
        known.iter().filter(|(_, it)| it.group > 0).map(|(_, it)| it.renderer.clone()).collect()
    }

    /// Keeps our buses in step with the game's. Call it every frame.
    pub fn maintain(&self) {
        let graph = &self.graph;
        let order = graph.helpers.iter().map(|&helper| helper.min(Helper::Voice(0)));
        if !order.is_sorted() {
            put_in_order();
        }
        let returns = self.returns(graph.helpers.iter().filter_map(|helper| match helper {
            Helper::Return(index) => Some(*index),
            Helper::Voice(_) => None,
        }));
        let renderer = |stage: &Stage| graph.find(&stage.bus).unwrap_or(MASTER);
        let outlets = self.stages.0.iter().map(|stage| (stage, 0, renderer(stage)));
        for (stage, group, bus) in
            outlets.chain(returns.iter().map(|it| (it.stage, it.index + 1, it.bus)))
        {
            // A fader that is not a number leaves the former one in place.
            let _ = stage.live().map(|live| live.engine.report_group_fader(group, self.fader(bus)));
        }

        // Godot silences every bus that is not solo, even those that a solo bus sends to.
        let heard: Vec<_> =
            returns.iter().filter(|it| graph.has_solo && graph.is_heard(it.bus)).collect();
        let feeds_effect = |&bus: &usize| {
            graph.buses[bus].is_solo
                && self.stages.0.iter().any(|it| graph.leads_to(bus, renderer(it)))
        };
        let starts = heard.iter().flat_map(|it| [it.bus, renderer(it.stage)]);
        let starts = starts.chain((0..graph.buses.len()).filter(feeds_effect));
        let passed = starts.flat_map(|bus| graph.path(bus)).filter(|&bus| bus != MASTER);
        let passed = passed.map(|bus| &graph.buses[bus]).filter(|bus| !bus.is_solo);
        let helpers = heard.iter().map(|it| Helper::Return(it.index).name());
        lend_solos(passed.map(|bus| bus.name.clone()).chain(helpers));
    }

    /// What keeps a source on this bus from being heard as it should.
    pub fn warning(&self, name: &StringName) -> Option<String> {
        let exists = name.is_empty() || self.graph.find(name).is_some();
        match self.stage(name, false).filter(|_| exists) {
            Some(stage) => self.stages.warning(&stage.bus),
            None if exists && self.stages.0.is_empty() => {
                self.stages.warning(&StringName::default())
            }
            None => self.stages.warning(name),
        }
    }
}
