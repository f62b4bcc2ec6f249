//! An export on two cores beside the same on one.

use std::fs;
use std::time::Instant;

use wavefolk_core::export::Export;

use crate::measure::{Outcome, quantile, row, score};

const SECONDS: f64 = 4.0;
const ROUNDS: usize = 7;

/// Eight agents of so many copies, each circling with this voice.
fn band(copies: usize, voice: &str) -> String {
    let agent = |number| {
        format!(
            "[[agent]]\nname = 'a{number}'\ncount = {copies}\ncode = '''
            let angle = secs * (1 + i / n) + i + {number};
            x = w/2 + 12 * cos(angle);
            y = h/2 + 12 * sin(angle);
            {voice}.time(1/16).pitch(40 + {number} + i % 24).gain(0.03);'''\n"
        )
    };
    format!("format = 2\n{}", String::from_iter((0..8).map(agent)))
}

pub fn cores() -> Outcome {
    let saw = "synth(\"saw\").shape(2, 200).lowpass(1200, 0.6)";
    let rich = format!("{saw}.unison(3, 10).drive(0.5).reverb(0.3)");
    for (work, scene) in [("64 saws", band(64, saw)), ("8 driven saws in unison, with reverb", band(8, &rich))] {
        let (score, folder) = (score(&scene)?, tempfile::tempdir()?);
        let path = |threads: usize| folder.path().join(format!("{threads}.wav"));
        let mut times = [Vec::new(), Vec::new()];
        // In turns, by the wall clock, and with the setting up and the file in it.
        for threads in [1, 2].repeat(ROUNDS) {
            let export = Export { seconds: SECONDS, threads, mix: Some(path(threads)), ..Export::new(score.scene()) };
            let start = Instant::now();
            export.render(&mut export.start(&score)?, score.scene(), &mut ())?.keep()?;
            times[threads - 1].push(start.elapsed().as_secs_f64());
        }
        if fs::read(path(1))? != fs::read(path(2))? {
            return Err("two threads give other bytes than one".into());
        }
        let [one, two] = times.map(|mut times| quantile(&mut times, 0.5));
        let ours = format!("{two:.2} s, {:.2} times as fast, with the same bytes", one / two);
        row(format!("A bounce on two cores: 8 agents of {work}"), ours, format!("on one {one:.2} s"), "1.7 times");
    }
    Ok(())
}
