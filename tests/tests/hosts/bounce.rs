//! A bounce depends on the project alone.

use std::thread;
use std::time::Duration;

use clack_extensions::render::{PluginRender, RenderMode};
use wavefolk_hosts::audio::{amplitude, assert_same, onsets};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{busy, flat, tone};

#[test]
fn a_bounce_straight_after_a_state_load_is_whole_at_any_block_size() {
    let built = need!(Built::find());
    let (expected, state, other) =
        (built.render(&busy(), "--seconds 1"), built.state(&busy()), built.state(&flat(&[("a", &tone(99.0))])));
    let mut clap = Clap::playing(&built, &other);
    for (size, before) in [(1, &other), (64, &other), (777, &state), (4096, &other)] {
        // The transport never stops, and the old scene is sounding.
        clap.load(before);
        clap.bounce(0.2);
        clap.load(&state);
        clap.play(Block { frames: 48_000, position: Some(Position::start(120.0)), ..Block::default() }, size);
        assert_same(&clap.take().audio, &expected, -100.0);
    }
}

#[test]
fn an_offline_bounce_equals_paced_playback_every_time() {
    let built = need!(Built::find());
    let mut clap = Clap::playing(&built, &built.state(&busy()));
    let mut position = Position::start(120.0);
    for _ in 0..100 {
        position = clap.run(position, 0.01);
        thread::sleep(Duration::from_millis(10));
    }
    let paced = clap.take().audio;
    for _ in 0..2 {
        clap.extension::<PluginRender>().set(&clap.instance.plugin_handle(), RenderMode::Offline).unwrap();
        clap.activate(48_000.0);
        assert_same(&clap.bounce(1.0), &paced, -100.0);
    }
    clap.reset();
    assert_same(&clap.bounce(1.0), &paced, -100.0);
}

#[test]
fn a_host_that_rounds_its_position_to_a_tick_gets_the_same_bounce() {
    let built = need!(Built::find());
    let scene = flat(&[("a", r#"synth("saw").time(1/16).freq(300 + 100 * beats).shape(1, 50);"#)]);
    let (mut clap, start) = (Clap::playing(&built, &built.state(&scene)), Position::start(137.0));
    let events = [(300, Input::Parameter(clap.parameter("Macro 1"), 0.0))];
    for block in 0..96 {
        let beats = (start.after(1000 * block, 48_000.0).beats * 1920.0).round() / 1920.0;
        let position = Some(Position { beats, ..start });
        clap.process(Block { frames: 1000, position, events: &events, ..Block::default() });
    }
    assert_same(&clap.take().audio, &built.render(&scene, "--seconds 2 --tempo 137"), -100.0);
}

#[test]
fn automation_takes_effect_on_its_sample_at_any_block_size() {
    let built = need!(Built::find());
    let state = built.state(&busy());
    let bounce = |size| {
        let mut clap = Clap::playing(&built, &state);
        let ids = ["Agent 3 Volume", "Macro 1", "Master", "Listener X", "Sound Speed"].map(|name| clap.parameter(name));
        let events: Vec<_> = (1..40)
            .map(|step| (step * 1111, Input::Parameter(ids[step % 5], 0.4 + (step % 7) as f64 / 20.0)))
            .collect();
        clap.play(
            Block { frames: 48_000, position: Some(Position::start(120.0)), events: &events, ..Block::default() },
            size,
        );
        clap.take().audio
    };
    assert_same(&bounce(4096), &bounce(101), -100.0);
}

#[test]
fn a_change_of_sample_rate_keeps_the_code_pitch_speed_and_delay() {
    let built = need!(Built::find());
    // 14 cells of 2.45 m are a tenth of a second away.
    let scene = r#"format = 1
        world = { cell = 2.45 }
        law = { rolloff = 0, absorption = 0, on_beat = false }
        listener = { layout = "mono" }
        agent = [{ name = "far", x = 30, y = 16, code = 'synth("sine").freq(1000).time(1/4).shape(0, 200);' }]"#;
    let mut clap = Clap::playing(&built, &built.state(scene));
    for rate in [22_050.0, 192_000.0, 44_100.0, 96_000.0] {
        clap.activate(rate);
        let sound = clap.bounce(1.5).remove(0);
        let hits = onsets(&sound, (0.1 * rate) as usize);
        assert_eq!(hits.len(), 3, "at {rate} Hz");
        for (beat, hit) in hits.iter().enumerate() {
            assert!(
                (*hit as f64 / rate - (0.1 + 0.5 * beat as f64)).abs() < 1e-3,
                "hit {beat} at {rate} Hz is at {hit}"
            );
        }
        let strength = |hertz| amplitude(&sound[hits[1]..][..(0.2 * rate) as usize], hertz, rate);
        assert!(strength(1000.0) > strength(999.0).max(strength(1001.0)).max(1e-3), "the pitch is off at {rate} Hz");
        assert_eq!(clap.save().session()["scene"], scene);
    }
}
