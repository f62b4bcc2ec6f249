//! A function that is edited while it sounds.

use super::{Rig, try_code};
use crate::dsp::measure::difference;

/// Whether a voice that is edited goes on just as if it had had the new code from the start. So it does if the edit
/// changes nothing that any surviving state depends on, and what is new has no past to speak of.
fn goes_on(before: &str, after: &str) -> bool {
    let [before, after] = [before, after].map(|code| try_code(code).unwrap());
    let arguments = |frame: usize| [333.0, (frame as f32 * 0.1).sin()];
    let (mut old, mut new) = (Rig::new(&before, 1), Rig::new(&after, 1));
    old.solo(320, arguments);
    new.machine.go_on_from(&old.machine, [(0, 0)]);
    new.frame = old.frame;
    difference(&new.solo(320, arguments), &Rig::new(&after, 1).solo(640, arguments)[320..]) < 1e-6
}

#[test]
fn each_call_that_is_still_there_keeps_its_state() {
    let f = |body: &str| format!("fn smooth(s, k) {{ state.y += k * (s - state.y); state.y }} fn f(a, b) {{ {body} }}");
    let edits = [
        // Another gain, and another wave at the same phase.
        ("lowpass(saw(a), 900, 0.5) + noise()", "lowpass(saw(a), 900, 0.5) / 2 + noise()"),
        ("saw(a)", "triangle(a)"),
        // Calls that are removed, moved or named.
        ("sine(a) + sine(2 * a) + sine(3 * a)", "sine(3 * a) + sine(2 * a)"),
        ("smooth(b, 0.01) + smooth(b, 0.002)", "let slow = smooth(b, 0.002); slow"),
        // Arguments that are edited, in calls that also move.
        ("let u = sine(a * 2); let v = sine(a * 3); u - v", "let v = sine(3 * a); let u = sine(2 * a); u - v"),
        // Lines that change their length.
        ("delayed(b, 0.004)", "delayed(b, 0.002)"),
        ("delayed(b, 0.004)", "delayed(b, 0.005)"),
        ("saturate(b) * adsr(1, 20, 20, 0, 1)", "adsr(1, 20, 20, 0, 1) + saturate(b)"),
    ];
    for (before, after) in edits {
        assert!(goes_on(&f(before), &f(after)), "{before} to {after}");
    }
    assert!(goes_on(&f("smooth(b, 0.01)"), &f("smooth(b, 0.01)").replace("smooth", "lag")));
    assert!(!goes_on(&f("b"), &f("smooth(b, 0.01)")));
}

#[test]
fn a_call_that_is_added_before_another_does_not_take_its_state() {
    assert!(goes_on("fn f(a, b) { sine(a) }", "fn f(a, b) { sine(0) + sine(a) }"));
}

#[test]
fn code_that_runs_alike_is_equal_wherever_it_stands() {
    let code = "fn f(a, b) { let e = adsr(b, 1, 2, 0.5, 4); state.y = delayed(state.y, 0.01) / 2 + e; state.y }";
    let moved = format!("// Above.\n{}", code.replace("let e", "let env").replace("+ e;", "+ env;"));
    assert!(try_code(code).unwrap() == try_code(&moved).unwrap());
    assert!(try_code(code).unwrap() != try_code(&code.replace("0.5", "0.6")).unwrap());
}
