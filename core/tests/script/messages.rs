//! Each mistake gets words that help, at its place. In the snippets, `▸` stands before the place.

use wavefolk_core::problem::Place;
use wavefolk_core::script::Source;

use crate::rig::{Rig, assert_none, problems};

#[track_caller]
fn check_with(cases: &[(&str, &str)], complain: impl Fn(&str) -> Option<(Place, String)>) {
    assert_none(cases.iter().filter_map(|(marked, words)| {
        let place = Place::of(marked, marked.find('▸').unwrap());
        match complain(&marked.replace('▸', "")) {
            Some((found, message)) if found == place && message.contains(words) => None,
            other => Some(format!("{marked}\n    gave {other:?}\n    not  {words}")),
        }
    }));
}

#[track_caller]
fn refused(cases: &[(&str, &str)]) {
    check_with(cases, |code| {
        let problem = problems("", code).into_iter().next()?;
        Some((problem.snippet?.1, problem.message))
    });
}

#[test]
fn a_typo_gets_the_nearest_name() {
    refused(&[
        ("▸snyth(\"saw\");", "did you mean `synth`?"),
        ("synth(▸\"sqare\");", "did you mean \"square\"?"),
        ("let s = [\"saw\", ▸\"sien\"];\nsynth(s[t]);", "did you mean \"sine\"?"),
        ("synth(\"saw\")\n  .time(1/4)\n  .▸lowpas(300);", "did you mean `lowpass`?"),
        ("let notes = [0, 3];\nprint(▸ntoes);", "did you mean `notes`?"),
        ("x = 2 * ▸pi;", "did you mean `PI`?"),
        ("x = heard.▸levl;", "did you mean `heard.level`?"),
        ("x = nearest().▸distanse;", "did you mean `distance`?"),
        ("x = agent(▸\"bas\").x;", "did you mean \"bass\"?"),
        ("fn wobble() { 1 }\nx = ▸woble();", "did you mean `wobble`?"),
        ("print([1, 2].▸revers());", "did you mean `reverse`?"),
        ("print([1, 2].▸length);", "`len`"),
        ("if false { ▸snth(); }", "`synth`"),
        ("fn unused() { ▸secz }", "did you mean `secs`?"),
    ]);
}

#[test]
fn a_name_in_the_wrong_form_is_shown_in_the_right_one() {
    refused(&[
        ("synth(▸saw);", "in quotes"),
        ("synth(▸\"kick\");", "sample(\"kick\")"),
        ("▸speedy = 3;", "`let`"),
        ("▸t = 3;", "can only be read"),
        ("x = ▸rand;", "write `rand()`"),
        ("x = ▸secs();", "without `()`"),
        ("x = ▸mem;", "`mem.count`"),
        ("x = ▸heard;", "`heard.level`"),
        ("▸time(1/4);", "follows a dot"),
        ("let a = 1;\nfn f() { ▸a }\nx = f();", "make it a `const`"),
        ("const A = 1;\n▸A = 2;", "constant"),
        ("const A = [1];\nA.▸push(2);", "constant"),
    ]);
}

#[test]
fn wrong_arguments_get_the_expected_ones() {
    refused(&[
        ("synth(\"sine\").▸beam(1);", "a statement of its own"),
        ("▸force(1);", "`force(ax, ay, az?)`"),
        ("x = ▸rand(3);", "`rand()` or `rand(lo, hi)`"),
        ("synth(\"saw\").▸note(1, 2, 3);", "`.note(interval, octave?)`"),
        ("synth(\"saw\").time(▸[\"1/4\"]);", "`length` in `.time(length, offset?)` must be a number or a ring"),
        ("synth(▸3);", "a text in double quotes"),
        ("fn f(a, b) { a }\n▸f(1);", "`f(a, b)`"),
        ("force(▸[1, 2], 0);", "not a ring of 2"),
        ("turn(▸[90, -90]);", "pick one with `[index]`"),
        ("x = 3.▸gain(1);", "must follow a voice"),
        ("print([1, ▸\"a\"]);", "cannot hold both"),
        ("print(▸\"abc\".len());", "needs a ring"),
        ("synth(\"saw\").▸note([0, 7]).reverse();", "`reverse` needs a ring, not a voice"),
        ("print(▸hex(\"xyz\"));", "0 to 9 and a to f"),
        ("print(▸fill(1, 2, 3));", "each value needs a count"),
        ("▸world.r = [1, 2];", "only numbers"),
        ("▸mem.v = nearest();", "not an agent"),
    ]);
}

#[test]
fn a_slip_of_syntax_gets_what_to_write() {
    refused(&[
        ("x = 1;\ny = ▸.5;", "write `0.5`"),
        ("synth(\"saw\").beat([1, ▸.25]);", "write `0.25`"),
        ("x = ▸1\ny = 2;", "missing `;`"),
        ("synth(\"saw\").gain(1▸) // soft\n\nsample(\"hat\");", "missing `;`"),
        ("if t { x = ▸1\n y = 2 }", "missing `;`"),
        ("synth(\"saw\")▸;\n  .time(1/4);", "a `.` follows"),
        ("x = 2 ▸t;", "between `2` and `t`"),
        ("print([0 ▸3 7]);", "missing `,`"),
        ("force(1 ▸2);", "missing `,`"),
        ("x = sin▸(t;", "never closed"),
        ("print(▸[1, 2);", "not closed"),
        ("if t ▸{\n x = 1;", "never closed"),
        ("x = sin(t)▸);", "closes nothing"),
        ("x = 1 ▸+", "ends too early"),
        ("x = ▸;", "a value is needed"),
        ("if x > 3 ▸vx = 1;", "missing `{`"),
        ("if x ▸= 3 { }", "`==`"),
        ("if x { } ▸elif y { }", "`else if`"),
        ("if x ▸and y { }", "`&&`"),
        ("synth(▸'saw');", "write \"saw\""),
        ("synth(▸‘saw’);", "write \"saw\""),
        ("synth(▸\"saw);\nx = 1;", "closing quote"),
        ("mem.a▸++;", "`+= 1`"),
        ("x = t > 1 ▸? 2 : 3;", "`if test"),
        ("▸# a comment", "`//`"),
        ("▸function f() { }", "`fn`"),
        ("let ▸mut a = 1;", "leave out `mut`"),
        ("▸for (let k = 0; k < 3; k += 1) { }", "`for k in 0..8 { }`"),
        ("▸var a = 1;", "`let`"),
        ("▸ring notes (0 3 7)", "`let notes"),
        ("print(\"é€\"); x = 3 ▸÷ 2;", "`÷` (U+00F7)"),
        ("x\u{a0}=\u{a0}1;\r\n\tprint(“é”); ▸sinn(1);", "`sin`"),
    ]);
}

#[test]
fn a_reserved_word_is_named() {
    for word in "spawn go goto sync default new thread static shared match with is use case".split(' ') {
        let words = format!("`{word}` is a reserved word");
        let forms = ["let ▸_ = 1;", "mem.▸_ = 1;", "fn ▸_() { }", "▸_(1);", "fn f(▸_) { }"];
        for form in forms {
            refused(&[(&form.replace('_', word), &words)]);
        }
    }
}

#[test]
fn what_cannot_be_real_time_says_so() {
    refused(&[
        ("let m = ▸#{ a: 1 };", "maps cannot run in real time"),
        ("let f = ▸|a| a + 1;", "closures cannot run in real time"),
        ("let k = 1;\nprint([1].map(▸|a| a + k));", "closures cannot run in real time"),
        ("print(\"x is \" ▸+ x);", "building strings cannot run in real time"),
        ("x = 3 ▸+ \"0 2\";", "put it in `seq(..)`"),
        ("let s = \"a\"; ▸s += \"b\";", "building strings cannot run in real time"),
        ("print(▸`x is ${x}`);", "building strings cannot run in real time"),
        ("print(x.▸to_string());", "building strings cannot run in real time"),
        ("▸import \"a\" as a;", "modules cannot run in real time"),
        ("x = a::▸b(1);", "modules cannot run in real time"),
        ("▸eval(\"1\");", "`eval` cannot run in real time"),
        ("let f = ▸Fn(\"sin\");", "`Fn` cannot run in real time"),
        ("▸try { } catch { }", "`try` cannot run in real time"),
    ]);
}

#[test]
fn all_mistakes_of_meaning_are_told_at_once_and_each_only_once() {
    let found = problems("", "let a = sinn(1);\nx = a + 1;\nfor k in 0..9 { y = coss(a); }\nsynth(\"sw\").gain(a);");
    assert_eq!(Vec::from_iter(found.iter().map(|problem| problem.snippet.as_ref().unwrap().1.line)), [1, 3, 4]);
}

#[test]
fn a_fault_has_a_message_and_a_place() {
    let cases = [
        ("x = 1;\n▸loop {}", "is a loop endless?"),
        ("x = 1;\n▸while true { x += 1; }", "is a loop endless?"),
        ("x = 1;\n▸for k in 0..1e18 { }", "is a loop endless?"),
        ("fn f(k) {\n    1 + ▸f(k + 1)\n}\nx = f(0);", "more than 64 calls deep"),
        ("fn f() { g() }\nfn g() { ▸f() }\nf();", "more than 64 calls deep"),
        ("y = 1;\n▸x = 0 / 0;", "`x`: got NaN"),
        ("let a = sqrt(t - 1);\n▸mem.a = a;", "got NaN"),
        ("y = 1;\n▸world.a = 1 / t;", "got infinity"),
        ("y = 1;\n▸print(ln(t));", "`print`: got infinity"),
        ("y = 1;\nx = [1, 2][t ▸/ t];", "got NaN"),
        ("y = 1;\nprint([1, 2] ▸/ t);", "got infinity"),
        ("let r = [];\nloop { r.▸push(1); }", "1,024"),
        ("let r = [t];\nloop { r = r ▸+ r; }", "1,024"),
        ("let r = [];\n▸r[0] = 1;", "use `push`"),
        ("y = 1;\n▸x = [t, 1];", "not a ring of 2"),
        ("y = 1;\nfor k in ▸range(0, 1, t) { }", "the step cannot be 0"),
        ("y = 1;\nif t == 0 { ▸throw; }", "`throw`"),
    ];
    check_with(&cases, |code| {
        let fault = Rig::compile(Source { code, ..Source::default() }).ok()?.tick().err()?;
        Some((fault.place, fault.to_string()))
    });
}
