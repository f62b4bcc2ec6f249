//! The built bundles in real hosts.

mod both;
mod bounce;
mod chase;
mod damage;
mod editor;
mod guard;
mod instances;
mod load;
mod midi;
mod ports;
mod standalone;
mod state;
mod transport;
