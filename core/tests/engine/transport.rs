//! Each step fires exactly once, whatever the host's transport does.

use proptest::prelude::*;
use wavefolk_core::clock::Transport;

use crate::rig::*;

const SIXTEENTHS: &str = "synth(\"sine\").time(1/16).pitch(spread(16, 60, 76)).shape(0, 5);";
const ON_TICKS: &str = "every(1/16); synth(\"sine\").trigger(true).pitch(60 + t % 16).shape(0, 5);";

fn at_tempo(code: &str, tempo: f64) -> Rig {
    let mut rig = Rig::solo(code);
    rig.transport.tempo = Some(tempo);
    rig
}

fn grid(count: usize, tempo: f64) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| step as f64 * RATE * 15.0 / tempo)
}

#[test]
fn hits_sound_within_one_sample_of_the_grid() {
    for tempo in [100.0, 137.0] {
        let mut rig = at_tempo("synth(\"square\").time(1/16).shape(0, 5);", tempo);
        rig.play(63.5 * 15.0 / tempo);
        assert_times(&rig.frames("a"), grid(64, tempo), 1.0);
        let audio = &rig.audio[0];
        let starts = (0..audio.len()).filter(|&at| audio[at] != 0.0 && peak(&audio[at.saturating_sub(500)..at]) == 0.0);
        assert_times(&starts.collect::<Vec<_>>(), grid(64, tempo), 1.0);
    }
}

#[test]
fn five_thirteenths_is_within_one_sample_after_an_hour() {
    let mut rig = Rig::solo("rate(1); synth(\"sine\").time(5/13).shape(0, 1);");
    (rig.records, rig.block) = (false, 8192);
    rig.play(3599.9);
    assert_times(&rig.frames("a"), (0..4680).map(|step| f64::from(step) * 2.0 * RATE * 5.0 / 13.0), 1.0);
}

#[test]
fn one_hit_per_step_over_500_loop_wraps() {
    for (code, tells_loop, block) in
        [(SIXTEENTHS, true, 509), (SIXTEENTHS, false, 509), (ON_TICKS, true, 4096), (ON_TICKS, false, 64)]
    {
        let mut rig = at_tempo(code, 411.0);
        (rig.transport.cycle, rig.tells_loop, rig.block, rig.records) = (Some((1.0, 2.0)), tells_loop, block, false);
        rig.seek(1.0).play(1999.5 * 15.0 / 411.0);
        assert_times(&rig.frames("a"), grid(2000, 411.0), 1.0);
        if tells_loop {
            assert_eq!(rig.notes("a"), [64.0, 65.0, 66.0, 67.0].repeat(500));
        }
    }
}

#[test]
fn a_host_that_wraps_only_between_blocks_doubles_no_step() {
    let mut rig = at_tempo(SIXTEENTHS, 137.0);
    rig.transport.cycle = Some((0.0, 1.0));
    let blocks = (RATE * 60.0 / 137.0 / 512.0).ceil() as usize;
    for _ in 0..50 {
        rig.seek(0.0).play_frames(blocks * 512);
    }
    assert_eq!(rig.notes("a")[..200], [60.0, 61.0, 62.0, 63.0].repeat(50));
}

#[test]
fn a_loop_that_is_off_the_grid_plays_the_steps_inside_it() {
    let mut rig = Rig::solo(SIXTEENTHS);
    rig.transport.cycle = Some((0.1, 0.9));
    rig.seek(0.1).play(10.0 * 0.4);
    assert_eq!(rig.notes("a"), [61.0, 62.0, 63.0].repeat(10));
}

#[test]
fn a_count_in_reaches_the_first_step_on_beat_zero() {
    for code in [SIXTEENTHS, ON_TICKS] {
        let mut rig = Rig::solo(code);
        rig.seek(-1.0).play(0.99);
        assert_times(&rig.frames("a"), grid(8, 120.0), 1.0);
        assert_eq!(rig.notes("a"), [72.0, 73.0, 74.0, 75.0, 60.0, 61.0, 62.0, 63.0]);
    }
}

#[test]
fn a_start_a_rounding_error_off_the_beat_plays_that_beat_once() {
    for code in [SIXTEENTHS, ON_TICKS] {
        for error in [-1e-5, -1e-12, 1e-12, 1e-5] {
            let mut rig = Rig::solo(code);
            rig.seek(4.0 + error).play(0.2);
            assert_times(&rig.frames("a"), grid(2, 120.0), 1.0);
            assert_eq!(rig.notes("a"), [60.0, 61.0]);
        }
    }
}

#[test]
fn tempo_steps_ramps_and_a_change_of_metre_lose_no_step() {
    let ramp = |frame: usize| 60.0 + frame as f64 / 4000.0;
    let steps = |frame: usize| [70.0, 240.0, 133.0][frame / 20_011 % 3];
    for tempo_at in [&ramp as &dyn Fn(usize) -> f64, &steps] {
        let mut rig = Rig::solo(SIXTEENTHS);
        let (mut beats, mut exact) = (0.0, Vec::new());
        for block in 0..1500 {
            let bar = Some(if beats < 8.0 { (0.0, 4.0) } else { (8.0, 3.5) });
            rig.transport = Transport { tempo: Some(tempo_at(block * 512)), beats: Some(beats), bar, ..rig.transport };
            rig.process(512);
            // The tempo changes within the block, which the host does not tell.
            for frame in block * 512..(block + 1) * 512 {
                if beats >= exact.len() as f64 / 4.0 {
                    exact.push(frame as f64);
                }
                beats += tempo_at(frame) / 60.0 / RATE;
            }
        }
        assert_times(&rig.frames("a"), exact, 512.0);
        assert!(rig.notes("a").iter().zip(0..).all(|(note, step)| *note == f64::from(60 + step % 16)));
    }
}

#[test]
fn a_seek_of_1000_bars_fires_nothing_extra() {
    for code in [SIXTEENTHS, ON_TICKS] {
        let mut rig = Rig::new(&scene(FLAT, &[("a", code), ("b", "print(t);")]));
        rig.play(0.2).seek(4000.125).play(0.2);
        assert_times(&rig.frames("a"), [0.0, 6000.0, 12_600.0, 18_600.0], 1.0);
        assert_eq!(rig.notes("a"), [60.0, 61.0, 61.0, 62.0]);
        // 4,000.125 beats are 2,000.0625 s, and the next tick at 60 Hz is number 120,004.
        let ticks: Vec<f64> = (0..12).chain(120_004..120_016).map(f64::from).collect();
        assert_eq!(rig.printed("b"), ticks);
    }
}

#[test]
fn an_hours_pause_fires_nothing_extra() {
    let mut rig = Rig::solo(SIXTEENTHS);
    (rig.records, rig.block) = (false, 1 << 16);
    rig.play(0.2).transport.playing = false;
    rig.play(3600.0).transport.playing = true;
    rig.play(0.2);
    assert_eq!(rig.notes("a"), [60.0, 61.0, 62.0, 63.0]);
}

#[test]
fn stopping_releases_the_voices_and_lets_tails_ring() {
    let mut rig = Rig::solo("synth(\"saw\").reverb(1, 0.5);");
    rig.play(0.5).transport.playing = false;
    rig.play(6.0);
    let audio = &rig.audio[0];
    assert!(peak(&audio[28_000..30_000]) > 1e-3);
    assert_eq!(peak(&audio[6 * 48_000..]), 0.0);
}

#[test]
fn the_clock_runs_by_itself_when_free_or_without_a_position() {
    let text = scene(&format!("tempo = 90\n{FLAT}"), &[("a", SIXTEENTHS)]);
    let mut bare = Rig::new(&text);
    bare.transport = Transport::default();
    assert_times(&bare.play(0.9).frames("a"), grid(6, 90.0), 1.0);

    let mut free = Rig::new(&text);
    free.transport = Transport { tempo: Some(150.0), beats: Some(17.3), ..Transport::default() };
    assert!(free.play(0.5).frames("a").is_empty());
    free.controls.free_clock = true;
    assert_times(&free.play(0.55).frames("a"), grid(6, 150.0).map(|time| time + 24_000.0), 1.0);
}

/// The frames on which sounds reach a mono listener.
fn arrivals(audio: &[f32]) -> Vec<usize> {
    let floor = peak(audio) / 20.0;
    (0..audio.len())
        .filter(|&at| audio[at].abs() > floor && peak(&audio[at.saturating_sub(900)..at]) <= floor)
        .collect()
}

fn far_away(metres: f64, on_beat: bool, code: &str) -> Rig {
    let head = format!("[world]\nwidth = 64\ncell = 1\n[law]\non_beat = {on_beat}\n[listener]\nlayout = 'mono'\nx = 0");
    Rig::new(&scene(&head, &[(&format!("a\nx = {metres}"), code)]))
}

#[test]
fn on_beat_hits_from_near_and_far_arrive_on_the_grid_once_each_across_wraps() {
    for (metres, tells_loop) in [(1.0, true), (30.0, true), (1.0, false), (30.0, false)] {
        for code in [SIXTEENTHS, ON_TICKS] {
            let mut rig = far_away(metres, true, code);
            (rig.transport.cycle, rig.tells_loop, rig.block) = (Some((0.0, 1.0)), tells_loop, 509);
            rig.play(39.5 * 0.125);
            // The first hit could not be played before the start.
            let times = grid(40, 120.0).map(|time| time.max(metres / 343.0 * RATE));
            assert_times(&arrivals(&rig.audio[0]), times, 0.001 * RATE);
            if tells_loop {
                assert_eq!(rig.notes("a")[..40], [60.0, 61.0, 62.0, 63.0].repeat(10));
            }
        }
    }
}

#[test]
fn without_on_beat_hits_are_late_by_distance_over_speed() {
    for metres in [1.0, 30.0] {
        let mut rig = far_away(metres, false, SIXTEENTHS);
        rig.play(0.99);
        assert_times(&arrivals(&rig.audio[0]), grid(8, 120.0).map(|time| time + metres / 343.0 * RATE), 4.0);
    }
}

#[test]
fn on_beat_hits_of_a_moving_agent_arrive_on_the_grid() {
    let mut rig = far_away(20.0, true, &format!("x = 20 + 8 * sin(secs * 2); {SIXTEENTHS}"));
    rig.play(3.95);
    assert_times(&arrivals(&rig.audio[0])[1..], grid(32, 120.0).skip(1), 0.001 * RATE);
}

fn any_transport() -> impl Strategy<Value = Transport> {
    let odd =
        prop_oneof![8 => -8.0..64.0, 1 => -1e9..1e9, 1 => Just(f64::NAN), 1 => Just(f64::INFINITY), 1 => Just(0.0)];
    let maybe = |values| proptest::option::weighted(0.8, values);
    let tempo = maybe(prop_oneof![4 => 20.0..999.0, 1 => odd.clone()].boxed());
    let pair = || proptest::option::of((odd.clone(), odd.clone()));
    (proptest::bool::weighted(0.9), tempo, maybe(odd.clone().boxed()), maybe(odd.clone().boxed()), pair(), pair())
        .prop_map(|(playing, tempo, beats, seconds, cycle, bar)| Transport {
            playing,
            tempo,
            beats,
            seconds,
            cycle,
            bar,
            ..Transport::default()
        })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn no_transport_makes_a_burst(moves in proptest::collection::vec((any_transport(), 1usize..3000, 1usize..4), 1..30)) {
        let agents = [("a\nx = 0", SIXTEENTHS), ("b\ny = 1", ON_TICKS), ("c", "x = secs; synth(\"saw\").delay(1/8).filter(1);")];
        let mut rig = Rig::new(&scene("", &agents));
        for (transport, block, blocks) in moves {
            (rig.transport, rig.block) = (transport, block);
            rig.play_frames(block * blocks);
        }
        prop_assert!(rig.errors().is_empty());
        for agent in ["a", "b"] {
            prop_assert!(rig.frames(agent).windows(2).all(|pair| pair[0] < pair[1]));
        }
    }
}
