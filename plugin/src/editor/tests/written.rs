use egui::{Key, Modifiers};
use wavefolk_core::builtins::{WRITTEN, unit_docs};
use wavefolk_core::problem::Owner;

use super::rig::*;
use crate::editor::theme;

const OWN: &str = "// An octave up.\nfn high(freq, gate, level) { state.x = level; state.x * sine(2 * freq) }\n";

#[test]
fn completion_writes_a_synth_and_an_effect_that_sound() {
    let mut rig = Rig::typing("");
    rig.write("fn octave(freq, gate) { tria");
    rig.press(Modifiers::NONE, Key::Tab);
    rig.write("2 * freq) }\nsynth(\"oct");
    rig.click("Complete octave");
    rig.write("\").freq(330).fx(\"trem");
    rig.click("Complete tremolo");
    rig.write("\");");
    let code = "fn octave(freq, gate) { triangle(2 * freq) }\nsynth(\"octave\").freq(330).fx(\"tremolo\");";
    assert_eq!(rig.draft(), code);
    rig.run();
    assert!(rig.level(660.0) > HEARD && rig.level(330.0) < UNHEARD);
}

#[test]
fn units_are_offered_only_within_a_function_and_agents_after_an_effects_name() {
    let mut rig = Rig::new(&scene(&[("a", ""), ("drums", "")]));
    rig.click("a strip");
    rig.write("ladd");
    assert!(!rig.shows("Complete ladder"));
    rig.rewrite("synth(\"saw\").fx(\"duck\", \"dr");
    assert!(rig.shows("Complete drums"));
}

#[test]
fn the_hint_names_the_arguments_of_a_written_function() {
    let mut rig = Rig::typing(OWN);
    rig.write("synth(\"high\", 1");
    assert!(rig.shows("synth(\"high\", level)") && rig.shows("An octave up."));
    rig.write(").fx(\"comb\", 100, 0");
    assert!(rig.shows(".fx(\"comb\", hz?, feedback?)") && rig.shows("0.8 if left out"));
}

#[test]
fn hovering_explains_units_effects_and_the_users_own_functions() {
    let sine = unit_docs().iter().find(|doc| doc.name == "sine").unwrap().help;
    let phaser = WRITTEN.iter().find(|info| info.name == "phaser").unwrap().help;
    for (code, help) in
        [("sine(", sine), ("haser", phaser), ("igh\"", "synth(\"high\", level)"), ("state", "starts at 0")]
    {
        let mut rig = Rig::typing(&format!("{OWN}synth(\"high\", 1).fx(\"phaser\");"));
        assert!(!rig.shows(help));
        rig.ui.hover_at(rig.find(code));
        rig.frames(45);
        assert!(rig.shows(help), "{code}");
    }
}

#[test]
fn units_have_a_colour_of_their_own() {
    let job = crate::editor::code::coloured("fn f(freq) { lowpass(sin(state.x), 1, 0) }\nsynth(\"saw\").lowpass(1);");
    let units = job.sections.iter().filter(|section| section.format.color == theme::ACCENT);
    let units = units.map(|section| job.text[section.byte_range.start.into()..section.byte_range.end.into()].trim());
    assert_eq!(Vec::from_iter(units), ["lowpass", "state"]);
}

#[test]
fn the_reference_copies_an_effect_into_the_prelude_where_it_can_be_changed() {
    let mut rig = Rig::typing("synth(\"sine\").freq(440).fx(\"tremolo\");");
    rig.click("Reference");
    rig.fill("Search", "tremolo");
    assert!(rig.shows("fn tremolo(sound, rate, depth)"));
    rig.click("Copy into the prelude");
    let copy = rig.project.draft(&Owner::Prelude);
    assert!(copy.contains("fn tremolo(sound, rate, depth)"), "{copy}");
    rig.run();
    assert!(rig.scene().prelude.text == copy && rig.level(440.0) > HEARD);

    rig.rewrite("fn tremolo(sound, rate, depth) { sound * sine(220) }");
    rig.run();
    assert!(rig.level(660.0) > HEARD && rig.level(440.0) < UNHEARD);
    rig.click("Reference");
    assert!(rig.shows("The prelude has its own") && !rig.shows("Copy into the prelude"));
}

#[test]
fn a_function_that_blows_up_is_named_on_the_screen() {
    let mut rig = Rig::typing("");
    rig.write("fn wild(freq, gate) { state.y = 2 * state.y + 1; state.y }\nsynth(\"wild\");");
    rig.run();
    rig.frames(5);
    assert!(rig.shows("`wild` blew up"));
}
