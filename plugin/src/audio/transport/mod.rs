//! All repair of a host's transport: whatever makes up for a fault of a host or of the plugin framework.
//!
//! The engine's clock gets a truthful position, and tells drift from loop wraps and seeks by itself.

mod advance;
mod marks;
mod rounding;
mod split;
mod translate;

use nice_plug::prelude::{self as framework, PluginApi};
use wavefolk_core::clock::Transport;

pub(super) use advance::later;
pub use marks::{HostBar, HostMarks, MarkReader, host_marks};
use rounding::PpqRounding;
use split::SplitBlock;
use translate::translate;

/// Remembers enough of earlier blocks to correct the next.
pub struct TransportRepair {
    split: SplitBlock,
    rounding: PpqRounding,
}

impl TransportRepair {
    pub fn new(marks: MarkReader) -> Self {
        Self { split: SplitBlock::new(marks), rounding: PpqRounding::default() }
    }

    /// Forgets the earlier blocks.
    pub fn reset(&mut self) {
        self.rounding = PpqRounding::default();
    }

    /// The transport at the start of the next `frames`, which may be one part of a block that the framework has split.
    pub fn read(&mut self, api: PluginApi, host: &framework::Transport, frames: usize) -> Transport {
        let sample_rate = f64::from(host.sample_rate);
        let transport = self.split.correct(translate(api, host), frames, sample_rate);
        self.rounding.refine(transport, frames, sample_rate)
    }

    /// Whether the host renders the block that was last read offline, and so waits for it however long it takes.
    pub fn is_offline(&self) -> bool {
        self.split.offline
    }
}
