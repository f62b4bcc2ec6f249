use crate::scene::Scale;

fn scale(text: &str) -> Scale {
    text.parse().unwrap()
}

/// The worked example of Hoogland's paper on Mercury, section 5.4.
#[test]
fn notes_move_onto_the_scale_and_then_up_to_the_tonic() {
    assert_eq!([0.0, 4.0, 7.0, 9.0].map(|note| scale("minor D").map(note)), [2.0, 5.0, 9.0, 10.0]);
}

#[test]
fn a_note_goes_to_the_nearest_tone_and_the_lower_on_a_tie() {
    for name in Scale::names().filter(|name| *name != "none") {
        let scale = scale(name);
        let tones =
            Vec::from_iter((-4..4).flat_map(|octave| scale.tones().iter().map(move |t| 12 * octave + *t as i32)));
        for quarters in -100..100 {
            let nearest = tones.iter().min_by_key(|tone| (4 * **tone - quarters).abs()).unwrap();
            assert_eq!(scale.map(f64::from(quarters) / 4.0), f64::from(*nearest), "{name} at {quarters}/4");
        }
    }
}

#[test]
fn the_church_modes_are_the_white_keys_from_each_degree() {
    let modes = ["ionian C", "dorian D", "phrygian E", "lydian F", "mixolydian G", "aeolian A", "locrian B"];
    for mode in modes.map(scale) {
        let mut keys = Vec::from_iter(mode.tones().iter().map(|tone| (usize::from(*tone) + mode.tonic()) % 12));
        keys.sort_unstable();
        assert_eq!(keys, [0, 2, 4, 5, 7, 9, 11], "{mode}");
    }
}

#[test]
fn a_scale_reads_back_from_its_own_text() {
    for text in Scale::names().flat_map(|name| Scale::TONICS.map(|tonic| format!("{name} {tonic}"))) {
        assert_eq!(scale(&text).to_string(), text);
    }
}

#[test]
fn a_scale_may_be_spelled_as_musicians_say_it() {
    for text in ["Minor_Harmonic a#", "Bb harmonic minor", " harmonic-minor  B♭ "] {
        assert_eq!(scale(text).to_string(), "minor_harmonic A#");
    }
    assert!("minor H".parse::<Scale>().unwrap_err().contains("tonic"));
    assert!("".parse::<Scale>().unwrap_err().contains("dorian"));
}
