//! What the add-on adds to the editor. It needs no enabling.

mod bus_layout;
mod gizmo;
mod handles;
mod importers;
mod outline;
mod plugin;
mod sorter;
mod tools;
