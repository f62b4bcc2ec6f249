//! The same network a frame at a time, in plain numbers, as a check on the vectors.

use super::*;
use crate::dsp::hadamard::SIGNS;
use crate::dsp::measure::{difference, levels, noise};

fn hadamard(rows: [f32; LINES]) -> [f32; LINES] {
    let sign = |bits: usize| if bits.count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
    let signed = |row: usize| rows[row] * sign(usize::from(SIGNS) & 1 << row) / 4.0;
    std::array::from_fn(|out| (0..LINES).map(|row| sign(out & row) * signed(row)).sum())
}

/// The first ear of a mono input, by the delays and gains that `tuned` holds.
fn play(mut tuned: Reverb, input: &[f32]) -> Vec<f32> {
    let (mut past, mut output) = ([const { Vec::<[f32; LINES]>::new() }; STAGES.len()], Vec::new());
    tuned.wake();
    for (time, &dry) in input.iter().enumerate() {
        let delayed = |past: &[Vec<[f32; LINES]>], stage: usize, line: usize, extra: isize| {
            let then = time.checked_sub(tuned.stages[stage][line].delay().wrapping_add_signed(extra));
            then.map_or(0.0, |then| past[stage][then][line])
        };
        let mut sent = [dry * tuned.send.value()];
        tuned.low_cuts[0].process(&mut sent, !time.is_multiple_of(CHUNK));
        let mut rows = [sent[0]; LINES];
        for stage in 0..NETWORK {
            past[stage].push(rows);
            rows = hadamard(std::array::from_fn(|line| delayed(&past, stage, line, 0)));
        }
        let returns = hadamard(std::array::from_fn(|line| {
            let Loop { wander: [from, to], gains: [gain, treble_gain], .. } = tuned.loops[line];
            let late = (from + (to - from) * (time % CHUNK) as f64 / CHUNK as f64 - from.round()) as f32;
            let [a, b, c] = [-1, 0, 1].map(|step| delayed(&past, NETWORK, line, from.round() as isize + step));
            let read = a * late * (late - 1.0) / 2.0 + b * (1.0 - late * late) + c * late * (late + 1.0) / 2.0;
            tuned.bass[line] += (read - tuned.bass[line]) * tuned.crossover;
            tuned.bass[line] * gain + (read - tuned.bass[line]) * treble_gain
        }));
        past[NETWORK].push(std::array::from_fn(|line| rows[line] + returns[line]));
        output.push(dry + past[NETWORK][time][1]);
        if (time + 1).is_multiple_of(CHUNK) {
            tuned.advance_loops();
        }
    }
    output
}

#[test]
fn the_vector_reverb_equals_the_scalar_one() {
    let (input, mut tuned) = (noise(0.5, 300 * CHUNK), Reverb::new(48_000.0));
    tuned.tune(1.0, 2.0);
    let expected = play(tuned, &input);
    for level in levels() {
        let (mut reverb, mut output) = (Reverb { level, ..Reverb::new(48_000.0) }, input.clone());
        for chunk in output.as_chunks_mut().0.chunks_mut(1) {
            reverb.process(WHOLE, chunk, 1.0, 2.0);
        }
        assert!(difference(&output, &expected) < 1e-5 && difference(&output, &input) > 0.1);
    }
}
