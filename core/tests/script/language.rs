//! Snippets as people type them. Where the language is plain Rhai, `oracle` covers far more.

use wavefolk_core::script::{TokenKind, highlight};

use crate::rig::{assert_none, check, problems};

#[test]
fn there_is_one_number_type() {
    check(
        1,
        &[
            (
                "print(1/16); print(7 / 2); print(2 ** -1); print(1e3); print(0x10 + 0b11); print(1_000.);",
                "0.0625 3.5 0.5 1000 19 1000",
            ),
            ("print(true + true); print(3 > 2); print(!5); print(!0); print(2 && 3); print(0 || 0);", "2 1 0 1 1 0"),
            ("if 1 { print(1) } if 0 { print(2) } if -0.5 { print(3) } if (t) { print(4) }", "1 3"),
            ("let k = 3; while k { print(k); k -= 1; } while 1 { break; } do { k += 1 } until 1; print(k)", "3 2 1 1"),
            ("print(0.1 + 0.2 == 0.3); print(1 == 1.0); print(0.1 * 3 > 0.3); print(1/0 > 1);", "1 1 0 1"),
            ("print(6 & 3); print(6.9 | 1); print(6 ^ 3); print(1 << 4); print(-7 >> 1);", "2 7 5 16 -4"),
            ("print(switch 2.0 { 1 => 10, 2 => 20 }); print(switch 4 { 0..4 => 1, 4..=5 => 2, _ => 3 });", "20 2"),
            ("print(switch t > 0 { true => 1, false => 2 }); print(switch -1 { -1 => 5, 0.5 | 3 => 6 })", "2 5"),
            ("print(-2 ** 2); print(2 ** 3 ** 2); print(3 -1); print(- -t); print(+t);", "4 512 2 0 0"),
        ],
    );
}

#[test]
fn the_remainder_takes_the_sign_of_its_divisor() {
    check(
        1,
        &[
            ("print(-1 % 4); print(1 % -4); print(-5.5 % 2); print(7 % 4); print(-8 % 4);", "3 -3 0.5 3 0"),
            ("let k = t - 1; k %= 4; print(k); print((t - 1e-20) % 4); print((t + 1e10) % 7);", "3 0 4"),
        ],
    );
}

#[test]
fn an_index_is_floored_and_wraps() {
    check(
        1,
        &[
            (
                "let r = [0, 3, 7]; print(r[4]); print(r[-1]); print(r[1.9]); print(r[-0.1]); print(r[1e18]);",
                "3 7 3 7 3",
            ),
            ("print([0, 3, 7][2.5]); print([0, 3, 7][-4]); print([0, 7][true]); print([0, 7][t == 0]);", "7 7 7 7"),
            ("let r = [0, 3, 7]; r[-1] = 9; r[3] += 1; print(r);", "[1, 3, 9]"),
            ("print([][3]); print([].len); print(keep([])[t]); fn keep(r) { r }", "0 0 0"),
            ("print([[0, 4, 7], [0, 3]][3]); print([[0, 4, 7], [t, 3]][t][-1]); print([[1], 2].len)", "[0, 3] 7 2"),
            ("let r = [1, 2]; print(r[r.pop()]);", "1"),
        ],
    );
    check(4, &[("print([0, 3, 7][t])", "0 3 7 0"), ("print([0, 3, 7][-t / 2])", "0 7 7 3")]);
}

#[test]
fn arithmetic_goes_over_each_element_and_two_rings_join() {
    check(
        1,
        &[
            (
                "print([0, 3, 7] + 12); print(12 - [0, 3]); print(-[1, 2]); print([1, 2] / 16);",
                "[12, 15, 19] [12, 9] [-1, -2] [0.0625, 0.125]",
            ),
            (
                "print([1, 2, 3] * [10, t]); print([0, 3] + [7 + t]); print(abs([-1, t])); print(max([1, 5], 3))",
                "[10, 0, 30] [0, 3, 7] [1, 0] [3, 5]",
            ),
            (
                "let r = [1]; r += 2; r += [3, 4]; r *= 2; print(r); print(r == [2, 4, 6, 8]); print(r != [2])",
                "[2, 4, 6, 8] 1 1",
            ),
            (
                "print(3 in [0, 3]); print(t !in [0, 3]); print(2.5 in 0..3); print(3 in 0..3); print(0..4)",
                "1 0 1 0 [0, 1, 2, 3]",
            ),
            ("let r = []; if r { print(1) } r.push(0); if r { print(2) }", "2"),
        ],
    );
}

#[test]
fn a_ring_is_a_value_and_changes_only_where_it_is_told_to() {
    check(
        2,
        &[
            ("let a = [1, 2]; let b = a; b.push(3); print(a); print(b);", "[1, 2] [1, 2, 3] [1, 2] [1, 2, 3]"),
            ("fn f(r) { r.push(9); r.len } let a = [t]; print(f(a)); print(a);", "2 [0] 2 [1]"),
            ("let a = [3, t, 2]; a.sort(); reverse(a); print(a);", "[3, 2, 0] [3, 2, 1]"),
            ("let a = [3, t]; let b = a.reverse(); print(a + b);", "[3, 0, 0, 3] [3, 1, 1, 3]"),
            ("let a = [t]; a.append(a); for v in a { a.push(v + 1) } print(a)", "[0, 0, 1, 1] [1, 1, 2, 2]"),
            ("let a = 5; if t { a = [1, 2]; } print(a);", "5 [1, 2]"),
        ],
    );
}

#[test]
fn statements_are_expressions_and_the_last_needs_no_semicolon() {
    check(
        2,
        &[
            ("print(if t > 0 { 1 } else { 2 })", "2 1"),
            ("let a = if t { [1, 2] } else if x { [3] } else { 4 }; print(a)", "4 [1, 2]"),
            ("let a = { let b = t + 1; b * 2 }; print(a); print(if t { 5 })", "2 0 4 5"),
            ("let k = 0; print(loop { k += 1; if k > t { break k * 10; } })", "10 20"),
            ("let a; a = t; print(a);;", "0 1"),
            ("if t == 0 { return; } print(t)", "1"),
            ("", ""),
            ("// nothing\n/* at /* all */ */", ""),
            ("//! a\n/// b\nprint(/** c */ 1 /* d */ -1) // \"e", "0 0"),
            ("print(1);\r\nprint(2);\rprint(3)", "1 2 3 1 2 3"),
            ("print([0, 3, 7,]\n    .rotate(t) // later\n    .reverse()\n    [0]);", "7 3"),
        ],
    );
}

#[test]
fn let_shadows_even_the_agents_variables() {
    check(
        1,
        &[
            ("x = 1; let x = x + 5; x += 1; print(x); fn own() { x } print(own());", "7 1"),
            ("let a = 1; let a = [a, 2]; { let a = 7; print(a); } print(a);", "7 [1, 2]"),
            ("for t in 5..7 { print(t) } print(t); let sin = 2; print(sin(0) + sin)", "5 6 0 2"),
        ],
    );
}

#[test]
fn a_for_loop_goes_over_ranges_and_rings() {
    check(
        1,
        &[
            ("for k in 0..=2 { print(k) } for k in 3..1 { print(k) } for k in 0..1.5 { print(k) }", "0 1 2 0 1"),
            ("for (v, k) in [5, 7] { print([k, v]) } for (v, k) in 4..6 { print(v - k) }", "[0, 5] [1, 7] 4 4"),
            ("for k in range(12, t, -5) { print(k) } for k in range(0, 1, 0.5) { print(k) }", "12 7 2 0 0.5"),
            (
                "let sum = 0; for k in range(0, 4000, 2) { sum += 1 } print(sum); print(range(0, 2.1, 0.7).len)",
                "2000 3",
            ),
            ("for k in 0..3 { k *= 10; if k == 10 { continue; } print(k) } for v in [] { print(v) }", "0 20"),
            ("let m = 3; for k in 0..m { m -= 1; print(k) } for r in [[1], [2, 3]] { print(r) }", "0 1 2 [1] [2, 3]"),
        ],
    );
}

#[test]
fn functions_see_the_agents_variables_and_constants() {
    check(
        2,
        &[
            ("fn step(d) { x += d; mem.steps += 1; } step(2); print([x, mem.steps]);", "[2, 1] [4, 2]"),
            ("const K = t + 1; fn f() { K + global::K } print(f())", "2 4"),
            ("fn up(r) { r + 12 } print(up(t)); print([0, t].up())", "12 [12, 12] 13 [12, 13]"),
            ("fn f(a) { 1 } fn f(a, b) { 2 } fn sin(a) { 3 } print([f(0), f(0, 0), sin(t)])", "[1, 2, 3] [1, 2, 3]"),
            ("fn double() { this *= 2; } let a = t + 1; a.double(); print(a);", "2 4"),
            ("fn fib(k) { if k < 2 { k } else { fib(k - 1) + fib(k - 2) } } print(fib(10 + t))", "55 89"),
            ("fn even(k) { k == 0 || odd(k - 1) } fn odd(k) { k != 0 && even(k - 1) } print(even(9 + t))", "0 1"),
            (
                "fn morse(k) { if k == 0 { return [0]; } let r = morse(k - 1); r + (1 - r) } print(morse(t + 1))",
                "[0, 1] [0, 1, 1, 0]",
            ),
            ("fn down(k) { if k > 0 { print(k); down(k - 1); } } down(t + 1);", "1 2 1"),
            ("fn gcd(a, b) { if b == 0 { a } else { gcd(b, a % b) } } print(gcd(12, 8 + t))", "4 3"),
        ],
    );
}

#[test]
fn a_text_is_a_value_that_can_be_chosen_and_compared() {
    check(
        2,
        &[
            (r#"let s = if t { "b" } else { "a" }; print(s); print(s == "a");"#, "a 1 b 0"),
            (r#"print(["a", "b"][t]); print(switch ["a", "b"][t] { "b" => 1, _ => 2 })"#, "a 2 b 1"),
            (r#"print(mem.s == "on"); mem.s = "on"; print((["a"] + ["b"]).reverse()[t]);"#, "0 b 1 a"),
            (r#"print("“quoted” – é\n".is_text()); fn is_text(s) { s }"#, "“quoted” – é\n “quoted” – é\n"),
        ],
    );
}

#[test]
fn typography_from_a_web_page_works() {
    check(
        1,
        &[
            ("print(“saw”);", "saw"),
            ("\u{feff}let\u{a0}a\u{202f}=\u{2009}3\u{200b};\u{3000}print(a\u{a0}−\u{a0}1 – 2 × 3);", "-4"),
        ],
    );
}

#[test]
fn voices_can_be_chained_kept_passed_and_chosen() {
    let snippets = [
        "synth(\"saw\")\n    .time(1/16) // fast\n    .note([0, 3, 7] + 12, 1)\n    .lowpass(200 + 80 * y)",
        "let v = synth(\"saw\"); v.time(1/4); if x > 3 { v.gain(0.5); }",
        "let v = if t % 2 { synth(\"saw\") } else { sample(\"kick\") }; v.time(1/4);",
        "fn bass(name) { synth(name).note(0, 0) } bass(\"saw\").time(1/8);",
        "fn soft() { this.gain(0.3) } synth(\"saw\").soft().time(1);",
        "let name = \"saw\"; if chance(0.5) { name = \"square\"; } synth(name);",
        "sample([\"kick\", \"hat\"]).time(1/8); synth(choose([\"saw\", \"sine\"]));",
        "synth(\"saw\").time(1).chord([[0, 4, 7], [0, 3, 7]][beats / 4]);",
        "switch floor(beats) % 3 { 0 => sample(\"kick\"), 1 => synth(\"saw\"), _ => () }",
        "for other in near(4) { force(x - other.x, y - other.y); } if near(2).len > 0 { x = near(2)[0].x; }",
        "let other = nearest(); if other.distance < 3 { turn(90); } print(turn([1, 2], 1)); print(agent(\"bass\").x)",
        "if keys.len > 0 { synth(\"saw\").pitch(keys[0]); } for key in keys { print(key) }",
        "if heard.onset { mem.at = heard.onset_time; } p += 1; x += vx * dt; if entered && p > 0.5 { halt() }",
        "let n = 4; let p = 2; for i in 0..n { x += i * p; } x = PI() + 2 * PI;",
    ];
    assert_none(snippets.iter().flat_map(|code| problems("", code).into_iter().map(move |p| format!("{code}: {p}"))));
}

#[test]
fn highlighting_covers_broken_code_too() {
    use TokenKind::*;
    let text = "let é = synth(“saw”).gain(0.5) // x\nif \"open";
    let tokens = Vec::from_iter(highlight(text).map(|(bytes, kind)| (&text[bytes], kind)));
    assert_eq!(
        tokens,
        [
            ("let", Keyword),
            ("é", Invalid),
            ("=", Operator),
            ("synth", Name),
            ("(", Bracket),
            ("“saw”", Text),
            (")", Bracket),
            (".", Punctuation),
            ("gain", Name),
            ("(", Bracket),
            ("0.5", Number),
            (")", Bracket),
            ("// x", Comment),
            ("if", Keyword),
            ("\"open", Text),
        ]
    );
}

#[test]
fn a_branch_that_a_constant_rules_out_gives_zero_like_any_other() {
    check(
        1,
        &[
            ("const ON = false; let gain = if ON { 1 }; print(gain + 2);", "2"),
            ("const MODE = 3; print(switch MODE { 1 => 2 });", "0"),
            ("const ON = false; fn gain() { if ON { 1 } } print(gain() + 2);", "2"),
        ],
    );
}
