//! What a patch costs to run, for the load estimate. The prices are nanoseconds on the machine of `docs/performance.md`,
//! with every input moving.

use super::program::{Formula, Instruction, Loop, Op, Patch, Step, Unit};
use super::registers::Extent;
use crate::chunk::CHUNK;
use crate::dsp::blocks::LANES;

/// To start an instruction.
const CALL: f64 = 4.0;

/// The seconds of a delay too short to break a feedback loop, at 48 kHz.
const SHORT_DELAY: f64 = 17.0 / 48e3;

/// For a vector of 16 numbers, for a frame of any width, and for a frame of one voice.
fn prices(it: &Instruction) -> [f64; 3] {
    let lines = it.precision.lines() as f64;
    match it.op {
        Op::Formula(Formula::Sine | Formula::Exp2) => [1.5 * lines * lines, 0.0, 0.0],
        Op::Formula(Formula::Log2 | Formula::Tanh) => [2.5 * lines * lines, 0.0, 0.0],
        Op::Formula(Formula::Divide | Formula::Modulo | Formula::Sqrt) => [1.2 * lines, 0.0, 0.0],
        Op::Formula(_) | Op::Convert | Op::Secs | Op::Beats | Op::Previous => [0.6 * lines, 0.0, 0.0],
        Op::Function(_) => [0.0, 0.0, 12.0],
        Op::Unit(Unit::Phase | Unit::Ramp) => [0.8, 0.4, 0.0],
        Op::Unit(Unit::Saw) => [3.0, 0.0, 0.0],
        Op::Unit(Unit::Triangle) => [5.0, 0.0, 0.0],
        Op::Unit(Unit::Noise) => [1.0, 0.0, 0.0],
        Op::Unit(Unit::Warp) => [2.5, 0.0, 0.0],
        Op::Unit(Unit::Envelope) => [3.0, 0.7, 0.0],
        Op::Unit(Unit::Filter(_) | Unit::Follow) => [0.0, 3.7, 0.0],
        Op::Unit(Unit::Ladder) => [0.0, 8.8, 0.0],
        Op::Unit(Unit::Latch) => [0.0, 1.0, 0.0],
        Op::Input(_) | Op::Feed(_) => [1.0, 0.0, 0.1],
        Op::Width | Op::Height => [0.0; 3],
        Op::Delay(_) | Op::Tap(_) => [2.0, 0.0, 1.5],
        Op::Shape(_) => [0.0, 0.0, 18.0],
        Op::Read(_) => [0.0, 0.0, 15.0],
        Op::Cell => [0.0, 0.0, 12.0],
    }
}

/// For one frame of a batch.
fn loop_cost(feedback: &Loop, voices: usize) -> f64 {
    let vectors = if Extent::width_for(voices) == LANES { 3.0 } else { 0.7 };
    let instructions = feedback.body.iter().map(|it| {
        let [vector, frame, voice] = prices(it);
        // A shaper works out a vector of frames for the sake of one.
        let voice = if matches!(it.op, Op::Shape(_)) { 8.0 * voice } else { voice };
        let start = if matches!(it.op, Op::Formula(formula) if is_inlined(formula)) { 1.2 } else { 2.0 * CALL };
        start + vector * vectors + frame + 3.0 * voice * voices as f64
    });
    instructions.sum::<f64>() + 0.7 * (feedback.fetches.len() + feedback.puts.len() + feedback.keeps.len()) as f64
}

fn is_inlined(formula: Formula) -> bool {
    matches!(formula, Formula::Add | Formula::Subtract | Formula::Multiply | Formula::MultiplyAdd | Formula::Select)
}

impl Patch {
    /// For one frame of a batch.
    fn steps_cost(&self, steps: &[Step], voices: usize) -> f64 {
        let vectors = Extent::width_for(voices) as f64 / LANES as f64;
        let is_short = |step: &Step| match step {
            Step::Whole(Instruction { op: Op::Tap(line), .. }) => self.lines[usize::from(*line)] < SHORT_DELAY,
            _ => false,
        };
        let costs = steps.iter().map(|step| match step {
            Step::Whole(it) => {
                let [vector, frame, voice] = prices(it);
                CALL / CHUNK as f64 + vector * vectors + frame + voice * voices as f64
            }
            Step::Loop(feedback) => loop_cost(feedback, voices),
            Step::Echo { long, short, .. } if long.iter().any(is_short) => loop_cost(short, voices),
            Step::Echo { long, .. } => self.steps_cost(long, voices),
        });
        costs.sum()
    }

    /// Nanoseconds for each voice and frame, when so many voices are run together.
    pub fn cost(&self, voices: usize) -> f64 {
        let batch = |voices: usize| {
            let moving = 0.5 + voices as f64 * (0.1 + self.words.len() as f64 / CHUNK as f64);
            if voices == 0 { 0.0 } else { moving + self.steps_cost(&self.steps, voices) }
        };
        let voices = voices.max(1);
        ((voices / LANES) as f64 * batch(LANES) + batch(voices % LANES)) / voices as f64
    }
}
