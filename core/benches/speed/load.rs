//! The estimate of load beside the clock, and scenes far over real time played live.

use wavefolk_core::Score;
use wavefolk_core::clock::Transport;
use wavefolk_core::compile::air;
use wavefolk_core::compile::cost::{Estimate, ceiling, estimate};
use wavefolk_core::engine::{Engine, ProcessInput, Shedding, When};
use wavefolk_core::random::Random;

use crate::measure::{BLOCK, Outcome, Playing, RATE, quantile, row, score, seconds};
use crate::{engine, random_scene};

const SCENES: u64 = 200;
/// Each scene is timed over its first seconds of audio, or until it has taken this long.
const AUDIO_SECONDS: f64 = 4.0;
const LONGEST_TIMING: f64 = 0.7;

/// The estimate, and the share of a core that the scene really takes.
fn compare(text: &str) -> Outcome<(Estimate, f64)> {
    let score = score(text)?;
    let mut playing = Playing::new(text)?;
    let (mut audio, mut work) = (0.0, 0.0);
    while audio < AUDIO_SECONDS && work < LONGEST_TIMING {
        work += seconds(|| (0..16).for_each(|_| playing.block()));
        audio += 16.0 * BLOCK as f64 / RATE;
    }
    Ok((estimate(&score, &air(&score, score.setup(RATE))?), work / audio))
}

pub fn file(path: &str) -> Outcome {
    let (estimate, measured) = compare(&std::fs::read_to_string(path)?)?;
    row(
        path,
        format!("{:.2}% of a core, estimated at {:.2}%", 100.0 * measured, 100.0 * estimate.load.total()),
        "",
        "",
    );
    Ok(())
}

/// With `SCENES_TO` set to a folder, it writes the scenes there, to be looked at one by one. `SCENES` sets how many.
pub fn estimates() -> Outcome {
    let (mut ratios, mut over, mut unwarned) = (Vec::new(), 0, 0);
    let scenes = std::env::var("SCENES").map_or(Ok(SCENES), |count| count.parse())?;
    for seed in 0..scenes {
        // A scene can be past the limit on memory, and is then drawn again.
        let mut draws = (0..10).map(|draw| random_scene::scene(Random::new(seed).fork(draw)));
        let text = draws.find(|text| Score::parse(text).is_ok()).ok_or("the generated scenes do not compile")?;
        let (estimate, measured) = compare(&text).map_err(|error| format!("{error}\n{text}"))?;
        if let Some(folder) = std::env::var_os("SCENES_TO") {
            let note = format!("# measured {measured:.5}, estimated {:.5}\n", estimate.load.total());
            std::fs::write(std::path::Path::new(&folder).join(format!("{seed}.toml")), note + text.as_str())?;
        }
        ratios.push(estimate.load.total() / measured);
        over += usize::from(measured > 1.0);
        unwarned += usize::from(measured > 1.0 && estimate.overload.is_none());
    }
    let near = ratios.iter().filter(|ratio| (0.5..=2.0).contains(*ratio)).count();
    let [least, median, most] = [0.0, 0.5, 1.0].map(|share| quantile(&mut ratios, share));
    let ours = format!("{near} of {scenes} ({least:.2} to {most:.2} times the load, median {median:.2})");
    row("Generated scenes whose estimate is within a factor of two", ours, "", "9 in 10");
    row("Those over real time that get no warning", format!("{unwarned} of {over}"), "", "none");
    Ok(())
}

pub fn shedding() -> Outcome {
    for (work, count, code) in [
        ("400 sines that all hear each other", 400, "synth(\"sine\").freq(200 + i).gain(0.1 + heard.level);"),
        (
            "500 hearing copies with chords",
            500,
            "synth(\"saw\").time(1/8).note(i % 12, 1).chord([0, 3, 7, 10]).gain(0.1 + heard.clarity);",
        ),
        ("4,096 grain voices", 4096, "synth(\"grain\").gain(0.1);"),
    ] {
        let scene = format!("format = 1\n[[agent]]\nname = 'a'\ncount = {count}\ncode = 'walk(3); {code}'");
        let (mut times, _) = live(&score(&scene)?, 8.0)?;
        // In stretches of 43 ms, as a host's larger buffers are.
        let loads = times.chunks(16).map(|times| times.iter().sum::<f64>() * RATE / (times.len() * BLOCK) as f64);
        let worst = loads.fold(0.0, f64::max);
        let mean = times.iter().sum::<f64>() / 8.0;
        let block = quantile(&mut times, 0.99) * RATE / BLOCK as f64;
        let ours = format!(
            "{:.0}% of a core; worst 43 ms {:.0}%; 99th percentile block {:.0}%",
            100.0 * mean,
            100.0 * worst,
            100.0 * block
        );
        row(format!("Live, from the first block: {work}"), ours, "", "under 100%");
    }
    Ok(())
}

/// Large scenes that fit one core, and should lose nothing.
pub fn fitting() -> Outcome {
    let hearers = "walk(3); synth(\"sine\").freq(200 + i).gain(0.1 + heard.level);";
    let hearers = format!("format = 2\n[[agent]]\nname = 'a'\ncount = 400\ncode = '{hearers}'");
    for (work, scene) in
        [("400 agents that hear each other", hearers), ("4,096 orbiting saws", engine::orbits(2, 4096, "1200"))]
    {
        let score = score(&scene)?;
        let (air, (times, is_shed)) = (air(&score, score.setup(RATE))?, live(&score, 2.0)?);
        let ours = format!(
            "{} shed; {:.0}% of a core, estimated at {:.0}% and {:.0}% at most",
            if is_shed { "Work is" } else { "Nothing is" },
            50.0 * times.iter().sum::<f64>(),
            100.0 * estimate(&score, &air).load.total(),
            100.0 * ceiling(&score, &air).total()
        );
        row(format!("Live, in format 2: {work}"), ours, "", "nothing shed");
    }
    Ok(())
}

/// The time of each block of a score that is played as in a live host, and whether work is shed at the end. It must
/// still sound there.
fn live(score: &Score, length: f64) -> Outcome<(Vec<f64>, bool)> {
    let (mut engine, mut handle) = Engine::new(score.setup(RATE));
    handle.run(score, When::Now)?;
    let (controls, mut ears) = (score.controls(), [[0.0; BLOCK]; 2]);
    let transport = Transport { playing: true, ..Transport::default() };
    let input = ProcessInput { transport, controls: &controls, input: &[], midi: &[], offline: false };
    let mut block = || engine.process(input, &mut ears.each_mut().map(|ear| &mut ear[..]), &mut |_| {});
    let times = (0..(length * RATE) as usize / BLOCK).map(|_| seconds(&mut block)).collect();
    let is_shed = handle.snapshot().shedding != Shedding::default();
    if ears[0].iter().any(|sample| sample.abs() > 1e-3) {
        Ok((times, is_shed))
    } else {
        Err("the scene has fallen silent".into())
    }
}
