//! The built bundles in real hosts.

mod both;
mod bounce;
mod chase;
mod damage;
#[cfg(target_os = "linux")]
mod editor;
mod effect;
mod guard;
mod instances;
mod keyboard;
mod load;
mod midi;
mod osc;
mod plugins;
mod ports;
mod standalone;
mod state;
mod stems;
mod transport;
