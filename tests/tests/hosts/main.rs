//! The built bundles in real hosts.

mod both;
mod bounce;
mod damage;
mod editor;
mod guard;
mod instances;
mod midi;
mod ports;
mod standalone;
mod state;
mod transport;
