//! Running code, editing the scene, and the way back.

use super::*;
use crate::params::Control;

#[test]
fn a_syntax_error_leaves_the_last_good_code_playing_and_keeps_the_draft() {
    let text = scene(&[("a", TONE)]);
    let (mut host, mut undisturbed) = (Host::new(&text), Host::new(&text));
    assert_eq!(host.render(0.1), undisturbed.render(0.1));
    host.run("a", "x = 1;\nsynth((");
    assert_eq!(host.render(0.1), undisturbed.render(0.1));
    let (owner, place) = host.project.problems()[0].snippet.clone().unwrap();
    assert_eq!((owner, place.line), (agent("a"), 2));
    assert_eq!((host.project.draft(&agent("a")), host.code("a")), ("x = 1;\nsynth((".into(), Some(TONE.into())));

    host.run("a", "");
    assert!(host.project.problems().is_empty() && host.project.edited().is_empty() && host.level() < 1e-5);
}

#[test]
fn a_broken_draft_does_not_hold_up_another_agent() {
    let mut host = Host::new(&scene(&[("a", ""), ("b", "")]));
    host.run("a", "synth((");
    host.run("b", TONE);
    assert!(host.level() > 0.01);
    assert_eq!((host.project.problems().len(), host.project.edited()), (1, vec![agent("a")]));
}

#[test]
fn a_fault_is_shown_until_that_agent_is_run_again() {
    let mut host = Host::new(&scene(&[("a", "loop {}"), ("b", "")]));
    host.render(0.1);
    host.run("b", TONE);
    host.render(0.1);
    assert_eq!(host.project.problems().len(), 1);
    host.run("a", "");
    host.render(0.1);
    assert!(host.project.problems().is_empty());
}

#[test]
fn a_change_past_a_limit_names_it_and_the_old_scene_plays_on() {
    let names: Vec<_> = (0..32).map(|number| format!("a{number}")).collect();
    let agents: Vec<_> = names.iter().map(|name| (&**name, if name == "a0" { TONE } else { "" })).collect();
    let mut host = Host::new(&scene(&agents));
    host.project.add_agent(None, "");
    assert!(host.level() > 0.01);
    assert!(host.project.problems()[0].message.contains("32"), "{:?}", host.project.problems());
    assert_eq!(host.project.playing().scene.agents.len(), 32);
}

#[test]
fn deleting_an_agent_leaves_the_others_on_their_slots_and_undo_brings_back_its_draft_and_fader() {
    let host = Host::new(&scene(&[("a", TONE), ("b", TONE)]));
    let slots = || Vec::from_iter(host.project.playing().scene.agents.iter().map(|agent| agent.slot));
    host.project.set(Control::Volume(0), -9.0);
    host.project.set_draft(&agent("a"), "half a thought");
    host.project.remove_agent("a");
    host.project.settle();
    assert_eq!(slots(), [1]);

    host.project.undo();
    host.project.settle();
    assert_eq!((slots(), host.project.value(Control::Volume(0))), (vec![0, 1], -9.0));
    assert_eq!(host.project.draft(&agent("a")), "half a thought");
}

#[test]
fn loading_another_scene_can_be_undone_and_redone_with_the_drafts() {
    let host = Host::new(&scene(&[("a", TONE)]));
    host.project.set_draft(&agent("a"), "half a thought");
    host.project.load_text(&scene(&[("b", "")]));
    host.project.undo();
    host.project.settle();
    assert_eq!((host.project.draft(&agent("a")), host.code("b")), ("half a thought".into(), None));
    host.project.redo();
    host.project.settle();
    assert_eq!((host.code("a"), host.code("b")), (None, Some(String::new())));
}

#[test]
fn a_renamed_agent_keeps_its_draft_and_new_agents_get_free_names() {
    let host = Host::new(&scene(&[("a", TONE)]));
    host.project.set_draft(&agent("a"), "half a thought");
    host.project.rename_agent("a", "agent1");
    host.project.settle();
    assert_eq!(host.project.draft(&agent("agent1")), "half a thought");
    assert_eq!([host.project.add_agent(None, ""), host.project.add_agent(None, "")], ["agent2", "agent3"]);
}

#[test]
fn a_code_edit_marks_the_project_as_changed_once_between_saves() {
    let host = Host::new(&scene(&[("a", TONE)])).reopened();
    let marks = || host.told().iter().filter(|gesture| *gesture == "move Edited").count();
    assert_eq!(marks(), 0);
    for draft in ["x", "x ="] {
        host.project.set_draft(&agent("a"), draft);
        assert_eq!(marks(), usize::from(draft == "x"));
    }
    host.project.save_state();
    assert_eq!(marks(), 0);
    host.run("a", "x = 1;");
    assert_eq!(marks(), 1);
}

#[test]
fn a_drag_reaches_the_host_as_one_gesture() {
    let host = Host::new(&scene(&[])).reopened();
    host.told();
    host.project.grab(Control::Master);
    host.project.set(Control::Master, -3.0);
    host.project.set(Control::Master, -6.0);
    host.project.release(Control::Master);
    assert_eq!(host.told(), ["begin Master", "move Master", "move Master", "end Master"]);
    assert!((host.project.value(Control::Master) + 6.0).abs() < 1e-4);
}

#[test]
fn code_that_is_run_while_the_host_is_stopped_is_heard_for_a_moment() {
    let mut host = Host::new(&scene(&[("a", "")]).replace("format = 1", "format = 2"));
    host.playing = false;
    assert!(host.level() < 1e-5);
    host.run("a", TONE);
    assert!(host.level() > 0.01);
    host.render(2.5);
    assert!(host.level() < 1e-5);
}
