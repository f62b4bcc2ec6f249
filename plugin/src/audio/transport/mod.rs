//! All repair of a host's transport: whatever makes up for a fault of a host or of the plugin framework.
//!
//! The engine's clock gets a truthful position, and tells drift from loop wraps and seeks by itself.

mod advance;
mod rounding;
mod split;
mod translate;

use nice_plug::prelude::{self as framework, PluginApi};
use wavefolk_core::clock::Transport;

pub(super) use advance::later;
use rounding::PpqRounding;
use split::SplitBlock;
use translate::translate;

/// Remembers enough of earlier blocks to correct the next.
#[derive(Default)]
pub struct TransportRepair {
    split: SplitBlock,
    rounding: PpqRounding,
}

impl TransportRepair {
    /// `longest` is the most frames that a block has.
    pub fn new(longest: usize) -> Self {
        Self { split: SplitBlock::new(longest), ..Self::default() }
    }

    /// The transport at the start of `output`, which is one channel of the frames that are about to be made.
    pub fn read(&mut self, api: PluginApi, host: &framework::Transport, output: &[f32]) -> Transport {
        let sample_rate = f64::from(host.sample_rate);
        let mut transport = translate(api, host);
        if api == PluginApi::Clap {
            transport = self.split.correct(transport, output, sample_rate);
        }
        self.rounding.refine(transport, output.len(), sample_rate)
    }
}
