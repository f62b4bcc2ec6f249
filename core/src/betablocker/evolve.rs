//! Breeds rhythm programs by the paper's measure of fitness.

use super::{BYTES, Instruction, Played, Program, Rules, Thread};
use crate::random::Random;

/// The length of the paper's evolved program, and the steps in which it plays the 34 notes that the paper lists.
pub const GENES: usize = 16;
/// The steps for which a program is heard.
pub const STEPS: usize = 100;
/// Programs in a generation.
pub const POPULATION: usize = 256;
/// How many are bred.
pub const GENERATIONS: usize = 400;
/// A parent is the fittest of so many.
const TOURNAMENT: usize = 3;

/// One program of a population.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Individual {
    /// Its bytes.
    pub genes: [u8; GENES],
    /// How well its notes score.
    pub fitness: usize,
}

impl Individual {
    fn new(genes: [u8; GENES]) -> Self {
        Self { genes, fitness: fitness(&notes(&genes)) }
    }

    /// One with random genes.
    pub fn random(random: &mut Random) -> Self {
        Self::new(std::array::from_fn(|_| gene(random)))
    }
}

/// Nine bytes in ten do nothing, so most genes are drawn from the instructions, which also point into the program.
fn gene(random: &mut Random) -> u8 {
    let among = if random.below(8) == 0 { BYTES } else { Instruction::COUNT };
    random.below(among) as u8
}

/// What a program plays in [`STEPS`] steps.
pub fn notes(bytes: &[u8]) -> Vec<u8> {
    let (mut heap, mut thread) = (Program::new(bytes.iter().copied()).heap(), Thread::default());
    let played = (0..STEPS).filter_map(|_| thread.step(&mut heap, Rules::Rhythm));
    played.filter_map(|played| if let Played::Note(pitch) = played { Some(pitch) } else { None }).collect()
}

/// 50 for each different note, and 1 for each note that comes again 4 or 6 notes later.
pub fn fitness(notes: &[u8]) -> usize {
    let mut seen = [false; BYTES];
    let different = notes.iter().filter(|note| !std::mem::replace(&mut seen[usize::from(**note)], true)).count();
    let repeats = |lag| notes.iter().zip(notes.iter().skip(lag)).filter(|(note, later)| note == later).count();
    50 * different + repeats(4) + repeats(6)
}

/// The fittest of [`POPULATION`] × `generations` programs.
pub fn evolve(seed: u64, generations: usize) -> Individual {
    let mut random = Random::new(seed);
    let mut population = Vec::from_iter((0..POPULATION).map(|_| Individual::random(&mut random)));
    let fittest = |population: &[Individual]| population.iter().copied().fold(population[0], fitter);
    for _ in 1..generations {
        let children = (1..POPULATION).map(|_| child(&population, &mut random));
        population = [fittest(&population)].into_iter().chain(children).collect();
    }
    fittest(&population)
}

/// The newer on a tie, so that the best program drifts across a plateau.
fn fitter(older: Individual, newer: Individual) -> Individual {
    if older.fitness > newer.fitness { older } else { newer }
}

fn child(population: &[Individual], random: &mut Random) -> Individual {
    let mut parent = || {
        let mut anyone = || population[random.below(population.len())];
        (1..TOURNAMENT).fold(anyone(), |best, _| fitter(best, anyone())).genes
    };
    let (mut genes, other) = (parent(), parent());
    let cut = random.below(2 * GENES).min(GENES);
    genes[cut..].copy_from_slice(&other[cut..]);
    for _ in 0..=random.below(3) {
        // A gene is replaced, or makes room for a new one, or is taken out.
        let at = random.below(GENES);
        match random.below(4) {
            0 => genes[at..].rotate_right(1),
            1 => {
                genes[at..].rotate_left(1);
                continue;
            }
            _ => {}
        }
        genes[at] = gene(random);
    }
    Individual::new(genes)
}
