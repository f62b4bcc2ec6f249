//! Steps against a transport that loops, counts in, changes tempo and jumps.

use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::flat;

const RATE: f64 = 48_000.0;
/// A sixteenth note, in beats.
const STEP: f64 = 0.25;

/// How a host tells of a change within a block.
#[derive(Clone, Copy, PartialEq)]
enum Telling {
    /// It ends the block there.
    Splits,
    /// It sends a transport event.
    Event,
    /// It gave the loop's ends beforehand, and says no more.
    Nothing,
}

/// Plays each position for so many frames, and checks that each step on the way fired once, on its frame.
fn assert_one_hit_per_step(built: &Built, legs: &[(Position, usize)], telling: Telling) {
    let scene = flat(&[("steps", r#"synth("sine").time(1/16).shape(0, 5).midi(1);"#)]);
    let mut clap = Clap::playing(built, &built.state(&scene));
    let fader = clap.parameter("Master");
    let (mut expected, mut turns, mut total) = (Vec::new(), Vec::new(), 0);
    for &(position, frames) in legs {
        let frames_per_beat = RATE * 60.0 / position.tempo;
        // A step belongs to the first frame that is not before it.
        let frame_of = |step: i64| (step as f64 * STEP - position.beats) * frames_per_beat;
        let steps = ((position.beats / STEP).floor() as i64..).map(frame_of).skip_while(|frame| *frame <= -0.999);
        expected.extend(steps.take_while(|frame| *frame <= frames as f64 - 0.999).map(|frame| total as f64 + frame));
        turns.push((total, position));
        total += frames;
    }

    let mut start = 0;
    while start < total {
        let leg = turns.partition_point(|(frame, _)| *frame <= start) - 1;
        let next = turns.get(leg + 1).filter(|_| telling == Telling::Splits).map_or(total, |(frame, _)| *frame);
        let frames = 1000.min(next - start);
        let within =
            turns[leg + 1..].iter().take_while(|(frame, _)| *frame < start + frames && telling == Telling::Event);
        let mut events: Vec<_> = within.map(|(frame, position)| (frame - start, Input::Transport(*position))).collect();
        // Automation splits the block too, before and after the transport's event.
        events.extend(
            [frames / 3, frames - 1].map(|frame| (frame, Input::Parameter(fader, 0.5 + (frame % 2) as f64 / 10.0))),
        );
        events.sort_by_key(|(frame, _)| *frame);
        let position = Some(turns[leg].1.after(start - turns[leg].0, RATE));
        clap.process(Block { frames, position, events: &events, ..Block::default() });
        start += frames;
    }

    let hits: Vec<_> = clap.take().notes.into_iter().filter(|note| note.on).map(|note| note.frame).collect();
    for (index, (hit, due)) in hits.iter().zip(&expected).enumerate() {
        assert!((*hit as f64 - due).abs() <= 1.001, "hit {index} is at frame {hit}, and was due at {due}");
    }
    assert_eq!(hits.len(), expected.len());
}

/// A loop of half a beat, whose length is no whole number of frames.
fn laps(count: usize) -> Vec<(Position, usize)> {
    let start = Position { beats: 4.0, cycle: Some((4.0, 4.5)), ..Position::start(137.0) };
    let frames_per_beat = RATE * 60.0 / start.tempo;
    let first_frame = |lap: usize| (lap as f64 * 0.5 * frames_per_beat).ceil();
    let lap = |lap: usize| {
        let overshoot = first_frame(lap) / frames_per_beat - lap as f64 * 0.5;
        (Position { beats: 4.0 + overshoot, ..start }, (first_frame(lap + 1) - first_frame(lap)) as usize)
    };
    (0..count).map(lap).collect()
}

#[test]
fn each_step_fires_once_over_500_loop_wraps_between_blocks() {
    assert_one_hit_per_step(&need!(Built::find()), &laps(501), Telling::Splits);
}

#[test]
fn each_step_fires_once_over_500_loop_wraps_told_within_a_block() {
    assert_one_hit_per_step(&need!(Built::find()), &laps(501), Telling::Event);
}

#[test]
fn each_step_fires_once_over_500_loop_wraps_that_the_host_passes_over() {
    assert_one_hit_per_step(&need!(Built::find()), &laps(501), Telling::Nothing);
}

#[test]
fn each_step_fires_once_through_a_count_in_tempo_changes_and_a_change_of_metre() {
    let built = need!(Built::find());
    let mut position = Position { beats: -2.0 + 1e-9, ..Position::start(90.0) };
    let mut legs = Vec::new();
    for leg in 0..120 {
        // Jumps of tempo first, then a ramp in small steps.
        let (tempo, frames) = if leg < 20 { (70.0 + (leg * 37 % 110) as f64, 7777) } else { (80.0 + leg as f64, 1333) };
        position = Position { tempo, metre: if leg < 10 { 4 } else { 3 }, ..position };
        legs.push((position, frames));
        position = position.after(frames, RATE);
    }
    assert_one_hit_per_step(&built, &legs, Telling::Splits);
    assert_one_hit_per_step(&built, &legs, Telling::Event);
}

#[test]
fn a_seek_of_a_thousand_bars_fires_nothing_extra() {
    let at = |beats| (Position { beats, ..Position::start(120.0) }, 20_000);
    assert_one_hit_per_step(&need!(Built::find()), &[at(0.0), at(4000.1), at(1.0), at(8000.0)], Telling::Splits);
}
