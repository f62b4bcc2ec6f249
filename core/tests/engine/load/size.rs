//! Scenes that are large in memory, in paint or in gain.

use wavefolk_core::compile::{air, fit};

use crate::rig::{FLAT, RATE, Rig, peak, scene, score, upgraded};

#[test]
fn at_a_rate_where_its_lines_do_not_fit_a_scene_loses_copies_and_says_so() {
    let delays = ("delays\ncount = 300", "synth(\"saw\").time(1/4).delay(knob(1) + 0.1);");
    let whole = score(&scene("", &[("lead\ncount = 3", "synth(\"saw\").pan(1);"), delays]));
    assert!(fit(&whole, whole.setup(RATE)).unwrap().left_out.is_empty());
    for rate in [192_000.0, 384_000.0] {
        let setup = whole.setup(rate);
        let fitted = fit(&whole, setup).unwrap();
        let counts = Vec::from_iter(fitted.score.scene().agents.iter().map(|agent| agent.count));
        // A line holds 6 s, and they take nearly all of the 768 MiB.
        let most = f64::from(768 << 20) / (6.0 * rate * 4.0);
        assert!(counts[0] == 3 && (0.8 * most..most).contains(&(counts[1] as f64)), "{counts:?}");
        assert_eq!(fitted.air.sources, counts[0] + counts[1] + fitted.air.links.len());
        assert!(air(&whole, setup).is_err() && air(&fitted.score, setup) == Ok(fitted.air));
        let [warning] = &fitted.left_out[..] else { panic!("{:?}", fitted.left_out) };
        assert!(warning.message.starts_with(&format!("\"delays\": only {} of its 300 copies", counts[1])), "{warning}");
    }
}

#[test]
fn a_crowd_whose_lines_start_short_sounds_as_one_with_whole_lines_while_the_sound_speed_moves() {
    let code = "x = w/2 + 14 * cos(i + 3 * secs); y = h/2 + 9 * sin(i + 3 * secs);
        if i % 16 == 0 { synth(\"sine\").time(1/16).freq(300 + i).gain(0.1); }";
    // A listener that has code gets whole lines.
    let [short, whole] = ["", "[listener]\ncode = 'heading = 0;'"].map(|head| {
        let text = upgraded(&scene(head, &[("crowd\ncount = 128", code)]));
        let compiled = score(&text);
        assert_eq!(air(&compiled, compiled.setup(RATE)).unwrap().usual_travel.is_some(), head.is_empty());
        let mut rig = Rig::new(&text);
        for speed in [1.0, 0.25, 0.25, 4.0, 0.3] {
            rig.controls.sound_speed = speed;
            rig.play(0.12);
        }
        rig.audio
    });
    assert!(peak(&whole[0]) > 0.01 && short == whole);
}

/// A painter covers so many rows of 1,024 cells with 1, and a reader then keeps printing the sum of every 97th cell.
fn painted(rows: usize, brush: &str) -> String {
    let painter =
        format!("rate(1000); if t >= 100 && t < 100 + {rows} {{ for k in 0..1024 {{ paint(k, t - 100, 1); }} }}");
    let reader = "rate(20); let sum = 0; for k in 0..5000 { sum += cell(97 * k % 1024, 97 * k / 1024); } print(sum);";
    let head = format!("[world]\nwidth = 1024\nheight = 512\n[terrain]\n{brush}\n{FLAT}");
    scene(&head, &[("painter", &painter), ("reader", reader)])
}

#[test]
fn paint_survives_a_change_of_terrain_whole_and_a_start_wipes_it_all() {
    // More than the snapshot lists, and more than is dealt with at once.
    for rows in [40, 450] {
        let cells = (rows * 1024usize).div_ceil(97) as f64;
        let last = |rig: &mut Rig, seconds| *rig.play(seconds).printed("reader").last().unwrap();
        let mut rig = Rig::new(&painted(rows, ""));
        assert_eq!(last(&mut rig, 0.61), cells);
        // The brush's cell replaces the paint on it.
        assert_eq!(last(rig.run(&painted(rows, "paint = [[0, 0, 0.25]]")), 0.1), cells - 0.75);
        for _ in 0..3 {
            rig.engine.reset();
            assert_eq!(last(rig.seek(0.0), 0.01), 0.25);
            assert_eq!(last(&mut rig, 0.6), cells);
        }
    }
}

#[test]
fn echoes_that_howl_are_ducked_until_it_stops_and_still_echo() {
    for (gain, metres) in [(16, 0.25), (8, 0.5), (16, 1.0)] {
        let echo = |side: f64| format!("x = 16 + {}; synth(\"echo\").gain({gain});", side * 2.0 * metres);
        let agents = [("clap", "sample(\"clap\").time(2);"), ("left", &echo(-1.0)), ("right", &echo(1.0))];
        let mut rig = Rig::new(&scene("", &agents));
        // The clap itself is turned down, so only the echoes are heard.
        rig.controls.volumes[0] = -100.0;
        let out = &rig.play(6.0).audio[0];
        let [howl, after, again, end] = [0.2, 3.5, 4.0, 5.5].map(|from| peak(&out[(from * RATE) as usize..][..9600]));
        assert!(
            howl > 0.3 && after < 1e-4 && again > 0.03 && end < 1e-4,
            "{gain} at {metres} m: {howl} {after} {again} {end}"
        );
    }
}
