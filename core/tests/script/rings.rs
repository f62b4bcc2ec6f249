//! The ring functions. `rings.json` was recorded from total-serialism 2.8.0, by Timo Hoogland (MIT licence); `merge`
//! follows his paper, "Mercury: a live coding environment focussed on quick expression for composing, performing and
//! communicating" (2019). The paper's examples of sequencing are in the engine's tests.

use serde_json::{Value, json};

use crate::rig::{Rig, check, seeded};

/// A value as code. With `changing`, each number is worked out from `t`, so that nothing can be done while compiling.
fn written(value: &Value, changing: bool) -> String {
    match value {
        Value::Array(items) => format!("[{}]", list(items, changing)),
        Value::Number(number) if changing => format!("({number} + 0 * t)"),
        Value::String(_) if changing => format!("[{value}][t]"),
        _ => value.to_string(),
    }
}

fn list(values: &[Value], changing: bool) -> String {
    Vec::from_iter(values.iter().map(|value| written(value, changing))).join(", ")
}

/// Checks a call as a function and as a method, on constants and on values worked out in each tick.
fn check_call(name: &str, arguments: &Value, expected: &Value) {
    let (arguments, expected) = (arguments.as_array().unwrap(), written(expected, false));
    let calls = [false, true].map(|changing| {
        let (first, rest) = (written(&arguments[0], changing), list(&arguments[1..], changing));
        [format!("{name}({})", list(arguments, changing)), format!("({first}).{name}({rest})")]
    });
    let case = |call: &String| (format!("print({call});"), format!("{expected} {expected}"));
    check(2, &Vec::from_iter(calls.as_flattened().iter().map(case)));
}

#[test]
fn every_recorded_case_holds_as_function_and_method_under_each_name() {
    let others =
        [("reverse", "mirror"), ("invert", "flip"), ("rotate", "turn"), ("join", "combine"), ("unique", "thin")];
    let cases: Vec<Value> = serde_json::from_str(include_str!("rings.json")).unwrap();
    assert_eq!(cases.len(), 48);
    for case in &cases {
        let name = case["fn"].as_str().unwrap();
        for name in others.iter().filter(|pair| pair.0 == name).map(|pair| pair.1).chain([name]) {
            check_call(name, &case["args"], &case["expected"]);
        }
    }
}

#[test]
fn the_papers_examples_hold_with_its_errata() {
    let clones = json!([0, 5, 9, 12, 0, 5, 9, 12, -5, 0, 4, 7, 7, 12, 16, 19]);
    check_call("clone", &json!([[0, 5, 9, 12], 0, 0, -5, 7]), &clones);
    check_call("clone", &json!([[0, 7, 12], 0, 12, 7, 4]), &json!([0, 7, 12, 12, 19, 24, 7, 14, 19, 4, 11, 16]));
    check_call("palindrome", &json!([[0, 3, 7, 9, 12]]), &json!([0, 3, 7, 9, 12, 12, 9, 7, 3, 0]));
    check_call("merge", &json!([[1, 0, 0, 1, 0, 1], [0, 1, 0, 0, 0, 1, 0, 1, 1]]), &json!([1, 1, 0, 1, 0, 2, 0, 1, 1]));
    // The paper prints only three values of -1.
    let filled = json!([0, 0, 0, 0, 0, 0, 7, 7, -1, -1, -1, -1, 12, 12, 12, 12]);
    check_call("fill", &json!([0, 6, 7, 2, -1, 4, 12, 4]), &filled);
    let figure_1 = "let lead = spreadinclusive(8, 24); lead = palindrome(lead); print(lead);";
    check(1, &[(figure_1, "[0, 3, 6, 10, 13, 17, 20, 24, 24, 20, 17, 13, 10, 6, 3, 0]")]);
    check(7, &[("print([3, 7, 12][t])", "3 7 12 3 7 12 3")]);
}

#[test]
fn a_ring_follows_arguments_that_change() {
    check(
        3,
        &[
            ("print(euclid(4, t))", "[0, 0, 0, 0] [1, 0, 0, 0] [1, 0, 1, 0]"),
            ("print([0, 3, 7].rotate(-t))", "[0, 3, 7] [3, 7, 0] [7, 0, 3]"),
            ("print(spread(t, 12).palindrome().join(t))", "[0] [0, 0, 1] [0, 6, 6, 0, 2]"),
            (r#"print(hex(["8", "f", "0x3"][t]))"#, "[1, 0, 0, 0] [1, 1, 1, 1] [0, 0, 1, 1]"),
        ],
    );
}

#[test]
fn empty_rings_and_odd_counts_are_harmless() {
    for name in ["reverse", "invert", "rotate", "duplicate", "clone", "palindrome", "unique", "shuffle", "lace", "add"]
    {
        check_call(name, &json!([[]]), &json!([]));
    }
    check_call("repeat", &json!([[1], []]), &json!([]));
    check_call("add", &json!([[1, 2], []]), &json!([1, 2]));
    check_call("spread", &json!([-3]), &json!([]));
    check_call("spread", &json!([2.9]), &json!([0, 1]));
    check_call("spreadinclusive", &json!([1, 5, 9]), &json!([5]));
    check_call("euclid", &json!([0, 3]), &json!([]));
    check_call("euclid", &json!([3, 0]), &json!([0, 0, 0]));
    check_call("euclid", &json!([3, 9]), &json!([1, 1, 1]));
}

#[test]
fn constant_rings_are_worked_out_while_compiling() {
    let steps = |code: &str| Rig::new(code).tick().unwrap();
    let heavy = "fn up(r) { r + 12 } let r = shuffle(clone(spread(64), spread(16))).up().sort(); x = r[t] * sin(1);";
    assert_eq!(steps(heavy), steps("x = [1, 2][t] * 3;"));
}

/// The numbers that one tick prints.
fn draws(seed: u64, code: &str) -> Vec<i32> {
    let mut rig = Rig::with(seeded(seed, code, ""));
    let printed = rig.play(1);
    assert_eq!(rig.play(1), printed, "the next tick of {code}");
    printed.split(['[', ']', ',', ' ']).filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn random_is_uniform_below_its_bound_and_holds_still_until_the_seed_changes() {
    let values = draws(8429, "print(random(1000, 5)); print(1000.random(5 + 0 * t));");
    for value in 0..5 {
        // Four standard deviations of a binomial count.
        assert!(values.iter().filter(|drawn| **drawn == value).count().abs_diff(400) < 72, "{value}");
    }
    assert!(values.len() == 2000 && values.iter().all(|value| (0..5).contains(value)));
    assert!(draws(1, "print(random(99, -3, -1))").iter().all(|value| (-3..-1).contains(value)));
    assert_eq!(draws(8429, "print(random(8, 12))"), draws(8429, "x = 1;\nprint(random(8, 12))"));
    assert_ne!(draws(8429, "print(random(8, 12))"), draws(8430, "print(random(8, 12))"));
}

#[test]
fn successive_draws_continue_one_stream() {
    let whole = draws(8429, "print(random(11, 12))");
    for code in [
        "print(random(3, 12)); print(random(8, 12));",
        "print(random(3, 12 + 0 * t)); print(random(8, 12));",
        "print(random(3, 12)); print(random(8 + 0 * t, 12));",
        "fn some(k) { random(k, 12) } print(some(3) + some(8));",
        "for k in 0..11 { print(random(1, 12)); }",
    ] {
        assert_eq!(draws(8429, code), whole, "{code}");
    }
}

#[test]
fn a_draw_that_comes_and_goes_moves_no_other() {
    assert_eq!(draws(5, "if t == 0 { random(3); } random(t); for k in 0..t { random(2); } print(random(8));").len(), 8);
}

#[test]
fn shuffle_gives_every_order_alike() {
    let mut counts = std::collections::BTreeMap::new();
    for order in draws(7, "for k in 0..1200 { print(shuffle([1, 2, 3])) }").chunks(3) {
        *counts.entry(order.to_vec()).or_insert(0usize) += 1;
    }
    assert!(counts.keys().all(|order| order.iter().product::<i32>() == 6));
    assert!(counts.len() == 6 && counts.values().all(|count| count.abs_diff(200) < 52), "{counts:?}");
    let constant = draws(7, "print(shuffle([0, 1, 2, 3, 4, 5, 6]) + random(4))");
    assert_eq!(draws(7, "print([0 * t, 1, 2, 3, 4, 5, 6].scramble() + random(4))"), constant);
}
