//! The drum map of General MIDI.

/// Channel 10, counted from 0.
pub const DRUM_CHANNEL: u8 = 9;

const KEYS: [(&str, u8); 7] =
    [("kick", 36), ("rim", 37), ("snare", 38), ("clap", 39), ("hat", 42), ("openhat", 46), ("tom", 47)];

/// The key of a drum of the kit, or of a sample that is named after one, such as `kick` or `Kick2`.
pub fn drum_key(name: &str) -> Option<u8> {
    let name = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || " -_".contains(letter));
    KEYS.iter().find(|(drum, _)| drum.eq_ignore_ascii_case(name)).map(|(_, key)| *key)
}

#[test]
fn every_drum_of_the_kit_has_a_key() {
    crate::sound::KIT.iter().for_each(|drum| assert!(drum_key(drum.name).is_some(), "{}", drum.name));
    assert_eq!(["Kick_02", "kickstart", "", "808"].map(drum_key), [Some(36), None, None, None]);
}
