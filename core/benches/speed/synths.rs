//! What each kind of voice costs before the air: 256 copies at 8 hits a second.

use std::hint::black_box;

use wavefolk_core::chunk::{CHUNK, Chunk, SILENCE};
use wavefolk_core::dsp::Reverb;
use wavefolk_core::point::Point;
use wavefolk_core::random::Random;
use wavefolk_core::render::voice::{Bank, Context};
use wavefolk_core::sound::{Param, Sound, Source, VoiceNeeds};
use wavefolk_core::terrain::Field;

use crate::measure::{Outcome, RATE, median_seconds, row};

const COPIES: usize = 256;
/// Chunks from one hit of a copy to its next.
const STEP: usize = RATE as usize / 8 / CHUNK;

pub fn synths() -> Outcome {
    let report = |work: &str, source: Option<Source>, params: &[(Param, f64)], target: &str| -> Outcome {
        let cost = voices(source.ok_or("no such voice")?, params);
        row(format!("256 voices with no air: {work}"), format!("{cost:.1} ns per voice and sample"), "", target);
        Ok(())
    };
    let (saw, lowpass) = (Source::synth("saw"), [(Param::Lowpass, 1500.0), (Param::LowpassResonance, 0.6)]);
    report("`saw` through a resonant low-pass", saw, &lowpass, "3 ns")?;
    report("`saw` with `.bite` and the oversampled `.drive`", saw, &[(Param::Bite, 2.0), (Param::Drive, 3.0)], "")?;
    report("`saw` with `.delay`", saw, &[(Param::DelayLength, 1.0 / 16.0)], "")?;
    for name in ["sine", "fm", "pluck", "terrain", "grain"] {
        report(&format!("`{name}`"), Source::synth(name), &[], "")?;
    }
    report("a transposed sample", Source::drum("tom"), &[], "")?;
    row("One agent's stereo reverb", format!("{:.0} ns per sample", reverb()), "", "");
    Ok(())
}

/// Nanoseconds per frame, over a second of audio. `chunk` is told its place in the step.
fn per_frame(mut chunk: impl FnMut(usize)) -> f64 {
    median_seconds(|| (0..8 * STEP).for_each(|index| chunk(index % STEP))) * 1e9 / (8 * STEP * CHUNK) as f64
}

fn hiss() -> Chunk {
    let mut random = Random::new(1);
    std::array::from_fn(|_| random.between(-0.1, 0.1) as f32)
}

fn voices(source: Source, params: &[(Param, f64)]) -> f64 {
    let (mut sound, mut needs) = (Sound::new(source), VoiceNeeds::default());
    needs.add_source(source);
    needs.oversamples = true;
    needs.longest_delay = Some(1.0 / 16.0);
    for &(param, value) in params {
        sound.set(param, value);
        needs.add_param(param);
    }
    let mut bank = Bank::new(COPIES, &needs, RATE, Random::new(1));
    let field = Field::new(32, 32, (0..32 * 32).map(|cell| (cell as f32 * 0.4).sin()).collect());
    let context = Context {
        beats: 0.0,
        beats_per_frame: 2.0 / RATE,
        field: &field,
        samples: &[],
        input: &[],
        heard: &[],
        sampling: Default::default(),
        heaps: &[],
        touches: &wavefolk_core::protocol::Touches::PLAIN,
        outlook: Default::default(),
        opening: false,
    };
    let mut out = vec![SILENCE; COPIES];
    let cost = per_frame(|chunk| {
        for copy in (chunk..COPIES).step_by(STEP) {
            sound.set_pitch(110.0 + copy as f64);
            sound.position = Point::new(copy as f64 / 8.0, 16.0);
            bank.hit(copy, copy % CHUNK, &sound);
        }
        bank.render(0..CHUNK, &context, black_box(&mut out), &mut [false; COPIES]);
    });
    cost / COPIES as f64
}

fn reverb() -> f64 {
    let (mut reverb, input) = (Reverb::new(RATE), hiss());
    per_frame(|_| reverb.process(0..CHUNK, black_box(&mut [input; 2]), 0.5, 3.0))
}
