use super::{TICK, mean};
use crate::point::Point;
use crate::random::Random;
use crate::scene::Edges;
use crate::sim::swarm::{Bird, Flock, Steering};

const SIZE: Point = Point::new(32.0, 32.0);

/// The acceleration of the first bird, which is at rest and has no speed of its own.
fn steer(birds: &[Bird], [cohesion, separation, alignment]: [f64; 3], edges: Edges, turn: usize) -> Point {
    let mut flock = Flock::new(birds.len(), SIZE);
    flock.survey(birds.iter().copied(), turn);
    flock.steer(&birds[0], &Steering { cohesion, separation, alignment, speed: 0.0, heading: 0.0, edges }, TICK)
}

fn scattered(count: usize, low: f64, high: f64) -> Vec<Bird> {
    let mut random = Random::new(1);
    let mut point = |low, high| Point::new(random.between(low, high), random.between(low, high));
    let speed = |copy: usize| copy.min(1) as f64;
    Vec::from_iter((0..count).map(|copy| Bird { copy, position: point(low, high), velocity: point(0.0, speed(copy)) }))
}

/// The mean way to the birds within 4 cells of the first, and their mean velocity.
fn by_hand(birds: &[Bird]) -> [Point; 2] {
    let seen = || birds[1..].iter().filter(|bird| (bird.position - birds[0].position).length() < 4.0);
    let middle = |of: fn(&Bird) -> Point| Point::new(mean(seen().map(|it| of(it).x)), mean(seen().map(|it| of(it).y)));
    [middle(|bird| bird.position) - birds[0].position, middle(|bird| bird.velocity)]
}

#[test]
fn the_grid_finds_the_neighbours_that_a_search_of_all_does() {
    let mut birds = scattered(150, 0.0, 32.0);
    for x in 4..28 {
        birds[0].position = Point::new(x.into(), 31.5 - f64::from(x));
        let [way, velocity] = by_hand(&birds);
        assert!((steer(&birds, [1.0, 0.0, 0.0], Edges::Open, 0) - way).length() < 1e-9);
        assert!((steer(&birds, [0.0, 0.0, 0.5], Edges::Open, 0) - velocity).length() < 1e-9);
    }
}

#[test]
fn in_a_crowd_the_samples_of_successive_ticks_average_to_the_whole() {
    let mut birds = scattered(2000, 10.0, 18.0);
    birds[0].position = Point::new(11.0, 12.0);
    let sum = (0..500).fold(Point::ZERO, |sum, turn| sum + steer(&birds, [1.0, 0.0, 0.0], Edges::Open, turn));
    assert!((sum * (1.0 / 500.0) - by_hand(&birds)[0]).length() < 0.05);
}

#[test]
fn birds_see_each_other_across_an_edge_that_wraps() {
    let bird = |copy, x| Bird { copy, position: Point::new(x, 16.0), velocity: Point::ZERO };
    let birds = [bird(0, 0.5), bird(1, 31.5)];
    assert!((steer(&birds, [1.0, 0.0, 0.0], Edges::Wrap, 0).x + 1.0).abs() < 1e-9);
    assert!(steer(&birds, [0.0, 1.0, 0.0], Edges::Wrap, 0).x > 0.0);
    assert_eq!(steer(&birds, [1.0, 1.0, 1.0], Edges::Open, 0), Point::ZERO);
}
