use super::*;

fn voiced(progression: &str) -> Vec<Vec<f64>> {
    let mut leading = VoiceLeading::default();
    let voice = |name: &str| {
        leading.lead_to(Chord::from_code(name.parse::<Chord>().unwrap().code()));
        leading.notes().as_slice().to_vec()
    };
    progression.split(' ').map(voice).collect()
}

fn pitch_classes(notes: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let classes = std::collections::BTreeSet::from_iter(notes.into_iter().map(|note| note as u8 % 12));
    classes.into_iter().collect()
}

#[test]
fn notes_are_named_with_c4_as_60() {
    let names = ["c4", "A4", "eb2", "bb2", "b3", "F#3", "cs4", "ef4", "c-1", "cb4", "g", "f4", "ff4", "b♭3"];
    let notes = [60, 69, 39, 46, 59, 54, 61, 63, 0, 59, 55, 65, 64, 58];
    assert_eq!(names.map(note_named), notes.map(|note| Some(f64::from(note))));
    assert_eq!(["h4", "", "c44", "clap", ".", "é"].map(note_named), [None; 6]);
}

#[test]
fn chords_have_the_tones_of_their_names() {
    for (names, tones) in [
        ("C Cmaj CM", "c e g"),
        ("Am A- Amin a'min", "a c e"),
        ("Bdim B°", "b d f"),
        ("Caug C+", "c e g#"),
        ("E5", "e b"),
        ("G7", "g b d f"),
        ("Bbmaj7 BbM7 Bb^7 BbΔ", "bb d f a"),
        ("F#m7b5 F#ø F#ø7", "f# a c e"),
        ("Cdim7 Co7", "c eb gb a"),
        ("CmMaj7 Cm(maj7) CmM7", "c eb g b"),
        ("Cm6", "c eb g a"),
        ("C6/9 C69", "c e g a d"),
        ("Dsus Dsus4", "d g a"),
        ("Dsus2", "d e a"),
        ("G7sus4", "g c d f"),
        ("Cadd9", "c e g d"),
        ("Dm9", "d f a c e"),
        ("Cm11", "c eb g bb d f"),
        ("G13", "g b d f a e"),
        ("E7#9 E7(#9)", "e g# b d g"),
        ("G7b9b13", "g b d f ab eb"),
        ("Fmaj7#11", "f a c e b"),
        ("F/G", "g f a c"),
    ] {
        let expected = pitch_classes(tones.split(' ').map(|name| note_named(name).unwrap()));
        for (name, notes) in names.split(' ').zip(voiced(names)) {
            assert_eq!(pitch_classes(notes), expected, "{name}");
        }
    }
    assert!(["H7", "Cxyz", "C/H", "C/", ""].iter().all(|name| name.parse::<Chord>().is_err()));
}

#[test]
fn a_slash_puts_its_note_in_the_bass() {
    assert_eq!(Vec::from_iter(voiced("C/E F/G Am7/C Dm9").iter().map(|notes| notes[0] % 12.0)), [4.0, 7.0, 0.0, 2.0]);
}

#[test]
fn a_two_five_one_moves_each_voice_by_a_step_at_most_in_every_key() {
    const KEYS: [&str; 12] = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"];
    for key in 0..12 {
        let chords = voiced(&format!("{}m7 {}7 {}maj7", KEYS[(key + 2) % 12], KEYS[(key + 7) % 12], KEYS[key]));
        for pair in chords.windows(2) {
            assert!(pair[0].iter().zip(&pair[1]).all(|(from, to)| (from - to).abs() <= 2.0), "{chords:?}");
        }
    }
}

#[test]
fn a_progression_that_keeps_falling_stays_in_its_register() {
    let chords = voiced(&["Cmaj7 Fmaj7 Bm7b5 Em7 Am7 Dm7 G7"; 20].join(" "));
    assert!(chords.iter().flatten().all(|note| (50.0..=74.0).contains(note)));
}

#[test]
fn a_scala_file_reads_the_same_however_it_was_saved() {
    let clean = "! a.scl\n!\nA fifth and a third\n 3\n!\n 386.3137\n 3/2\n 2/1\n";
    let tuning = parse_scala(clean).unwrap();
    let expected = [-12.0 + 7.019_55, 0.0, 3.863_137, 7.019_55, 12.0, 15.863_137];
    assert!((-1..).zip(expected).all(|(step, semitones)| (tuning.semitones(step.into()) - semitones).abs() < 1e-5));
    for saved in [
        &format!("\u{feff}{}\u{1a}", clean.replace('\n', "\r\n")),
        &clean.replace('\n', "\r"),
        &clean.replace('\n', "\n\n"),
        &clean.replace("A fifth and a third", ""),
        &clean.replace("A fifth and a third", "3 notes\nof mine"),
        "\n3 ! notes\n386,3137 cents\n\t3 / 2 ! G\n2\nthe end",
    ] {
        assert_eq!(parse_scala(saved).as_ref(), Ok(&tuning), "{saved:?}");
    }
}

#[test]
fn a_broken_scala_file_is_refused_at_its_line() {
    for (text, line, says) in [
        ("x\n3\n100.0\n2/1", 2, "2 pitches follow"),
        ("x\n2\n3/0\n2/1", 3, "not a pitch"),
        ("x\n2\n-3/2\n2/1", 3, "not a pitch"),
        ("x\n0\n", 2, "from 1 to"),
        ("", 1, "no Scala scale"),
    ] {
        let problem = parse_scala(text).unwrap_err();
        assert!(problem.place.line == line && problem.message.contains(says), "{text:?}: {problem}");
    }
}
