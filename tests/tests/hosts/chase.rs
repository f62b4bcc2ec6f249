//! In a host that plays in real time, a locate gives the world that playing from the top would have made.

use std::thread;
use std::time::Duration;

use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Clap, Position};
use wavefolk_hosts::desktop::wait_until;
use wavefolk_hosts::need;

/// At 120 bpm and 48 kHz.
const BEAT: usize = 24_000;
/// The stretch that is located to and looped, in beats.
const START: usize = 24;
const LENGTH: usize = 4;

/// Each note's frame within the stretch, its channel and its key.
type Notes = Vec<(usize, i16, i16)>;

/// The notes that began in the stretch, which starts at this frame of all that has been played since the last call.
fn notes(clap: &mut Clap, first_frame: usize) -> Notes {
    let notes = clap.take().notes.into_iter().filter(|note| note.on && note.frame >= first_frame);
    notes.map(|note| (note.frame - first_frame, note.channel, note.key)).collect()
}

fn at_start(cycle: Option<(f64, f64)>) -> Position {
    Position { beats: START as f64, cycle, ..Position::start(120.0) }
}

/// The test's host runs far faster than real time, so it pauses between beats to give the chase's thread a turn.
fn play_stretch(clap: &mut Clap, mut position: Position) -> Notes {
    clap.take();
    for _ in 0..LENGTH {
        position = clap.run(position, 0.5);
        thread::sleep(Duration::from_millis(10));
    }
    notes(clap, 0)
}

fn locate_and_play(clap: &mut Clap) -> Notes {
    play_stretch(clap, Position { playing: false, ..at_start(None) });
    play_stretch(clap, at_start(None))
}

/// A host cannot see when a chase has arrived, so each check is tried until it holds.
fn assert_chased(body: &str) {
    let built = need!(Built::find());
    let scene =
        |locate| built.state(&format!("format = 2\nscale = \"chromatic C\"\n[world]\nlocate = \"{locate}\"\n{body}"));
    let mut through = Clap::playing(&built, &scene("chase"));
    through.run(Position::start(120.0), (START + LENGTH) as f64 / 2.0);
    let expected = notes(&mut through, START * BEAT);
    assert!(expected.len() >= 8, "there is too little to compare: {expected:?}");
    assert_ne!(locate_and_play(&mut Clap::playing(&built, &scene("reset"))), expected, "the scene has no past");

    let mut clap = Clap::playing(&built, &scene("chase"));
    wait_until("a locate gives the notes of playing through", || locate_and_play(&mut clap) == expected);

    let lap = at_start(Some((START as f64, (START + LENGTH) as f64)));
    wait_until("a lap gives the notes of playing through", || play_stretch(&mut clap, lap) == expected);
    for number in 0..4 {
        assert_eq!(play_stretch(&mut clap, lap), expected, "in lap {number} after the first that was right");
    }
}

#[test]
fn a_random_walk_that_paints_is_chased() {
    assert_chased(
        r#"
        width = 6
        height = 6
        [[agent]]
        name = "painter"
        code = '''
        walk(7); turn(rand(-25, 25));
        if entered { p += 1; }
        synth("sine").time(1/16).pitch(40 + p + 5 * floor(x)).shape(1, 30).midi(1);
        '''
        "#,
    );
}

#[test]
fn a_flock_is_chased() {
    assert_chased(
        r#"
        [[agent]]
        name = "birds"
        count = 6
        code = '''
        flock(1, 1, 1, 5);
        synth("sine").time(1/4).pitch(30 + floor(x + y)).shape(1, 30).gain(0.1).midi(1 + i);
        '''
        "#,
    );
}

#[test]
fn hatched_copies_are_chased() {
    assert_chased(
        r#"
        [[agent]]
        name = "brood"
        code = '''
        if i == 0 && chance(0.04) { hatch(); }
        if i > 0 {
            if age == 0 { mem.note = floor(rand(40, 90)); }
            synth("sine").time(1/8).pitch(mem.note).shape(1, 30).gain(0.1).midi(1);
            if age > 3 { die(); }
        }
        '''
        "#,
    );
}

#[test]
fn a_betablocker_heap_that_rewrites_itself_is_chased() {
    assert_chased(
        r#"
        [terrain]
        heap = "NOTE NOTE DEC DUP PSHI 12 NOT PIP 12 NOTE NOTE PSHL 0 PSHI 12 JMP"
        [[agent]]
        name = "thread"
        code = 'every(1/32); cpu(0); synth("sine").shape(1, 30).midi(1);'
        "#,
    );
}

#[test]
fn a_scene_that_hears_is_chased_with_its_sound() {
    assert_chased(
        r#"
        [[agent]]
        name = "caller"
        x = 10
        code = 'sample("rim").time(1/8).beat(0.4);'
        [[agent]]
        name = "counter"
        x = 20
        code = '''
        if heard.onset > 0 { mem.calls += 1; }
        synth("sine").time(1/8).pitch(30 + mem.calls).shape(1, 30).gain(0.05).midi(1);
        '''
        "#,
    );
}
