//! The built bundles in real hosts.

mod both;
mod bounce;
mod editor;
mod instances;
mod midi;
mod ports;
mod standalone;
mod state;
mod transport;
