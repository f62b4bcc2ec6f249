//! Whole scenes: ticks, sequencer, voices, air and limiter.

use wavefolk_core::engine::EventKind;
use wavefolk_core::presets;

use crate::measure::{BLOCK, Outcome, Playing, RATE, megabytes, quantile, row, score, seconds};
use crate::scsynth;

const VOICES: usize = 256;
const FULL_HOUSE: usize = 4096;
const FORMATS: [u32; 2] = [1, 2];
/// The seconds after which the saws' ticks and hits fall as they did.
const ROUND: f64 = 0.25;

/// The same piece as [`scsynth`] plays. Each note lasts until the next, so no voice ever rests.
pub fn orbits(format: u32, count: usize, cutoff: &str) -> String {
    format!(
        "format = {format}\n[[agent]]\nname = 'orbit'\ncount = {count}\ncode = '''
        let angle = secs * (1 + i / n) + i;
        x = w/2 + 12 * cos(angle);
        y = h/2 + 12 * sin(angle);
        synth(\"saw\").time(1/16).pitch(48 + i % 24).shape(2, 200).lowpass({cutoff}, 0.6).gain(0.05);'''"
    )
}

/// A scene that has played for a moment. One that skips ticks for the budget would look fast, so a warning is an error.
fn under_way(scene: &str) -> Outcome<Playing> {
    let (mut playing, mut warning) = (Playing::new(scene)?, None);
    let mut ears = [(); 2].map(|()| vec![0.0; (2.0 * ROUND * RATE) as usize]);
    playing.bounce.render_with(&[], &mut ears.each_mut().map(|ear| &mut ear[..]), &mut |event| {
        if let EventKind::Warning(raised) = event.kind {
            warning = Some(raised.problem());
        }
    });
    warning.map_or(Ok(playing), |warning| Err(warning.into()))
}

fn nanoseconds_per_voice(load: f64, voices: usize) -> f64 {
    load * 1e9 / RATE / voices as f64
}

pub fn voices() -> Outcome {
    let scenes = [(1, "1200", "4 times"), (2, "1200", "4 times"), (2, "800 + 25 * y", "")];
    let playing = scenes.map(|(format, cutoff, _)| under_way(&orbits(format, VOICES, cutoff)));
    let mut playing = playing.into_iter().collect::<Outcome<Vec<_>>>()?;
    let (mut ours, mut peer) = (vec![Vec::new(); scenes.len()], Vec::new());
    // In turns, so that a busy spell on the machine slows all alike.
    for _ in 0..15 {
        for (playing, loads) in playing.iter_mut().zip(&mut ours) {
            loads.push(playing.load(ROUND)?);
        }
        peer.extend(scsynth::load(VOICES)?);
    }
    let median = |loads: &mut [f64]| nanoseconds_per_voice(quantile(loads, 0.5), VOICES);
    let peer = (!peer.is_empty()).then(|| median(&mut peer));
    for ((format, _, target), loads) in scenes.into_iter().zip(&mut ours) {
        let ours = median(loads);
        if target.is_empty() {
            row("The same with a cutoff that changes in every tick", format!("{ours:.1} ns"), "", "");
            continue;
        }
        let (ratio, peer) = match peer {
            Some(peer) => (format!(", {:.1} times as fast", peer / ours), format!("scsynth {peer:.1} ns")),
            None => (String::new(), "scsynth is not installed".into()),
        };
        let work = format!("{VOICES} orbiting filtered saws in format {format}, per voice and sample");
        row(work, format!("{ours:.1} ns{ratio}"), peer, target);
    }
    Ok(())
}

/// A minute of the same scene, with its code changed four times a second.
pub fn evenness() -> Outcome {
    for format in FORMATS {
        let scores = [score(&orbits(format, VOICES, "1200"))?, score(&orbits(format, VOICES, "900"))?];
        let (mut playing, mut times) = (Playing::new(&orbits(format, VOICES, "1200"))?, Vec::new());
        playing.play(1.0);
        for swap in 0..240 {
            playing.bounce.run(&scores[swap % 2])?;
            times.extend((0..RATE as usize / 4 / BLOCK).map(|_| 1e6 * seconds(|| playing.block())));
        }
        let [median, rare] = [0.5, 0.999].map(|share| quantile(&mut times, share));
        let ours = format!("{:.1} times ({rare:.0} µs, {median:.0} µs)", rare / median);
        let work = format!("The saws' 99.9th percentile block over their median, with swaps, in format {format}");
        row(work, ours, "", "2.5 times at most");
    }
    Ok(())
}

pub fn default_scene() -> Outcome {
    let mut playing = Playing::new(presets::DEFAULT.text)?;
    row("The default scene", format!("{:.2}% of a core", 100.0 * playing.load(20.0)?), "", "0.83% at most");
    playing.bounce.playing = false;
    row("The same, stopped", format!("{:.3}% of a core", 100.0 * playing.load(60.0)?), "", "0.009% at most");
    Ok(())
}

/// What the process grows by, with all that the voices share.
fn memory() -> Outcome {
    const COPIES: usize = 1024;
    // All stay alive, so that none reuses the pages of another. The first pays for the program's code and tables.
    let mut kept = vec![under_way(&orbits(2, 16, "1200"))?];
    for format in FORMATS {
        let before = megabytes();
        let mut playing = Playing::new(&orbits(format, COPIES, "1200"))?;
        playing.load(1.0)?;
        let memory = format!("{:.1} kB", (megabytes() - before) * 1e3 / COPIES as f64);
        row(format!("Memory for each of {COPIES} orbiting saws in format {format}"), memory, "", "20 kB at most");
        kept.push(playing);
    }
    Ok(())
}

pub fn growth() -> Outcome {
    memory()?;
    for format in FORMATS {
        let counts = [VOICES, 1024, FULL_HOUSE];
        let playing = counts.map(|count| under_way(&orbits(format, count, "1200")));
        let mut playing = playing.into_iter().collect::<Outcome<Vec<_>>>()?;
        let mut loads = counts.map(|_| Vec::new());
        for _ in 0..3 {
            for (playing, loads) in playing.iter_mut().zip(&mut loads) {
                loads.push(playing.load(ROUND)?);
            }
        }
        let loads = loads.map(|mut loads| quantile(&mut loads, 0.5));
        let [few, some, many] = [0, 1, 2].map(|index| nanoseconds_per_voice(loads[index], counts[index]));
        let target = |target| if format == 2 { target } else { "" };
        let work = format!("{FULL_HOUSE} orbiting saws in format {format}");
        row(work, format!("{:.0}% of a core", 100.0 * loads[2]), "", target("under 100%"));
        let growth = format!("{:.2} times ({few:.1} ns, {some:.1} ns at 1024, {many:.1} ns)", many / few);
        row(format!("Their time for each voice, over that of {VOICES}"), growth, "", "1.25 times at most");
    }
    Ok(())
}
