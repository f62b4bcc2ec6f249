//! Which bus an agent is on. It changes buses by a crossfade, since each may go through other effects in the host.

use crate::chunk::CHUNK;
use crate::dsp::smoothstep;

/// The length of the crossfade: 5 ms at 48 kHz.
const CHUNKS: u8 = 4;

/// Bus 0 is the main mix.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Route {
    wanted: u8,
    bus: u8,
    before: u8,
    /// The chunks of the crossfade that are left, with the current one.
    left: u8,
}

impl Route {
    /// `snap` leaves out the crossfade.
    pub fn set(&mut self, bus: usize, snap: bool) {
        self.wanted = bus as u8;
        if snap {
            (self.bus, self.left) = (self.wanted, 0);
        }
    }

    pub fn begin_chunk(&mut self) {
        self.left = self.left.saturating_sub(1);
        if self.left == 0 && self.bus != self.wanted {
            (self.before, self.bus, self.left) = (self.bus, self.wanted, CHUNKS);
        }
    }

    pub fn bus(&self) -> usize {
        self.bus.into()
    }

    /// The bus that it is fading out of.
    pub fn leaving(&self) -> Option<usize> {
        (self.left > 0).then_some(self.before.into())
    }

    /// How much of the agent is on its new bus, at an offset of this chunk.
    pub fn share(&self, offset: usize) -> f32 {
        let done = (usize::from(CHUNKS - self.left) * CHUNK + offset) as f32 / (usize::from(CHUNKS) * CHUNK) as f32;
        smoothstep(done, 1.0)
    }
}
