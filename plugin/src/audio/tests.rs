use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, Transport};
use wavefolk_core::engine::Midi;

use super::AudioProcessor;
use super::midi::{MidiInput, MidiOutput};
use super::transport::{HostBar, MarkReader, TransportRepair, host_marks};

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
    let seconds = |host: &Transport| TransportRepair::new(MarkReader::default()).read(PluginApi::Vst3, host, 0).seconds;
    assert_eq!(seconds(&host), None);
    host.tempo = Some(120.0);
    assert_eq!(seconds(&host), Some(0.5));
}

/// A part of a block at 120 bpm in 3/4, as the framework reports it: with its bars counted from beat 0.
fn part_in_three(beats: f64) -> Transport {
    let mut host = Transport::new(48_000.0);
    (host.playing, host.tempo, host.pos_beats) = (true, Some(120.0), Some(beats));
    (host.time_sig_numerator, host.time_sig_denominator) = (Some(3), Some(4));
    host
}

#[test]
fn the_parts_of_a_split_block_count_on_from_the_hosts_own_bar() {
    for api in [PluginApi::Clap, PluginApi::Vst3] {
        let (mut marks, reader) = host_marks();
        let mut repair = TransportRepair::new(reader);
        // One bar of 4/4 came first, so bars start at beats 4 and 7. Each part lasts half a beat.
        marks.start_block(false, Some(HostBar { start: 4.0, number: Some(1) }));
        let parts = [6.25, 6.75, 7.25].map(|beats| repair.read(api, &part_in_three(beats), 12_000));
        assert_eq!(parts.map(|part| part.bar), [4.0, 4.0, 7.0].map(|start| Some((start, 3.0))));
        assert_eq!(parts.map(|part| part.bar_number), [1, 1, 2].map(Some));
        assert_eq!(parts.map(|part| part.extrapolated), [false, true, true]);
    }
}

#[test]
fn a_transport_event_within_a_block_gives_the_position_and_the_bar_from_its_frame_on() {
    let (mut marks, reader) = host_marks();
    let mut repair = TransportRepair::new(reader);
    marks.start_block(false, Some(HostBar { start: 13.0, number: Some(4) }));
    marks.add_position(12_000, Some(HostBar { start: 4.0, number: Some(1) }));
    // The host jumps to beat 4, to which the framework adds each part's offset in the whole block.
    let parts = [15.5, 4.5, 5.0].map(|beats| repair.read(PluginApi::Clap, &part_in_three(beats), 12_000));
    assert_eq!(parts.map(|part| part.beats), [15.5, 4.0, 4.5].map(Some));
    assert_eq!(parts.map(|part| part.bar), [13.0, 4.0, 4.0].map(|start| Some((start, 3.0))));
    assert_eq!(parts.map(|part| part.extrapolated), [false, false, true]);
}

#[test]
fn each_block_is_offline_or_not_by_its_own_mark() {
    let (mut marks, reader) = host_marks();
    let mut repair = TransportRepair::new(reader);
    for offline in [true, false, true] {
        marks.start_block(offline, None);
        repair.read(PluginApi::Vst3, &part_in_three(0.0), 64);
        assert_eq!(repair.is_offline(), offline);
    }
}
