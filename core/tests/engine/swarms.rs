//! The swarm built-ins and the `kuramoto` synth. The models' own laws are tested beside them.

use std::f64::consts::TAU;

use wavefolk_core::engine::Midi;

use crate::rig::*;

fn copies(count: usize, code: &str) -> String {
    scene(FLAT, &[(&format!("a\ncount = {count}"), code)])
}

/// What a silent scene prints. A low sample rate makes it quick.
fn printed(text: &str, seconds: f64) -> Vec<f64> {
    let mut rig = Rig::at_rate(text, 22_050.0);
    assert_eq!(rig.play(seconds).errors(), [] as [&_; 0]);
    rig.printed("a")
}

fn mean(values: &[f64]) -> f64 {
    assert!(!values.is_empty());
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_phases_of_512_lorentzian_copies_order_themselves_above_the_threshold_only() {
    for (coupling, expected, tolerance) in
        [(1.0, 0.0, 0.1), (3.0, (1.0f64 / 3.0).sqrt(), 0.05), (8.0, 0.75f64.sqrt(), 0.05)]
    {
        let code = format!(
            "let phase = kuramoto(2 + tan(PI() * ((i + 0.5) / n - 0.5)), {coupling});
            if secs > 5 && t % 12 == 0 {{ print(phase); }}"
        );
        let phases = printed(&copies(512, &code), 10.0);
        let orders = Vec::from_iter(phases.chunks(512).map(|phases| {
            let [cos, sin] =
                [f64::cos, f64::sin].map(|part| mean(&Vec::from_iter(phases.iter().map(|it| part(TAU * it)))));
            cos.hypot(sin)
        }));
        assert_near(&[mean(&orders)], &[expected], tolerance);
    }
}

#[test]
fn a_phase_keeps_time_and_flashes_once_a_cycle_at_any_cadence() {
    for cadence in ["", "rate(1000);", "every(1/16);", "rate(20 + 17 * i);"] {
        let code =
            format!("{cadence} let phase = kuramoto(1.3, 0); if i == 1 {{ print([secs, phase, swarm.flash]); }}");
        let prints = Rig::new(&copies(3, &code)).play(10.0).prints("a");
        let (first, last) = (prints[0].1[1], &prints[prints.len() - 1].1);
        for (_, values) in &prints {
            let error = values[1] - first - 1.3 * values[0];
            assert!((error - error.round()).abs() < 1e-6 && (0.0..1.0).contains(&values[1]), "{cadence} {values:?}");
        }
        assert_eq!(
            prints.iter().map(|(_, values)| values[2]).sum::<f64>(),
            (first + 1.3 * last[0]).floor(),
            "{cadence}"
        );
    }
}

#[test]
fn what_one_copy_says_reaches_the_earlier_and_the_later_copies_on_the_same_tick() {
    for call in ["kuramoto(1 + NUDGE, 2)", "audioboid(1, 1 + NUDGE, 1, 1)", "{ x += NUDGE / 9; flock(1, 1, 1); x }"] {
        let run = |nudge: &str| {
            let code = format!("let value = {}; print(value);", call.replace("NUDGE", nudge));
            printed(&scene(FLAT, &[("a\ncount = 3\nx = 9\ny = 9", &code)]), 0.5)
        };
        let (plain, nudged) = (run("0"), run("(if i == 1 && t == 5 { 5 } else { 0 })"));
        let noticed = |copy: usize| (copy..plain.len()).step_by(3).position(|at| plain[at] != nudged[at]).unwrap();
        assert!(noticed(0) == noticed(2) && noticed(0) > 5, "{call}: {} and {}", noticed(0), noticed(2));
    }
}

#[test]
fn a_copy_that_has_died_or_stopped_asking_no_longer_counts() {
    for leaving in ["if secs > 1 { die(); } kuramoto(5, 0);", "if secs < 1 { kuramoto(5, 0); }"] {
        let code =
            format!("if i == 0 {{ kuramoto(1, 0); if secs > 1.5 {{ print(swarm.order); }} }} else {{ {leaving} }}");
        assert_near(&[mean(&printed(&copies(4, &code), 2.0))], &[1.0], 1e-9);
    }
}

#[test]
fn more_cohesion_narrows_1024_audioboids_that_start_on_one_pitch() {
    let spread = |cohere: f64| {
        let code = format!(
            "if t == 0 {{ perch(440); }}
            let hz = audioboid(1, {cohere}, 1, 1); if t == 480 {{ print(log2(hz)); }}"
        );
        let octaves = printed(&copies(1024, &code), 8.1);
        assert_eq!(octaves.len(), 1024);
        let centre = mean(&octaves);
        mean(&Vec::from_iter(octaves.iter().map(|octave| (octave - centre).powi(2)))).sqrt()
    };
    let spreads = [1.0, 10.0, 5000.0].map(spread);
    assert!(spreads[0] > 2.0 * spreads[1] && spreads[1] > 2.0 * spreads[2] && spreads[2] > 0.001, "{spreads:?}");
}

#[test]
fn audioboids_follow_a_leader_on_a_midi_key() {
    let code = "for note in keys { leader(mtof(note), 10); } audioboid(0.1, 1, 4, 1);
        if secs > 4 { print(ftom(swarm.centre)); }";
    for note in [45, 93] {
        let mut rig = Rig::new(&copies(16, code));
        rig.midi.push((0, Midi::NoteOn { channel: 0, note, velocity: 1.0 }));
        assert_near(&[mean(&rig.play(8.0).printed("a"))], &[note.into()], 1.5);
    }
}

#[test]
fn audioboids_clear_the_pitch_of_a_predator_on_a_macro() {
    let near = |knob| {
        let code = "predator(880 * knob(1), 4); leader(440, 2); print(abs(log2(audioboid(1, 1, 1, 1) / 440)) < 0.2);";
        let mut rig = Rig::new(&copies(64, code));
        rig.controls.macros[0] = knob;
        mean(&rig.play(6.0).printed("a")[64 * 120..])
    };
    assert!(near(0.0) > 0.15 && near(0.5) < 0.01, "{} and {}", near(0.0), near(0.5));
}

#[test]
fn the_flock_gathers_round_the_only_boid_with_influence() {
    let code = "influence(i == 0); if i == 0 { perch(3000); } let hz = audioboid(0, 9, 0, 0);
        if secs > 9 { print(ftom(hz)); }";
    assert_near(&[mean(&printed(&copies(32, code), 15.0))], &[69.0 + 12.0 * (3000.0f64 / 440.0).log2()], 1.5);
}

#[test]
fn agents_settle_on_overtones_of_what_they_hear() {
    let follower = "if t == 0 { mem.hz = [470, 700, 1130][i]; }
        mem.hz += (overtone(heard.pitch, mem.hz) - mem.hz) * dt / (0.1 + 0.1 * i);
        if t == 180 { print(mem.hz); }";
    let text = scene(FLAT, &[("drone", "synth(\"saw\").freq(220);"), ("a\ncount = 3", follower)]);
    assert_near(&Rig::new(&text).play(3.1).printed("a"), &[440.0, 660.0, 1100.0], 3.0);
}

#[test]
fn each_rule_of_a_flock_does_its_part() {
    let after = |weights: &str, measure: &str| {
        printed(&copies(100, &format!("flock({weights}); if t == 900 {{ print({measure}); }}")), 15.1)
    };
    let gap = |weights| mean(&after(weights, "nearest().distance"));
    let (gathered, loose, apart) = (gap("1, 0, 1"), gap("0, 0, 0"), gap("1, 3, 1"));
    assert!(gathered < loose / 2.0 && apart > 2.0 * gathered, "{gathered}, {loose} and {apart}");
    let agreement = |weights| mean(&after(weights, "vx")).hypot(mean(&after(weights, "vy"))) / 4.0;
    assert!(agreement("0, 1, 0") < 0.3 && agreement("0, 1, 2") > 0.8);
    assert_near(&[mean(&after("1, 1, 1, 9", "hypot(vx, vy)"))], &[9.0], 1.0);
}

#[test]
fn a_flock_from_one_spot_spreads_out_within_its_speed_whatever_its_weights() {
    for weights in ["1, 1, 1", "1e300, 1e300, 1e300", "-1e300, 1e300, -1e300"] {
        let code = format!("flock({weights}); if t == 60 {{ print([hypot(vx, vy), nearest().distance]); }}");
        let prints = Rig::new(&scene(FLAT, &[("a\ncount = 200\nx = 5\ny = 5", &code)])).play(1.1).prints("a");
        assert!(prints.len() == 200 && prints.iter().all(|(_, it)| it[0] < 8.001 && it[1] > 0.0), "{weights}");
    }
}

#[test]
fn audible_oscillators_lock_on_their_mean_frequency_within_a_note_and_between_copies() {
    // Both pairs are at 400 and 410 Hz, so they lock from a coupling of 10 Hz on.
    let within = (1, "freq(sqrt(400 * 410)).oscillators(2, 12 * log2(410 / 400))");
    for (count, pair) in [within, (2, "freq(400 + 10 * i).oscillators(1)")] {
        let lines = |coupling: f64| {
            let code = format!("synth(\"kuramoto\").{pair}.coupling({coupling});");
            let mut rig = Rig::new(&scene(FLAT, &[(&format!("a\ncount = {count}\nx = 16\ny = 16"), &code)]));
            let signal = &rig.play(3.0).audio[0][48_000..];
            [400.0, 401.0, 405.0, 409.0, 410.0].map(|hz| amplitude(signal, hz, RATE) > 0.02)
        };
        assert_eq!(lines(0.0), [true, false, false, false, true], "{pair}");
        // Short of locking, they beat at sqrt(10² - 6²) Hz.
        assert_eq!(lines(6.0), [false, true, false, true, false], "{pair}");
        assert_eq!(lines(12.0), [false, false, true, false, false], "{pair}");
    }
}

#[test]
fn swarms_sound_the_same_at_any_block_size_through_a_run_and_after_a_restart() {
    let code = "flock(1, 1, 1); let level = kuramoto(1 + i / 3, 1);
        synth(\"kuramoto\").freq(audioboid(1, 2, 1, 1, 1)).coupling(30).gain(level / 4);";
    let text = scene("", &[("a\ncount = 6", code)]);
    let mut plain = Rig::new(&text);
    assert!(peak(&plain.play(1.0).audio[0]) > 0.01);

    let mut other = Rig::new(&text);
    other.block = 37;
    other.play(0.4).run(&text).play(0.6);
    assert!(difference(&plain.audio, &other.audio) < -120.0);
    other.engine.reset();
    other.audio.iter_mut().for_each(Vec::clear);
    assert!(difference(&plain.audio, &other.seek(0.0).play(1.0).audio) < -120.0);
}
