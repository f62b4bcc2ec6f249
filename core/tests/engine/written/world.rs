//! What a written function reads of the world.

use super::{frames, part, sound};
use crate::rig::*;

/// A voice whose output is a formula, in a scene with this head.
fn formula(head: &str, tick: &str, formula: &str, seconds: f64) -> Vec<f64> {
    let code = format!("fn it(freq, gate) {{ 4 * gate * ({formula}) }}\n{tick}\nsynth(\"it\");");
    let mut rig = Rig::new(&scene(&format!("{head}\n{FLAT}"), &[("a", &code)]));
    rig.play(seconds).audio[0].iter().map(|sample| f64::from(*sample)).collect()
}

const SLOPE: &str = "[world]\ncell = 0.01\nwidth = 40\nheight = 20\n[terrain]\ncode = 'x / 100 + y / 50'";

#[test]
fn time_and_place_reach_the_function() {
    let at = |code: &str| formula(SLOPE, "x = 13; y = 7;", code, 0.05)[2000];
    let seen = ["secs", "beats", "x / 100", "y / 100", "p", "w / 100", "h / 100", "4800 / sample_rate"].map(at);
    assert_near(&seen, &[2000.0 / RATE, 4000.0 / RATE, 0.13, 0.07, 0.27, 0.4, 0.2, 0.1], 1e-5);
}

#[test]
fn a_note_follows_its_copy_as_it_moves() {
    let code = "fn it(freq, gate) { gate * x / 25 }\nx = 10 + 100 * secs; synth(\"it\").time(1);";
    let mut rig = Rig::new(&scene(&format!("{SLOPE}\n{FLAT}"), &[("a", code)]));
    let heard = &rig.play(0.2).audio[0];
    assert_near(&[f64::from(heard[frames(0.19)] - heard[frames(0.09)])], &[0.1], 0.002);
    assert!(roughness(&heard[1..]) < 1e-4);
}

#[test]
fn cell_reads_between_the_cells() {
    let heard = formula(SLOPE, "", "cell(5 + 100 * secs, 3.25) - cell(5, 3)", 0.05);
    assert_near(&[heard[123], heard[2000]], &[0.005 + 123.0 / RATE, 0.005 + 2000.0 / RATE], 1e-5);
}

#[test]
fn read_plays_a_sample_by_its_share() {
    // The kick is 0.45 s long, and `sample` plays it at half of full scale.
    let read = formula("", "", "0.5 * read(\"kick\", secs / 0.45)", 0.1);
    let played = sound("sample(\"kick\").time(1);", 0.1);
    let level = |samples: &[f32]| amplitude(part(samples, 0.02, 0.1), 60.0, RATE);
    let read = Vec::from_iter(read.iter().map(|sample| *sample as f32));
    assert!(level(&played) > 0.1 && (level(&read) / level(&played) - 1.0).abs() < 0.01);
}

#[test]
fn output_is_an_agents_sound_one_chunk_late_in_any_order_and_at_any_block_size() {
    let source = ("source", "synth(\"saw\").time(1/32).note([0, 7], 2).shape(1, 40);");
    let reader = ("reader", "fn it(freq, gate) { 4 * gate * output(\"source\") }\nsynth(\"it\");");
    let alone = sound(source.1, 0.1);
    let wanted =
        vec![Vec::from_iter((0..alone.len()).map(|at| alone[at] + at.checked_sub(64).map_or(0.0, |at| alone[at])))];
    let heard = [([source, reader], 512), ([reader, source], 512), ([source, reader], 23)].map(|(agents, block)| {
        let mut rig = Rig::new(&scene(FLAT, &agents));
        rig.block = block;
        rig.play(0.1).audio.clone()
    });
    assert!(heard[0] == heard[1] && heard[0] == heard[2] && difference(&heard[0], &wanted) < -110.0);
}

#[test]
fn duck_follows_the_agent_that_it_names() {
    let agents = [
        ("pad", "synth(\"sine\").freq(3000).fx(\"duck\", \"b\", 0.75, 20);"),
        ("b", "synth(\"sine\").freq(300).time(1, 1/16).hold(1/16);"),
    ];
    let mut rig = Rig::new(&scene(FLAT, &agents));
    rig.play(0.5);
    let levels = [0.05, 0.17, 0.44].map(|from| amplitude(part(&rig.audio[0], from, from + 0.06), 3000.0, RATE));
    assert_near(&levels, &[0.25, 0.0625, 0.25], 0.001);
}
