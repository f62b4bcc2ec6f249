//! The files of an export, read by other libraries.

use std::fs;
use std::path::Path;

use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use wavefolk_core::engine::{Event, EventKind, Midi};
use wavefolk_core::export::{Bits, Clip, Export, Observer, protect};

use crate::rig::{FLAT, difference, peak, scene, score, upgraded};

const RATE: u32 = 8000;
const KEYS: &str = "synth(\"sine\").keys();";

/// The frame and the note of each event.
#[derive(Default)]
struct Notes(Vec<(u64, f64)>);

impl Observer for Notes {
    fn event(&mut self, frame: u64, event: &Event<'_>) {
        if let EventKind::Note { note, .. } = event.kind {
            self.0.push((frame, note));
        }
    }
}

/// One bar at 240 beats a minute, with every kind of file.
fn request(text: &str, folder: &Path) -> Export {
    let [mix, stems, midi] = ["mix.wav", "stems", "song.mid"].map(|name| Some(folder.join(name)));
    Export { tempo: 240.0, seconds: 1.0, sample_rate: RATE, mix, stems, midi, ..Export::new(score(text).scene()) }
}

fn write(text: &str, export: &Export) -> Vec<(u64, f64)> {
    let (score, mut notes) = (score(text), Notes::default());
    export.render(&mut export.start(&score).unwrap(), score.scene(), &mut notes).unwrap().keep().unwrap();
    notes.0
}

fn channels(path: &Path) -> Vec<Vec<f32>> {
    let mut reader = hound::WavReader::open(path).unwrap();
    let (count, all) = (usize::from(reader.spec().channels), Vec::from_iter(reader.samples().map(Result::unwrap)));
    (0..count).map(|channel| all.iter().copied().skip(channel).step_by(count).collect()).collect()
}

#[derive(Debug, Default)]
struct Track {
    name: String,
    /// Start and length in beats, channel, key and velocity.
    notes: Vec<(f64, f64, u8, u8, u8)>,
    others: Vec<(f64, MidiMessage)>,
}

/// The agents' tracks.
fn tracks(folder: &Path) -> Vec<Track> {
    let bytes = fs::read(folder.join("song.mid")).unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(ticks) = file.header.timing else { panic!("the file has no beats") };
    let read = |events: &midly::Track<'_>| {
        let (mut track, mut tick) = (Track::default(), 0);
        for event in events {
            tick += event.delta.as_int();
            let beats = f64::from(tick) / f64::from(ticks.as_int());
            match event.kind {
                TrackEventKind::Meta(MetaMessage::TrackName(name)) => track.name = str::from_utf8(name).unwrap().into(),
                TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { key, vel } } => {
                    track.notes.push((beats, -1.0, channel.into(), key.into(), vel.into()));
                }
                TrackEventKind::Midi { message: MidiMessage::NoteOff { key, .. }, .. } => {
                    let note = track.notes.iter_mut().find(|note| note.1 < 0.0 && key == note.3).unwrap();
                    note.1 = beats - note.0;
                }
                TrackEventKind::Midi { message, .. } => track.others.push((beats, message)),
                _ => {}
            }
        }
        track
    };
    file.tracks[1..].iter().map(read).collect()
}

#[test]
fn stems_add_up_to_a_mix_that_they_do_not_change_in_any_layout_and_from_any_bar() {
    let agents =
        [("a\nslot = 32", "walk(9); synth(\"saw\").time(1/8).reverb(0.3);"), ("../b\nx = 3", "synth(\"fm\");")];
    for (layout, from_bar, block) in [("mono", 1.0, 512), ("quad", 1.25, 37), ("binaural", 1.0, 100)] {
        let text = upgraded(&scene(&format!("[room]\norder = 1\n[listener]\nlayout = '{layout}'"), &agents));
        let folder = tempfile::tempdir().unwrap();
        let export = Export { from_bar, block, seconds: 0.3, tail: 0.1, ..request(&text, folder.path()) };
        write(&text, &export);
        let [mix, mut sum, other] =
            ["mix.wav", "stems/a.wav", "stems/_.._b.wav"].map(|it| channels(&folder.path().join(it)));
        assert!(mix[0].len() == 3200 && peak(&sum[0]) > 1e-3 && peak(&other[0]) > 1e-3);
        sum.iter_mut().flatten().zip(other.iter().flatten()).for_each(|(sum, sample)| *sum += sample);
        assert!(difference(&sum, &mix) < -100.0);
        write(&text, &Export { stems: None, block: 64, ..export });
        assert!(channels(&folder.path().join("mix.wav")) == mix);
    }
}

#[test]
fn dither_is_the_same_in_every_render_at_any_block_size() {
    let (text, folder) = (scene(FLAT, &[("a", "synth(\"sine\");")]), tempfile::tempdir().unwrap());
    let files = |block| {
        write(&text, &Export { bits: Bits::Sixteen, seconds: 0.1, block, ..request(&text, folder.path()) });
        ["mix.wav", "stems/a.wav"].map(|name| fs::read(folder.path().join(name)).unwrap())
    };
    let [mix, stem] = files(512);
    assert!(mix != stem && files(7) == [mix, stem]);
}

#[test]
fn a_midi_file_has_the_tempo_the_metre_and_each_agents_notes_on_the_grid() {
    let agents = [
        ("bäss\nx = 0", "synth(\"saw\").time(1/4).pitch([36, 43]).gain([1, 0.5]).legato(0.5);"),
        ("drums", "sample(\"kick\").time(3/8);"),
        ("drone", "synth(\"sine\").pitch(72).midi(3);"),
        ("long", "synth(\"sine\").time(3/8).pitch(50).hold(1/2).midi(2);"),
        ("silent", ""),
    ];
    let (text, folder) = (upgraded(&scene("[world]\ncell = 2", &agents)), tempfile::tempdir().unwrap());
    let (metre, seconds) = ("6/8".parse().unwrap(), 0.75);
    write(&text, &Export { from_bar: 2.0, metre, seconds, ..request(&text, folder.path()) });
    let tracks = tracks(folder.path());
    assert!(tracks.iter().map(|track| &track.name).eq(["bäss", "drums", "drone", "long", "silent"]));
    assert_eq!(tracks[0].notes, [(0.0, 0.5, 0, 43, 50), (1.0, 0.5, 0, 36, 100), (2.0, 0.5, 0, 43, 50)]);
    assert_eq!(tracks[1].notes, [(0.0, 1.5, 9, 36, 100), (1.5, 1.5, 9, 36, 100)]);
    assert_eq!(tracks[2].notes, [(0.0, 3.0, 2, 72, 100)]);
    assert_eq!(tracks[3].notes, [(0.0, 1.5, 1, 50, 100), (1.5, 2.0, 1, 50, 100)]);
    let bytes = fs::read(folder.path().join("song.mid")).unwrap();
    let conductor = Vec::from_iter(Smf::parse(&bytes).unwrap().tracks[0].iter().map(|event| event.kind));
    let expected =
        [MetaMessage::TimeSignature(6, 3, 12, 8), MetaMessage::Tempo(250_000.into()), MetaMessage::EndOfTrack];
    assert_eq!(conductor, expected.map(TrackEventKind::Meta));
}

#[test]
fn its_own_file_played_back_gives_the_same_notes_and_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = upgraded(&scene(FLAT, &[("a", "synth(\"sine\").pitch(\"c4 [e4,g4] [a3 a3] b4\").gain(\"1 0.4\");")]));
    let (written, file) = (write(&text, &request(&text, folder.path())), folder.path().join("song.mid"));
    let (first, midi_input) = (tracks(folder.path()), Clip::read(&file).unwrap());
    let player = upgraded(&scene(FLAT, &[("a", KEYS)]));
    let played = write(&player, &Export { midi_input, block: 333, ..request(&player, folder.path()) });
    assert_eq!((written.len(), &played), (6, &written));
    assert_eq!(tracks(folder.path())[0].notes, first[0].notes);
}

#[test]
fn agents_and_copies_in_unison_are_all_played_back() {
    let (code, folder) = ("synth(\"sine\").time(1).pitch(60)", tempfile::tempdir().unwrap());
    let (plain, sent) = (format!("{code};"), format!("{code}.midi(1);"));
    let text = upgraded(&scene(FLAT, &[("a", &plain), ("b\ncount = 2", &plain), ("c", &sent)]));
    let written = write(&text, &request(&text, folder.path()));
    assert!(tracks(folder.path()).iter().flat_map(|track| &track.notes).map(|note| note.2).eq([1, 2, 2, 0]));
    let midi_input = Clip::read(&folder.path().join("song.mid")).unwrap();
    let player = upgraded(&scene(FLAT, &[("a", KEYS)]));
    assert_eq!(write(&player, &Export { midi_input, ..request(&player, folder.path()) }), written);
}

#[test]
fn controllers_go_out_and_those_that_are_played_in_stay_with_their_notes() {
    let agents = [("player", KEYS), ("knob", "synth(\"sine\").time(1).midi(1).cc(74, 1);")];
    let (text, folder) = (upgraded(&scene(FLAT, &agents)), tempfile::tempdir().unwrap());
    let midi_input = Clip(vec![
        (0.0, Midi::Control { channel: 0, number: 64, value: 1.0 }),
        (0.25, Midi::NoteOn { channel: 0, note: 60, velocity: 1.0 }),
        (0.5, Midi::Bend { channel: 0, value: -1.0 }),
        (0.75, Midi::Pressure { channel: 0, value: 1.0 }),
    ]);
    write(&text, &Export { midi_input, ..request(&text, folder.path()) });
    let tracks = tracks(folder.path());
    let control = |number: u8, value: u8| MidiMessage::Controller { controller: number.into(), value: value.into() };
    let bend = MidiMessage::PitchBend { bend: midly::PitchBend(0.into()) };
    let pressure = MidiMessage::ChannelAftertouch { vel: 127.into() };
    assert_eq!(tracks[0].notes, [(1.0, 3.0, 0, 60, 127)]);
    assert_eq!(tracks[0].others, [(0.0, control(64, 127)), (2.0, bend), (3.0, pressure), (4.0, control(64, 0))]);
    assert_eq!(tracks[1].others, [(0.0, control(74, 127))]);
}

#[test]
fn an_export_that_is_cancelled_or_fails_leaves_everything_as_it_was() {
    struct Impatient;
    impl Observer for Impatient {
        fn progress(&mut self, done: usize, _: usize) -> Result<(), String> {
            if done > 1000 { Err("cancelled".into()) } else { Ok(()) }
        }
    }
    let (text, folder) = (scene(FLAT, &[("a", "synth(\"sine\");")]), tempfile::tempdir().unwrap());
    let (score, path) = (score(&text), |name| folder.path().join(name));
    fs::write(path("mix.wav"), "precious").unwrap();
    let cancelled = Export { stems: Some(path("new/stems")), ..request(&text, folder.path()) };
    let failed = Export { midi: Some(path("absent/song.mid")), ..cancelled.clone() };
    for (export, cause) in [(cancelled, "cancelled"), (failed, "song.mid")] {
        let refusal = export.render(&mut export.start(&score).unwrap(), score.scene(), &mut Impatient).err().unwrap();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert_eq!(fs::read(path("mix.wav")).unwrap(), b"precious");
    }
}

#[test]
fn an_output_is_known_for_an_input_or_another_output_by_any_path() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, role| (folder.path().join(name), role);
    fs::write(folder.path().join("in.wav"), "").unwrap();
    let inputs = [file("in.wav", "the input")];
    assert!(protect(&[file("new/../in.wav", "a stem")], &inputs).unwrap_err().contains("is also the input"));
    let twice = [file("new/a.wav", "a stem"), file("new/./a.wav", "the mix")];
    assert!(protect(&twice, &inputs).unwrap_err().contains("is also a stem"));
    assert_eq!(protect(&twice[..1], &inputs), Ok(()));
}
