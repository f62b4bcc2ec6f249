//! Whole scenes: ticks, sequencer, voices, air and limiter.

use wavefolk_core::presets;

use crate::measure::{BLOCK, Outcome, Playing, RATE, megabytes, quantile, row, score, seconds};
use crate::scsynth;

const VOICES: usize = 256;

/// The same piece as [`scsynth`] plays. Each note lasts until the next, so no voice ever rests.
fn orbits(count: usize, cutoff: u32) -> String {
    format!(
        "format = 1\n[[agent]]\nname = 'orbit'\ncount = {count}\ncode = '''
        let angle = secs * (1 + i / n) + i;
        x = w/2 + 12 * cos(angle);
        y = h/2 + 12 * sin(angle);
        synth(\"saw\").time(1/16).pitch(48 + i % 24).shape(2, 200).lowpass({cutoff}, 0.6).gain(0.05);'''"
    )
}

fn nanoseconds_per_voice(load: f64, voices: usize) -> f64 {
    load * 1e9 / RATE / voices as f64
}

pub fn voices() -> Outcome {
    let (mut playing, mut ours, mut peer) = (Playing::new(&orbits(VOICES, 1200))?, Vec::new(), Vec::new());
    // In turns, so that a busy spell on the machine slows both alike.
    for _ in 0..15 {
        ours.push(playing.load(1.0)?);
        peer.extend(scsynth::load(VOICES)?);
    }
    let median = |loads: &mut [f64]| nanoseconds_per_voice(quantile(loads, 0.5), VOICES);
    let ours = median(&mut ours);
    let (ratio, peer) = match (!peer.is_empty()).then(|| median(&mut peer)) {
        Some(peer) => (format!(", {:.1} times as fast", peer / ours), format!("scsynth {peer:.1} ns")),
        None => (String::new(), "scsynth is not installed".into()),
    };
    row("256 orbiting filtered saws, per voice and sample", format!("{ours:.1} ns{ratio}"), peer, "3 times");
    Ok(())
}

/// A minute of the same scene, with its code changed four times a second.
pub fn evenness() -> Outcome {
    let scores = [score(&orbits(VOICES, 1200))?, score(&orbits(VOICES, 900))?];
    let (mut playing, mut times) = (Playing::new(&orbits(VOICES, 1200))?, Vec::new());
    playing.play(1.0);
    for swap in 0..240 {
        playing.bounce.run(&scores[swap % 2])?;
        times.extend((0..RATE as usize / 4 / BLOCK).map(|_| 1e6 * seconds(|| playing.block())));
    }
    let [median, rare] = [0.5, 0.999].map(|share| quantile(&mut times, share));
    let ours = format!("{:.1} times ({rare:.0} µs, {median:.0} µs)", rare / median);
    row("Its 99.9th percentile block over its median, with swaps", ours, "", "3 times at most");
    Ok(())
}

pub fn default_scene() -> Outcome {
    let mut playing = Playing::new(presets::DEFAULT.text)?;
    row("The default scene", format!("{:.2}% of a core", 100.0 * playing.load(20.0)?), "", "under 1%");
    playing.bounce.playing = false;
    row("The same, stopped", format!("{:.3}% of a core", 100.0 * playing.load(60.0)?), "", "under 0.1%");
    Ok(())
}

pub fn growth() -> Outcome {
    // All stay alive, so that none reuses the pages of another.
    let mut kept = Vec::new();
    for count in [64, 256, 1024, 4096] {
        let before = megabytes();
        let mut playing = Playing::new(&orbits(count, 1200))?;
        let time = nanoseconds_per_voice(playing.load(1.0)?, count);
        let memory = (megabytes() - before) * 1e3 / count as f64;
        row(format!("{count} orbiting saws, per voice"), format!("{time:.1} ns a sample, {memory:.0} kB"), "", "level");
        kept.push(playing);
    }
    Ok(())
}
