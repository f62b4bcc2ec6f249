//! The estimate of load, warnings, and shedding.

use super::rig::{Rig, TONE, agent, peak};

const HEARING: &str = "walk(3); synth(\"sine\").freq(200 + i).gain(0.1 + heard.level);";
/// Words of the warning that a strip's share of the load does not have.
const WARNING: &str = "mostly for hearing, in";

fn crowd(code: &str) -> Rig {
    Rig::new(&format!("format = 1\n[[agent]]\nname = 'crowd'\ncount = 200\ncode = '''{code}'''\n"))
}

/// Draws frames until another thread's estimate shows, and gives the text that has these words.
#[track_caller]
fn await_text(rig: &mut Rig, words: &str) -> String {
    for _ in 0..3000 {
        rig.ui.step();
        if let Some((_, text)) = rig.texts().iter().find(|(_, text)| text.galley.text().contains(words)) {
            return text.galley.text().to_owned();
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("{words:?} never showed");
}

#[test]
fn the_load_of_a_draft_shows_before_it_is_run_and_the_same_after_with_its_cause() {
    let mut rig = crowd(TONE);
    assert!(await_text(&mut rig, "load ").ends_with('%'));
    rig.project.set_draft(&agent("crowd"), HEARING);
    let before = await_text(&mut rig, "if run: load ");
    assert!(before.ends_with("%, 1 warning") && !rig.shows(WARNING), "{before}");
    rig.run();
    let cause = await_text(&mut rig, WARNING);
    assert!(cause.starts_with("\"crowd\": ") && format!("if run: {}", await_text(&mut rig, "load ")) == before);
    rig.click("Ignore");
    assert!(!rig.shows(WARNING));
}

#[test]
fn what_is_shed_is_said_and_the_switch_that_stops_it_is_saved() {
    let mut rig = crowd(HEARING);
    // The warning moves the page down, which must not happen in the middle of a click.
    await_text(&mut rig, WARNING);
    rig.settle();
    assert!(rig.shows("crowd hears only the") && peak(&rig.listen()) > 0.01);
    rig.click("Setup");
    rig.click("Leave work out to keep up with the host");
    assert!(!rig.project.sheds() && !rig.host.reopened().project.sheds());
    assert!(!rig.shows("to keep up with the host, "));
}
