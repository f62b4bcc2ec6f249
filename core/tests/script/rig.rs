//! A host with only `x`, `y`, `t`, `print` and `world`, and a way to the full table of built-ins.

use assert_no_alloc::{assert_no_alloc, permit_alloc, violation_count};
use wavefolk_core::engine::Score;
use wavefolk_core::problem::Problem;
use wavefolk_core::random::Random;
use wavefolk_core::script::{
    self, Argument, Builtin, Error, Fault, Gives, Machine, Memory, Param, Program, Source, Takes,
};

const T: usize = 2;
const ROWS: &[Builtin<Vec<String>>] = &[
    Builtin::writable_slot("x", 0),
    Builtin::writable_slot("y", 1),
    Builtin::slot("t", T),
    Builtin::function("print", &[Param::new("value", Takes::Any)], Gives::Nothing, |lines, call| {
        permit_alloc(|| lines.push(spell(call.value(0))));
        Ok(0.0)
    }),
];

/// As one would write it, and so exact. Both zeros are 0.
pub fn spell(value: Argument) -> String {
    match value {
        Argument::Number(number) => (number + 0.0).to_string(),
        Argument::Ring(ring) => {
            format!("[{}]", Vec::from_iter(ring.iter().map(|number| spell(Argument::Number(*number)))).join(", "))
        }
        Argument::Text(text) => text.to_owned(),
    }
}

pub struct Rig {
    pub program: Program<Vec<String>>,
    pub memory: Memory,
    pub world: [f64; 26],
    pub budget: u32,
    pub lines: Vec<String>,
    machine: Machine,
}

impl Rig {
    #[track_caller]
    pub fn new(code: &str) -> Self {
        Self::with(Source { code, ..Source::default() })
    }

    #[track_caller]
    pub fn with(source: Source) -> Self {
        match Self::compile(source) {
            Ok(rig) => rig,
            Err(errors) => panic!("{errors:?}\n{}", source.code),
        }
    }

    /// `world.a` to `world.z` go by their first letter.
    pub fn compile(source: Source) -> Result<Self, Vec<Error>> {
        let mut resolve = |_: &'static str, name: &str| Ok(f64::from(name.as_bytes()[0].wrapping_sub(b'a') % 26));
        let program = script::compile(source, &[ROWS], &mut resolve)?;
        let (machine, memory) = (Machine::new(&program), Memory::new(&program));
        Ok(Self { program, memory, world: [0.0; 26], budget: 250_000, lines: Vec::new(), machine })
    }

    /// One run, which must not allocate. It gives the steps that it took.
    pub fn tick(&mut self) -> Result<u32, Fault> {
        let violations = violation_count();
        let outcome = assert_no_alloc(|| {
            self.machine.run(&self.program, &mut self.memory, &mut self.lines, &mut self.world, self.budget)
        });
        assert_eq!(violation_count(), violations, "the run allocated or freed");
        self.machine.vars()[T] += 1.0;
        outcome
    }

    /// All that some more ticks print, with spaces between.
    #[track_caller]
    pub fn play(&mut self, ticks: usize) -> String {
        for _ in 0..ticks {
            self.tick().unwrap_or_else(|fault| panic!("{}: {fault}", fault.place.line));
        }
        std::mem::take(&mut self.lines).join(" ")
    }

    /// Runs other code in place of this, as Ctrl+Enter does.
    pub fn swap(&mut self, code: &str) -> &mut Self {
        let mut next = Self::new(code);
        next.memory.adopt_by_name(&self.memory, &next.program, &self.program);
        *self = next;
        self
    }
}

pub fn seeded<'a>(seed: u64, code: &'a str, prelude: &'a str) -> Source<'a> {
    Source { code, prelude, seed: Random::new(seed), prelude_seed: Random::new(1), formula: false }
}

/// Checks what each snippet prints over some ticks, and reports all that are wrong.
#[track_caller]
pub fn check(ticks: usize, cases: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let wrong = cases.iter().filter_map(|(code, expected)| {
        let (code, expected) = (code.as_ref(), expected.as_ref());
        let found = match Rig::compile(Source { code, ..Source::default() }) {
            Err(errors) => errors[0].to_string(),
            Ok(mut rig) => match (0..ticks).try_for_each(|_| rig.tick().map(drop)) {
                Ok(()) => rig.lines.join(" "),
                Err(fault) => fault.to_string(),
            },
        };
        (found != expected).then(|| format!("{code}\n    gave {found}\n    not  {expected}"))
    });
    assert_none(wrong);
}

#[track_caller]
pub fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let complaints = Vec::from_iter(complaints);
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

/// A scene that has this prelude, and two copies of one agent with this code.
pub fn score(prelude: &str, code: &str) -> Result<Score, Vec<Problem>> {
    // A JSON string is a TOML string too.
    let [prelude, code] = [prelude, code].map(|text| serde_json::to_string(text).unwrap());
    Score::parse(&format!("format = 1\nprelude = {prelude}\n[[agent]]\nname = 'bass'\ncount = 2\ncode = {code}"))
}

pub fn problems(prelude: &str, code: &str) -> Vec<Problem> {
    score(prelude, code).err().unwrap_or_default()
}
