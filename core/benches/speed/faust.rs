//! Written synths beside the same voices in Faust, compiled to C++. Each pair of files in `faust` is one voice.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;

use wavefolk_core::chunk::CHUNK;
use wavefolk_core::compile::patch::{Argument, Request, compile};
use wavefolk_core::dsp::blocks::{Row, WHOLE};
use wavefolk_core::patch::{Input, Machine, Outside};
use wavefolk_core::terrain::Field;

use crate::measure::{Outcome, Playing, RATE, median_seconds, quantile, row, score};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/faust");
const VOICES: usize = 256;
/// The frames from note to note, of which the gate is open for three quarters. The release takes the rest, so no voice
/// ever rests.
const STEP: usize = RATE as usize / 8;

fn run(command: &mut Command) -> Outcome<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// A voice as Faust's scalar code and as its vector code. None if Faust is not installed.
fn build(name: &str, folder: &Path) -> Outcome<Vec<PathBuf>> {
    if Command::new("faust").arg("--version").output().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        return Ok(Vec::new());
    }
    let programs = ["-scal", "-vec"].into_iter().map(|mode| {
        let program = folder.join(format!("{name}{mode}"));
        run(Command::new("faust").args([mode, &format!("{FOLDER}/{name}.dsp"), "-o"]).arg(folder.join("voice.h")))?;
        let options = ["-O3", "-march=native", "-ffast-math", &format!("{FOLDER}/host.cpp"), "-I"];
        run(Command::new("g++").args(options).arg(folder).arg("-o").arg(&program))?;
        Ok(program)
    });
    programs.collect()
}

/// Takes turns with the programs, so that a busy spell on the machine slows all alike. The faster of those counts.
fn compare(
    work: &str,
    programs: &[PathBuf],
    voices: usize,
    target: &str,
    mut ours: impl FnMut() -> Outcome<f64>,
) -> Outcome {
    let (mut times, mut peers) = (Vec::new(), vec![Vec::new(); programs.len()]);
    let arguments = [voices.to_string(), (32.0 / voices as f64).to_string()];
    for _ in 0..15 {
        times.push(ours()?);
        for (program, times) in programs.iter().zip(&mut peers) {
            times.push(run(Command::new(program).args(&arguments))?.trim().parse()?);
        }
    }
    let ours = quantile(&mut times, 0.5);
    let (ratio, peer) = match peers.iter_mut().map(|times| quantile(times, 0.5)).reduce(f64::min) {
        Some(peer) => (format!(", {:.2} times as fast", peer / ours), format!("Faust {peer:.1} ns")),
        None => (String::new(), "Faust is not installed".into()),
    };
    row(format!("{work}, per voice and sample"), format!("{ours:.1} ns{ratio}"), peer, target);
    Ok(())
}

fn through_the_engine(code: &str, voices: usize) -> Outcome<impl FnMut() -> Outcome<f64>> {
    let mut playing = Playing::new(&format!(
        "format = 2\n[law]\nkind = 'flat'\n[[agent]]\nname = 'voices'\ncount = {voices}\ncode = '''{code}
        synth(\"voice\").time(1/16).legato(0.75).pitch(48 + i % 24).gain(0.02);'''"
    ))?;
    Ok(move || Ok(playing.load(0.25)? * 1e9 / RATE / voices as f64))
}

/// One voice with nothing round it, as Faust's is.
fn bare(code: &str) -> Outcome<impl FnMut() -> Outcome<f64>> {
    let request = Request { code, name: "voice", arguments: &[Argument::FREQ, Argument::ANY], ..Request::default() };
    let mut machine = Machine::new(&Arc::new(compile(&request, &mut |_, name| Err(name.into()))?), 1, RATE);
    let field = Field::new(1, 1, vec![0.0]);
    Ok(move || {
        let outside =
            Outside { secs: 0.0, secs_per_frame: 0.0, beats: 0.0, beats_per_frame: 0.0, field: &field, samples: &[] };
        let (mut out, mut energy) = ([Row::SILENT], 0.0);
        let seconds = median_seconds(|| {
            for start in (0..RATE as usize).step_by(CHUNK) {
                let gate = f32::from(start % STEP < STEP * 3 / 4);
                let mut inputs = |_, input, _: &mut _| Some(if input == Input::Argument(0) { 130.81 } else { gate });
                machine.run(&WHOLE, &[0], &mut inputs, &outside, &mut out);
                energy += out[0].0[0].powi(2);
            }
        });
        if energy > 1.0 { Ok(seconds * 1e9 / RATE) } else { Err("the voice is silent".into()) }
    })
}

pub fn voices() -> Outcome {
    let folder = tempfile::tempdir()?;
    let voices = [
        ("saws", include_str!("faust/saws.rhai"), "two saws, filtered and clipped", "1.5 times"),
        ("fm", include_str!("faust/fm.rhai"), "four-operator FM", ""),
        ("string", include_str!("faust/string.rhai"), "a plucked string", ""),
    ];
    for (name, code, sound, target) in voices {
        let programs = build(name, folder.path())?;
        let many = format!("{VOICES} written voices through the whole engine: {sound}");
        compare(&many, &programs, VOICES, target, through_the_engine(code, VOICES)?)?;
        compare("One of those alone, the function only", &programs, 1, "", bare(code)?)?;
        if !target.is_empty() {
            compare("The same, with the whole engine round it", &programs, 1, "", through_the_engine(code, 1)?)?;
        }
    }
    Ok(())
}

/// By the clock on the wall, because the compiler works on a thread of its own.
pub fn edits() -> Outcome {
    let scene = format!("format = 2\n[[agent]]\nname = 'lead'\ncode = '''{}'''", include_str!("thirty_lines.rhai"));
    let (mut playing, mut times) = (Playing::new(&scene)?, Vec::new());
    for edit in 0..200 {
        let edited = scene.replace("0.250", &format!("0.{edit:03}"));
        playing.play(0.05);
        let start = Instant::now();
        playing.bounce.run(&score(&edited)?)?;
        playing.block();
        times.push(start.elapsed().as_secs_f64() * 1e3);
    }
    playing.load(0.1)?;
    let [median, late] = [0.5, 0.95].map(|share| quantile(&mut times, share));
    let ours = format!("{median:.1} ms (95th percentile {late:.1} ms)");
    row("From the edited text of a synth of 30 lines to its first block", ours, "", "10 ms");
    Ok(())
}
