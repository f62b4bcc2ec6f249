use std::f32::consts::TAU;

use super::{RATE, Studio, names, sine};
use crate::chunk::peak;
use crate::random::Random;
use crate::samples::Sample;
use crate::samples::bands::Analyser;
use crate::terrain::corpus::arrange::arrange;
use crate::terrain::corpus::{DIMENSIONS, Timbre, Vector, points, squared_distance};
use crate::terrain::tests::terrain;
use crate::terrain::{Assets, Job};

/// The mean distance between points on cells that share a side, and between all points.
fn neighbours_and_chance(points: &[Vector], cells: &[(usize, usize)]) -> (f32, f32) {
    let mean = |reach: usize| {
        let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let near = pairs.filter(|&(a, b)| cells[a].0.abs_diff(cells[b].0) + cells[a].1.abs_diff(cells[b].1) <= reach);
        let distances = Vec::from_iter(near.map(|(a, b)| squared_distance(&points[a], &points[b]).sqrt()));
        distances.iter().sum::<f32>() / distances.len() as f32
    };
    (mean(1), mean(usize::MAX))
}

#[test]
fn a_sine_has_its_own_level_and_frequency_at_every_rate() {
    for rate in [22_050, 44_100, 48_000, 192_000] {
        let sample = Sample::mono("", rate as f32, sine(2000.0, 0.5, rate));
        let [loudness, centroid, _, length, ..] = Timbre::of(&sample, &mut Analyser::default()).0;
        assert!((loudness - 10.0 * 0.125f32.log10()).abs() < 0.2, "{loudness} dB at {rate}");
        // The sine's abrupt ends spread a little of it over the spectrum.
        assert!((centroid - 2000f32.log2()).abs() < 0.2, "{} Hz at {rate}", centroid.exp2());
        assert!((length - 0.5f32.log2()).abs() < 0.05);
    }
}

/// The best layout of a lattice has neighbours 1 apart. Rolled up like this, no flat projection finds it.
#[test]
fn a_rolled_up_lattice_is_laid_flat() {
    let rolled = |index: usize| {
        let (angle, mut point) = ((index % 12) as f32 * 0.4, [0.0; DIMENSIONS]);
        point[..3].copy_from_slice(&[2.5 * angle.cos(), 2.5 * angle.sin(), (index / 12) as f32]);
        point
    };
    let points = Vec::from_iter((0..144).map(rolled));
    let (neighbours, _) = neighbours_and_chance(&points, &arrange(&points, &Job::default()).unwrap());
    assert!(neighbours < 1.1, "{neighbours}");
}

#[test]
fn tones_and_noises_gather_apart_whatever_their_names() {
    let (studio, mut random) = (Studio::with_tones(0), Random::new(1));
    for index in 0..16 {
        let mut frames = sine(200.0 + 10.0 * index as f32, 0.2, RATE);
        if index % 2 == 1 {
            frames.fill_with(|| random.between(-0.5, 0.5) as f32);
        }
        studio.record(&format!("{index:02}.wav"), 1, &frames);
    }
    let terrain = studio.load();
    let is_noise = |x: usize, y: usize| terrain.field().cells()[y * 4 + x] % 2.0 == 1.0;
    let borders = (0..4).flat_map(|a| (0..3).map(move |b| (a, b))).map(|(a, b)| {
        usize::from(is_noise(a, b) != is_noise(a, b + 1)) + usize::from(is_noise(b, a) != is_noise(b + 1, a))
    });
    assert!(borders.sum::<usize>() <= 6, "a straight border has 4 sides, a diagonal one 6, and chance 13");
}

#[test]
fn a_long_file_is_sliced_just_before_each_hit() {
    let (studio, mut random) = (Studio::with_tones(1), Random::new(1));
    let starts = [0, 5000, 9000, 12_345, 20_000, 26_001];
    let mut frames = vec![0.0; 33_000];
    for (hit, start) in starts.into_iter().enumerate() {
        for (at, frame) in frames[start..].iter_mut().enumerate() {
            let seconds = at as f32 / RATE as f32;
            let wave = if hit % 2 == 0 { (TAU * 220.0 * seconds).sin() } else { random.between(-0.5, 0.5) as f32 };
            *frame += 0.5 * wave * (-seconds * 40.0).exp();
        }
    }
    studio.record("loop.wav", 1, &frames);
    studio.record("steady.wav", 1, &Vec::from_iter((0..40_000).map(|_| random.between(-0.5, 0.5) as f32)));
    assert_eq!(studio.load().samples().len(), 3);

    let (keys, mut assets) = ("samples = 'kit'\nslice = true", studio.assets());
    let sliced = terrain(keys, &mut assets).unwrap();
    assert_eq!((sliced.samples().len(), names(&sliced)[3]), (8, "loop.wav#3"));
    assert_eq!([sliced.find("loop"), sliced.find("Loop#2")], [Some(1), Some(2)]);
    let mut cut = 0;
    for (slice, start) in sliced.samples()[1..].iter().zip(starts) {
        assert!(cut <= start && start - cut < RATE as usize / 200, "a hit at {start} is cut at {cut}");
        assert_eq!(slice.frames.last(), Some(&0.0));
        cut += slice.frames.len();
    }
    assert_eq!(terrain(keys, &mut studio.reopened(&assets)).unwrap().samples(), sliced.samples());
}

#[test]
fn the_builtin_corpus_is_clean_and_its_neighbours_are_alike() {
    let corpus = terrain("samples = 'Builtin'", &mut Assets::default()).unwrap();
    for Sample { name, frames, .. } in corpus.samples().iter().map(|sample| &**sample) {
        assert!((0.25..0.9).contains(&peak(frames)), "{name} peaks at {}", peak(frames));
        assert!(frames[0] == 0.0 && frames[frames.len() - 1].abs() < 1e-4, "{name} clicks");
        assert!((frames.iter().sum::<f32>() / frames.len() as f32).abs() < 1e-4, "{name} has an offset");
    }
    let timbres = Vec::from_iter(corpus.samples().iter().map(|sample| Timbre::of(sample, &mut Analyser::default())));
    let cells = Vec::from_iter(corpus.portraits().iter().map(|portrait| portrait.cell));
    let (neighbours, chance) = neighbours_and_chance(&points(&timbres), &cells);
    assert!(neighbours < 0.6 * chance, "{neighbours} against {chance}");

    // The sixth column is an octave above the first, which for the marimba is the C below middle C.
    let marimba = &corpus.samples()[corpus.find("marimba6").unwrap()];
    let tail = &marimba.frames[12_000..24_000];
    let crossings = tail.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f32;
    assert!((crossings - 261.63 * tail.len() as f32 / marimba.sample_rate).abs() <= 1.0);
}
