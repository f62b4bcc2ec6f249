//! How alike the neighbours in a sample folder's layout are, beside PCA and chance: `layout_quality FOLDER`.

use std::error::Error;

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;
use realfft::RealFftPlanner;
use wavefolk_core::samples::Sample;
use wavefolk_core::samples::bands::Analyser;
use wavefolk_core::scene::{Scene, TerrainSource};
use wavefolk_core::terrain::corpus::{DIMENSIONS, Timbre, Vector, points, squared_distance};
use wavefolk_core::terrain::{self, Assets, Job};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Cell = (usize, usize);

fn main() -> Outcome {
    let mut scene = Scene::parse("format = 1").map_err(|mut problems| problems.remove(0))?;
    scene.terrain.source = TerrainSource::Samples(std::env::args().nth(1).ok_or("name a folder of samples")?);
    let cache = tempfile::tempdir()?;
    let mut assets = Assets::default().with_cache(cache.path());
    let terrain = terrain::load(&scene, &mut assets, &Job::default(), &mut |_, _| Ok(0.0))?;
    let mut analyser = Analyser::default();
    let timbres = points(&Vec::from_iter(terrain.samples().iter().map(|sample| Timbre::of(sample, &mut analyser))));
    let spectra = terrain.samples().iter().map(|sample| third_octaves(sample)).collect::<Outcome<Vec<_>>>()?;
    let ours = Vec::from_iter(terrain.portraits().iter().map(|portrait| portrait.cell));
    let (width, height) = (terrain.field().width(), terrain.field().height());
    println!("{} sounds on {width} x {height}: the mean distance between cells that share a side\n", ours.len());
    println!("| Measure | Wavefolk | PCA | Chance |\n|---|---|---|---|");
    for (measure, judge) in [("The layout's own descriptors", &timbres), ("Third-octave spectrum", &spectra)] {
        let on_grid = |cells: &[Cell]| {
            mean_distance(judge, |a, b| cells[a].0.abs_diff(cells[b].0) + cells[a].1.abs_diff(cells[b].1) == 1)
        };
        // PCA gets the better of two ways to fill the grid.
        let peer = [stretched, ranked].map(|spread| on_grid(&pca(&timbres, &ours, spread)));
        let chance = mean_distance(judge, |_, _| true);
        let shown = |distance: f32| format!("{distance:.2} ({:.0}%)", 100.0 * distance / chance);
        println!("| {measure} | {} | {} | {} |", shown(on_grid(&ours)), shown(peer[0].min(peer[1])), shown(chance));
    }
    Ok(())
}

/// A measure that the layout never sees: each band's share of the whole sound, from 31.5 Hz to 16 kHz, in decibels
/// down to -60. Distances are the root mean square over the bands.
fn third_octaves(sample: &Sample) -> Outcome<Vector> {
    const BANDS: usize = 28;
    let mut frames = sample.frames.clone();
    frames.resize(frames.len().max(1 << 14).next_power_of_two(), 0.0);
    let fft = RealFftPlanner::new().plan_fft_forward(frames.len());
    let (mut spectrum, mut bands) = (fft.make_output_vec(), [0.0; DIMENSIONS]);
    fft.process(&mut frames, &mut spectrum)?;
    for (bin, value) in spectrum.iter().enumerate() {
        let band = (3.0 * (bin as f32 * sample.sample_rate / frames.len() as f32 / 31.25).log2()).round();
        if (0.0..BANDS as f32).contains(&band) {
            bands[band as usize] += value.norm_sqr();
        }
    }
    let whole = bands.iter().sum::<f32>();
    Ok(bands.map(|power| 10.0 * (power / whole).max(1e-6).log10() / (BANDS as f32).sqrt()))
}

fn mean_distance(points: &[Vector], counts: impl Fn(usize, usize) -> bool) -> f32 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| counts(a, b));
    let distances = Vec::from_iter(pairs.map(|(a, b)| squared_distance(&points[a], &points[b]).sqrt()));
    distances.iter().sum::<f32>() / distances.len() as f32
}

/// Scores from 0 to 1, in proportion.
fn stretched(scores: &[f32], score: f32) -> f32 {
    let (low, high) = scores.iter().fold((score, score), |(low, high), score| (score.min(low), score.max(high)));
    (score - low) / (high - low)
}

/// Scores from 0 to 1, evenly spaced.
fn ranked(scores: &[f32], score: f32) -> f32 {
    scores.iter().filter(|other| **other < score).count() as f32 / (scores.len() - 1) as f32
}

/// The first two principal components, spread over the grid and put on the same cells by an optimal assignment.
fn pca(points: &[Vector], cells: &[Cell], spread: fn(&[f32], f32) -> f32) -> Vec<Cell> {
    let dot = |a: &Vector, b: &Vector| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let mut rest = points.to_vec();
    let mut component = |last_cell: usize| {
        // Power iteration, on points that are already centred.
        let mut axis = [1.0; DIMENSIONS];
        for _ in 0..500 {
            let scores = Vec::from_iter(rest.iter().map(|point| dot(point, &axis)));
            axis = std::array::from_fn(|at| rest.iter().zip(&scores).map(|(point, score)| point[at] * score).sum());
            axis = axis.map(|value| value / dot(&axis, &axis).sqrt());
        }
        let scores = Vec::from_iter(rest.iter().map(|point| dot(point, &axis)));
        for (point, score) in rest.iter_mut().zip(&scores) {
            *point = std::array::from_fn(|at| point[at] - score * axis[at]);
        }
        Vec::from_iter(scores.iter().map(|score| spread(&scores, *score) * last_cell as f32))
    };
    let (right, bottom) = cells.iter().fold((0, 0), |(right, bottom), &(x, y)| (x.max(right), y.max(bottom)));
    let (xs, ys) = (component(right), component(bottom));
    let costs = Matrix::from_fn(points.len(), cells.len(), |(point, cell)| {
        (1e4 * ((xs[point] - cells[cell].0 as f32).powi(2) + (ys[point] - cells[cell].1 as f32).powi(2))) as i64
    });
    kuhn_munkres_min(&costs).1.into_iter().map(|cell| cells[cell]).collect()
}
