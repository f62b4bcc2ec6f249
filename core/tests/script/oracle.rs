//! Random programs print the same here as on Rhai's own interpreter.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use rhai::{Array, Dynamic, Engine, EvalAltResult, OptimizationLevel, Scope};
use wavefolk_core::script::{Argument, Source};

use crate::programs::program;
use crate::rig::{Rig, assert_none, spell};

const TICKS: usize = 3;
/// Of the programs that differ, the shortest.
const SHOWN: usize = 10;
/// Rhai gives up with this where a program leaves the ground that the two languages share.
const APART: &str = "not finite";

/// The agent's variables, `mem` and `world`.
#[derive(Clone, Default)]
struct Host(Rc<RefCell<HashMap<String, Dynamic>>>);

fn finite(value: f64) -> Result<f64, Box<EvalAltResult>> {
    if value.abs() < 1e15 { Ok(value) } else { Err(APART.into()) }
}

fn wrap(index: f64, length: i64) -> i64 {
    ((index + 1e-9).floor() as i64).rem_euclid(length)
}

fn rhai(lines: &Rc<RefCell<Vec<String>>>) -> Engine {
    let mut engine = Engine::new();
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_max_expr_depths(0, 0).set_max_call_levels(64).set_max_array_size(200).set_max_operations(200_000);
    let lines = lines.clone();
    engine
        .register_indexer_get(|host: &mut Host, name: &str| host.0.borrow().get(name).cloned().unwrap_or(0.0.into()))
        .register_indexer_set(|host: &mut Host, name: &str, value: Dynamic| {
            value.as_float().map_or(Ok(0.0), finite).map(|_| drop(host.0.borrow_mut().insert(name.into(), value)))
        })
        .register_fn("finite", finite)
        .register_fn("truth", |value: f64| value != 0.0)
        .register_fn("number", |truth: bool| f64::from(truth))
        .register_fn("wrap", wrap)
        .register_fn("at", |ring: Array, index: f64| ring[wrap(index, ring.len() as i64) as usize].clone())
        .register_fn("modulo", |a: f64, b: f64| (if a % b * b < 0.0 { (a % b + b) % b } else { a % b }) + 0.0)
        .register_fn("show", move |value: Dynamic| {
            let line = match value.as_float() {
                Ok(number) => spell(Argument::Number(finite(number)?)),
                Err(_) => spell(Argument::Ring(&value.into_typed_array().unwrap())),
            };
            lines.borrow_mut().push(line);
            Ok::<_, Box<EvalAltResult>>(())
        });
    engine
}

/// Whether Rhai ran the program to its end, or how the two differ.
fn compare(engine: &Engine, lines: &RefCell<Vec<String>>, seed: u64) -> Result<bool, String> {
    let (ours, theirs) = program(seed);
    let tree = engine.compile(theirs.replace("print(", "show(")).map_err(|error| format!("{error}\n{theirs}"))?;
    let host = Host::default();
    let outcome = (0..TICKS).try_for_each(|tick| {
        host.0.borrow_mut().insert("t".into(), (tick as f64).into());
        engine.run_ast_with_scope(Scope::new().push("H", host.clone()), &tree)
    });
    let expected = lines.take();
    match outcome.as_ref().map_err(|error| error.unwrap_inner()) {
        Ok(()) | Err(EvalAltResult::ErrorDataTooLarge(..) | EvalAltResult::ErrorTooManyOperations(_)) => {}
        Err(error) if error.to_string().contains(APART) => {}
        Err(error) => return Err(format!("{error}\n{theirs}")),
    }

    let source = Source { code: &ours, ..Source::default() };
    let mut rig = Rig::compile(source).map_err(|errors| format!("{errors:?}\n{ours}"))?;
    rig.budget = 5_000_000;
    let fault = (0..TICKS).find_map(|_| rig.tick().err());
    let agree =
        if outcome.is_ok() { fault.is_none() && rig.lines == expected } else { rig.lines.starts_with(&expected) };
    agree.then_some(outcome.is_ok()).ok_or_else(|| format!("{fault:?}\n{:?}\nRhai: {expected:?}\n{ours}", rig.lines))
}

/// `PROGRAMS=100000` tries more.
#[test]
fn random_programs_give_the_same_values_as_rhai() {
    let count = std::env::var("PROGRAMS").map_or(1000, |count| count.parse().unwrap());
    let work = move || {
        let lines = Rc::default();
        let engine = rhai(&lines);
        Vec::from_iter(
            (0..count).map(|seed| compare(&engine, &lines, seed).map_err(|how| format!("seed {seed}: {how}"))),
        )
    };
    // Rhai's interpreter recurses with large frames.
    let outcomes = std::thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap();
    let whole = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count() as u64;
    let mut differences = Vec::from_iter(outcomes.into_iter().filter_map(Result::err));
    println!("of {count} programs, {} differ and {whole} agree to their end", differences.len());
    differences.sort_by_key(String::len);
    assert_none(differences.into_iter().take(SHOWN));
    assert!(whole * 10 >= count * 9);
}
