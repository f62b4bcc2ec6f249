//! The estimate follows what a scene does. The benchmark `load` holds it to the clock.

use wavefolk_core::compile::cost::{Estimate, ceiling, estimate};
use wavefolk_core::{compile, presets};

use super::CROWD;
use crate::rig::{RATE, scene, score, upgraded};

fn of(text: &str) -> Estimate {
    let score = score(text);
    estimate(&score, &compile::air(&score, score.setup(RATE)).unwrap())
}

#[test]
fn voices_cost_in_step_with_how_long_they_sound_and_code_with_its_rate() {
    let load = |code: &str| of(&scene("", &[("a\ncount = 10", &format!("rate(1); {code}"))])).load.agents[0];
    let drone = load("synth(\"saw\");");
    // Notes of 125 and of 250 ms, every 500 ms. Their difference leaves out the price of starting them.
    let [short, long] = [120, 245].map(|fall| load(&format!("synth(\"saw\").time(1/4).shape(5, {fall});")).voices);
    let share = (long - short) / drone.voices;
    assert!((share - 0.25).abs() < 0.02, "{share}");
    let work = "let sum = 0; for k in 0..1000 { sum += k * x; } mem.sum = sum;";
    let ratio = load(&format!("rate(200); {work}")).ticks / load(&format!("rate(20); {work}")).ticks;
    assert!((ratio - 10.0).abs() < 0.2, "{ratio}");
    for dearer in ["synth(\"saw\").chord([0, 4, 7]);", "synth(\"saw\").lowpass(900);", "synth(\"grain\");"] {
        assert!(load(dearer).voices > 1.1 * drone.voices, "{dearer}");
    }
}

#[test]
fn patterns_unison_stereo_stretching_and_sends_are_in_the_estimate() {
    let voices = |code: &str| {
        of(&scene("", &[("a\ncount = 10", code)]).replace("format = 1", "format = 2")).load.agents[0].voices
    };
    for (plain, dearer) in [
        (r#"synth("saw").pitch("60 ~ ~ ~");"#, r#"synth("saw").pitch("60 62 64 65");"#),
        (r#"synth("fm").pitch("60 62");"#, r#"synth("fm").pitch("60 62, 48 50, 36 38");"#),
        (r#"synth("saw");"#, r#"synth("saw").unison(7, 20);"#),
        (r#"synth("saw");"#, r#"synth("saw").pan(0.5);"#),
        (r#"sample("tom").time(1/4).fit(1/4);"#, r#"sample("tom").time(1/4).stretch(1/4);"#),
        (r#"synth("saw").time(1/8).reverb(0.3);"#, r#"synth("saw").time(1/8).reverb([0.3, 0.6]);"#),
    ] {
        assert!(voices(dearer) > 1.4 * voices(plain), "{dearer}: {} and {}", voices(dearer), voices(plain));
    }
}

#[test]
fn a_scene_near_real_time_is_warned_of_with_its_agent_and_cause() {
    let grains = ("crowd\ncount = 2000", "synth(\"grain\");");
    let searching = ("crowd\ncount = 1000", "walk(3); for o in near(40) { force(x - o.x, y - o.y); }");
    let hatching = ("crowd\npool = 2000", "if beats > 64 { hatch(); } synth(\"grain\");");
    let rolling = ("crowd\ncount = 2000", "rate(1); synth(\"sine\").time(1/1024).shape(0, 0.1);");
    let waiting = ("crowd\ncount = 2000", "if beats > 64 { synth(\"grain\"); }");
    for (agent, cause) in [
        (CROWD, "hearing"),
        (grains, "voices"),
        (rolling, "voices"),
        (hatching, "can take up to"),
        (waiting, "can take up to"),
    ] {
        let warning = of(&scene("", &[("lead", "synth(\"saw\");"), agent])).overload.expect(cause).message;
        assert!(warning.starts_with("\"crowd\": ") && warning.contains(cause), "{warning}");
    }
    assert!(of(&scene("", &[searching])).warnings[0].message.starts_with("\"crowd\": it skips ticks"));
}

#[test]
fn a_crowd_in_format_2_costs_about_in_step_with_its_size_and_is_not_cut_at_once() {
    let load = |count: usize, reading: &str| {
        let code = format!("walk(3); synth(\"sine\").freq(200 + i).gain(0.1 + {reading});");
        let score = score(&upgraded(&scene("", &[(&format!("crowd\ncount = {count}"), &code)])));
        ceiling(&score, &compile::air(&score, score.setup(RATE)).unwrap()).total()
    };
    assert!(load(400, "heard.level") < 0.8 && load(400, "heard.level") < load(400, "heard.onset"));
    for reading in ["heard.level", "heard.pitch"] {
        // Every pair would make it 4.
        assert!(load(1024, reading) < 2.6 * load(512, reading), "{reading}");
    }
}

#[test]
fn no_preset_is_warned_of() {
    for preset in presets::ALL {
        let estimate = of(preset.text);
        assert_eq!((estimate.overload, estimate.warnings), (None, Vec::new()), "{}", preset.name);
    }
}
