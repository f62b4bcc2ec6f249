//! A keyboard through CLAP: the pedal, the wheel, note expressions, and controllers on the way out.

use wavefolk_hosts::audio::amplitude;
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, NoteExpressionType, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::flat;

#[test]
fn note_expressions_the_wheel_and_the_pedal_reach_the_notes_that_they_name() {
    let built = need!(Built::find());
    let state = built.state(&flat(&[("a", r#"synth("sine").keys().shape(1, 10).pressure(0.5);"#)]));
    let (mut clap, mut position) = (Clap::playing(&built, &state), Some(Position::start(120.0)));
    let mut levels_after = |events: &[Input], notes: [f64; 2]| {
        let events = Vec::from_iter(events.iter().map(|event| (100, *event)));
        position = clap.play(Block { frames: 9600, position, events: &events, ..Block::default() }, 512);
        let audio = clap.take().audio;
        notes.map(|note| amplitude(&audio[0][4800..], 440.0 * ((note - 69.0) / 12.0).exp2(), 48_000.0))
    };
    let keys = [Input::NoteOn { key: 69, id: 7 }, Input::NoteOn { key: 88, id: 8 }];
    let [unit, _] = levels_after(&keys, [69.0, 88.0]);
    let mut check = |events: &[Input], notes, expected: [f64; 2]| {
        let levels = levels_after(events, notes).map(|level| level / unit);
        assert!(
            levels.iter().zip(expected).all(|(level, it)| (level - it).abs() < 0.02),
            "{levels:?} after {events:?}"
        );
    };
    let express = |id, kind, value| Input::Expression { id, kind, value };
    check(&[express(7, NoteExpressionType::Tuning, 3.5)], [72.5, 88.0], [1.0, 1.0]);
    let louder = [express(7, NoteExpressionType::Pressure, 1.0), express(8, NoteExpressionType::Volume, 0.5)];
    check(&louder, [72.5, 88.0], [2.0, 0.5]);
    check(&[Input::Midi([0xE0, 127, 127])], [74.5, 90.0], [2.0, 0.5]);
    check(
        &[Input::Midi([0xE0, 0, 64]), Input::Midi([0xB0, 64, 127]), Input::NoteOff { id: 7 }],
        [72.5, 88.0],
        [2.0, 0.5],
    );
    check(&[Input::Midi([0xB0, 64, 0])], [72.5, 88.0], [0.0, 0.5]);
}

#[test]
fn a_controller_reaches_the_host() {
    let built = need!(Built::find());
    let mut clap = Clap::playing(&built, &built.state(&flat(&[("a", r#"synth("sine").time(1).midi(3).cc(74, 1);"#)])));
    clap.run(Position::start(120.0), 0.05);
    assert_eq!(clap.take().midi, [[0xB2, 74, 127]]);
}
