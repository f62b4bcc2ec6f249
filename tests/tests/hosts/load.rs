//! Scenes far over real time, in a live host.

use std::time::Instant;

use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Clap, Position};
use wavefolk_hosts::need;

const SECONDS: f64 = 4.0;

#[test]
#[ignore = "a benchmark: `cargo xtask test -- --ignored --nocapture far_over_real_time`"]
fn a_scene_far_over_real_time_plays_in_less_and_still_sounds() {
    let built = need!(Built::find());
    for (count, code) in [
        (400, "synth(\"sine\").freq(200 + i).gain(0.1 + heard.level);"),
        (500, "synth(\"saw\").time(1/8).note(i % 12, 1).chord([0, 3, 7, 10]).gain(0.1 + heard.clarity);"),
        (4096, "synth(\"grain\").gain(0.1);"),
    ] {
        let scene = format!("format = 1\n[[agent]]\nname = 'a'\ncount = {count}\ncode = 'walk(3); {code}'");
        let mut clap = Clap::playing(&built, &built.state(&scene));
        let started = Instant::now();
        clap.run(Position::start(120.0), SECONDS);
        let load = started.elapsed().as_secs_f64() / SECONDS;
        let left = &clap.take().audio[0];
        println!("{count} copies of `{code}`: {:.0}% of real time by the wall clock", 100.0 * load);
        assert!(load < 1.0 && left[left.len() - 4800..].iter().any(|sample| sample.abs() > 1e-3));
    }
}
