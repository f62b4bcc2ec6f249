//! The library of written synths, and what all built-in written functions have in common.

use wavefolk_core::builtins::{WRITTEN, WrittenInfo, unit_docs};
use wavefolk_core::script::outline;
use wavefolk_core::sound::{Role, Source};

use super::{decibels, part, rms, sound};
use crate::rig::*;

fn synths() -> impl Iterator<Item = &'static WrittenInfo> {
    WRITTEN.iter().filter(|info| info.role == Role::Synth)
}

#[test]
fn each_row_matches_its_source_and_takes_no_name_that_was_there() {
    for info in WRITTEN {
        let params = info.role.leading().iter().copied().chain(info.params.iter().map(|param| param.name));
        assert_eq!((outline(info.source)[0].name, &outline(info.source)[0].params), (info.name, &params.collect()));
        assert_eq!(Source::synth(info.name).or(Source::drum(info.name)), None);
    }
}

#[test]
fn a_copy_in_the_prelude_plays_as_the_built_in_one_does() {
    let prelude = format!("prelude = '''\n{}'''\n{FLAT}", String::from_iter(WRITTEN.iter().map(|info| info.source)));
    for info in WRITTEN {
        let example = info.example.replace(".time(1/2, 1/4)", ".time(1/2)");
        let built_in = sound(&example, 0.06);
        let copied = Rig::new(&scene(&prelude, &[("a", &example)])).play(0.06).audio.remove(0);
        assert!(example.contains(info.name) && peak(&built_in) > 1e-3 && copied == built_in, "{}", info.name);
    }
}

#[test]
fn the_example_of_every_unit_compiles() {
    for doc in unit_docs() {
        assert!(doc.example.contains(doc.name), "{}", doc.name);
        score(&scene(FLAT, &[("a", doc.example)]));
    }
}

#[test]
fn the_synths_are_in_tune_and_about_as_loud_as_the_sine() {
    for (name, arguments, ratio) in [
        ("acid", ", 2000, 0.3, 1", 1.0),
        ("supersaw", ", 0", 1.0),
        ("epiano", "", 1.0),
        ("bell", "", 2.0),
        ("bowed", ", 0", 1.0),
        ("formant", ", 0, 0", 1.0),
        ("bassdrum", ", 2000", 1.0),
        ("snaredrum", ", 2000, 0", 3.0),
    ] {
        let heard = sound(&format!("synth(\"{name}\"{arguments}).time(1).freq(220);"), 0.4);
        let level = |cents: f64| amplitude(part(&heard, 0.1, 0.4), 220.0 * ratio * (cents / 1200.0).exp2(), RATE);
        assert!(level(0.0) > 0.005 && level(0.0) > level(-4.0) && level(0.0) > level(4.0), "{name}");
    }
    for info in synths() {
        let heard = sound(&format!("synth(\"{}\").time(1).freq(130.81);", info.name), 0.25);
        let loudest = [0.0, 0.15].map(|from| rms(part(&heard, from, from + 0.1))).into_iter().fold(0.0, f64::max);
        let over_the_sine = decibels(loudest / 0.25 * 2f64.sqrt());
        assert!(
            over_the_sine.abs() < 4.0 && peak(&heard) < 0.8,
            "{}: {over_the_sine} dB, peak {}",
            info.name,
            peak(&heard)
        );
    }
}

#[test]
fn the_synths_start_and_end_at_nothing_and_have_no_offset() {
    for info in synths() {
        let short = if info.name == "bell" { ", 450" } else { "" };
        let heard = sound(&format!("synth(\"{}\"{short}).time(1).hold(1/8).freq(200);", info.name), 0.7);
        let last = heard.iter().rposition(|sample| *sample != 0.0).unwrap();
        let offset = amplitude(&heard[..last], 0.0, RATE) / 2.0;
        assert!(heard[0].abs() < 0.02 && last < heard.len() - 64 && peak(&heard[last - 4..]) < 1e-4, "{}", info.name);
        assert!(offset < 1e-3, "{}: {offset}", info.name);
    }
}
