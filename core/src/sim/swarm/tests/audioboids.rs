use super::{TICK, mean};
use crate::random::Random;
use crate::sim::swarm::audioboid::{HIGHEST, LOWEST, OCTAVES, repulsion};
use crate::sim::swarm::pressure::Pressure;
use crate::sim::swarm::{Audioboids, Boid, Model, Urges};

const PLAIN: Urges = Urges { avoid: 1.0, cohere: 1.0, contrary: 1.0, walls: 1.0, ..Urges::NONE };

struct Flight {
    model: Audioboids,
    boids: Vec<Boid>,
}

impl Flight {
    fn new(count: u64, urges: Urges) -> Self {
        let boids = (0..count).map(|copy| Boid::new(Random::new(1).fork(copy))).collect();
        let mut flight = Self { model: Audioboids::default(), boids };
        flight.each(|boid| boid.urge(urges));
        flight
    }

    fn each(&mut self, change: impl FnMut(&mut Boid)) -> &mut Self {
        self.boids.iter_mut().for_each(change);
        self
    }

    fn fly(&mut self, seconds: f64) -> &mut Self {
        for _ in 0..(seconds / TICK).round() as usize {
            self.model.advance(&mut self.boids, TICK);
            let flock = (self.boids[0].centre(), self.boids[0].spread());
            assert!((LOWEST..=HIGHEST).contains(&flock.0) && flock.1.is_finite());
        }
        self
    }

    fn octaves(&self) -> Vec<f64> {
        self.boids.iter().map(|boid| boid.hz().log2()).collect()
    }

    fn width(&self) -> f64 {
        let centre = mean(self.octaves());
        mean(self.octaves().iter().map(|octave| (octave - centre).powi(2))).sqrt()
    }

    /// The mean of a measure over ten seconds, after ten to settle.
    fn settled(&mut self, measure: impl Fn(&Self) -> f64) -> f64 {
        self.fly(10.0);
        mean((0..10).map(|_| measure(self.fly(1.0))))
    }

    /// The share of pairs within 15 cents of a just third, fourth, fifth or sixth, in any octave.
    fn consonant_share(&self) -> f64 {
        let cents = [6.0 / 5.0, 5.0 / 4.0, 4.0 / 3.0, 3.0 / 2.0, 8.0 / 5.0, 5.0 / 3.0f64].map(|it| 1200.0 * it.log2());
        let octaves = self.octaves();
        let pairs = octaves.iter().enumerate().flat_map(|(index, a)| octaves[..index].iter().map(move |b| a - b));
        mean(pairs.map(|gap| cents.iter().any(|just| (1200.0 * gap.abs().fract() - just).abs() < 15.0).into()))
    }
}

#[test]
fn from_one_pitch_1024_boids_fly_inside_the_walls_for_10_minutes_with_no_rest_and_no_cycle() {
    let thesis = Urges { avoid: 5.0, cohere: 10.0, contrary: 10.0, walls: 10.0, ..Urges::NONE };
    for urges in [PLAIN, thesis] {
        let mut flight = Flight::new(1024, urges);
        flight.each(|boid| boid.perch(440.0));
        let mut last_minute = Vec::new();
        for tick in 0..36_000 {
            flight.fly(TICK);
            assert!(flight.boids.iter().all(|boid| boid.hz() > LOWEST && boid.hz() < HIGHEST));
            if tick >= 32_400 {
                last_minute.push(flight.octaves());
            }
        }
        // A flock at rest, or on a cycle, would be where it was some time before.
        let moved = |lag: usize| {
            let pairs = (0..1800).step_by(200).flat_map(|tick| last_minute[tick].iter().zip(&last_minute[tick + lag]));
            1200.0 * mean(pairs.map(|(before, after)| (before - after).abs()))
        };
        let least = (30..1800).map(moved).fold(f64::INFINITY, f64::min);
        println!("at any lag from 0.5 to 30 s, a boid is {least:.0} cents or more from where it was");
        assert!(least > 100.0);
    }
}

#[test]
fn more_cohesion_narrows_the_flock_as_the_virial_theorem_says() {
    for cohere in [1.0, 4.0, 16.0] {
        let width = Flight::new(1024, Urges { cohere, walls: 0.0, contrary: 10.0, ..PLAIN }).settled(Flight::width);
        // cohere × variance = mean squared speed + avoid / 2, but for the soft core of the avoidance.
        let expected = (((6.0f64 / 16.0).powi(2) + 0.5) / cohere).sqrt();
        println!("cohesion {cohere}: {width:.3} octaves for {expected:.3}");
        assert!((width / expected - 1.0).abs() < 0.12);
    }
}

#[test]
fn the_consonance_pull_raises_the_share_of_consonant_intervals() {
    for count in [12, 1024] {
        let share = |consonance| Flight::new(count, Urges { consonance, ..PLAIN }).settled(Flight::consonant_share);
        let shares = [0.0, 0.5, 1.0, 2.0].map(share);
        println!("{count} boids: {shares:.3?}");
        // Chance gives six windows of 30 cents in 1,200.
        assert!((shares[0] - 0.15).abs() < 0.04 && shares[3] > 2.0 * shares[0]);
    }
}

#[test]
fn contrary_motion_holds_the_flocks_middle_still() {
    let drift = |contrary| {
        let mut flight = Flight::new(64, Urges { contrary, ..PLAIN });
        flight.settled(|flight| mean(flight.boids.iter().map(|boid| boid.velocity)).abs())
    };
    assert!(drift(100.0) < drift(0.0) / 4.0);
}

#[test]
fn a_boid_at_the_speed_limit_turns_back_at_once_however_long_it_was_pushed() {
    let lead = |hz| {
        move |boid: &mut Boid| {
            boid.forget_lures();
            boid.follow(hz, 100.0);
        }
    };
    let mut flight = Flight::new(1, Urges { speed: 0.1, ..Urges::NONE });
    let start = flight.each(|boid| boid.perch(440.0)).octaves()[0];
    assert_eq!(flight.each(lead(HIGHEST)).fly(10.0).boids[0].velocity, 0.1);
    assert!((flight.octaves()[0] - start - 1.0).abs() < 1e-9);
    assert_eq!(flight.each(lead(LOWEST)).fly(TICK).boids[0].velocity, -0.1);
}

#[test]
fn no_weights_throw_a_boid_out() {
    for (weight, hz) in [(f64::MAX, 0.0), (f64::MIN, f64::MAX), (f64::MIN_POSITIVE, LOWEST), (0.0, HIGHEST)] {
        let [avoid, cohere, contrary, walls, consonance] = [weight; 5];
        let mut flight = Flight::new(50, Urges { avoid, cohere, contrary, walls, consonance, speed: f64::MAX });
        flight.each(|boid| boid.perch(hz)).each(|boid| boid.set_influence(weight)).fly(2.0);
        assert!(flight.boids.iter().all(|boid| boid.velocity.is_finite() && (LOWEST..=HIGHEST).contains(&boid.hz())));
    }
}

#[test]
fn the_grid_gives_the_sum_over_all_pairs() {
    assert!((OCTAVES - (HIGHEST / LOWEST).log2()).abs() < 1e-12);
    let mut random = Random::new(2);
    let positions = Vec::from_iter((0..1000).map(|_| random.between(2.0, 5.0)).chain([0.0, OCTAVES]));
    let mut pressure = Pressure::new(OCTAVES, 48, repulsion);
    pressure.gather(positions.iter().map(|position| (*position, 1.0 / 1002.0)));
    for position in &positions {
        let exact = mean(positions.iter().map(|other| repulsion(position - other)));
        assert!((pressure.at(*position) - exact).abs() < 0.05, "{} for {exact}", pressure.at(*position));
    }
    pressure.gather([(3.21, 1.0)].into_iter());
    assert!(pressure.at(3.21).abs() < 1e-6);
}
