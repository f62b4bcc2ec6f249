//! Echoes in the box round the world. The room is 8 x 5 x 3.5 m unless a test says otherwise.

use realfft::RealFftPlanner;

use super::*;
use crate::rig::{difference, peak, roughness, upgraded};

const SIDES: [f64; 3] = [8.0, 5.0, 3.5];
/// From the corner on the floor, which is 1.5 m below z = 0.
const SOURCE: [f64; 3] = [2.1, 1.3, 2.2];
const EAR: [f64; 3] = [5.6, 3.4, 1.5];
pub(super) const AT_SOURCE: &str = "a\nx = 2.1\ny = 1.3\nz = 0.7";

/// With these keys for the room, the law and the listener.
pub(super) fn room(keys: &str, law: &str, listener: &str, agents: &[(&str, &str)]) -> String {
    let world = "[world]\nwidth = 8\nheight = 5\ncell = 1";
    scene(&format!("{world}\n[room]\n{keys}\n[law]\n{law}\n[listener]\nx = 5.6\ny = 3.4\n{listener}"), agents)
}

/// Allen and Berkley's sum: each image's place and its number of reflections, the source itself among them.
fn images(source: [f64; 3], most: i32) -> Vec<([f64; 3], i32)> {
    let along = |axis: usize| {
        let image = move |n: i32, q: i32| {
            (f64::from(1 - 2 * q) * source[axis] + f64::from(2 * n) * SIDES[axis], (n - q).abs() + n.abs())
        };
        (-2..=2).flat_map(move |n| [image(n, 0), image(n, 1)])
    };
    let all =
        along(0).flat_map(|x| along(1).flat_map(move |y| along(2).map(move |z| ([x.0, y.0, z.0], x.1 + y.1 + z.1))));
    all.filter(|(_, order)| *order <= most).collect()
}

fn metres(from: [f64; 3]) -> f64 {
    from.iter().zip(EAR).map(|(from, to)| (from - to).powi(2)).sum::<f64>().sqrt()
}

/// A short burst with most of its energy from 1 to 4 kHz.
fn burst(time: f64) -> f64 {
    0.5 * (-((time - 0.06) / 4e-4).powi(2)).exp() * (TAU * 2500.0 * time).cos()
}

/// The energy by which a recording differs from a function of seconds, in decibels of `reference`'s.
pub(super) fn null(heard: &[f32], expected: impl Fn(f64) -> f64, reference: impl Fn(f64) -> f64) -> f64 {
    let energy = |of: &dyn Fn(f64, f64) -> f64| {
        heard.iter().zip(0..).map(|(&sample, frame)| of(sample.into(), f64::from(frame) / RATE).powi(2)).sum::<f64>()
    };
    10.0 * (energy(&|sample, time| sample - expected(time)) / energy(&|_, time| reference(time))).log10()
}

/// Against paths of so many metres with so much left by the walls, the direct one first. Only the echoes count as signal.
fn null_against(heard: &[f32], paths: &[(f64, f64)]) -> f64 {
    let sum =
        |paths: &[(f64, f64)], time: f64| paths.iter().map(|(way, kept)| kept / way * burst(time - way / C)).sum();
    null(heard, |time| sum(paths, time), |time| sum(&paths[1..], time))
}

#[test]
fn the_echoes_of_a_still_source_are_those_of_the_image_source_formula() {
    for (order, absorption, quality) in
        [(1, 0.0f64, "normal"), (2, 0.64, "normal"), (3, 0.3, "normal"), (2, 0.3, "high")]
    {
        let keys = format!("order = {order}\nabsorption = {absorption}\ntail = false");
        let text = room(&keys, &format!("{CLEAR}\nquality = '{quality}'"), MONO, &[(AT_SOURCE, INPUT)]);
        let path = |(place, order)| (metres(place), (1.0 - absorption).sqrt().powi(order));
        let mut paths = Vec::from_iter(images(SOURCE, order).into_iter().map(path));
        paths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let left = null_against(&feed(&text, RATE, 0.17, burst).audio[0], &paths);
        println!("{} echoes at {quality} quality null to {left:.1} dB", paths.len() - 1);
        assert!(left < -40.0, "order {order}: {left} dB");
    }
}

/// From pyroomacoustics 0.11: `ShoeBox([8, 5, 3.5], materials=Material(0.3), max_order=3)` with a source at `SOURCE`,
/// after `image_source_model()`. These are the metres from each of `sources[0].images` to `EAR`, by its `damping`.
#[rustfmt::skip]
const PYROOMACOUSTICS: [(f64, &[f64]); 4] = [
    (1.0, &[4.14126]),
    (0.83666, &[5.24881, 5.50908, 5.90169, 6.38984, 8.01187, 8.59011]),
    (0.7, &[
        6.72533, 6.93037, 7.15751, 7.35051, 7.50666, 8.63655, 8.66891, 8.71493, 8.79716, 9.04820, 9.17551, 9.32684,
        9.37390, 9.56399, 9.87269, 12.61547, 12.69449, 19.62524,
    ]),
    (0.585662, &[
        8.60407, 8.94595, 9.24932, 9.39947, 9.60573, 9.67626, 9.75038, 9.91312, 9.98148, 10.05336, 10.09307,
        10.16809, 10.23084, 10.38605, 10.51998, 10.62968, 11.05396, 11.07926, 11.09009, 11.45207, 11.47998,
        11.51477, 13.02114, 13.09771, 13.12821, 13.20417, 13.37273, 13.59522, 14.35932, 14.68979, 15.12713,
        15.71083, 19.88844, 19.95871, 20.07062, 20.21954, 23.80315, 24.40061,
    ]),
];

#[test]
fn the_echoes_agree_with_pyroomacoustics() {
    let paths = PYROOMACOUSTICS.iter().flat_map(|(damping, ways)| ways.iter().map(|way| (*way, *damping)));
    let text = room("order = 3\ntail = false", CLEAR, MONO, &[(AT_SOURCE, INPUT)]);
    let left = null_against(&feed(&text, RATE, 0.17, burst).audio[0], &Vec::from_iter(paths));
    println!("pyroomacoustics nulls to {left:.1} dB");
    assert!(left < -40.0, "{left} dB");
}

#[test]
fn each_wall_takes_its_share_of_each_band() {
    // A corridor along x whose other surfaces are far: the first two echoes have met one end, and both.
    let head = "[world]\nwidth = 10\nheight = 200\ncell = 1\n[room]\nfloor = 100\nceiling = 100\ntail = false";
    let head = format!("{head}\nabsorption = [0.1, 0.4, 0.8]\n[law]\n{CLEAR}\n[listener]\nx = 2\n{MONO}");
    let ear = click(&scene(&head, &[("a\nx = 5\ny = 100", INPUT)]), RATE, 0.08).swap_remove(0);
    for (way, walls) in [(7.0, 1), (17.0, 2)] {
        let echo = &ear[frames(way / C, RATE) - 20..][..500];
        for (hz, absorption) in [(100.0, 0.1f64), (1000.0, 0.4), (10_000.0, 0.8)] {
            // The cubic interpolator itself takes up to 0.6 dB at 10 kHz.
            let error = decibels(response(echo, hz) * way / (1.0 - absorption).sqrt().powi(walls));
            assert!(error.abs() < if hz < 5000.0 { 0.2 } else { 0.8 }, "{walls} walls at {hz} Hz: {error} dB");
        }
    }
}

#[test]
fn an_echo_comes_from_its_wall_and_follows_the_beam() {
    let head =
        "[world]\nwidth = 20\nheight = 200\ncell = 1\n[room]\nfloor = 100\nceiling = 100\ntail = false\norder = 1";
    let head = format!("{head}\nabsorption = 0\n[law]\n{CLEAR}\n[listener]\nx = 6\nspacing = 0");
    let level = |ear: &[f32], way: f64| response(&ear[frames(way / C, RATE) - 20..][..40], 0.0) * way;
    // The source is on the listener's right. The left wall's echo takes 14 m, and the right one's 26 m.
    let ears = click(&scene(&head, &[("a\nx = 8\ny = 100", INPUT)]), RATE, 0.09);
    assert!(level(&ears[0], 14.0) > 3.0 * level(&ears[1], 14.0) && level(&ears[1], 26.0) > 3.0 * level(&ears[0], 26.0));
    let beamed = format!("heading = 90; beam(1); {INPUT}");
    let ear = click(&scene(&format!("{head}\n{MONO}"), &[("a\nx = 8\ny = 100", &beamed)]), RATE, 0.09).swap_remove(0);
    assert!(level(&ear, 14.0) < 0.01 && (level(&ear, 26.0) - 1.0).abs() < 0.01, "a cardioid that faces right");
}

#[test]
fn the_echo_of_a_moving_source_has_the_doppler_of_its_image() {
    for speed in [10.0, 60.0] {
        let head = "[world]\nwidth = 100\nheight = 1000\ncell = 1\n[room]\nfloor = 500\nceiling = 500\norder = 1";
        let head = format!("{head}\ntail = false\n[law]\n{CLEAR}\n[listener]\nx = 1\n{MONO}");
        let agents = [("a", &*format!("x = 40 + {speed} * secs; y = 500; {INPUT}"))];
        // A wider room has the same paths in the first second, but for the one from the right wall.
        let [near, far] = [head.clone(), head.replace("width = 100", "width = 400")]
            .map(|head| feed(&scene(&head, &agents), RATE, 0.9, sine(1000.0)).audio.swap_remove(0));
        let echo = Vec::from_iter(near.iter().zip(far).map(|(near, far)| near - far));
        let error = cents(frequency(&echo[frames(0.6, RATE)..], RATE), 1000.0 * C / (C - speed));
        println!("the echo of a source at {speed} m/s is {error:.4} cent off");
        assert!(error.abs() < 1.0, "{speed} m/s: {error} cents");
    }
}

/// The highest bin of a second that is not within `near` hertz of a tone, in decibels of the highest that is.
pub(super) fn sidebands(samples: &[f32], hz: usize, near: usize) -> f64 {
    let mut samples = Vec::from_iter(samples[samples.len() - RATE as usize..].iter().map(|&it| f64::from(it)));
    let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = transform.make_output_vec();
    transform.process(&mut samples, &mut bins).unwrap();
    let highest = |is_near| {
        (0..bins.len())
            .filter(|bin| (bin.abs_diff(hz) <= near) == is_near)
            .map(|bin| bins[bin].norm())
            .fold(0.0, f64::max)
    };
    decibels(highest(false) / highest(true))
}

#[test]
fn the_echoes_of_a_circling_sine_have_no_sideband_above_minus_80_db() {
    // A whole turn and whole cycles, so no window is needed. At 6.3 m/s, Doppler itself reaches 18 Hz to either side.
    let code = format!("x = 3 + cos(TAU * secs); y = 2 + sin(TAU * secs); {INPUT}");
    let text = room("tail = false\nabsorption = [0.1, 0.3, 0.5]", "", MONO, &[("a", &code)]);
    let worst = sidebands(&feed(&text, RATE, 1.3, sine(1000.0)).audio[0], 1000, 40);
    println!("sidebands of 24 echoes: {worst:.1} dB");
    assert!(worst < -80.0, "{worst} dB");
}

#[test]
fn each_band_of_a_prism_has_its_own_echoes() {
    let head =
        "[world]\nwidth = 200\nheight = 200\ncell = 1\n[room]\nfloor = 5\nceiling = 100\norder = 1\ntail = false";
    let head = format!("{head}\n[law]\nkind = 'prism'\n{CLEAR}\n[listener]\n{MONO}");
    let text = scene(&head, &[("a\nx = 100\ny = 100", INPUT)]);
    for (hz, speed) in [(500.0, 0.7 * C), (9000.0, 1.4 * C)] {
        let tone = |time: f64| 0.5 * (-((time - 0.02) / 0.002).powi(2)).exp() * (TAU * hz * time).cos();
        let ear = &feed(&text, RATE, 0.1, tone).audio[0];
        let direct = loudest(ear);
        let seconds = (loudest(&ear[direct + 600..]) + 600) as f64 / RATE;
        assert!((seconds - 10.0 / speed).abs() < 1.5e-3, "the floor's echo at {hz} Hz takes {seconds} s");
    }
}

#[test]
fn the_longest_echo_is_on_time_at_the_lowest_sound_speed() {
    let text = room("order = 3\ntail = false", CLEAR, MONO, &[("a\nx = 0\ny = 0", INPUT)]).replace("x = 5.6", "x = 8");
    let mut rig = Rig::new(&text);
    rig.controls.sound_speed = 0.25;
    rig.input = vec![0.0; 4800];
    rig.input.push(0.5);
    let last = rig.play(0.55).audio[0].iter().rposition(|sample| sample.abs() > 1e-3).unwrap();
    // The furthest image is three lengths to the left of the source.
    let ways = images([0.0, 0.0, 1.5], 3).into_iter().map(|([x, y, z], _)| metres([x - 8.0 + EAR[0], y, z]));
    let expected = 4800.0 + ways.fold(0.0, f64::max) / (0.25 * C) * RATE;
    assert!((last as f64 - expected).abs() < 3.0, "on frame {last}, not {expected}");
}

#[test]
fn a_hit_that_is_played_early_lands_its_direct_sound_on_the_grid_and_dies_with_its_echoes_heard() {
    let hit = "synth(\"square\").time(1/4).shape(0, 5).gain(beats > 0.5); if beats > 1.02 { die(); }";
    let play = |keys: &str| Rig::new(&room(keys, CLEAR, MONO, &[(AT_SOURCE, hit)])).play(0.65).audio.swap_remove(0);
    let (open, closed) = (play("order = 0\ntail = false"), play("order = 3\ntail = false"));
    let first = |ear: &[f32]| ear.iter().position(|sample| sample.abs() > 1e-4).unwrap();
    let last = |ear: &[f32]| ear.iter().rposition(|sample| *sample != 0.0).unwrap() as f64;
    assert!(first(&closed) == first(&open) && first(&closed).abs_diff(24_000) < 48, "{}", first(&closed));
    let longest = images(SOURCE, 3).into_iter().map(|(place, _)| metres(place)).fold(0.0, f64::max);
    assert!((last(&closed) - last(&open) - (longest - metres(SOURCE)) / C * RATE).abs() < 4.0);
}

/// The sharpest bend in a tone of 200 Hz, over that of the tone at its loudest. A step of a hundredth of that gives 15.
pub(super) fn sharpness(ear: &[f32]) -> f64 {
    f64::from(roughness(&ear[7200..]) / peak(&ear[7200..])) / (TAU * 200.0 / RATE).powi(2)
}

/// A tone of 200 Hz that sets in with no corner.
pub(super) fn hum(time: f64) -> f64 {
    0.3 * sine(200.0)(time) * (1.0 - (-(time / 0.02).powi(4)).exp())
}

#[test]
fn jumps_wraps_and_leaving_the_room_do_not_click() {
    for (motion, listener) in [
        ("every(1/16); jump(rand(0, w), rand(0, h));", ""),
        ("vx = 20; vy = 7;", ""),
        ("edges(\"open\"); x = 7 + 4 * sin(9 * secs);", ""),
        ("edges(\"open\"); every(1/16); jump(if t % 2 == 0 { 3 } else { 12 }, 1);", ""),
        ("", "vx = 20;"),
    ] {
        let text = room(
            "order = 1",
            "",
            &format!("{MONO}\ncode = '{listener}'"),
            &[(AT_SOURCE, &format!("{motion} {INPUT}"))],
        );
        let sharpness = sharpness(&feed(&text, RATE, 0.7, hum).audio[0]);
        assert!(sharpness < 1.5, "{motion}{listener}: {sharpness}");
    }
}

#[test]
fn a_source_outside_the_room_has_no_echoes() {
    let code = format!("edges(\"open\"); x = 12; {INPUT}");
    let [open, closed] =
        ["order = 0\ntail = false", ""].map(|keys| click(&room(keys, "", MONO, &[("a", &code)]), RATE, 0.1));
    assert!(peak(&open[0]) > 0.05 && open == closed);
}

#[test]
fn a_swap_that_changes_the_room_does_not_click_and_ends_as_the_new_room_sounds() {
    let with = |keys: &str, law: &str| room(&format!("tail = false\n{keys}"), law, MONO, &[(AT_SOURCE, INPUT)]);
    let open = with("", "").replace("[room]\ntail = false", "");
    let scenes = [
        open.clone(),
        with("order = 1", ""),
        with("order = 2\nabsorption = [0.8, 0.1, 0.5]", ""),
        with("order = 1\nceiling = 6", ""),
        with("order = 1", "kind = 'prism'"),
        with("order = 1", ""),
        open,
    ];
    let mut rig = Rig::new(&scenes[0]);
    rig.input = (0..120_000).map(|frame| hum(f64::from(frame) / RATE) as f32).collect();
    for text in &scenes {
        rig.run(text).play(0.32);
        let fresh = feed(text, RATE, 0.2, hum).audio.swap_remove(0);
        let [settled, fresh] = [&rig.audio[0], &fresh].map(|ear| peak(&ear[ear.len() - 480..]));
        assert!((settled / fresh - 1.0).abs() < 0.01, "{settled} and not {fresh} in\n{text}");
    }
    assert!(sharpness(&rig.audio[0]) < 1.5, "{}", sharpness(&rig.audio[0]));
}

/// All that a room has, at once.
fn busy(extra: &str) -> String {
    let agents = [
        ("a", "x = 3 + cos(9 * secs); y = 2; synth(\"pluck\").time(1/12).shape(0, 20);"),
        ("b", "every(1/24); jump(rand(1, 7), rand(1, 4)); synth(\"saw\").trigger(1).shape(0, 8).pan(0.5);"),
        ("c\nx = 6\ny = 1", "synth(\"echo\").gain(0.5);"),
        ("d", "x = 7 + 0.3 * sin(20 * secs); y = 2.5; heading = 90; wall(3);"),
    ];
    let terrain = "[terrain]\nreflect = true\ncode = 'x < 1'";
    format!(
        "{}{extra}",
        upgraded(&room(&format!("order = 1\nabsorption = [0.1, 0.3, 0.6]\n{terrain}"), "", "", &agents))
    )
}

#[test]
fn a_room_gives_the_same_bytes_at_any_block_size() {
    let play = |block| {
        let mut rig = Rig::new(&busy(""));
        rig.block = block;
        std::mem::take(&mut rig.play(0.4).audio)
    };
    let whole = play(512);
    assert!(peak(&whole[0]) > 0.01 && whole == play(37) && whole == play(100));
}

#[test]
fn a_swap_that_leaves_the_room_alone_changes_no_sample() {
    let (mut plain, mut swapped) = (Rig::new(&busy("")), Rig::new(&busy("")));
    // The new agent takes the number of every source after it.
    let moved = busy("").replacen("[[agent]]", "[[agent]]\nname = 'new'\nslot = 9\ncount = 2\ncode = ''\n[[agent]]", 1);
    swapped.play(0.13).run(&busy("# again")).play(0.1).run(&moved).play(0.17);
    assert_eq!(difference(&plain.play(0.4).audio, &swapped.audio), f32::NEG_INFINITY);
}

#[test]
fn a_chased_start_has_the_echoes_and_the_tail_of_what_came_before() {
    let text =
        upgraded(&room("order = 1", "", MONO, &[("a", "x = 3 + cos(secs); synth(\"pluck\").time(1/4).shape(0, 20);")]));
    let whole = Rig::new(&text).play(0.8).audio[0].split_off(frames(0.62, RATE));
    let mut late = Rig::new(&text);
    late.offline = true;
    let chased = late.seek(1.2).play(0.2).audio[0].split_off(frames(0.02, RATE));
    let level = decibels(peak(&whole).into()) as f32;
    assert!(level > -80.0 && difference(&[whole], &[chased]) < level - 60.0);
}

#[test]
fn an_agent_hears_the_echoes_of_another_as_the_listener_does() {
    let agents = [(AT_SOURCE, INPUT), ("ear\nx = 5.6\ny = 3.4", "print(heard.level);")];
    for keys in ["order = 0", "order = 2", "order = 1\nabsorption = [0.9, 0.5, 0]"] {
        let rig = feed(&room(&format!("tail = false\n{keys}"), "", MONO, &agents), RATE, 0.5, hum);
        let expected = f64::from(peak(&rig.audio[0][20_000..])) / 2f64.sqrt();
        let error = decibels(rig.printed("ear").last().unwrap() / expected);
        assert!(error.abs() < 0.2, "{keys}: {error} dB");
    }
}

#[test]
fn agents_that_echo_each_other_in_a_hard_room_die_away() {
    let echo = "synth(\"echo\");";
    let agents =
        [(AT_SOURCE, INPUT), ("b\nx = 1\ny = 1", echo), ("c\nx = 2\ny = 1.5", echo), ("d\nx = 1\ny = 2", echo)];
    let text = room("absorption = 0\norder = 1\ntail = false", "", MONO, &agents);
    let ear = &feed(&text, RATE, 1.0, |time| if time < 0.05 { 0.2 * sine(30.0)(time).abs() } else { 0.0 }).audio[0];
    assert!(peak(&ear[40_000..]) < 0.1 * peak(&ear[..8000]), "{} after {}", peak(&ear[40_000..]), peak(&ear[..8000]));
}

#[test]
fn a_partition_shadows_the_echoes_too() {
    let loudest = |walls: bool| {
        let law = format!("[terrain]\ncode = 'x == 4'\nwalls = {walls}");
        let text = room("tail = false", &law, "layout = 'mono'", &[(AT_SOURCE, "synth(\"noise\");")]);
        peak(&Rig::new(&text).play(0.4).audio[0][9600..])
    };
    // A shadow takes 12 dB from the lows, and more from the rest.
    assert!(loudest(true) < 0.25 * loudest(false), "{} of {}", loudest(true), loudest(false));
}
