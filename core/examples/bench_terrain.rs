//! How good the layout of a sample folder is, and what it costs.
//!
//! `bench_terrain quality FOLDER` compares it with PCA and with chance.
//! `bench_terrain speed [COUNT...]` times folders of short files, at first and from the cache.

use std::error::Error;
use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;
use wavefolk_core::random::Random;
use wavefolk_core::scene::{Document, Scene, TerrainSource};
use wavefolk_core::terrain::corpus::{Analyser, BUILTIN, DIMENSIONS, Timbre, Vector, points, squared_distance};
use wavefolk_core::terrain::{self, Assets, Job, Terrain};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Cell = (usize, usize);

fn main() -> Outcome {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["quality", folder] => quality(folder),
        ["speed"] => speed(&["2000", "5000", "10000"]),
        ["speed", ref counts @ ..] => speed(counts),
        ["load", folder, cache] => timed_load(folder, cache.as_ref()),
        _ => Err("usage: bench_terrain quality FOLDER | speed [COUNT...]".into()),
    }
}

fn load(folder: &str, cache: &Path) -> Outcome<Arc<Terrain>> {
    let mut document = Document::parse("format = 1")?;
    document.set_terrain(&TerrainSource::Samples(folder.to_owned()))?;
    let scene = Scene::parse(&document.to_string()).map_err(|mut problems| problems.remove(0))?;
    Ok(terrain::load(&scene, &mut Assets::default().with_cache(cache), &Job::default(), &mut |_, _| Ok(0.0))?)
}

fn quality(folder: &str) -> Outcome {
    let terrain = load(folder, tempfile::tempdir()?.path())?;
    let mut analyser = Analyser::default();
    let points = points(&Vec::from_iter(terrain.samples().iter().map(|sample| Timbre::of(sample, &mut analyser))));
    let ours = Vec::from_iter(terrain.portraits().iter().map(|portrait| portrait.cell));
    println!("{} sounds on {} x {}", points.len(), terrain.field().width(), terrain.field().height());
    println!("mean distance in timbre between sounds on cells that share a side:");
    let chance = mean_distance(&points, |_, _| true);
    let on_grid = |cells: &[Cell]| {
        mean_distance(&points, |a, b| cells[a].0.abs_diff(cells[b].0) + cells[a].1.abs_diff(cells[b].1) == 1)
    };
    for (name, distance) in [("Wavefolk", on_grid(&ours)), ("PCA", on_grid(&pca(&points, &ours))), ("chance", chance)] {
        println!("  {name:<8} {distance:.3}  ({:.0}% of chance)", 100.0 * distance / chance);
    }
    Ok(())
}

fn mean_distance(points: &[Vector], counts: impl Fn(usize, usize) -> bool) -> f32 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| counts(a, b));
    let distances = Vec::from_iter(pairs.map(|(a, b)| squared_distance(&points[a], &points[b]).sqrt()));
    distances.iter().sum::<f32>() / distances.len() as f32
}

/// The first two principal components, stretched over the grid and put on the same cells by an optimal assignment.
fn pca(points: &[Vector], cells: &[Cell]) -> Vec<Cell> {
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
        let (low, high) = scores.iter().fold((0f32, 0f32), |(low, high), score| (score.min(low), score.max(high)));
        Vec::from_iter(scores.iter().map(|score| (score - low) / (high - low) * last_cell as f32))
    };
    let (right, bottom) = cells.iter().fold((0, 0), |(right, bottom), &(x, y)| (x.max(right), y.max(bottom)));
    let (xs, ys) = (component(right), component(bottom));
    let costs = Matrix::from_fn(points.len(), cells.len(), |(point, cell)| {
        (1e4 * ((xs[point] - cells[cell].0 as f32).powi(2) + (ys[point] - cells[cell].1 as f32).powi(2))) as i64
    });
    kuhn_munkres_min(&costs).1.into_iter().map(|cell| cells[cell]).collect()
}

/// Each load is a process of its own, so that its peak memory is its own.
fn speed(counts: &[&str]) -> Outcome {
    let run = |label: &str, folder: &Path, cache: &Path| -> Outcome {
        let output = Command::new(std::env::current_exe()?).arg("load").args([folder, cache]).output()?;
        print!("{label:<24}{}{}", String::from_utf8(output.stdout)?, String::from_utf8(output.stderr)?);
        Ok(())
    };
    run("built-in corpus", BUILTIN.as_ref(), tempfile::tempdir()?.path())?;
    for count in counts {
        let (folder, cache) = (tempfile::tempdir()?, tempfile::tempdir()?);
        for index in 0..count.parse()? {
            write_hit(&folder.path().join(format!("{index}.wav")), Random::new(index))?;
        }
        for pass in ["first", "cached"] {
            run(&format!("{count} files, {pass}"), folder.path(), cache.path())?;
        }
    }
    Ok(())
}

fn timed_load(folder: &str, cache: &Path) -> Outcome {
    let start = Instant::now();
    let terrain = load(folder, cache)?;
    let seconds = start.elapsed().as_secs_f64();
    let audio = terrain.samples().iter().map(|sample| size_of_val(&sample.frames[..])).sum::<usize>() >> 20;
    // Only Linux has this file.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    let peak = peak.map_or("unknown".to_owned(), |kib: usize| format!("{} MiB", kib >> 10));
    println!("{seconds:6.2} s, peak memory {peak}, of which audio {audio} MiB");
    Ok(())
}

/// A decaying mix of FM and noise, from 0.1 to 0.5 s long, as 16-bit mono at 44.1 kHz.
fn write_hit(path: &Path, mut random: Random) -> Outcome {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(path, spec)?;
    let (step, length) = (TAU * random.between(6.0, 12.0).exp2() / 44_100.0, random.between(4410.0, 22_050.0));
    let (ratio, index, noise) = (random.between(0.5, 4.0), random.between(0.0, 4.0), random.unit().powi(4));
    for frame in (0..length as u32).map(f64::from) {
        let tone = (frame * step + index * (frame * step * ratio).sin()).sin();
        let value = (tone * (1.0 - noise) + random.between(-noise, noise)) * (1.0 - frame / length).powi(3);
        writer.write_sample((value * 20_000.0) as i16)?;
    }
    Ok(writer.finalize()?)
}
