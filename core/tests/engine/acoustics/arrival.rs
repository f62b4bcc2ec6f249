//! When sound arrives, how loud, and how dull.

use super::*;
use crate::rig::{assert_times, peak};

#[test]
fn arrival_is_within_a_sample_and_gain_within_a_tenth_of_a_decibel() {
    for (law, rolloff, speed) in
        [("", 1.0, C), ("rolloff = 0.5\nquality = 'high'", 0.5, C), ("speed = 900", 1.0, 900.0)]
    {
        for metres in [0.0, 0.3, 1.0, 2.5, 10.0, 30.0, 100.0f64] {
            let (ear, exact) = (click_from(metres, law, ""), metres / speed * RATE);
            let clear = click_from(metres, &format!("{law}\n{CLEAR}"), "");
            assert!((loudest(&clear) as f64 - exact).abs() <= 0.51, "{metres} m with {law}");
            assert!((centre(&ear) - exact).abs() < 0.01, "{metres} m with {law}: {}", centre(&ear) - exact);
            let error = decibels(response(&ear, 400.0) * metres.max(1.0).powf(rolloff));
            assert!(error.abs() < 0.1, "{metres} m with {law}: {error} dB");
        }
    }
}

#[test]
fn an_agent_that_has_flown_far_out_of_an_open_world_is_still_heard_on_time() {
    let text = open(CLEAR, MONO, &[("a", &format!("x = min(1000, 250 * secs); y = 0; {INPUT}"))]);
    let rig = feed(&text, RATE, 8.0, |time| f64::from(time == 5.0));
    assert!((loudest(&rig.audio[0]) as f64 - (5.0 + 1000.0 / C) * RATE).abs() <= 1.0);
}

#[test]
fn a_scene_that_sound_needs_over_ten_seconds_to_cross_is_refused() {
    let refusal = |text: &str| wavefolk_core::engine::Score::parse(text).err().map(|found| found[0].message.clone());
    let slow = |law: &str| refusal(&scene(&format!("[law]\n{law}"), &[("a", INPUT)]));
    // The default world's corners are 5.66 m from its centre.
    assert!(slow("speed = 0.5").unwrap().contains("11.3 s from the world's far corner"));
    assert_eq!((slow("speed = 0.6"), slow("speed = 0.5\nkind = 'flat'")), (None, None));
    let far = refusal(&open("", "", &[("a\nx = 6860\ny = 0", INPUT)])).unwrap();
    assert!(far.contains("20.0 s from \"a\"") && far.contains("limit of 10 s"), "{far}");
}

#[test]
fn air_takes_highs_with_distance_as_iso_9613_says() {
    let loss = |metres: f64, absorption: f64, quality: &str| {
        let gain = |law: &str| response(&click_from(metres, &format!("{law}\nquality = '{quality}'"), ""), 8000.0);
        decibels(gain(CLEAR) / gain(&format!("absorption = {absorption}")))
    };
    for quality in ["normal", "high"] {
        // 105 dB per kilometre at 8 kHz, 20 °C and 50% humidity.
        for metres in [6.0, 21.0] {
            let (found, standard) = (loss(metres, 1.0, quality), 0.105 * (metres - 1.0));
            println!("8 kHz over {metres} m at {quality}: {found:.2} dB for {standard:.2}");
            assert!((found / standard - 1.0).abs() < 0.3, "{metres} m at {quality}: {found} dB");
        }
        assert!(loss(6.0, 10.0, quality) > 5.0 * loss(6.0, 1.0, quality));
        assert!(loss(100.0, 1.0, quality) > 2.5 * loss(21.0, 1.0, quality));
    }
}

#[test]
fn direct_sound_has_the_gain_of_its_distance_and_no_delay() {
    let ear = click_from(30.0, "", "direct();");
    assert!((ear[0] - 1.0 / 30.0).abs() < 1e-6 && peak(&ear[1..]) == 0.0);
}

#[test]
fn a_prism_brings_highs_first_and_lows_last() {
    let text = open("kind = 'prism'", MONO, &[("a\nx = 40\ny = 0", INPUT)]);
    for (hz, factor) in [(100.0, 0.5), (500.0, 0.7), (2000.0, 1.0), (9000.0, 1.4)] {
        let rig = feed(&text, RATE, 0.4, |time| sine(hz)(time) * (-((time - 0.05) / 0.008).powi(2)).exp());
        let travel = loudest(&rig.audio[0]) as f64 / RATE - 0.05;
        assert!((travel - 40.0 / (C * factor)).abs() < 0.006, "{hz} Hz: {travel} s");
    }
}

#[test]
fn a_wall_casts_a_shadow_only_where_walls_are_on() {
    let gains = |walls: bool, x: f64| {
        let head = format!(
            "[world]\ncell = 1\n[terrain]\ncode = 'x >= 20 && x < 21'\nwalls = {walls}\n[law]\n{CLEAR}\n[listener]\n{MONO}"
        );
        let ear = &click(&scene(&head, &[(&format!("a\nx = {x}"), INPUT)]), RATE, 0.1)[0];
        [50.0, 4000.0].map(|hz| decibels(8.0 * response(ear, hz)))
    };
    let [low, high] = gains(true, 24.0);
    assert!((low + 12.0).abs() < 0.2 && high < -24.0, "{low} and {high} dB");
    for gain in [gains(true, 8.0), gains(false, 24.0)].as_flattened() {
        assert!(gain.abs() < 0.05, "{gain} dB");
    }
}

const BEEP: &str = "synth(\"square\").time(1/4).freq(1000).shape(0, 10);";

/// The frames on which sound begins after a silence.
fn beeps(samples: &[f32]) -> Vec<usize> {
    let mut last = None;
    let loud = (0..samples.len()).filter(|&frame| samples[frame].abs() > 2e-4);
    loud.filter(|&frame| last.replace(frame).is_none_or(|last| frame - last > 960)).collect()
}

fn beeping(law: &str, metres: f64, code: &str) -> Rig {
    Rig::new(&open(law, MONO, &[(&format!("a\nx = {metres}\ny = 0"), code)]))
}

#[test]
fn on_beat_hits_from_near_and_far_arrive_on_the_grid_once_each_across_loop_wraps() {
    let triggered = "every(1/4); synth(\"square\").trigger(true).freq(1000).shape(0, 10);";
    for (metres, code, block) in [(1.0, BEEP, 512), (30.0, BEEP, 512), (30.0, BEEP, 4096), (30.0, triggered, 333)] {
        let mut rig = beeping("", metres, code);
        (rig.transport.cycle, rig.block) = (Some((0.0, 3.0)), block);
        // Only the first hit cannot set out early.
        let exact = (0..30).map(|beat| if beat == 0 { metres / C * RATE } else { 24_000.0 * f64::from(beat) });
        assert_times(&beeps(&rig.play(14.8).audio[0]), exact, 48.0);
    }
}

#[test]
fn on_beat_hits_are_not_doubled_by_a_loop_that_the_host_does_not_announce() {
    let mut rig = beeping("", 30.0, BEEP);
    (rig.transport.cycle, rig.tells_loop, rig.block) = (Some((0.0, 3.0)), false, 500);
    assert_times(&beeps(&rig.play(9.8).audio[0])[1..], (1..20).map(|beat| 24_000.0 * f64::from(beat)), 48.0);
}

#[test]
fn on_beat_hits_of_moving_agents_reach_a_moving_listener_on_the_grid() {
    let orbit = format!("x = 25 + 20 * cos(secs); y = 10 * sin(secs); {BEEP}");
    let leaps = format!("every(1/4); jump([30, 3, 12][t], 0); {}", BEEP.replace("1/4", "1/4, 1/8"));
    let glides = format!("every(1/4); x = [30, 3, 12][t]; y = 0; {BEEP}");
    let cases = [(&orbit, "", 0.0), (&orbit, "vy = 8;", 0.0), (&leaps, "", 0.5), (&glides, "", 0.0)];
    for (code, listener, offset) in cases {
        let mut rig = Rig::new(&open("", &format!("{MONO}\ncode = '{listener}'"), &[("a", code)]));
        let exact = (1..12).map(|beat| 24_000.0 * (f64::from(beat) + offset));
        assert_times(&beeps(&rig.play(5.9).audio[0])[1..], exact, 48.0);
    }
}

#[test]
fn after_a_seek_only_the_first_hit_may_be_late() {
    let mut rig = beeping("", 30.0, BEEP);
    let found = beeps(&rig.play(0.75).seek(100.0).play(1.8).audio[0][36_000..]);
    assert_times(&found, [30.0 / C * RATE, 24_000.0, 48_000.0, 72_000.0], 48.0);
}

#[test]
fn without_on_beat_hits_are_late_by_distance_over_speed() {
    for metres in [1.0, 30.0] {
        let exact = (0..6).map(|beat| 24_000.0 * f64::from(beat) + metres / C * RATE);
        assert_times(&beeps(&beeping("on_beat = false", metres, BEEP).play(2.9).audio[0]), exact, 3.0);
    }
}

#[test]
fn each_hit_of_a_jumping_agent_is_heard_once_from_where_it_was_played() {
    let metres = [30.0, 2.0, 38.0, 9.0, 8.0, 35.0];
    let code = format!("every(1/16); jump({metres:?}[t], 0); {}", BEEP.replace("1/4", "1/16"));
    let mut rig = Rig::new(&open("on_beat = false", MONO, &[("a", &code)]));
    let mut exact = Vec::from_iter((0..12).map(|hit| 6000.0 * hit as f64 + metres[hit % 6] / C * RATE));
    exact.sort_by(f64::total_cmp);
    assert_times(&beeps(&rig.play(1.52).audio[0]), exact, 3.0);
}

#[test]
fn a_hit_after_a_jump_toward_the_listener_waits_for_its_beat() {
    let code = "every(1/4); jump([40, 30, 12, 1][t], 0); synth(\"square\").trigger(true).freq(1000).shape(0, 10);";
    let exact = [40.0 / C * RATE, 24_000.0, 48_000.0, 72_000.0];
    assert_times(&beeps(&beeping("", 40.0, code).play(1.7).audio[0]), exact, 48.0);
}

#[test]
fn an_agent_several_steps_away_catches_up_with_each_note_once() {
    for when in [".time(1/16)", ".trigger(true)"] {
        let mut rig = beeping("", 100.0, &format!("every(1/16); synth(\"sine\"){when}.pitch(60 + t);"));
        let (notes, frames) = (rig.play(1.5).notes("a"), rig.frames("a"));
        assert_eq!(notes[..12], Vec::from_iter((60..72).map(f64::from)), "{when}");
        // Those that are overdue come half a step apart, and each that can be on time is.
        assert_eq!(frames[..4], [0, 3000, 6000, 9000], "{when}");
        assert_times(&frames[4..12], (4..12).map(|step| 6000.0 * f64::from(step) - 100.0 / C * RATE), 1.0);
    }
}

#[test]
fn what_one_agent_writes_on_a_beat_is_read_on_that_beat_at_any_distance() {
    let pad = "every(1); synth(\"sine\").time(1).pitch(60 + world.root).gain(0);";
    let beep = "synth(\"square\").freq(1000).shape(0, 10)";
    for voice in [String::new(), format!("{beep}.time(1);"), format!("{beep}.trigger(true);")] {
        let boss = format!("every(1); world.root = [0, 5, 7][t]; {voice}");
        let agents = [
            ("boss\nx = 2\ny = 0", boss.as_str()),
            ("near\nx = 1\ny = 0", pad),
            ("far\nx = 30\ny = 0", pad),
            ("flying", &format!("x = 25 + 3 * secs; y = 0; {pad}")),
        ];
        let mut rig = Rig::new(&open("", MONO, &agents));
        rig.play(7.0);
        for reader in ["near", "far", "flying"] {
            assert_eq!(rig.notes(reader), [60.0, 65.0, 67.0, 60.0], "{reader} with {voice}");
        }
        if !voice.is_empty() {
            assert_times(&beeps(&rig.audio[0]), [2.0 / C * RATE, 96_000.0, 192_000.0, 288_000.0], 48.0);
        }
    }
}
