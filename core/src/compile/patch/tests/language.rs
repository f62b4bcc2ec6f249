//! What can be written, and what is said of the rest.

use super::{RATE, Rig, error, patch, solo, try_code, try_with};
use crate::compile::patch::{Argument, Request};
use crate::dsp::measure::{db, noise, rms};
use crate::problem::Place;
use crate::script::{self, Maths};
use std::f64::consts::TAU;

#[test]
fn written_filters_null_against_their_difference_equations() {
    let input = noise(0.5, 4096);
    let mut y = 0.0;
    let sound = solo("state.y += b * (a - state.y); state.y", 4096, |frame| [input[frame], 0.25]);
    let one_pole = |frame: usize| {
        y += 0.25 * (f64::from(input[frame]) - y);
        y
    };
    assert!(db(error(&sound, one_pole) / rms(&sound)) < -120.0);

    // So low a resonance is lost in single precision.
    let resonator =
        "let y = 1e-4 * (a - state.x2) + 2 * 0.9999 * cos(TAU * b / sample_rate) * state.y1 - 0.9999 ** 2 * state.y2;
        state.x2 = state.x1; state.x1 = a; state.y2 = state.y1; state.y1 = y; y";
    let (sound, mut y) = (solo(resonator, 4096, |frame| [input[frame], 30.0]), [0.0; 2]);
    let two_pole = |frame: usize| {
        let fed = f64::from(input[frame]) - frame.checked_sub(2).map_or(0.0, |then| f64::from(input[then]));
        y = [1e-4 * fed + 2.0 * 0.9999 * (TAU * 30.0 / RATE).cos() * y[0] - 0.9999f64.powi(2) * y[1], y[0]];
        y[0]
    };
    assert!(db(error(&sound, two_pole) / rms(&sound)) < -120.0);
}

#[test]
fn a_sine_of_the_songs_position_is_pure_after_an_hour() {
    let mut rig = Rig::new(&patch("sin(TAU * 1000 * secs)"), 1);
    rig.secs = 3600.0;
    assert!(error(&rig.solo(256, |_| [0.0; 2]), |frame| (TAU * 1000.0 * frame as f64 / RATE).sin()) < 1e-6);
}

#[test]
fn all_the_maths_gives_what_it_gives_in_a_snippet() {
    let values = [-2.5, -1.0, -0.3, 0.0, 1e-3, 0.5, 1.0, 2.0, 3.75, 7.0];
    let arguments = |frame: usize| [values[frame % 10], values[frame / 10 % 10]];
    for doc in script::standard().filter(|doc| doc.group == "Maths" && (1..=2).contains(&doc.params.len())) {
        let (_, maths) = Maths::named(doc.name, doc.params.len()).unwrap();
        let call = format!("{}({})", doc.name, ["a", "b"][..doc.params.len()].join(", "));
        let expected = |frame: usize| {
            let [a, b] = arguments(frame).map(f64::from);
            let value = match maths {
                Maths::Unary(code) => code(a),
                Maths::Binary(code) => code(a, b),
                Maths::Constant(value) => value,
            };
            if value.is_nan() { 99.0 } else { value.clamp(-90.0, 90.0) }
        };
        let body = format!("let v = {call}; let v = if v != v {{ 99 }} else {{ clamp(v, -90, 90) }};");
        let single = solo(&format!("{body} v"), 100, arguments);
        // What leads into `state` is in double precision, and comes out a frame later.
        let double = solo(&format!("{body} let was = state.v; state.v = v; was"), 101, arguments);
        for frame in 0..100 {
            let error = |value: f32| (f64::from(value) - expected(frame)).abs() / expected(frame).abs().max(1.0);
            assert!(error(single[frame]) < 2e-6 && error(double[frame + 1]) < 6e-8, "{call} of {:?}", arguments(frame));
        }
    }
}

#[test]
fn each_of_these_gives_its_value() {
    // `a` is 3 and `b` is -0.5.
    let cases = [
        ("fn f(a, b) { 1 / 16 + -a % 4 + a % b + 7 / 2 }", 4.5625),
        ("fn f(a, b) { (a * 5 & 6) + (a << 2) + (a ^ 1) + (-2) ** a + 2 ** -a }", 12.125),
        ("fn f(a, b) { [10, 20, 30, 40][a + b] + [1, 2, 3][-1] + [[1, 2], [3, 4]][a][a] }", 37.0),
        ("fn f(a, b) { let r = [1, 2] * a + [b]; r[a] = 7; r.push(1); r += 2; r.sum() + r.len }", 20.5),
        (
            "fn f(a, b) { let s = 0; for (v, i) in [4, 5, 6] { s += v * i } for i in range(6, 0, -2) { s += i } s }",
            29.0,
        ),
        ("fn f(a, b) { let s = 0; for i in 1..=8 { if i > a { break } if i == 2 { continue } s += i } s }", 4.0),
        ("fn f(a, b) { let i = 0; let s = 0; while i < 4 { i += 1; s += a } do { s += b } while false; s }", 11.5),
        ("fn f(a, b) { for i in 0..8 { if i * i > a { return i } } 50 }", 2.0),
        ("fn f(a, b) { 1 * switch a { 1 | 2 => 10, 3 if b > 0 => 20, 3..5 => 30, _ => 40 } + if b > 0 { 5 } }", 30.0),
        (r#"fn g(kind) { switch kind { "x" => 1, "y" => 2 } } fn f(a, b) { g("y") + ("x" != "y") }"#, 3.0),
        ("const K = 2; const R = [K, K * 3]; const L = rand(0, 1); fn f(a, b) { R[1] * a + PI * 0 }", 18.0),
        ("fn sine(a) { 5 } fn twice() { this *= 2 } fn f(a, b) { a.twice(); a + sine(1) + b.abs() }", 11.5),
        ("fn g(n) { if n == 0 { 1 } else { n * g(n - 1) } } fn f(a, b) { g(4) }", 24.0),
        ("fn f(a, b) { for i in 0..3 { state.t[i] += i } state.t[2] + lerp(a, 5, b) + clamp(a, 2, 1) }", 6.0),
    ];
    for (code, expected) in cases {
        let patch = try_code(code).unwrap_or_else(|error| panic!("{code}: {error}"));
        let value = Rig::new(&patch, 1).solo(1, |_| [3.0, -0.5])[0];
        assert!((value - expected).abs() < 1e-5, "{code} gave {value}");
    }
}

#[test]
fn state_belongs_to_each_call_and_changes_only_when_its_code_runs() {
    let code = "fn count(by) { state.n += by; state.n }
        fn f(a, b) { let s = count(0.01); for i in 0..2 { s += count(0.1) } if a > 0 { s += count(1) } s }";
    let sound = Rig::new(&try_code(code).unwrap(), 1).solo(64, |frame| [(frame % 2) as f32, 0.0]);
    assert!(error(&sound, |frame| 0.21 * (frame + 1) as f64 + (frame % 2 * frame.div_ceil(2)) as f64) < 1e-5);

    let swaps = "let was = state.u; state.u = state.v + a; state.v = state.w; state.w = was; was";
    assert_eq!(solo(swaps, 8, |frame| [(frame == 0).into(), 0.0])[..8], [0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn the_snippet_comes_before_the_prelude_and_the_library_sees_only_itself() {
    let request = Request {
        code: "fn helper() { 1 } fn f(a) { helper() + other() + built(a) }",
        prelude: "const K = 4; fn helper() { 2 } fn other() { K }",
        library: "fn helper() { 8 } fn built(a) { helper() * a } fn broken(a) { a + K }",
        name: "f",
        arguments: &[Argument::Constant(2.0)],
    };
    assert_eq!(Rig::new(&try_with(request).unwrap(), 1).solo(1, |_| [0.0; 2])[0], 21.0);
    assert_eq!(try_with(Request { name: "broken", ..request }).unwrap_err().place.line, 0);
    let error = try_with(Request { code: "fn f(a) {\n  broken(a) }", ..request }).unwrap_err();
    assert_eq!(error.place, Place { line: 2, column: 3 });
}

#[test]
fn what_cannot_run_for_each_sample_is_refused_at_its_place_with_a_reason() {
    // The error is at the `§`.
    let cases = [
        ("fn f(a, b) { for i in 0..§a { b += 1 } b }", "bounds must be constants"),
        ("fn f(a, b) { while a §> 1 { a -= 1 } a }", "this condition changes"),
        ("fn f(a, b) { §loop { } a }", "within 1024 turns"),
        ("fn f(a, b) { for i in 0§..1000000000 { } a }", "limited to 1024 turns"),
        ("fn f(a, b) { if a > 0 { §f(a - 1, b) } else { b } }", "calls itself"),
        ("fn f(a, b) { §mem.n += 1; a }", "`state.NAME`"),
        ("fn f(a, b) { §world.n }", "pass it as an argument"),
        ("fn f(a, b) { §rand(0, 1) }", "use `noise()`"),
        ("fn f(a, b) { §print(a); a }", "`print` cannot run"),
        ("fn f(a, b) { §x = 3; a }", "cannot be changed"),
        ("let k = 2; fn f(a, b) { §k }", "make it a `const`"),
        ("fn f(a, b) { §lowpas(a, 100, 0) }", "did you mean `lowpass`?"),
        ("fn f(a, b) { §adsr(a, 1) }", "`adsr(gate, a, d, s, r)` is given 2 arguments"),
        ("fn f(a, b) { sine(§\"c4\") }", "needs to be a number, but is a text"),
        ("fn f(a, b) { read(§\"none\", a) }", "there is no `none`"),
        ("fn f(a, b) { output(§a) }", "a name in quotes"),
        ("fn f(a, b) { delayed(a, §300) }", "limited to 10 seconds"),
        ("fn f(a, b) §{ for i in 0..16 { a = delayed(a, b) } a }", "the limit is 30"),
        ("fn f(a, b) §{ for i in 0..600 { a += noise() } a }", "over 512 units"),
        ("fn f(a, b) { state.t[§a] }", "use `delayed`"),
        ("fn f(a, b) §{ state.y = a; }", "gives nothing"),
        ("fn f(a, b) §{ [a, b] }", "one number"),
    ];
    for (marked, reason) in cases {
        let error = try_code(&marked.replace('§', "")).expect_err(marked);
        assert!(error.message.contains(reason), "{marked}: {error}");
        assert_eq!(error.place, Place::of(marked, marked.find('§').unwrap()), "{marked}");
    }
    let large =
        |body: &str| try_code(&format!("fn f(a, b) {{ for i in 0..999 {{ for j in 0..999 {{ {body} }} }} a }}"));
    assert!(large("a = sin(a)").unwrap_err().message.contains("limited to 4096 operations"));
    assert!(large("").unwrap_err().message.contains("too long to compile"));
}

#[test]
fn every_kind_of_vector_gives_the_scalar_maths() {
    crate::dsp::measure::on_every_level(|| {
        written_filters_null_against_their_difference_equations();
        all_the_maths_gives_what_it_gives_in_a_snippet();
    });
}
