use wavefolk_core::scene::Locate;

use super::rig::*;

#[test]
fn the_upgrade_button_says_what_will_change_and_keeps_comments() {
    let code = r#"synth("saw").time(1).note([0, 5][bar]).gain(knob(1));"#;
    let mut rig = Rig::new(&format!("# mine\n{}", scene(&[("bass", code)])));
    rig.click("Scene");
    assert!(rig.shows("• A step sees its own song position, not the latest tick's (\"bass\")"));
    let before = rig.project.playing().text.clone();
    rig.click("Upgrade to format 2");
    assert_eq!(rig.project.playing().text, before.replace("format = 1", "format = 2"));
    assert_eq!(rig.scene().world.locate, Locate::Chase);
    assert!(!rig.shows("Upgrade to format 2"));
    assert!(rig.shows(
        "This scene depends on the macros. A chase takes the macros as they are now, with no MIDI and no input."
    ));
    rig.click("keep");
    assert_eq!(rig.scene().world.locate, Locate::Keep);
}
