//! The four pieces of `docs/patterns.md`, held to their piano rolls.

use crate::patterns::{Played, WHOLE, each, roll};
use crate::rig::{FLAT, Rig, assert_near};

/// A piece at the tests' tempo, with no travel time.
fn piece(number: usize) -> Rig {
    let page = include_str!("../../../docs/patterns.md").replace("\r\n", "\n");
    let text = page.split("```toml\n").nth(number).and_then(|rest| rest.split("```").next()).unwrap();
    let mut rig = Rig::new(&format!("{text}\n{FLAT}"));
    rig.transport.tempo = Some(120.0);
    rig
}

fn bars(rig: &mut Rig, count: f64) -> &mut Rig {
    rig.play_frames((count * WHOLE) as usize - 1)
}

#[test]
fn the_acid_line_has_its_accents_and_ties_each_slide_to_the_note_before() {
    let line = roll(bars(&mut piece(1), 1.0), "acid");
    assert_eq!(each(&line, |it| it.note), [33, 33, 45, 33, 36, 33, 43, 33, 40, 33, 45, 43, 33].map(f64::from));
    let steps = |test: fn(&Played) -> bool| Vec::from_iter(line.iter().filter(|it| test(it)).map(|it| it.start * 16.0));
    assert_eq!(steps(|it| it.gain > 0.6), [0.0, 3.0, 6.0, 10.0, 13.0]);
    assert_eq!(steps(|it| it.length == 1.0 / 16.0), [1.0, 5.0, 13.0]);
}

#[test]
fn the_bass_walks_to_each_root_under_a_swung_two_five_one() {
    let mut rig = piece(2);
    let (keys, bass) = (roll(bars(&mut rig, 4.0), "keys"), roll(&rig, "bass"));
    assert_eq!(each(&bass, |it| it.start), Vec::from_iter((0..16).map(|beat| f64::from(beat) / 4.0)));
    assert_eq!(Vec::from_iter(bass.iter().step_by(4).map(|it| it.note % 12.0)), [2.0, 7.0, 0.0, 0.0]);
    let downbeats = Vec::from_iter(keys.chunks(8).flat_map(|bar| each(&bar[..4], |it| it.note)));
    assert_eq!(downbeats, [57, 60, 62, 65, 55, 59, 62, 65, 55, 59, 60, 64, 55, 59, 60, 64].map(f64::from));
    assert_near(&[keys[4].start], &[3.0 / 8.0 + 0.8 / 24.0], 1.0 / WHOLE);
}

#[test]
fn the_break_swings_its_ghost_notes_and_keeps_its_backbeat() {
    let drums = roll(bars(&mut piece(3), 1.0), "break");
    let steps = |source: &str, gains: std::ops::Range<f64>| {
        let hits = drums.iter().filter(|it| it.source == source && gains.contains(&it.gain));
        Vec::from_iter(hits.map(|it| it.start * 16.0))
    };
    assert_near(&steps("snare", 0.5..2.0), &[4.0, 12.0], 1e-3);
    assert_near(&steps("snare", 0.2..0.5), &[6.0, 9.2, 15.2], 1e-3);
    assert_near(&steps("kick", 0.0..2.0), &[0.0, 7.2, 10.0], 1e-3);
    assert_near(&steps("hat", 0.0..2.0), &[0, 2, 4, 6, 8, 10, 12, 14].map(f64::from), 1e-3);
}

#[test]
fn the_song_drops_on_bar_16_changes_key_on_bar_24_and_ends_with_bar_31() {
    let mut rig = piece(4);
    rig.records = false;
    let (pad, drums, bass) = (roll(bars(&mut rig, 33.0), "pad"), roll(&rig, "drums"), roll(&rig, "bass"));
    let starts = |source: &str| Vec::from_iter(drums.iter().filter(|it| it.source == source).map(|it| it.start));
    assert_eq!(starts("kick"), Vec::from_iter((64..128).map(|beat| f64::from(beat) / 4.0)));
    assert_eq!((starts("snare").len(), starts("snare")[0]), (4 * 2 + 2 * 4 + 8 + 12, 8.0));
    assert_eq!((pad.len(), bass.len(), bass[0].start), (32 * 3, 16 * 12, 16.0 + 1.0 / 16.0));
    let chord = |bar: usize| each(&pad[3 * bar..][..3], |it| it.note);
    assert_eq!([chord(20), chord(24)], [[65.0, 68.0, 72.0], [67.0, 70.0, 74.0]]);
    assert_eq!(bass[8 * 12].note - bass[0].note, 2.0);
}
