//! A state that is cut or garbled anywhere, its outer layer too, loses nothing.

use serde_json::json;
use wavefolk_hosts::audio::amplitude;
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{flat, tone};
use wavefolk_hosts::state::State;
use wavefolk_hosts::vst3::Vst3;

/// Lines that need no escaping, so that they can be found in a state's bytes. The last is a draft.
const LINES: [&str; 4] = ["vx = 3.25;", "vy = 7.125;", "x = 11.5;", "walk(9.75) // half"];

fn saved_piece(built: &Built) -> Vec<u8> {
    let codes = [0, 1, 2].map(|index| format!("// Ünïcode, \"quoted\"\n{}\n{}", LINES[index], tone(500.0)));
    let state = built.state(&flat(&[("a", &codes[0]), ("b", &codes[1]), ("c", &codes[2])]));
    Clap::playing(built, &state.with("drafts", json!({ "agent/b": LINES[3] }))).save_bytes()
}

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

/// The state cut, and with one byte replaced in three ways, at every 50th byte and at the last.
fn damaged(whole: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..whole.len()).step_by(50).chain([whole.len() - 1]).flat_map(move |at| {
        let garbled = [b'X', b'"', 0xff].map(|byte| [&whole[..at], &[byte], &whole[at + 1..]].concat());
        garbled.into_iter().chain((at > 0).then(|| whole[..at].to_vec()))
    })
}

/// Damage that leaves a valid state, such as another letter in a comment, cannot be told from an edit.
#[track_caller]
fn assert_nothing_lost(loaded: &[u8], saved: &[u8], header: usize) {
    if saved != loaded {
        let (before, after) = (State::parse(&loaded[header..]), State::parse(&saved[header..]));
        assert_eq!(after.0["params"], before.0["params"]);
        if after.0["fields"] != before.0["fields"] {
            assert_eq!(after.session(), before.session());
        }
    }
}

#[test]
fn a_clap_state_cut_or_garbled_at_every_50th_byte_is_saved_back_with_its_bytes() {
    let built = need!(Built::find());
    for bytes in damaged(&saved_piece(&built)) {
        let mut clap = Clap::new(&built);
        clap.load_bytes(&bytes);
        assert_nothing_lost(&bytes, &clap.save_bytes(), 8);
    }
}

#[test]
fn a_vst3_state_cut_or_garbled_at_every_50th_byte_is_saved_back_with_its_bytes() {
    let built = need!(Built::find());
    for bytes in damaged(&saved_piece(&built)[8..]) {
        let vst3 = Vst3::new(&built);
        vst3.load(&bytes);
        assert_nothing_lost(&bytes, &vst3.save(), 0);
    }
}

#[test]
fn a_state_that_lacks_its_last_byte_still_plays_with_its_faders() {
    let built = need!(Built::find());
    let mut state = built.state(&flat(&[("a", &tone(500.0))]));
    state.0["params"]["master"]["f32"] = (-12.0).into();
    let mut whole = Clap::playing(&built, &state);
    let bytes = whole.save_bytes();
    let mut clap = Clap::new(&built);
    assert!(clap.load_bytes(&bytes[..bytes.len() - 1]));
    clap.activate(48_000.0);
    let heard = clap.bounce(0.2);
    assert!(amplitude(&heard[0], 500.0, 48_000.0) > 0.01 && holds(&bytes, "-12"));
    assert_eq!(heard, whole.bounce(0.2));
}
