//! The user's own samples: what a voice costs, and how soon a kit is ready.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use wavefolk_core::Score;
use wavefolk_core::chunk::{CHUNK, SILENCE};
use wavefolk_core::random::Random;
use wavefolk_core::render::voice::{Bank, Context};
use wavefolk_core::samples::bands::Analyser;
use wavefolk_core::samples::{Interpolation, Job, Sample, onsets};
use wavefolk_core::scene::Scene;
use wavefolk_core::sound::{Param, Sound, Source, VoiceNeeds};
use wavefolk_core::terrain::{Assets, Field};

use crate::measure::{Outcome, RATE, median_seconds, row};
use crate::terrain::write_hit;

const COPIES: usize = 256;
/// Chunks from one hit of a copy to its next.
const STEP: usize = RATE as usize / 2 / CHUNK;
const KIT: usize = 500;

pub fn sampler() -> Outcome {
    let short = format!("a mono voice with the short kernel: {:.1} ns", voices(false, Interpolation::Short, &[]));
    let cases: [(&str, bool, &[_], &str); 4] = [
        ("mono, transposed", false, &[], ""),
        ("stereo, transposed", true, &[], "8 ns"),
        ("stereo, stretched to 3/4 of its length", true, &[(Param::Stretch, 0.75)], "60 ns"),
        ("stereo, stretched to twice its length", true, &[(Param::Stretch, 2.0)], "60 ns"),
    ];
    for (work, stereo, params, target) in cases {
        let cost = voices(stereo, Interpolation::Long, params);
        row(format!("256 samples with no air: {work}"), format!("{cost:.1} ns per voice and sample"), &short, target);
    }

    let folder = tempfile::tempdir()?;
    (0..KIT).try_for_each(|index| write_hit(&folder.path().join(format!("{index}.wav")), Random::new(index as u64)))?;
    let mut assets = Assets::new(folder.path());
    for (pass, target) in [("at first", "under 1 s"), ("on the next run", "")] {
        let scene = Scene::parse("format = 2\nsamples.kit = '.'").map_err(|mut problems| problems.remove(0))?;
        let start = Instant::now();
        Score::compile(scene, &mut assets, &Job::default()).map_err(|mut problems| problems.remove(0))?;
        row(
            format!("Load a kit of {KIT} files, {pass}"),
            format!("{:.3} s", start.elapsed().as_secs_f64()),
            "",
            target,
        );
    }
    Ok(())
}

/// Two seconds at 44.1 kHz: eight bursts of noise over a tone.
fn drum_loop(stereo: bool, interpolation: Interpolation) -> Sample {
    let mut random = Random::new(1);
    let mut channel = || {
        let frame = |at: f64, noise: f64| 0.2 * (TAU * at / 300.0).sin() + noise * (-(at % 11_025.0) / 1500.0).exp();
        Vec::from_iter((0..88_200).map(|at| frame(f64::from(at), random.between(-0.5, 0.5)) as f32))
    };
    let mut sample = Sample::mono("loop", 44_100.0, channel());
    sample.side = if stereo { channel() } else { Vec::new() };
    sample.interpolation = interpolation;
    onsets::mark(&sample, &mut Analyser::default());
    sample
}

/// Nanoseconds for each voice and sample. The copies are spread from an octave down to an octave up.
fn voices(stereo: bool, interpolation: Interpolation, params: &[(Param, f64)]) -> f64 {
    let mut sound = Sound::new(Source::Sample(0));
    let mut needs = VoiceNeeds::default();
    needs.add_source(sound.source);
    needs.stereo = stereo;
    params.iter().for_each(|(param, value)| sound.set(*param, *value));
    let mut bank = Bank::new(COPIES, &needs, RATE, Random::new(1));
    let field = Field::new(1, 1, vec![0.0]);
    let samples = [Arc::new(drum_loop(stereo, interpolation))];
    let context = Context {
        beats: 0.0,
        beats_per_frame: 2.0 / RATE,
        field: &field,
        samples: &samples,
        sampling: Default::default(),
        input: &[],
        heard: &[],
        heaps: &[],
        touches: &wavefolk_core::protocol::Touches::PLAIN,
        outlook: Default::default(),
        opening: false,
    };
    let mut out = vec![SILENCE; COPIES * needs.channels()];
    let mut sounding = vec![false; out.len()];
    let mut second = || {
        for chunk in 0..2 * STEP {
            for copy in (chunk % STEP..COPIES).step_by(STEP) {
                sound.set_pitch(130.81 * (2.0 * copy as f64 / COPIES as f64).exp2());
                bank.hit(copy, copy % CHUNK, &sound);
            }
            sounding.fill(false);
            bank.render(0..CHUNK, &context, black_box(&mut out), &mut sounding);
        }
    };
    second();
    median_seconds(second) * 1e9 / (2 * STEP * CHUNK * COPIES) as f64
}
