//! `wavefolk betablocker`.

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};
use wavefolk_core::betablocker::evolve::{GENERATIONS, evolve, notes};
use wavefolk_core::betablocker::{self, Thread, assemble, disassemble};

use crate::flags::{seed, within};
use crate::source::Faulty;
use crate::terminal::say;

/// Run and breed programs for the Betablocker machine
#[derive(Args)]
pub struct Betablocker {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    /// Print a line for each step: its number from 1, then the program counter and the top of the stack after it
    Trace {
        /// Mnemonics or numbers, such as "ORG INC JMP 1"
        #[arg(required = true, allow_negative_numbers = true)]
        program: Vec<String>,
        #[arg(long, value_enum, ignore_case = true, default_value_t = Rules::Audio)]
        rules: Rules,
        /// How many steps to run
        #[arg(long, value_name = "N", default_value_t = 256)]
        #[arg(value_parser = within(0..=1_000_000usize, "a whole number"))]
        steps: usize,
    },
    /// Evolve rhythm programs, and print the best with its fitness and its notes
    Evolve {
        /// The same seed gives the same program
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = seed, allow_negative_numbers = true)]
        seed: u64,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Rules {
    /// A full stack drops its oldest value, and NOTE and VOX do nothing
    Audio,
    /// A full stack drops the new value, and NOTE and VOX pop
    Rhythm,
}

impl Betablocker {
    pub fn run(self) -> Result<()> {
        match self.task {
            Task::Trace { program, rules, steps } => trace(&program.join(" "), rules, steps),
            Task::Evolve { seed } => {
                let best = evolve(seed, GENERATIONS);
                let notes = Vec::from_iter(notes(&best.genes).iter().map(u8::to_string)).join(" ");
                say(&format!("{}\n// fitness {}\n// notes {notes}\n", disassemble(&best.genes), best.fitness))
            }
        }
    }
}

fn trace(text: &str, rules: Rules, steps: usize) -> Result<()> {
    let program = assemble(text).map_err(|problem| Faulty(format!("PROGRAM:{problem}")))?;
    let rules = match rules {
        Rules::Audio => betablocker::Rules::Audio,
        Rules::Rhythm => betablocker::Rules::Rhythm,
    };
    let (mut heap, mut thread) = (program.heap(), Thread::default());
    let lines = (1..=steps).map(|step| {
        thread.step(&mut heap, rules);
        format!("{step} {} {}\n", thread.pc, thread.peek(0))
    });
    say(&String::from_iter(lines))
}
