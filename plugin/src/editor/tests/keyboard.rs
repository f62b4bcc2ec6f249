use wavefolk_core::engine::Midi;

use super::rig::*;

#[test]
fn a_scene_that_reads_midi_shows_the_keys_the_pedal_and_the_wheel() {
    assert!(!Rig::new(&scene(&[("a", r#"synth("sine");"#)])).shows("Pedal up"));
    let mut rig = Rig::new(&scene(&[("a", r#"synth("sine").keys();"#)]));
    assert!(rig.shows("Pedal up") && rig.shows("Keys: 0 down, 0 on the pedal"));
    let down = [60, 63, 67].map(|note| Midi::NoteOn { channel: 0, note, velocity: 1.0 });
    let pedal = Midi::Control { channel: 0, number: Midi::PEDAL, value: 1.0 };
    let rest = [pedal, Midi::NoteOff { channel: 0, note: 60 }, Midi::Bend { channel: 0, value: 0.5 }];
    rig.host.midi.extend(down.into_iter().chain(rest).map(|message| (0, message)));
    rig.settle();
    assert!(rig.shows("Pedal down") && rig.shows("Keys: 2 down, 1 on the pedal") && rig.shows("Bend +0.50"));
}
