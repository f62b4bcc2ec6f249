//! What each copy can see of the others.
//!
//! Copies that tick on one frame all see the crowd as it stood before that frame, so their order does not matter.

use crate::point::{Point, Point3};
use crate::state::state;

/// One copy, as the others see it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sighting {
    /// In cells.
    pub position: Point3,
    /// In cells a second.
    pub velocity: Point3,
    /// No search finds one that is not.
    pub alive: bool,
}

/// Every copy, then the listener, which no search finds.
#[derive(Clone)]
pub struct Crowd {
    sightings: Vec<Sighting>,
    /// Buckets along each side of the search grid, and how many lie along one cell.
    side: usize,
    density: Point,
    /// Living copies in order of their bucket, and where each bucket starts among them.
    sorted: Vec<u32>,
    starts: Vec<u32>,
    stale: bool,
}

state!(Crowd { sightings: buffer, side: fixed, density: fixed, sorted: scratch, starts: scratch, stale: value(true) });

impl Crowd {
    /// For so many copies, in a world of this size.
    pub fn new(copies: usize, size: Point) -> Self {
        let side = (copies / 2).isqrt().max(1);
        Self {
            sightings: vec![Sighting::default(); copies + 1],
            side,
            density: Point::new(side as f64 / size.x, side as f64 / size.y),
            sorted: vec![0; copies],
            starts: vec![0; side * side + 1],
            stale: true,
        }
    }

    /// By id.
    #[inline]
    pub fn get(&self, copy: usize) -> Option<&Sighting> {
        self.sightings.get(copy)
    }

    /// Sets what the others see of the copy with this id.
    #[inline]
    pub fn show(&mut self, copy: usize, sighting: Sighting) {
        self.sightings[copy] = sighting;
        self.stale = true;
    }

    /// The column and row of a position. Whatever is beyond an edge counts to the bucket at that edge.
    #[inline]
    fn bucket(&self, at: Point) -> (usize, usize) {
        let along = |value: f64| (value as usize).min(self.side - 1);
        (along(at.x * self.density.x), along(at.y * self.density.y))
    }

    /// A counting sort, if anything has moved. Gives the work done.
    fn sort(&mut self) -> usize {
        if !std::mem::take(&mut self.stale) {
            return 0;
        }
        let copies = self.sorted.len();
        let key = |crowd: &Self, copy: usize| {
            let (column, row) = crowd.bucket(crowd.sightings[copy].position.flat());
            crowd.sightings[copy].alive.then_some(row * crowd.side + column)
        };
        self.starts.fill(0);
        for copy in 0..copies {
            if let Some(bucket) = key(self, copy) {
                self.starts[bucket] += 1;
            }
        }
        for bucket in 1..self.starts.len() {
            self.starts[bucket] += self.starts[bucket - 1];
        }
        for copy in (0..copies).rev() {
            if let Some(bucket) = key(self, copy) {
                self.starts[bucket] -= 1;
                self.sorted[self.starts[bucket] as usize] = copy as u32;
            }
        }
        2 * copies
    }

    /// Visits the living copies, other than `me`, within `radius` of a position, with the square of their distance.
    /// Gives the work done, in copies looked at.
    pub fn within(
        &mut self,
        me: usize,
        at: Point3,
        radius: f64,
        mut visit: impl FnMut(usize, &Sighting, f64),
    ) -> usize {
        let mut work = self.sort();
        if radius < 0.0 {
            return work;
        }
        let corner = Point::new(radius, radius);
        let ((left, top), (right, bottom)) = (self.bucket(at.flat() - corner), self.bucket(at.flat() + corner));
        for row in (top..=bottom).map(|row| row * self.side) {
            let run = &self.sorted[self.starts[row + left] as usize..self.starts[row + right + 1] as usize];
            work += run.len() + 1;
            for &copy in run {
                let other = &self.sightings[copy as usize];
                let way = other.position - at;
                if copy as usize != me && way.dot(way) <= radius * radius {
                    visit(copy as usize, other, way.dot(way));
                }
            }
        }
        work
    }

    /// The living copy nearest to a position, other than `me` (the first on a tie), and the work done.
    pub fn nearest(&mut self, me: usize, at: Point3) -> (Option<usize>, usize) {
        let bucket = 1.0 / self.density.x.min(self.density.y);
        let (mut best, mut work) = (None::<(f64, usize)>, 0);
        for radius in [bucket, 3.0 * bucket, 9.0 * bucket, f64::INFINITY] {
            work += self.within(me, at, radius, |copy, _, distance| {
                best = Some(best.filter(|best| *best < (distance, copy)).unwrap_or((distance, copy)));
            });
            if best.is_some() {
                break;
            }
        }
        (best.map(|(_, copy)| copy), work)
    }
}
