//! What an editor is told: the notes as they are played, the notes to come, and the values of variables.

use wavefolk_core::clock::BarMap;
use wavefolk_core::engine::{Conditions, Happening, Lookahead, Note, Onset, Position, Turn, Watch};
use wavefolk_core::terrain::Job;

use crate::rig::*;

const SAMPLE_RATE: f64 = 12_000.0;
/// A beat is an eighth of a second.
const FAST: &str = "tempo = 480";
/// Each note depends on chance and on all the ticks before it, and is played early.
const WANDERER: &str = "every(1/16); mem.sum += rand(0, 5);\nsynth(\"sine\").time(1/8).pitch(48 + floor(mem.sum) % 24).gain(knob(1) + 0.1);";

fn wanderer(locate: &str, code: &str) -> String {
    upgraded(&scene(&format!("{FAST}\n[world]\nlocate = '{locate}'"), &[("a\nx = 1\ny = 1", code)]))
}

/// An engine, and a lookahead that is told what an editor would tell it.
struct Watcher {
    rig: Rig,
    text: String,
    conditions: Conditions,
    lookahead: Lookahead,
    position: Position,
}

impl Watcher {
    fn new(text: &str) -> Self {
        let (mut rig, score) = (Rig::at_rate(text, SAMPLE_RATE), score(text));
        rig.block = 100;
        rig.handle.inspect(&[]);
        let (setup, controls) = (score.setup(SAMPLE_RATE), rig.controls);
        let conditions = Conditions { score, setup, tempo: 480.0, bars: BarMap::default(), controls };
        Self { rig, text: text.into(), conditions, lookahead: Lookahead::default(), position: Position::default() }
    }

    fn run(&mut self, text: &str) {
        self.rig.run(text);
        self.text = text.into();
    }

    /// Gives the notes that were played.
    fn play(&mut self, beats: f64) -> Vec<Note> {
        let mut notes = Vec::new();
        for _ in 0..(beats * SAMPLE_RATE / 8.0) as usize / self.rig.block {
            self.rig.pace(self.rig.block);
            for happening in self.rig.handle.inspect(&[]) {
                match happening {
                    Happening::Note(note) => notes.push(note),
                    Happening::Position(position) => self.follow(position),
                }
            }
        }
        notes
    }

    fn follow(&mut self, position: Position) {
        if std::mem::replace(&mut self.position, position).run != position.run {
            self.conditions.score = score(&self.text);
        }
        self.conditions.controls = self.rig.controls;
        self.lookahead.follow(position, &self.conditions, &Job::default());
    }

    /// Plays so many beats, which must be as the lookahead says now. Gives the notes.
    #[track_caller]
    fn foresees(&mut self, beats: f64) -> Vec<Note> {
        let now = self.position.beats;
        // What is due in the first half beat may be in the air already.
        let wanted = now + 0.51..now + beats - 0.01;
        while !self.lookahead.advance(&(now..wanted.end)) {}
        let outlook = self.lookahead.outlook(&wanted);
        let played = self.play(beats);
        let tune = |notes: &[Note]| {
            let within = notes.iter().filter(|note| wanted.contains(&note.start));
            Vec::from_iter(within.map(|note| ((note.start * 1000.0).round(), note.pitch, note.gain)))
        };
        assert_eq!((tune(&outlook.notes[0]), outlook.doubt), (tune(&played), None), "{}", self.text);
        assert!(tune(&played).len() >= 3, "{played:?}");
        played
    }
}

#[test]
fn the_lookahead_foresees_what_is_played_after_a_start_an_edit_a_macro_and_a_stop() {
    for locate in ["chase", "reset", "keep"] {
        let mut watcher = Watcher::new(&wanderer(locate, WANDERER));
        watcher.rig.seek(5.0).transport.playing = false;
        watcher.play(0.5);
        watcher.rig.transport.playing = true;
        watcher.foresees(4.0);

        watcher.run(&wanderer(locate, &WANDERER.replace("48", "72").replace("0, 5", "0, 9")));
        watcher.play(0.5);
        assert!(watcher.foresees(4.0).iter().all(|note| note.pitch >= 72.0));

        watcher.rig.controls.macros[0] = 0.5;
        watcher.play(0.5);
        assert!(watcher.foresees(3.0).iter().all(|note| note.gain == 0.6));

        watcher.rig.seek(2.0).transport.playing = false;
        watcher.play(0.5);
        watcher.rig.transport.playing = true;
        watcher.foresees(3.0);
    }
}

#[test]
fn the_lookahead_follows_a_world_that_goes_on_through_a_seek_and_round_a_loop() {
    let mut watcher = Watcher::new(&wanderer("reset", WANDERER));
    watcher.play(2.2);
    watcher.rig.seek(8.0).transport.cycle = Some((8.0, 12.0));
    watcher.play(0.4);
    let first = watcher.foresees(3.0);
    watcher.play(5.0);
    assert_ne!(watcher.foresees(3.0), first);
}

#[test]
fn a_scene_that_hears_itself_is_foreseen_with_its_sound() {
    let answer = "synth(\"sine\").trigger(heard.onset).pitch(70).shape(1, 10).gain(0.001);";
    let agents = [("answer\nx = 17", answer), ("call", "sample(\"rim\").time(1/2);")];
    let mut watcher = Watcher::new(&upgraded(&scene(FAST, &agents)));
    watcher.play(0.2);
    while !watcher.lookahead.advance(&(0.0..8.0)) {}
    let foreseen = watcher.lookahead.outlook(&(1.0..8.0)).notes.remove(0);
    let played = Vec::from_iter(watcher.play(7.8).into_iter().filter(|note| note.agent == 0 && note.start > 1.0));
    assert_eq!(played.len(), 3);
    assert_near(
        &Vec::from_iter(foreseen.iter().map(|it| it.start)),
        &Vec::from_iter(played.iter().map(|it| it.start)),
        1e-3,
    );
}

#[test]
fn a_note_has_its_place_on_the_grid_and_in_the_code() {
    let code = "synth(\"sine\").pitch(\"c4 [e4 g4]\");\nsynth(\"saw\").pitch(40);";
    let mut watcher = Watcher::new(&wanderer("chase", code));
    let (held, hits): (Vec<Note>, Vec<Note>) =
        watcher.play(3.6).into_iter().partition(|note| note.onset == Onset::Held);
    let told = hits.iter().map(|note| (note.start, note.length, note.pitch, &code[note.mark.bytes()]));
    assert_eq!(Vec::from_iter(told), [(0.0, 2.0, 60.0, "c4"), (2.0, 1.0, 64.0, "e4"), (3.0, 1.0, 67.0, "g4")]);
    // 15 cells each way, of 0.25 m, at 343 m/s and 8 beats a second.
    assert_near(&[hits[1].early.into()], &[15.0 * 2f64.sqrt() * 0.25 / 343.0 * 8.0], 0.01);
    assert!(
        held.len() == 29 && held.iter().zip(0..).all(|(note, step)| (note.start * 8.0 - f64::from(step)).abs() < 1e-6)
    );
}

#[test]
fn looking_changes_no_sample_and_ends_when_nobody_asks() {
    let text = wanderer("chase", WANDERER);
    let [mut watched, mut alone] = [0; 2].map(|_| Rig::at_rate(&text, SAMPLE_RATE));
    let probe = score(&text).probe(0, false, WANDERER.find("sum").unwrap()).unwrap();
    watched.handle.inspect(&[Watch { id: 1, run: 1, agent: 0, probe }]);
    assert_eq!(watched.play(3.0).audio, alone.play(3.0).audio);
    assert!(alone.handle.inspect(&[]).is_empty());
    let notes = watched.handle.inspect(&[]).into_iter().filter(|it| matches!(it, Happening::Note(_))).count();
    // Two seconds of 16 notes each.
    assert!((32..=34).contains(&notes), "{notes}");
    let first = watched.play(0.1).handle.inspect(&[])[0];
    assert!(matches!(first, Happening::Position(Position { turn: Turn::Unknown, .. })), "{first:?}");
}

#[test]
fn a_variable_is_read_where_it_is_mentioned_in_the_first_copy() {
    let code = "fn twice(k) { k * 2 }\nconst TUNE = [0, 7];\nlet a = w + i;\n\
                if w > 0 { let b = a * 3; mem.last = b; }\nif w < 0 { mem.last = mem.never; }\n\
                a = twice(a + 1);\nlet ring = TUNE + a;\nlet name = [\"kick\", \"hat\"][i + 1];\nx = a / 11;";
    let text = scene("", &[("a\ncount = 2", code)]);
    let (score, mut rig) = (score(&text), Rig::at_rate(&text, SAMPLE_RATE));
    let mut read = |mention: &str| {
        let probe = score.probe(0, false, code.find(mention).unwrap()).expect(mention);
        rig.handle.inspect(&[Watch { id: code.find(mention).unwrap() as u64, run: 1, agent: 0, probe }]);
        rig.play(0.05).handle.snapshot().watches[0].unwrap().probe.reading.map(|reading| reading.values().to_vec())
    };
    for (mention, value) in [
        ("a = w", &[32.0][..]),
        ("w + i", &[32.0]),
        ("b = a", &[96.0]),
        ("last = b", &[96.0]),
        ("a + 1", &[32.0]),
        ("k * 2", &[33.0]),
        ("a = twice", &[66.0]),
        ("TUNE = ", &[0.0, 7.0]),
        ("ring = ", &[66.0, 73.0]),
        ("x = ", &[6.0]),
    ] {
        assert_eq!(read(mention).as_deref(), Some(value), "{mention}");
    }
    assert_eq!(read("never"), None);
    assert_eq!(score.text(0, read("name = ").unwrap()[0]), "hat");
}
