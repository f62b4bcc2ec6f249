use egui::{Key, Modifiers, Shape};
use wavefolk_core::limits::SNIPPET_BYTES;

use super::rig::*;
use crate::editor::theme;
use wavefolk_core::problem::Owner;

const OTHER: &str = "// Freq\nsynth(\"sine\").freq(2 * 440).gain(0.2);";

fn duet() -> Rig {
    let mut rig = Rig::new(&scene(&[("a", TONE), ("b", OTHER)]));
    rig.click("a tab");
    rig
}

fn with_prelude(prelude: &str, code: &str) -> Rig {
    let mut rig = Rig::new(&format!("prelude = '''{prelude}'''\n{}", scene(&[("a", code)])));
    rig.click("a tab");
    rig
}

#[test]
fn find_goes_through_the_matches_of_every_tab_and_escape_leaves_the_last_one_selected() {
    let mut rig = duet();
    rig.press(Modifiers::COMMAND, Key::F);
    rig.write("freq");
    assert!(rig.shows("1 of 3") && rig.shows("a code"));
    let at = rig.find("freq(440");
    let is_mark =
        |shape: &Shape| matches!(shape, Shape::Rect(it) if it.stroke.color == theme::TEXT && it.rect.contains(at));
    assert!(rig.shapes().iter().any(|(_, shape)| is_mark(shape)));
    rig.write("\n");
    assert!(rig.shows("2 of 3") && rig.shows("b code"));
    for (modifiers, key, count) in [(Modifiers::SHIFT, Key::Enter, "1 of 3"), (Modifiers::SHIFT, Key::F3, "3 of 3")] {
        rig.press(modifiers, key);
        assert!(rig.shows(count), "{count}");
    }
    rig.click("Next match (F3)");
    rig.click("Match case");
    rig.click("Previous match (Shift+F3)");
    assert!(rig.shows("2 of 2"));
    rig.press(Modifiers::COMMAND, Key::F);
    rig.press(Modifiers::NONE, Key::Escape);
    rig.write("X");
    assert_eq!((rig.draft(), rig.project.draft(&agent("b"))), (TONE.into(), OTHER.replace("freq", "X")));
    assert!(!rig.shows("Replace all"));
}

#[test]
fn replace_all_makes_drafts_in_every_tab_which_run_and_undo_as_one_step_each() {
    let mut rig = duet();
    rig.click("Find and replace (Ctrl+F)");
    rig.write("440");
    rig.click("Replace with");
    rig.write("440 + 110");
    rig.click("Replace all");
    assert!(rig.shows("Replaced 2") && rig.level(440.0) > HEARD);
    rig.click("Run all");
    assert!(rig.level(550.0) > HEARD && rig.level(990.0) > HEARD && rig.level(440.0) < UNHEARD);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.draft(), TONE);
}

#[test]
fn replace_takes_one_match_at_a_time_and_can_keep_to_whole_words_and_one_tab() {
    let mut rig = Rig::new(&scene(&[("a", "x = x + max(x, 1);"), ("b", "x = 2;")]));
    rig.click("a tab");
    rig.press(Modifiers::COMMAND, Key::H);
    rig.write("x");
    for label in ["Whole words", "All tabs", "Replace with"] {
        rig.click(label);
    }
    rig.write("$1\\\n");
    assert_eq!(rig.draft(), "$1\\ = x + max(x, 1);");
    rig.click("Replace all");
    assert_eq!((rig.draft(), rig.project.draft(&agent("b"))), ("$1\\ = $1\\ + max($1\\, 1);".into(), "x = 2;".into()));
    rig.click("Close (Escape)");
    assert!(!rig.shows("Replace all"));
}

#[test]
fn a_replacement_past_the_limit_leaves_that_tab_alone_and_says_so() {
    let code = format!("// {}", "q ".repeat(SNIPPET_BYTES / 100));
    let mut rig = Rig::new(&scene(&[("a", "// q"), ("b", &code)]));
    rig.press(Modifiers::COMMAND, Key::F);
    rig.write("q");
    rig.fill("Replace with", "q");
    rig.rewrite(&"w".repeat(100));
    rig.click("Replace all");
    assert!(rig.shows("Replaced 1 of") && rig.project.draft(&agent("b")) == code);
}

#[test]
fn the_list_of_definitions_is_filtered_and_leads_to_the_name() {
    let prelude = format!("const ROOT = 1;\n{}fn lift(a, b) {{ a + b }}\nfn lower(a) {{ a }}", "\n".repeat(60));
    let mut rig = with_prelude(&prelude, "const LOUD = 2;");
    rig.press(Modifiers::COMMAND, Key::J);
    assert!(
        rig.shows("const LOUD in a") && rig.shows("const ROOT in Prelude") && rig.shows("fn lift(a, b) in Prelude")
    );
    rig.write("lo");
    assert!(!rig.shows("const ROOT"));
    rig.press(Modifiers::NONE, Key::ArrowDown);
    rig.write("\n");
    assert!(rig.find("fn lower").y < rig.rect("Run").top(), "it is scrolled into view");
    rig.write("sink");
    assert_eq!(rig.project.draft(&Owner::Prelude), prelude.replace("lower", "sink"));
    rig.click("Go to a fn or const (Ctrl+J)");
    rig.click("const LOUD in a");
    rig.write("SOFT");
    assert_eq!(rig.draft(), "const SOFT = 2;");
}

#[test]
fn the_name_at_the_caret_leads_to_its_definition_also_from_within_quotes() {
    let prelude = "const soft = 1; fn soft(freq, gate) { sine(freq) }";
    let mut rig = with_prelude(prelude, "synth(\"soft\");");
    rig.click_at(rig.find("oft"), 1);
    rig.press(Modifiers::COMMAND, Key::B);
    rig.write("X");
    assert_eq!(rig.project.draft(&Owner::Prelude), prelude.replace("fn soft", "fn X"));
    // A built-in has no definition to go to, so the list opens.
    rig.click_at(rig.find("ine("), 1);
    rig.click("Edit");
    rig.click("Go to definition");
    assert!(rig.shows("const soft in Prelude"));
    rig.press(Modifiers::NONE, Key::Escape);
    assert!(!rig.shows("const soft in Prelude"));
}

#[test]
fn the_caret_goes_to_the_other_bracket_and_one_with_no_partner_is_red() {
    let mut rig = Rig::typing("if true { print(\")\"); }");
    rig.press(Modifiers::COMMAND, Key::M);
    rig.write(" max(1;");
    assert_eq!(rig.draft(), "if true { max(1; print(\")\"); }");
    let texts = rig.texts();
    let job = &texts.iter().find(|(_, text)| text.galley.text().contains("max(1")).unwrap().1.galley.job;
    assert_eq!(job.sections.iter().filter(|section| section.format.color == theme::ERROR).count(), 1);
    for _ in 0..2 {
        rig.click("Edit");
        rig.click("Other bracket");
    }
    rig.write("!");
    assert!(rig.draft().ends_with("}!"));
}

#[test]
fn a_rename_keeps_the_tabs_undo_and_takes_along_the_code_that_names_the_agent() {
    let mut rig = Rig::new(&scene(&[("kick", "sample(\"kick\");"), ("b", "x = agent(\"kick\").x;")]));
    rig.project.set_draft(&agent("b"), "y = agent(\"kick\").y;");
    rig.click("kick tab");
    rig.write("//typed");
    rig.click("kick menu");
    rig.click("Rename");
    rig.write("a \"b\"\n");
    assert_eq!(rig.host.code("b").unwrap(), r#"x = agent("a \"b\"").x;"#);
    assert_eq!(rig.project.draft(&agent("b")), r#"y = agent("a \"b\"").y;"#);
    for (key, wanted) in [(Key::Z, "sample(\"kick\");"), (Key::Y, "sample(\"kick\");//typed")] {
        rig.press(Modifiers::COMMAND, key);
        assert_eq!(rig.project.draft(&agent("a \"b\"")), wanted);
    }
}
