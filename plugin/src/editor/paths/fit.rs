//! From the many samples of a drag to the few points of a path.

use wavefolk_core::builtins::Path;
use wavefolk_core::point::Point;

/// Points lie on a grid of so many to the bar, which two decimals can write.
const GRID: usize = 20;
const MOST_POINTS: usize = 160;
/// A hand that is so many bars late has still meant the bar line.
const LATE: f64 = 0.125;
/// The way back to the start may be so many times as fast as the drag's mean.
const HURRY: f64 = 2.0;

/// The arguments of `path`.
#[derive(Debug)]
pub struct Loop {
    pub bars: usize,
    /// Each bar, x and y.
    pub points: Vec<[f64; 3]>,
    /// Those of x and y.
    pub decimals: usize,
}

impl Loop {
    /// `samples` has the bars since `first_bar` at each place, and is not empty. The path is at each place at the same
    /// bar of the song, within `tolerance`, and in every lap after.
    pub fn fit(samples: &[(f64, Point)], first_bar: f64, world: Point, tolerance: f64) -> Self {
        let (bars, drag) = closed(samples);
        let decimals = (-(0.5 * tolerance).log10().floor()).clamp(1.0, 3.0) as usize;
        let rounded = |cells: f64| (cells * 10f64.powi(decimals as i32)).round() / 10f64.powi(decimals as i32);
        // Past an edge that wraps, the agent would be thrown across the world.
        let inside = |cells: f64, size: f64| cells.min(size - 1.5 * tolerance).max(1.5 * tolerance);
        let wanted = Vec::from_iter((0..bars * GRID).map(|step| {
            let bar = step as f64 / GRID as f64;
            let at = place(&drag, (bar - first_bar).rem_euclid(bars as f64));
            [bar, rounded(inside(at.x, world.x)), rounded(inside(at.y, world.y))]
        }));
        // The step that a path through some of them misses by most, if that is too much.
        let worst = |points: &[[f64; 3]]| {
            let path = Path::new(bars as f64, points.as_flattened()).ok()?;
            let misses =
                wanted.iter().map(|point| (*point, (path.at(point[0]) - Point::new(point[1], point[2])).length()));
            misses.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, miss)| *miss > tolerance).map(|(point, _)| point)
        };
        let mut points = vec![wanted[0]];
        while let Some(point) = worst(&points).filter(|_| points.len() < MOST_POINTS) {
            points.insert(points.partition_point(|other| other[0] < point[0]), point);
        }
        // Later points make some of the earlier ones needless.
        for index in (0..points.len()).rev() {
            let point = points.remove(index);
            if points.is_empty() || worst(&points).is_some() {
                points.insert(index, point);
            }
        }
        Self { bars, points, decimals }
    }
}

/// The whole bars that a drag takes with its way back, and its samples with that way.
fn closed(samples: &[(f64, Point)]) -> (usize, Vec<(f64, Point)>) {
    let ((_, start), (length, end)) = (samples[0], samples[samples.len() - 1]);
    let travelled: f64 = samples.windows(2).map(|pair| (pair[1].1 - pair[0].1).length()).sum();
    let back = if travelled > 0.0 { length * (end - start).length() / travelled / HURRY } else { 0.0 };
    let bars = (length + back - LATE).ceil().max(1.0);
    let kept = samples.iter().copied().filter(|(at, _)| *at == 0.0 || *at < bars - back);
    (bars as usize, kept.chain([(bars, start)]).collect())
}

fn place(samples: &[(f64, Point)], bars: f64) -> Point {
    let next = samples.partition_point(|(at, _)| *at <= bars).clamp(1, samples.len() - 1);
    let ((before, from), (after, to)) = (samples[next - 1], samples[next]);
    from + (to - from) * ((bars - before) / (after - before))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    const WORLD: Point = Point { x: 32.0, y: 32.0 };

    /// Fits a drag of so many bars that begins at bar 5.3, and checks that three laps follow it.
    fn fit(length: f64, drag: impl Fn(f64) -> Point) -> Loop {
        let samples = Vec::from_iter(
            (0..=(120.0 * length) as u32).map(|frame| f64::from(frame) / 120.0).map(|at| (at, drag(at))),
        );
        let fitted = Loop::fit(&samples, 5.3, WORLD, 0.4);
        let path = Path::new(fitted.bars as f64, fitted.points.as_flattened()).unwrap();
        for (lap, (bars, at)) in (0..3).flat_map(|lap| samples.iter().map(move |sample| (lap, sample))) {
            let followed = path.at(5.3 + bars + (lap * fitted.bars) as f64);
            // The tolerance, the margin to an edge and the rounding.
            assert!((followed - *at).length() < 1.1 && (0.0..32.0).contains(&followed.x), "{followed:?} for {at:?}");
        }
        fitted
    }

    #[test]
    fn a_circle_that_ends_a_little_late_takes_its_bars_and_few_points() {
        let fitted = fit(2.05, |bars| {
            Point::new(16.0, 16.0) + Point::new((TAU * bars / 2.0).cos(), (TAU * bars / 2.0).sin()) * 10.0
        });
        assert!(fitted.bars == 2 && fitted.points.len() <= 10, "{fitted:?}");
    }

    #[test]
    fn a_line_gets_time_for_the_way_back_and_stays_off_the_edge() {
        assert_eq!(fit(1.0, |bars| Point::new(31.99 * bars, 4.0)).bars, 2);
    }

    #[test]
    fn a_drag_that_goes_nowhere_is_one_point() {
        assert_eq!(fit(0.0, |_| Point::new(3.0, 4.0)).points, [[0.0, 3.0, 4.0]]);
    }
}
