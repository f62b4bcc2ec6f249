//! What the plugin shows a host: parameters, pages, ports and layouts.

use clack_extensions::ambisonic::{AmbisonicConfig, AmbisonicNormalization, AmbisonicOrdering, PluginAmbisonic};
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::surround::{PluginSurround, SurroundChannel};
use wavefolk_hosts::audio::{self, assert_same, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{busy, flat, tone};

#[test]
fn parameters_keep_their_names_and_ids() {
    let fixed = [
        ("Listener X", "listener_x"),
        ("Listener Y", "listener_y"),
        ("Sound Speed", "sound_speed"),
        ("Clock", "clock"),
        ("Edited", "edited"),
    ];
    let expected = [("Master".to_owned(), "master".to_owned())]
        .into_iter()
        .chain((1..=32).map(|slot| (format!("Agent {slot} Volume"), format!("volume_{slot}"))))
        .chain((1..=8).map(|index| (format!("Macro {index}"), format!("macro_{index}"))))
        .chain(fixed.map(|(name, id)| (name.into(), id.into())));
    // The framework's hash, which is what a host's automation lanes hold.
    let hash =
        |id: &str| id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31);
    let found = Clap::new(&need!(Built::find())).parameters().into_iter().map(|(name, id)| (name, id.get()));
    assert_eq!(found.collect::<Vec<_>>(), expected.map(|(name, id)| (name, hash(&id))).collect::<Vec<_>>());
}

#[test]
fn remote_control_pages_begin_with_the_macros_and_hold_every_control_once() {
    let mut clap = Clap::new(&need!(Built::find()));
    let (first_macro, mut controls) = (clap.parameter("Macro 1"), clap.parameters());
    controls.retain(|(name, _)| name != "Edited");
    let (pages, plugin) = (clap.extension::<PluginRemoteControls>(), clap.instance.plugin_handle());
    let page = |index| pages.get(&plugin, index, &mut RemoteControlsPageBuffer::new()).unwrap().param_ids;
    let knobs: Vec<_> = (0..pages.count(&plugin)).flat_map(page).flatten().collect();
    assert_eq!((knobs[0], knobs.len()), (first_macro, controls.len()));
    assert!(controls.iter().all(|(_, id)| knobs.contains(id)));
}

#[test]
fn there_is_a_note_port_each_way_and_the_input_takes_mpe() {
    let mut clap = Clap::new(&need!(Built::find()));
    let (ports, plugin) = (clap.extension::<PluginNotePorts>(), clap.instance.plugin_handle());
    assert_eq!((ports.count(&plugin, true), ports.count(&plugin, false)), (1, 1));
    let dialects = ports.get(&plugin, 0, true, &mut NotePortInfoBuffer::new()).unwrap().supported_dialects;
    assert_eq!(dialects, NoteDialects::CLAP | NoteDialects::MIDI | NoteDialects::MIDI_MPE);
}

#[test]
fn a_clap_host_is_told_what_the_channels_of_each_layout_stand_for() {
    use SurroundChannel::*;
    let mut clap = Clap::new(&need!(Built::find()));
    let octo = [FrontLeftCenter, FrontRightCenter, FrontLeft, FrontRight, SideLeft, SideRight, BackLeft, BackRight];
    let ambix = AmbisonicConfig::new(AmbisonicOrdering::ACN, AmbisonicNormalization::SN3D);
    for (layout, speakers, convention) in [
        ("Quad", &[FrontLeft, FrontRight, BackLeft, BackRight][..], None),
        ("Octo", &octo, None),
        ("Ambisonic", &[], Some(ambix)),
        ("Ambisonic 3", &[], Some(ambix)),
    ] {
        clap.select_layout(layout);
        let (surround, ambisonic) = (clap.extension::<PluginSurround>(), clap.extension::<PluginAmbisonic>());
        let plugin = clap.instance.plugin_handle();
        let expected = Vec::from_iter(speakers.iter().map(|speaker| speaker.to_raw()));
        assert_eq!(surround.get_channel_map(&plugin, false, 0, &mut [0; 16]).as_raw(), expected);
        assert_eq!(ambisonic.get_config(&plugin, false, 0), convention);
    }
}

#[test]
fn the_quad_octo_and_ambisonic_layouts_equal_the_commands_render() {
    let built = need!(Built::find());
    for (layout, ears) in [("Quad", 4), ("Octo", 8), ("Ambisonic", 4), ("Ambisonic 3", 16)] {
        let scene = busy().replace("stereo", &layout.replace(' ', ""));
        let mut clap = Clap::new(&built);
        clap.select_layout(layout);
        clap.load(&built.state(&scene));
        clap.activate(48_000.0);
        let bounce = clap.bounce(1.0);
        assert_eq!(bounce.len(), ears);
        assert_same(&bounce, &built.render(&scene, "--seconds 1"), -100.0);
    }
}

#[test]
fn the_main_input_is_heard_like_the_sidechain_and_only_through_the_input_voice() {
    let built = need!(Built::find());
    let sound = audio::sine(700.0, 0.25, 48_000.0, 9600);
    let play = |code, inputs| {
        let mut clap = Clap::playing(&built, &built.state(&flat(&[("through", code)])));
        clap.play(Block { frames: 9600, position: Some(Position::start(120.0)), events: &[], inputs }, 500);
        clap.take().audio
    };
    assert_same(&play(r#"synth("input");"#, [&sound, &[]]), &play(r#"synth("input");"#, [&[], &sound]), -200.0);
    assert_eq!(peak(&play("", [&sound, &sound])[0]), 0.0);
}

#[test]
fn a_stopped_host_is_silent_unless_the_clock_is_free_or_there_is_no_transport() {
    let built = need!(Built::find());
    let state = built.state(&flat(&[("a", &tone(500.0))]));
    let level = |position, clock| {
        let mut clap = Clap::playing(&built, &state);
        let events = [(0, Input::Parameter(clap.parameter("Clock"), clock))];
        clap.play(Block { frames: 9600, position, events: &events, ..Block::default() }, 512);
        peak(&clap.take().audio[0])
    };
    let stopped = Some(Position { playing: false, ..Position::start(120.0) });
    assert_eq!(level(stopped, 0.0), 0.0);
    assert!(level(stopped, 1.0) > 0.02 && level(None, 0.0) > 0.02);
}

#[test]
fn a_new_instance_plays_the_default_scene() {
    let built = need!(Built::find());
    let mut clap = Clap::new(&built);
    clap.activate(48_000.0);
    wavefolk_hosts::built::succeed(built.wavefolk().args("render -o default.wav --seconds 2 --tempo 120".split(' ')));
    assert_same(&clap.bounce(2.0), &audio::read(&built.path("default.wav")), -100.0);
}
