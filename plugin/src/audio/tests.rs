use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, Transport};
use wavefolk_core::engine::Midi;

use super::AudioProcessor;
use super::midi::{MidiInput, MidiOutput};
use super::transport::TransportRepair;

fn on(note: u8) -> NoteEvent<()> {
    let (voice_id, channel) = (VoiceID::Wildcard, Channel::Number(0));
    NoteEvent::NoteOn { timing: 0, voice_id, channel, key: Key::Number(note), velocity: 1.0 }
}

#[test]
fn a_note_off_for_any_key_lifts_every_held_key_even_after_a_flood() {
    let flood = std::iter::repeat_n(NoteEvent::MidiCC { timing: 0, channel: 0, cc: 1, value: 0.5 }, 10_000);
    let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Wildcard, Key::Wildcard);
    let off = NoteEvent::NoteOff { timing: 9, voice_id, channel, key, velocity: 0.0 };
    let mut midi_input = MidiInput::default();
    let messages = midi_input.fill([on(60), on(64)].into_iter().chain(flood).chain([off]));
    assert!(messages.len() <= AudioProcessor::MIDI_CAPACITY);
    assert!(messages.ends_with(&[60, 64].map(|note| (9, Midi::NoteOff { channel: 0, note }))));
}

#[test]
fn a_note_off_that_the_host_refuses_is_sent_again_once() {
    let (mut midi_output, mut taken) = (MidiOutput::default(), Vec::new());
    midi_output.send(0, Midi::NoteOn { channel: 0, note: 60, velocity: 1.0 }, &mut |_| true);
    midi_output.send(5, Midi::NoteOff { channel: 0, note: 60 }, &mut |_| false);
    for _ in 0..2 {
        midi_output.retry_note_offs(&mut |event| {
            taken.push(event);
            true
        });
    }
    assert!(matches!(taken[..], [NoteEvent::NoteOff { key: Key::Number(60), .. }]));
}

#[test]
fn a_vst3_host_that_gives_nothing_but_a_frame_count_has_no_position() {
    let mut host = Transport::new(48_000.0);
    host.pos_samples = Some(24_000);
    let seconds = |host: &Transport| TransportRepair::new(512).read(PluginApi::Vst3, host, &[]).seconds;
    assert_eq!(seconds(&host), None);
    host.tempo = Some(120.0);
    assert_eq!(seconds(&host), Some(0.5));
}
