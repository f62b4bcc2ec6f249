//! Reads variables while a snippet runs, for the editor.
//!
//! Registers are reused, so a variable's value can only be had at the instruction where the code mentions it. The
//! compiler notes each such *sighting*, and a probed run stops there to look. Any other run pays nothing.

use super::Fault;
use super::machine::Machine;
use super::memory::Memory;
use super::op::Reg;
use super::program::Program;
use super::sighting::{Location, Reading, Sighting};

/// A mention in a function is compiled once for each call. Only the last few are probed.
const STOPS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stop {
    address: usize,
    register: Reg,
    is_ring: bool,
    /// The value is there only if the instruction before has just run, and not after a jump to this one.
    is_result: bool,
}

/// How to read one mention of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    stops: [Option<Stop>; STOPS],
    /// Whether its numbers stand for texts.
    pub is_text: bool,
    /// What the latest run that reached it has read. A constant is known from the start.
    pub reading: Option<Reading>,
    /// Whether a run has reached it since this was cleared.
    pub is_reached: bool,
}

impl Probe {
    /// Whether its value never changes.
    pub fn is_constant(&self) -> bool {
        self.stops[0].is_none()
    }
}

impl<C> Program<C> {
    /// For the variable whose name starts at a byte of the snippet or the prelude. In `mem.NAME` that is `NAME`.
    pub fn probe(&self, in_prelude: bool, offset: usize) -> Option<Probe> {
        let is_it = |it: &&Sighting| it.span.in_prelude == in_prelude && it.span.offset as usize == offset;
        let sightings = || self.code.sightings.iter().rev().filter(is_it);
        let latest = sightings().next()?;
        let mut stops = sightings().filter_map(|&Sighting { address, ref location, is_ring, .. }| {
            let (register, is_result) = match location {
                Location::Constant(_) => return None,
                Location::Register(register) => (*register, false),
                Location::Result => {
                    let mut before = self.code.ops[address - 1];
                    (*before.out()?, true)
                }
            };
            Some(Stop { address, register, is_ring, is_result })
        });
        let stops: [_; STOPS] = std::array::from_fn(|_| stops.next());
        let reading = match latest.location {
            Location::Constant(reading) if stops[0].is_none() => Some(reading),
            _ => None,
        };
        Some(Probe { stops, is_text: latest.is_text, reading, is_reached: false })
    }
}

impl Machine {
    /// The same as [`Machine::run`], and it fills in the probes, which must be this program's.
    #[inline(never)]
    pub fn run_probed<C>(
        &mut self,
        (program, probes): (&Program<C>, &mut [Probe]),
        memory: &mut Memory,
        context: &mut C,
        shared: &mut [f64],
        budget: u32,
    ) -> Result<u32, Fault> {
        // Most instructions are passed by one test of a bit.
        let stops = probes.iter().flat_map(|probe| probe.stops.iter().flatten());
        let wanted = stops.fold(0u64, |wanted, stop| wanted | 1 << (stop.address % 64));
        let mut straight_on = 0;
        self.run_with(program, memory, context, shared, budget, |address, numbers, rings| {
            let came_straight = std::mem::replace(&mut straight_on, address + 1) == address;
            for probe in probes.iter_mut().take_while(|_| wanted >> (address % 64) & 1 == 1) {
                let is_here = |stop: &&Stop| stop.address == address && (came_straight || !stop.is_result);
                let Some(stop) = probe.stops.iter().flatten().find(is_here) else { continue };
                let register = usize::from(stop.register);
                probe.reading = Some(if stop.is_ring {
                    Reading::ring(&rings[register])
                } else {
                    Reading::number(numbers[register])
                });
                probe.is_reached = true;
            }
        })
    }
}
