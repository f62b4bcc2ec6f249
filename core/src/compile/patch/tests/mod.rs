//! Functions from their text to their samples.

mod edits;
mod language;
mod oracle;
mod units;
mod voices;

use super::{Argument, Named, Request, compile};
use crate::chunk::CHUNK;
use crate::dsp::blocks::Row;
use crate::dsp::measure::spans;
use crate::patch::{Input, Machine, Outside, Patch};
use crate::random::Random;
use crate::samples::Sample;
use crate::script::Error;
use crate::terrain::Field;
use std::sync::Arc;

const RATE: f64 = 48e3;

fn try_with(request: Request) -> Result<Arc<Patch>, Error> {
    let mut resolver = |named, name: &str| match (named, name) {
        (Named::Sample, "loop") => Ok(0),
        (Named::Agent, "kick") => Ok(3),
        _ => Err(format!("there is no `{name}`")),
    };
    compile(&request, &mut resolver).map(Arc::new)
}

/// The function `f(a, b)` of some code.
fn try_code(code: &str) -> Result<Arc<Patch>, Error> {
    try_with(Request { code, name: "f", arguments: &[Argument::ANY; 2], ..Request::default() })
}

/// The function `f(a, b)` with this body.
fn patch(body: &str) -> Arc<Patch> {
    try_code(&format!("fn f(a, b) {{ {body} }}")).unwrap_or_else(|error| panic!("{body}: {error}"))
}

/// Voices that all play from the first frame.
struct Rig {
    machine: Machine,
    field: Field,
    samples: Vec<Arc<Sample>>,
    frame: usize,
    /// Where the song is on the first frame.
    secs: f64,
    /// Cuts chunks into spans, runs the voices in groups, and hides that an input is steady.
    chance: Option<Random>,
}

impl Rig {
    fn new(patch: &Arc<Patch>, voices: usize) -> Self {
        let mut machine = Machine::new(patch, voices, RATE);
        (0..voices).for_each(|slot| machine.start(slot, slot as u64, false));
        let field = Field::new(8, 6, (0..48).map(|cell| (cell % 8) as f32 + 0.125 * (cell / 8) as f32).collect());
        let cycle = Sample::mono("loop", 48e3, crate::dsp::measure::sine(0.01, 1.0, 1000));
        Self { machine, field, samples: vec![Arc::new(cycle)], frame: 0, secs: 0.0, chance: None }
    }

    /// Whole chunks of each voice. `input` is given a voice and a frame.
    fn play(&mut self, frames: usize, input: impl Fn(usize, usize, Input) -> f32) -> Vec<Vec<f32>> {
        let mut sounds = vec![Vec::new(); self.machine.slots()];
        for _ in 0..frames.div_ceil(CHUNK) {
            let (start, secs) = (self.frame, self.secs + self.frame as f64 / RATE);
            let (field, samples) = (&self.field, &self.samples[..]);
            let outside = Outside {
                secs,
                secs_per_frame: 1.0 / RATE,
                beats: 2.0 * secs,
                beats_per_frame: 2.0 / RATE,
                field,
                samples,
            };
            for span in spans(self.chance.as_mut()) {
                let mut waiting = Vec::from_iter(0..sounds.len());
                while !waiting.is_empty() {
                    let (slots, hides) = match &mut self.chance {
                        Some(chance) => {
                            let count = [1, 3, 4, 11, 40][chance.below(5)].min(waiting.len());
                            (
                                Vec::from_iter((0..count).map(|_| waiting.remove(chance.below(waiting.len())))),
                                chance.below(3) == 0,
                            )
                        }
                        None => (std::mem::take(&mut waiting), false),
                    };
                    let mut inputs = |index: usize, which, chunk: &mut [f32; CHUNK]| {
                        span.clone().for_each(|frame| chunk[frame] = input(slots[index], start + frame, which));
                        let first = chunk[span.start];
                        (!hides && chunk[span.clone()].iter().all(|value| *value == first)).then_some(first)
                    };
                    let mut rows = vec![Row::SILENT; slots.len()];
                    self.machine.run(&span, &slots, &mut inputs, &outside, &mut rows);
                    slots.iter().zip(rows).for_each(|(slot, Row(row))| sounds[*slot].extend(&row[span.clone()]));
                }
            }
            self.frame += CHUNK;
        }
        sounds
    }

    /// The first voice, with both arguments as functions of the frame.
    fn solo(&mut self, frames: usize, arguments: impl Fn(usize) -> [f32; 2]) -> Vec<f32> {
        let input = |_, frame, input| if let Input::Argument(index) = input { arguments(frame)[index] } else { 0.0 };
        self.play(frames, input).swap_remove(0)
    }
}

fn solo(body: &str, frames: usize, arguments: impl Fn(usize) -> [f32; 2]) -> Vec<f32> {
    Rig::new(&patch(body), 1).solo(frames, arguments)
}

/// The greatest difference from a formula of the frame.
fn error(sound: &[f32], mut expected: impl FnMut(usize) -> f64) -> f64 {
    let errors = sound.iter().enumerate().map(|(frame, sample)| (f64::from(*sample) - expected(frame)).abs());
    errors.fold(0.0, |most, error| if error.is_nan() { f64::INFINITY } else { most.max(error) })
}
