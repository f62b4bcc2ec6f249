//! Boids on the terrain (Reynolds, 1987). A grid finds each bird's neighbours, and in a crowded bucket a few stand for
//! the rest, so a tick takes O(N) however tight the flock is.

use crate::state::state;
use std::ops::Range;

use crate::point::Point;
use crate::scene::Edges;

/// The most buckets along a side, and the most birds that are looked at in one.
const SIDE: usize = 32;
const SAMPLE: usize = 8;
/// The share of its sight within which a bird keeps its distance, from others and from a solid edge.
const ELBOW_ROOM: f64 = 0.5;
/// Per second: how fast it matches its neighbours' velocity at an alignment of 1, and returns to its own speed.
const AGILITY: f64 = 2.0;
/// The push of a neighbour on the same spot, and of an edge, in sights per second squared.
const PUSH: f64 = 4.0;

/// A copy, as its flock sees it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bird {
    /// Its id.
    pub copy: usize,
    /// In cells.
    pub position: Point,
    /// In cells a second.
    pub velocity: Point,
}

/// How one bird wants to fly.
#[derive(Clone, Copy, Debug)]
pub struct Steering {
    /// The weight of the pull towards its neighbours.
    pub cohesion: f64,
    /// That of the push from the nearest.
    pub separation: f64,
    /// That of the wish to fly their way.
    pub alignment: f64,
    /// Cells per second.
    pub speed: f64,
    /// The way that it takes off from rest, in degrees.
    pub heading: f64,
    /// What the world's edges do to it.
    pub edges: Edges,
}

/// The birds of one agent, sorted by place so that each finds its neighbours quickly.
#[derive(Clone)]
pub struct Flock {
    size: Point,
    sight: f64,
    columns: usize,
    rows: usize,
    /// In order of their bucket, and where each bucket starts among them.
    birds: Vec<Bird>,
    starts: Vec<u32>,
    /// Counts the surveys, so that each samples other birds.
    turn: usize,
}

state!(Flock { size: fixed, sight: fixed, columns: fixed, rows: fixed, birds: scratch, starts: scratch, turn: value });

/// Sums over a bird's neighbours.
#[derive(Default)]
struct Neighbours {
    count: f64,
    way: Point,
    velocity: Point,
    push: Point,
}

impl Flock {
    /// For so many copies, in a world of this size.
    pub fn new(copies: usize, size: Point) -> Self {
        let sight = (size.x.min(size.y) / 8.0).max(4.0);
        let [columns, rows] = [size.x, size.y].map(|side| ((side / sight) as usize).clamp(1, SIDE));
        let (birds, starts) = (vec![Bird::default(); copies], vec![0; columns * rows + 1]);
        Self { size, sight, columns, rows, birds, starts, turn: 0 }
    }

    /// How many cells a bird sees.
    pub fn sight(&self) -> f64 {
        self.sight
    }

    /// Whatever is beyond an edge counts to the bucket at that edge.
    fn bucket(&self, at: Point) -> (usize, usize) {
        let along = |value: f64, size: f64, count: usize| ((value / size * count as f64) as usize).min(count - 1);
        (along(at.x, self.size.x, self.columns), along(at.y, self.size.y, self.rows))
    }

    fn key(&self, bird: &Bird) -> usize {
        let (column, row) = self.bucket(bird.position);
        row * self.columns + column
    }

    /// Files the birds, of which there are no more than it was made for. `turn` is any number that changes each time.
    pub fn survey(&mut self, birds: impl Iterator<Item = Bird> + Clone, turn: usize) {
        self.turn = turn;
        self.starts.fill(0);
        for bird in birds.clone() {
            let key = self.key(&bird);
            self.starts[key] += 1;
        }
        self.starts.iter_mut().fold(0, |before, start| {
            *start += before;
            *start
        });
        for bird in birds {
            let key = self.key(&bird);
            self.starts[key] -= 1;
            self.birds[self.starts[key] as usize] = bird;
        }
    }

    fn neighbours(&self, me: &Bird, wraps: bool) -> Neighbours {
        let around = |middle: usize, count: usize| -> Range<usize> {
            if wraps {
                middle + count - 1..middle + count - 1 + count.min(3)
            } else {
                middle.max(1) - 1..count.min(middle + 2)
            }
        };
        let short = |way: f64, size: f64| if wraps && way.abs() > size / 2.0 { way - size.copysign(way) } else { way };
        let ((column, row), near) = (self.bucket(me.position), ELBOW_ROOM * self.sight);
        let mut sums = Neighbours::default();
        for row in around(row, self.rows).map(|row| row % self.rows * self.columns) {
            for key in around(column, self.columns).map(|column| row + column % self.columns) {
                let bucket = &self.birds[self.starts[key] as usize..self.starts[key + 1] as usize];
                let stride = bucket.len().div_ceil(SAMPLE).max(1);
                let sample = bucket.iter().skip(self.turn.wrapping_add(me.copy) % stride).step_by(stride);
                for other in sample.filter(|other| other.copy != me.copy) {
                    let way = other.position - me.position;
                    let way = Point::new(short(way.x, self.size.x), short(way.y, self.size.y));
                    let (square, weight) = (way.dot(way), stride as f64);
                    if square < self.sight * self.sight {
                        sums.count += weight;
                        sums.way += way * weight;
                        sums.velocity += other.velocity * weight;
                    }
                    if square < near * near && square > 1e-18 {
                        let distance = square.sqrt();
                        sums.push += way * (-weight * (1.0 - distance / near).powi(2) / distance);
                    }
                }
            }
        }
        sums
    }

    /// A bird's acceleration for the next `dt` seconds. No weight and no length of tick makes it overshoot for ever:
    /// it never speeds a bird up past twice its own speed.
    pub fn steer(&self, me: &Bird, steering: &Steering, dt: f64) -> Point {
        let weight = |weight: f64| weight.clamp(-1e6, 1e6) * dt;
        let sums = self.neighbours(me, steering.edges == Edges::Wrap);
        let mut change = sums.push * (weight(steering.separation) * PUSH * self.sight);
        if sums.count > 0.0 {
            change += sums.way * (weight(steering.cohesion) / sums.count);
            change +=
                (sums.velocity * (1.0 / sums.count) - me.velocity) * (AGILITY * weight(steering.alignment)).min(1.0);
        }
        if matches!(steering.edges, Edges::Bounce | Edges::Clamp) {
            let near = ELBOW_ROOM * self.sight;
            let inwards = |at: f64, size: f64| ((near - at).max(0.0) - (near - (size - at)).max(0.0)) / near;
            let inwards = Point::new(inwards(me.position.x, self.size.x), inwards(me.position.y, self.size.y));
            change += inwards * (PUSH * self.sight * dt);
        }
        let (speed, cruise) = (me.velocity.length(), steering.speed.clamp(0.0, 1e6));
        let forwards = if speed > 1e-9 { me.velocity * (1.0 / speed) } else { Point::facing(steering.heading) };
        let velocity = me.velocity + change + forwards * ((cruise - speed) * (AGILITY * dt).min(1.0));
        let limit = speed.max(2.0 * if cruise > 0.0 { cruise } else { self.sight });
        (velocity * (limit / velocity.length().max(limit)) - me.velocity) * (1.0 / dt)
    }
}
