//! What outlasts a tick or is shared: `mem`, `world` and the prelude.

use wavefolk_core::problem::Owner;
use wavefolk_core::script::Memory;

use crate::rig::{Rig, check, problems, seeded};

#[test]
fn mem_starts_at_zero_and_is_kept() {
    check(
        3,
        &[
            ("print(mem.a); mem.a += 1;", "0 1 2"),
            ("if !mem.begun { mem.begun = true; mem.a = 8; } mem.a /= 2; print(mem.a)", "4 2 1"),
            ("mem.on = !mem.on; mem.len += mem.on; print(mem.len)", "1 1 2"),
        ],
    );
}

#[test]
fn mem_keeps_rings() {
    check(
        3,
        &[
            ("mem.path.push(t); mem.path.chop(2); print(mem.path)", "[0] [0, 1] [1, 2]"),
            ("print(mem.r.len); print(mem.r[5]); mem.r = [4, 5 + t];", "0 0 2 5 2 6"),
            ("if mem.r == 0 { mem.r = [0, 3, 7]; } else { mem.r = mem.r.rotate(1); } print(mem.r[0])", "0 7 3"),
            ("if t == 0 { mem.r = fill(0, 2); } mem.r[t] += 1; print(mem.r)", "[1, 0] [1, 1] [2, 1]"),
            ("mem.r += [t]; mem.r.reverse(); print(mem.r)", "[0] [1, 0] [2, 0, 1]"),
            ("let old = mem.r; mem.r = [t, t]; print(old)", "0 [0, 0] [1, 1]"),
        ],
    );
}

#[test]
fn each_copy_has_its_own_mem_and_all_share_world() {
    let mut rig = Rig::new("mem.a += 1; mem.r.push(t); world.b += 10; print([mem.a, world.b] + mem.r);");
    assert_eq!(rig.play(2), "[1, 10, 0] [2, 20, 0, 1]");
    let first = std::mem::replace(&mut rig.memory, Memory::new(&rig.program));
    assert_eq!(rig.play(1), "[1, 30, 2]");
    rig.memory = first;
    assert_eq!((rig.play(1).as_str(), rig.world[1]), ("[3, 40, 0, 1, 3]", 40.0));
}

#[test]
fn mem_carries_over_to_new_code_by_name() {
    let mut rig = Rig::new(r#"mem.a = 1; mem.r = [2, 3]; mem.s = "saw"; mem.grows = 4; mem.shrinks = [5, 6];"#);
    rig.play(1);
    let code = r#"print(mem.fresh); print(mem.a); mem.r.push(9); print(mem.r); print(mem.s == "saw");
        mem.grows.push(7); print(mem.grows); print(mem.shrinks); if t { mem.s = "sine"; }"#;
    assert_eq!(rig.swap(code).play(1), "0 1 [2, 3, 9] 1 [4, 7] 5");
}

#[test]
fn new_code_that_only_reads_a_ring_in_mem_still_finds_it() {
    let mut rig = Rig::new("mem.r = [2, 3, 5];");
    rig.play(1);
    assert_eq!(rig.swap("print(mem.r[t]); print(mem.r.len);").play(2), "2 3 3 3");
    assert_eq!(rig.swap("print(reverse(mem.r));").play(1), "[5, 3, 2]");
}

#[test]
fn a_fault_leaves_mem_finite() {
    let mut rig = Rig::new("print(mem.a); print(mem.r); mem.r = [4]; mem.a = 1 / (1 - t); mem.r[0] = 1 / t;");
    assert!((0..3).map(|_| rig.tick().is_ok()).eq([false, false, true]));
    assert_eq!(rig.lines.join(" "), "0 0 1 [4] 1 [4]");
}

#[test]
fn the_prelude_gives_constants_and_functions_and_a_snippets_own_come_first() {
    let prelude = "const ROOT = 7; const RIFF = [0, 3] + ROOT; const BAR = floor(t / 2);
        fn up(r) { r + octave() } fn octave() { 12 + x } fn root() { ROOT }";
    let play = |code| Rig::with(seeded(0, code, prelude)).play(3);
    assert_eq!(play("x = t; print(RIFF.up()[0] + BAR)"), "19 20 22");
    assert_eq!(play("fn mine() { ROOT } print(mine())"), "7 7 7");
    assert_eq!(play("const ROOT = 1; fn octave() { 0 } print([ROOT, root(), octave(), up(0)][t + 1])"), "7 0 12");
}

#[test]
fn what_a_snippet_does_not_use_of_the_prelude_costs_it_nothing() {
    let steps = |prelude| Rig::with(seeded(0, "x = t;", prelude)).tick().unwrap();
    assert_eq!(steps("const A = spread(t); const B = A * 2; fn f() { loop {} }"), steps(""));
}

#[test]
fn a_random_constant_of_the_prelude_is_the_same_for_every_agent() {
    let play = |seed, code| Rig::with(seeded(seed, code, "const A = random(8); const B = random(8);")).play(1);
    assert_eq!(play(1, "print(B)"), play(2, "let mine = random(3) + A; print(B)"));
    assert_ne!(play(1, "print(A)"), play(1, "print(B)"));
}

#[test]
fn a_mistake_in_the_prelude_is_placed_there() {
    for (prelude, code, column, words) in [
        ("const A = 1;\nfn f() { sinn(A) }", "", 10, "did you mean `sin`"),
        ("const A = 1;\nx = 3;", "", 1, "only `const` and `fn`"),
        ("const A = 1;\nconst B = .5;", "", 11, "0.5"),
        ("const A = 1;\nfn f(v) { v.gain(A) }", "f(3)", 13, "must follow a voice"),
    ] {
        let [problem] = &problems(prelude, code)[..] else { panic!("{prelude}") };
        let (owner, place) = problem.snippet.as_ref().unwrap();
        assert_eq!((owner, place.line, place.column), (&Owner::Prelude, 2, column), "{problem}");
        assert!(problem.message.contains(words), "{problem}");
    }
}
