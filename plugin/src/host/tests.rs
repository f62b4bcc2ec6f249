use nice_plug::midi::{Channel, Key, VoiceID};
use wavefolk_core::engine::Midi;

use super::*;

fn on(note: u8) -> NoteEvent<()> {
    let (voice_id, channel) = (VoiceID::Wildcard, Channel::Number(0));
    NoteEvent::NoteOn { timing: 0, voice_id, channel, key: Key::Number(note), velocity: 1.0 }
}

#[test]
fn a_note_off_for_any_key_lifts_every_held_key_even_after_a_flood() {
    let flood = std::iter::repeat_n(NoteEvent::MidiCC { timing: 0, channel: 0, cc: 1, value: 0.5 }, 10_000);
    let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Wildcard, Key::Wildcard);
    let off = NoteEvent::NoteOff { timing: 9, voice_id, channel, key, velocity: 0.0 };
    let mut inbox = Inbox::new();
    let messages = inbox.fill([on(60), on(64)].into_iter().chain(flood).chain([off]));
    assert!(messages.len() <= Player::MIDI_CAPACITY);
    assert!(messages.ends_with(&[60, 64].map(|note| (9, Midi::NoteOff { channel: 0, note }))));
}

#[test]
fn a_note_off_that_the_host_refuses_is_sent_again_once() {
    let (mut outbox, mut taken) = (Outbox::default(), Vec::new());
    outbox.send(0, Midi::NoteOn { channel: 0, note: 60, velocity: 1.0 }, &mut |_| true);
    outbox.send(5, Midi::NoteOff { channel: 0, note: 60 }, &mut |_| false);
    for _ in 0..2 {
        outbox.pay_debts(&mut |event| {
            taken.push(event);
            true
        });
    }
    assert!(matches!(taken[..], [NoteEvent::NoteOff { key: Key::Number(60), .. }]));
}

#[test]
fn a_states_parameters_are_brought_into_range_and_those_it_lacks_return_to_their_defaults() {
    use nice_plug::plugin::ParamValue::F32;
    let params = [("master".into(), F32(1e9))].into();
    let mut state = PluginState { version: String::new(), params, fields: Default::default() };
    Wavefolk::filter_state(&mut state);
    assert!(matches!((&state.params["master"], &state.params["sound_speed"]), (F32(12.0), F32(1.0))));
}

#[test]
fn a_vst3_host_that_gives_nothing_but_a_frame_count_has_no_position() {
    let mut host = Transport::new(48_000.0);
    host.pos_samples = Some(24_000);
    let seconds = |host: &Transport| Timeline::new(512).read(PluginApi::Vst3, host, &[]).seconds;
    assert_eq!(seconds(&host), None);
    host.tempo = Some(120.0);
    assert_eq!(seconds(&host), Some(0.5));
}
