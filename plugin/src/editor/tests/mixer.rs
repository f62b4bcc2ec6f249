use egui::{Key, Modifiers, Shape, vec2};
use wavefolk_core::engine::Midi;
use wavefolk_core::scene::Section;

use super::rig::*;
use crate::editor::theme;
use crate::params::Control;
use crate::project::Project;
use crate::variant::Variant;

fn duet() -> Rig {
    Rig::new(&scene(&[("a", TONE), ("b", &TONE.replace("440", "660"))]))
}

fn decibels(ratio: f64) -> f32 {
    20.0 * ratio.log10() as f32
}

#[test]
fn each_new_agent_sounds_at_once_and_takes_the_keyboard() {
    let mut rig = Rig::new("format = 1");
    for slot in 0..4 {
        rig.click("Add agent");
        assert_eq!(rig.project.problems(), []);
        assert!(peak(&rig.host.render(1.2)[0]) > HEARD as f32, "agent {slot}");
        rig.project.set_muted(slot, true);
        rig.host.render(0.2);
    }
    rig.write("// mine");
    assert!(rig.project.draft(&agent("agent4")).ends_with("// mine"));
}

#[test]
fn a_stopped_transport_is_explained_and_the_hint_sets_the_clock_free() {
    let mut rig = duet();
    assert!(!rig.shows("Press play"));
    rig.host.playing = false;
    rig.host.render(1.0);
    assert!(rig.level(440.0) < UNHEARD && rig.shows("Press play"));
    rig.click("Run free");
    assert!(rig.level(440.0) > HEARD && !rig.shows("Press play"));
    rig.click("Host");
    assert_eq!(rig.project.value(Control::Clock), 0.0);
}

#[test]
fn the_status_shows_the_hosts_tempo_and_position() {
    let mut rig = duet();
    rig.host.render((6.2 - rig.host.beats()) / 2.0);
    rig.settle();
    assert!(rig.shows("120.0 bpm") && rig.shows(" 2.3") && rig.shows("Load "));
}

#[test]
fn a_fader_changes_its_agent_alone_by_what_it_reads() {
    let mut rig = duet();
    let before = (rig.level(440.0), rig.level(660.0));
    let fader = rig.rect("Agent 1 Volume").center();
    rig.drag(fader, vec2(-25.0, 0.0));
    let volume = rig.project.value(Control::Volume(0));
    assert!(volume < -3.0 && rig.shows(&format!("{volume:.1} dB")));
    assert!((decibels(rig.level(440.0) / before.0) - volume).abs() < 0.05);
    assert!(decibels(rig.level(660.0) / before.1).abs() < 0.05);
    let told = rig.host.told();
    let steps = Vec::from_iter(told.iter().filter_map(|step| step.strip_suffix(" Agent 1 Volume")));
    assert!(
        matches!(&steps[..], ["begin", moves @ .., "end"] if moves.len() > 1 && moves.iter().all(|step| *step == "move"))
    );
    rig.frames(30);
    rig.click_at(fader, 2);
    assert_eq!(rig.project.value(Control::Volume(0)), 0.0);
}

#[test]
fn the_master_fader_and_a_macro_reach_the_sound() {
    let mut rig = Rig::new(&scene(&[("a", "synth(\"sine\").freq(440 + 220 * knob(1)).gain(0.2);")]));
    rig.project.edit(|document| document.set(Section::Top, "about", "A tone. Macro 1: pitch. Macro 2: none."));
    rig.click("Macros");
    assert!(rig.rect("Macro 1: pitch").top() < rig.rect("Macro 2: none").top());
    rig.drag(rig.rect("Macro 1").center(), vec2(400.0, 0.0));
    assert!(rig.level(660.0) > HEARD);
    rig.drag(rig.rect("Master menu").center() - vec2(100.0, 0.0), vec2(-300.0, 0.0));
    assert_eq!(peak(&rig.listen()), 0.0);
}

#[test]
fn a_strips_meter_reaches_its_agents_peak_on_the_faders_scale() {
    let mut rig = duet();
    rig.frames(20);
    let track = rig.rect("Agent 2 Volume").shrink2(vec2(4.0, 0.0));
    let meter = |rig: &Rig| {
        rig.shapes().into_iter().find_map(|(_, shape)| match shape {
            Shape::Rect(bar) if bar.fill == theme::hue(1) && track.contains(bar.rect.center()) => {
                Some(bar.rect.width())
            }
            _ => None,
        })
    };
    let expected =
        rig.project.position(Control::Volume(1), decibels(rig.snapshot().agents[1].peak.into())) * track.width();
    assert!(expected > 20.0 && (meter(&rig).unwrap() - expected).abs() < 2.0, "{:?} is not {expected}", meter(&rig));
    rig.click("Mute b");
    rig.host.render(4.0);
    rig.settle();
    assert_eq!(meter(&rig), None);
}

#[test]
fn mute_and_solo_choose_who_is_heard() {
    let mut rig = duet();
    for (button, heard) in [("Mute a", [false, true]), ("Mute a", [true, true]), ("Solo a", [true, false])] {
        rig.click(button);
        assert_eq!([440.0, 660.0].map(|hz| rig.level(hz) > UNHEARD), heard, "{button}");
    }
}

#[test]
fn a_renamed_agent_keeps_its_draft_and_a_taken_name_is_refused() {
    let mut rig = duet();
    rig.click("a tab");
    rig.write(" // draft");
    for name in ["b", "bass"] {
        rig.click("a menu");
        rig.click("Rename");
        rig.write(&format!("{name}\n"));
        assert_eq!(rig.project.problems().iter().any(|problem| rig.shows(&problem.message)), name == "b");
    }
    assert_eq!(rig.scene().agents[0].name, "bass");
    rig.write("!");
    assert_eq!(rig.project.draft(&agent("bass")), format!("{TONE} // draft!"));
}

#[test]
fn a_deleted_agent_falls_silent_and_undo_brings_it_back() {
    let mut rig = duet();
    rig.click("a menu");
    rig.click("Delete");
    assert!(rig.level(440.0) < UNHEARD && rig.level(660.0) > HEARD);
    assert_eq!(rig.scene().agents[0].slot, 1);
    rig.click("Bring back the agent \"a\"");
    assert!(rig.level(440.0) > HEARD);
}

#[test]
fn panic_cuts_a_tail() {
    let ringing = "synth(\"sine\").freq(440).trigger(t == 0).shape(1, 20000);";
    let (mut button, mut key) = (Rig::typing(ringing), Rig::typing(ringing));
    assert!(button.level(440.0) > HEARD);
    button.click("Panic");
    key.press(Modifiers::COMMAND, Key::P);
    assert!(button.level(440.0) < UNHEARD && key.level(440.0) < UNHEARD);
}

#[test]
fn midi_learn_puts_a_controller_on_a_fader_until_it_is_forgotten() {
    let mut rig = duet();
    let turn = |rig: &mut Rig, value| {
        rig.host.midi.push((0, Midi::Control { channel: 2, number: 21, value }));
        rig.settle();
    };
    rig.click("b menu");
    rig.click("MIDI learn");
    assert!(rig.shows("Move a CC"));
    turn(&mut rig, 0.5);
    turn(&mut rig, 0.0);
    assert!(rig.level(660.0) < UNHEARD && rig.level(440.0) > HEARD);
    rig.click("b menu");
    rig.click("Forget CC 21, channel 3");
    turn(&mut rig, 1.0);
    assert!(rig.level(660.0) < UNHEARD);
}

#[test]
fn an_overload_names_the_agents_that_yield() {
    let heavy = "rate(1000); let sum = 0; for k in 0..2000 { sum += sin(k + x); } mem.sum = sum;";
    let mut rig = Rig::new(&(scene(&[("light", TONE), ("heavy", heavy)]) + "count = 200\n"));
    rig.frames(6);
    let [light, heavy] = [0, 1].map(|agent| rig.snapshot().agents[agent].yielding);
    let names = if light { "light, heavy" } else { "heavy" };
    assert!(heavy && rig.shows(&format!("ticks are skipped for {names}.")) && rig.shows("overload"));
}

fn duet_in(variant: Variant) -> Rig {
    let project = Project::of(variant);
    project.load_text(&scene(&[("a", TONE), ("b", TONE)]));
    project.settle();
    Rig::on(Host::of(project), 1.0)
}

#[test]
fn in_the_stems_plugin_a_strip_writes_its_output_into_the_scene() {
    let mut rig = duet_in(Variant::Stems);
    let outputs = |rig: &Rig| Vec::from_iter(rig.project.playing().scene.agents.iter().map(|agent| agent.output));
    rig.click("b output");
    rig.click("Out 5");
    assert!(outputs(&rig) == [Some(0), Some(4)] && rig.project.playing().text.contains("output = 5"));
    rig.click("a output");
    rig.click("Main");
    assert_eq!(outputs(&rig), [None, Some(4)]);
    rig.project.params.set_connected(0b1);
    rig.click("b output");
    assert!(rig.shows("Out 5 (off in the host") && !rig.shows("Out 1 (off"));
    assert!(!duet().shows("a output"));
}

#[test]
fn only_the_effect_shows_its_mix() {
    assert!(duet_in(Variant::Effect).shows("Mix menu") && !duet().shows("Mix menu"));
}

#[test]
fn a_layout_that_is_too_wide_for_the_hosts_bus_is_named_with_what_plays_instead() {
    let mut rig = Rig::new("format = 2\n[listener]\nlayout = \"ambisonic3\"");
    assert!(rig.shows("needs 16 channels") && rig.shows("plays as \"binaural\"") && !duet().shows("plays as"));
    rig.click("Ignore");
    assert!(!rig.shows("plays as"));
}
