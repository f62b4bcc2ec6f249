mod machine;
mod text;

use super::evolve::{GENERATIONS, Individual, POPULATION, evolve, fitness, notes};
use crate::random::Random;

const FIGURE_6: [u8; 16] = [23, 23, 13, 22, 7, 12, 17, 20, 12, 23, 23, 5, 0, 7, 12, 3];

#[test]
fn fitness_is_the_papers() {
    // The paper's example has 10 different notes and three pairs 4 apart.
    assert_eq!(fitness(&[100, 1, 2, 3, 100, 4, 5, 6, 100, 7, 8, 9, 100]), 50 * 10 + 3);
    assert_eq!(fitness(&[7; 8]), 50 + 4 + 2);
    assert_eq!(fitness(&[]), 0);
    assert_eq!(notes(&FIGURE_6).len(), 34);
}

#[test]
fn evolution_beats_random_search_of_the_same_budget_on_10_seeds() {
    for seed in 1..=10 {
        let mut random = Random::new(seed);
        let searched = (0..POPULATION * GENERATIONS).map(|_| Individual::random(&mut random).fitness).max().unwrap();
        let evolved = evolve(seed, GENERATIONS);
        println!("seed {seed}: {} against {searched}", evolved.fitness);
        assert_eq!(evolved.fitness, fitness(&notes(&evolved.genes)));
        assert!(evolved.fitness > searched);
    }
}

#[test]
fn evolution_depends_on_its_seed_alone() {
    assert_eq!(evolve(3, 10), evolve(3, 10));
    assert_ne!(evolve(3, 10), evolve(4, 10));
}
