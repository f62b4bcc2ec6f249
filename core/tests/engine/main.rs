//! Whole scenes through the engine. Every block of every test runs inside an allocation trap.

mod acoustics;
mod betablocker;
mod collisions;
mod drive;
mod export;
mod faults;
mod harmony;
mod input;
mod inspect;
mod keyboard;
mod load;
mod locate;
mod midi;
mod mixing;
mod motion;
mod others;
mod parallel;
mod paths;
mod patterns;
mod pieces;
mod position;
mod presets;
mod released;
mod rig;
mod samples;
mod sequencing;
mod several;
mod simulation;
mod slips;
mod sound;
mod steady;
mod stems;
mod stopped;
mod swaps;
mod swarms;
mod terrain;
mod ticks;
mod transport;
mod voices;
mod written;

#[global_allocator]
static TRAP: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
