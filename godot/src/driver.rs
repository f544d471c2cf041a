//! Carries the scene into the engines, at the end of every frame.
//!
//! One hidden node does it for all, so that it goes on while the game is paused, and whatever a
//! script on one of our nodes overrides.

use godot::classes::Engine;
use godot::classes::node::{InternalMode, ProcessMode};
use godot::prelude::*;

use crate::buses::{KeepAwake, Routes, Stages, add_effect_bus, voice};
use crate::listener::{self, Listener};
use crate::nodes::{
    Conversion, ConvertedPlayers, PLAYER_PRIORITY, PathView, note_player, tick_doors, tick_rooms,
    tick_sources,
};
use crate::problem::is_editor;
use crate::registry::Registry;
use crate::response::RESPONSES;

static DRIVERS: Registry<RoomwalkDriver> = Registry::new();

#[derive(GodotClass)]
#[class(init, tool, internal, base = Node)]
struct RoomwalkDriver {
    /// As it was last known.
    listener: Listener,
    players: ConvertedPlayers,
    keep_awake: KeepAwake,
    paths: PathView,
    base: Base<Node>,
}

/// A child of the driver, which has its physics step after the converted players'.
#[derive(GodotClass)]
#[class(init, tool, internal, base = Node)]
struct RoomwalkLateStep {
    base: Base<Node>,
}

#[godot_api]
impl RoomwalkDriver {
    #[func(gd_self)]
    fn join_tree(mut this: Gd<Self>) {
        let tree = Engine::singleton().get_main_loop().and_then(|main| main.try_cast().ok());
        let Some(mut tree): Option<Gd<SceneTree>> = tree else { return };
        let Some(mut root) = tree.get_root() else { return };
        this.set_name("Roomwalk");
        this.set_process_mode(ProcessMode::ALWAYS);
        this.set_process_priority(i32::MAX);
        this.set_physics_process_priority(PLAYER_PRIORITY - 1);
        root.add_child_ex(&this).internal(InternalMode::BACK).done();
        if is_editor() {
            return this.set_physics_process(false);
        }
        let mut late_step = RoomwalkLateStep::new_alloc();
        late_step.set_physics_process_priority(PLAYER_PRIORITY + 1);
        this.add_child(&late_step);
        root.find_children_ex("*").owned(false).done().iter_shared().for_each(note);
        tree.signals().node_added().connect(note);
        tree.connect("physics_frame", &this.callable("begin_physics_frame"));
    }

    /// Godot puts the nodes of a physics frame in order after this.
    #[func]
    fn begin_physics_frame(&mut self) {
        self.players.update(Conversion::find().is_some());
    }
}

fn note(node: Gd<Node>) {
    listener::note(&node);
    note_player(&node);
}

#[godot_api]
impl INode for RoomwalkDriver {
    fn process(&mut self, _delta: f64) {
        self.listener = listener::find().unwrap_or(self.listener);
        let (head, is_converting) = (self.listener.pose, Conversion::find().is_some());
        if is_converting && Stages::find().0.is_empty() {
            add_effect_bus();
        }
        let routes = Routes::read();
        let stages = &routes.stages;
        RESPONSES.retain(|mut response| response.bind_mut().is_busy());
        let rooms = tick_rooms(stages);
        tick_doors(stages, &rooms);
        for stage in &stages.0 {
            let twins = stages.0.iter().filter(|other| other.effect == stage.effect);
            let slots = twins.filter(|other| other.bus == stage.bus).count();
            stage.effect.clone().bind_mut().tick(head, &rooms, slots, is_converting);
        }

        voice::collect();
        let mut claims = Vec::new();
        tick_sources(&routes, head, &mut claims, &mut self.paths);
        self.players.follow(head, &mut claims, &mut self.paths);
        voice::deal(claims);
        if !is_editor() {
            self.paths.draw(&self.listener);
            routes.maintain();
            let mut awake = routes.renderers_with_returns();
            // The first sound of a converted player may come before the next frame.
            awake.extend(stages.0.iter().filter(|_| is_converting).map(|stage| stage.bus.clone()));
            let mut this = self.base().clone();
            self.keep_awake.update(&mut this, &awake);
        }
    }

    fn physics_process(&mut self, _delta: f64) {
        if let Some(conversion) = Conversion::find() {
            let listener = listener::find().unwrap_or(self.listener);
            self.players.lend_buses(&Routes::read(), &listener, conversion);
        }
    }
}

#[godot_api]
impl INode for RoomwalkLateStep {
    fn physics_process(&mut self, _delta: f64) {
        let driver = self.base().get_parent().and_then(|it| it.try_cast::<RoomwalkDriver>().ok());
        driver.into_iter().for_each(|mut driver| driver.bind_mut().players.take_buses_back());
    }
}

/// Has the driver join the scene tree as soon as there is one.
pub fn start() {
    let mut driver = RoomwalkDriver::new_alloc();
    DRIVERS.add(driver.instance_id());
    driver.call_deferred("join_tree", &[]);
}

pub fn stop() {
    DRIVERS.retain(|driver| {
        driver.free();
        false
    });
    voice::let_fade();
}
