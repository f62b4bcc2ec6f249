//! Laying out folders of short samples. This work uses up to four threads, so it is timed by both clocks.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use wavefolk_core::engine::Score;
use wavefolk_core::random::Random;
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::{Assets, Job};

use crate::measure::{Outcome, megabytes, row, seconds};

pub fn samples() -> Outcome {
    let (folder, mut files, idle) = (tempfile::tempdir()?, Vec::new(), megabytes());
    // The sizes rise, so that what the allocator keeps from one load is used again by the next.
    for (count, targets) in [(2000, ["under 20 s", "under 2 s"]), (5000, [""; 2]), (10_000, [""; 2])] {
        for index in files.len()..count {
            files.push(folder.path().join(format!("{index}.wav")));
            write_hit(&files[index], Random::new(index as u64))?;
        }
        let read = |file| hound::WavReader::open(file)?.samples().collect::<Result<Vec<i16>, _>>();
        let reading = seconds(|| files.iter().for_each(|file| drop(black_box(read(file)))));
        let (cache, peer) = (tempfile::tempdir()?, format!("hound, only reading them: {reading:.2} s of CPU"));
        for (pass, target) in ["at first", "from the cache"].into_iter().zip(targets) {
            let start = ProcessTime::now();
            let (score, wall, peak) = load(Assets::new(folder.path()).with_cache(cache.path()))?;
            let (cpu, memory) = (start.elapsed().as_secs_f64(), peak - idle);
            let samples = score.terrain().samples();
            let audio = samples.iter().map(|sample| size_of_val(&sample.frames[..])).sum::<usize>() as f64 / 1e6;
            let ours = format!("{wall:.2} s ({cpu:.2} s of CPU), {memory:.0} MB with {audio:.0} MB of audio");
            row(format!("Lay out {} short samples, {pass}", samples.len()), ours, &peer, target);
        }
    }
    Ok(())
}

/// The folder as a terrain, with the seconds that it took and the most memory in use meanwhile.
fn load(mut assets: Assets) -> Outcome<(Score, f64, f64)> {
    let scene = Scene::parse("format = 1\nterrain.samples = '.'").map_err(|mut problems| problems.remove(0))?;
    let (start, mut peak) = (Instant::now(), 0.0);
    let loader = thread::spawn(move || (Score::compile(scene, &mut assets, &Job::default()), start.elapsed()));
    while !loader.is_finished() {
        thread::sleep(Duration::from_millis(10));
        peak = megabytes().max(peak);
    }
    let (score, elapsed) = loader.join().map_err(|_| "the load panicked")?;
    Ok((score.map_err(|mut problems| problems.remove(0))?, elapsed.as_secs_f64(), peak))
}

/// A decaying mix of FM and noise, from 0.1 to 0.5 s long, as 16-bit mono at 44.1 kHz.
pub fn write_hit(path: &Path, mut random: Random) -> Outcome {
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
