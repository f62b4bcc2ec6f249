//! The audio thread's half.

use super::*;
use crate::audio::Outputs;
use crate::params::{Binding, Control};

#[test]
fn a_panic_in_the_audio_code_gives_silence_and_a_message_and_the_next_run_plays_again() {
    let mut host = Host::new(&scene(&[("a", TONE), ("b", "synth(\"sine\").time(1/4).midi(1);")]));
    let mut output = [1.0; 512];
    let transport = host.transport();
    assert!(
        !host
            .processor
            .process(transport, &[], &[], Outputs::main(&mut [&mut output]), &mut |_, _| panic!("out of tune"))
    );
    assert_eq!((output, host.level()), ([0.0; 512], 0.0));
    assert!(host.project.notices()[0].contains("out of tune"));
    host.run("b", "");
    assert!(host.level() > 0.01);
}

#[test]
fn a_panic_in_a_change_gives_a_message_and_later_changes_are_made() {
    let mut host = Host::new(&scene(&[("a", "")]));
    host.project.edit(|_| panic!("out of ink"));
    host.run("a", TONE);
    assert!(host.level() > 0.01 && host.project.notices()[0].contains("out of ink"));
}

#[test]
fn a_fader_learns_the_next_controller_and_the_project_keeps_it() {
    let mut host = Host::new(&scene(&[("a", TONE)]));
    let turn = |number, value| (0, Midi::Control { channel: 2, number, value });
    host.project.learn(Some(Control::Volume(0)));
    host.midi = vec![turn(121, 0.0), turn(7, 0.0)];
    assert!(host.level() < 1e-5);
    assert_eq!(host.project.binding(Control::Volume(0)), Some(Binding { channel: 2, number: 7 }));

    let mut host = host.reopened();
    host.midi = vec![turn(8, 1.0)];
    assert!(host.level() < 1e-5);
    host.midi = vec![turn(7, 0.75)];
    assert!(host.level() > 0.01);
}

#[test]
fn a_solo_silences_the_other_agents_and_a_mute_wins_over_it() {
    let mut host = Host::new(&scene(&[("a", TONE), ("b", "")]));
    host.project.set_soloed(1, true);
    assert!(host.level() < 1e-5);
    host.project.set_soloed(0, true);
    assert!(host.level() > 0.01);
    host.project.set_muted(0, true);
    assert!(host.level() < 1e-5);
}

#[test]
fn a_value_that_a_scene_set_lasts_until_the_host_moves_that_parameter() {
    let host = Host::new(&(scene(&[("a", TONE)]) + "volume = -6\n"));
    assert_eq!(host.reopened().project.value(Control::Volume(0)), -6.0);
    let (_, parameter) = host.project.params.parameters().find(|(id, _)| id == "volume_1").unwrap();
    // SAFETY: the project is alive.
    unsafe { parameter._internal_set_normalized_value(1.0) };
    assert_eq!(host.project.value(Control::Volume(0)), 12.0);
}
