mod dynamics;
mod kernels;
mod reverb;
mod shaper;
mod true_peak;

use super::measure::spans;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::random::Random;

const RATE: f64 = 48_000.0;

/// Runs the whole chunks of some signals through a processor, in spans cut at random if there is a seed.
fn run(signals: &[Vec<f32>], seed: Option<u64>, mut process: impl FnMut(Span, &mut [Chunk])) -> Vec<Vec<f32>> {
    let (mut outputs, mut random) = (vec![Vec::new(); signals.len()], seed.map(Random::new));
    for chunk in 0..signals[0].len() / CHUNK {
        let mut channels: Vec<Chunk> = signals.iter().map(|signal| signal.as_chunks().0[chunk]).collect();
        spans(random.as_mut()).into_iter().for_each(|span| process(span, &mut channels));
        outputs.iter_mut().zip(channels).for_each(|(output, channel)| output.extend(channel));
    }
    outputs
}
