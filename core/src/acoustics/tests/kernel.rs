//! The vector kernel against the plain formulas, on every instruction set that this processor has.

use std::cmp::Ordering;
use std::f64::consts::{PI, SQRT_2};

use fearless_simd::dispatch;

use super::*;
use crate::acoustics::kernel::air::Air;
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::locate::{Located, ShortAir};
use crate::acoustics::kernel::mix::{Kernel, Memory};
use crate::acoustics::kernel::queue::{Read, ReadQueue, Way};
use crate::acoustics::kernel::sinc::Sinc;
use crate::acoustics::kernel::sweep::{Cubic, Sweep};
use crate::acoustics::medium::law::BANDS;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::split::Splitter;
use crate::acoustics::sizing::Lengths;
use crate::dsp::measure::{levels, spans};
use crate::random::Random;

/// Runs a sweep in double precision. `read` gives the signal at a fractional frame of the chunk.
fn plain(sweep: &Sweep, gain: Cubic, mut last: f64, read: impl Fn(f64) -> f64) -> [f64; CHUNK] {
    std::array::from_fn(|frame| {
        let x = frame as f64 / CHUNK as f64;
        let cubic = |Cubic(terms)| {
            let [start, rise, bend, twist] = terms.map(f64::from);
            start + x * (rise + (x - 1.0) * (bend / 2.0 + (x + 1.0) * twist / 6.0))
        };
        let ramp = |[from, to]: [f32; 2]| f64::from(from) + f64::from(to - from) * x;
        let [smoothing, pole, fade] = [sweep.smoothing, sweep.pole, sweep.fade].map(ramp);
        let at = frame as f64 - f64::from(sweep.whole) - cubic(sweep.delay);
        let bend = |at: f64| read(at - 1.0) - 2.0 * read(at) + read(at + 1.0);
        let curvature = bend(at.floor()) + (bend(at.floor() + 1.0) - bend(at.floor())) * (at - at.floor());
        last = (1.0 - pole) * (read(at) + smoothing * curvature) + pole * last;
        last * cubic(gain) * (10.0 * fade.powi(3) - 15.0 * fade.powi(4) + 6.0 * fade.powi(5))
    })
}

/// Adds a chunk to ones, in two spans, and tells which way the read took. Others fill the lanes before it.
fn add(kernel: Kernel, line: &TravelLine, sweep: Sweep, gain: Cubic, memory: &mut Memory, cut: usize) -> (Chunk, Way) {
    let (mut out, gains, mut others) = (SILENCE, &[gain], [Memory::default(); 20]);
    for span in [0..cut, cut..CHUNK] {
        let mut sums = [[1.0; CHUNK]; 2];
        let mut queue = ReadQueue::new(kernel, &span, &mut sums);
        for (memory, whole) in others.iter_mut().take(cut % 20).zip(sweep.whole + 1..) {
            queue.push(Read { line, sweep: Sweep { whole, ..sweep }, memory, gains, first: 0 });
        }
        queue.push(Read { line, sweep, memory, gains, first: 1 });
        queue.play();
        drop(queue);
        out[span.clone()].copy_from_slice(&sums[1][span]);
    }
    let located = dispatch!(kernel.level, simd => Located::of(simd, [&sweep].into_iter(), 1));
    let short = |air| dispatch!(kernel.level, simd => ShortAir::of(simd, [&sweep].into_iter(), &located, air).lanes);
    (out, Read { line, sweep, memory, gains, first: 0 }.way(&kernel, &located, kernel.air.map_or(0, short), 0))
}

fn noise(frame: f64) -> f64 {
    Random::new(frame as u64).between(-1.0, 1.0)
}

/// The cubic through the four samples round a frame.
fn lagrange(sample: impl Fn(f64) -> f64, frame: f64) -> f64 {
    let points = [-1.0, 0.0, 1.0, 2.0].map(|offset| frame.floor() + offset);
    let weight = |own: f64| points.iter().filter(|&&it| it != own).map(|it| (frame - it) / (own - it)).product::<f64>();
    points.iter().map(|&point| sample(point) * weight(point)).sum()
}

/// Compares the kernel with [`plain`] for random sweeps, as the line goes round several times.
fn compare(sinc: Option<&Sinc>, signal: impl Fn(f64) -> f64, between: impl Fn(f64) -> f64) {
    let (mut random, mut line, mut plain_reads) = (Random::new(5), TravelLine::new(Lengths::fixed(600.0)), 0);
    for chunk in 0..400 {
        let start = (chunk * CHUNK as u64) as f64;
        line.begin();
        line.write(chunk, 0..CHUNK, &std::array::from_fn(|frame| signal(start + frame as f64) as f32));
        let speed = [0.0, 0.5, 6.0, 60.0][random.below(4)];
        let mut draw = |low: f64, high: f64| random.between(low, high) as f32;
        let gain = Cubic([draw(0.0, 1.0), draw(-0.1, 0.1), draw(-0.1, 0.1), draw(-0.1, 0.1)]);
        let mut sweep = Sweep {
            whole: (10.0 + 3.5 * speed + f64::from(draw(0.0, 350.0))) as i32,
            delay: Cubic([draw(0.0, 1.0), draw(-2.0 * speed, speed), draw(-0.3, 0.3) * speed as f32, draw(-0.3, 0.3)]),
            air: [0.0; 2],
            smoothing: if sinc.is_some() { [0.0; 2] } else { [draw(0.0, 0.25), draw(0.0, 0.25)] },
            pole: if chunk % 3 == 0 { [0.0; 2] } else { [draw(0.0, 0.99), draw(0.0, 0.99)] },
            fade: if chunk % 2 == 0 { [1.0; 2] } else { [draw(0.0, 1.0), draw(0.0, 1.0)] },
        };
        if chunk % 10 == 0 {
            // So near to the shortest delay that the frames are read one by one.
            (sweep.whole, sweep.delay) = (if sinc.is_some() { 7 } else { 1 }, Cubic([0.0, draw(0.1, 2.0), 0.1, 0.0]));
        }
        let expected = plain(&sweep, gain, 0.5, |frame| between(start + frame));
        for level in levels().into_iter().filter(|_| chunk > 12) {
            let (mut memory, cut) = (Memory { low_pass: 0.5, shelf: 0.0 }, 1 + random.below(CHUNK - 1));
            let (out, way) = add(Kernel { level, sinc, air: None }, &line, sweep, gain, &mut memory, cut);
            let error = peak(&std::array::from_fn::<_, CHUNK, _>(|at| out[at] - 1.0 - expected[at] as f32));
            assert!(error < 1e-4, "{level:?}, {sweep:?}: {error}");
            plain_reads += usize::from(way == Way::Short);
        }
    }
    assert!(sinc.is_some() || plain_reads > 30);
}

#[test]
fn the_normal_kernel_is_four_point_lagrange_interpolation() {
    compare(None, noise, |frame| lagrange(noise, frame));
}

#[test]
fn the_air_is_a_symmetrical_kernel_and_a_shelf_the_long_way_and_the_short() {
    let (mut random, air, mut line) = (Random::new(7), Air::at(RATE), TravelLine::new(Lengths::fixed(600.0)));
    let mut ways = Vec::new();
    for chunk in 0..170 {
        let start = (chunk * CHUNK as u64) as f64;
        line.begin();
        line.write(chunk, 0..CHUNK, &std::array::from_fn(|frame| noise(start + frame as f64) as f32));
        if chunk < 12 {
            continue;
        }
        let (metres, rise) = (2f64.powf(random.between(-2.0, 10.9)), random.between(-20.0, 20.0));
        let sweep = Sweep {
            whole: 200 + random.below(300) as i32,
            delay: Cubic([random.unit() as f32, rise as f32, 0.1, 0.0]),
            air: [metres, metres + rise / 600.0].map(|metres| metres as f32),
            fade: [1.0; 2],
            ..Sweep::default()
        };
        let ([(from, _, shallow), (to, pole, deep)], mut lows) = (sweep.air.map(|metres| air.plain(metres)), 0.5);
        let expected: [f64; CHUNK] = std::array::from_fn(|frame| {
            let along = |from: f64, to: f64| from + (to - from) * frame as f64 / CHUNK as f64;
            let filtered = |at: f64| {
                let bend = |tap: usize| noise(at - tap as f64) + noise(at + tap as f64) - 2.0 * noise(at);
                noise(at) + (0..from.len()).map(|tap| along(from[tap], to[tap]) * bend(tap + 1)).sum::<f64>()
            };
            let read =
                lagrange(filtered, start + frame as f64 - f64::from(sweep.whole) - f64::from(sweep.delay.at(frame)));
            lows = (1.0 - pole) * read + pole * lows;
            read + along(shallow, deep) * (lows - read)
        });
        for level in levels() {
            let (kernel, gain) = (Kernel { level, sinc: None, air: Some(&air) }, Cubic([1.0, 0.0, 0.0, 0.0]));
            let mut memory = Memory { low_pass: 0.0, shelf: 0.5 };
            let (out, way) = add(kernel, &line, sweep, gain, &mut memory, 1 + random.below(CHUNK - 1));
            let error = peak(&std::array::from_fn::<_, CHUNK, _>(|at| out[at] - 1.0 - expected[at] as f32));
            assert!(error < 1e-4 && (f64::from(memory.shelf) - lows).abs() < 1e-4, "{level:?}, {sweep:?}: {error}");
            ways.push(way);
        }
    }
    for way in [Way::ShortThroughAir, Way::Long] {
        assert!(ways.iter().filter(|taken| **taken == way).count() > 20 * levels().len(), "{way:?}");
    }
}

/// A second-order Butterworth low-pass, high-pass or all-pass by the bilinear transform, in direct form.
fn butterworth(signal: &[f64], hz: f64, kind: Ordering) -> Vec<f64> {
    let warped = (PI * hz / RATE).tan();
    let (square, damping) = (warped * warped, SQRT_2 * warped);
    let poles = [1.0 + damping + square, 2.0 * (square - 1.0), 1.0 - damping + square];
    let zeros = match kind {
        Ordering::Greater => [1.0, -2.0, 1.0],
        Ordering::Equal => [square, 2.0 * square, square],
        Ordering::Less => [poles[2], poles[1], poles[0]],
    };
    let (mut inputs, mut outputs) = ([0.0; 3], [0.0; 2]);
    let filter = |&sample: &f64| {
        inputs = [sample, inputs[0], inputs[1]];
        let ahead: f64 = zeros.iter().zip(inputs).map(|(zero, input)| zero * input).sum();
        outputs = [(ahead - poles[1] * outputs[0] - poles[2] * outputs[1]) / poles[0], outputs[0]];
        outputs[0]
    };
    signal.iter().map(filter).collect()
}

#[test]
fn the_bands_are_linkwitz_riley_crossovers_in_a_row() {
    let medium =
        Medium::new(&Setup { law: LawSettings { kind: LawKind::Prism, ..LawSettings::default() }, ..setup(1) });
    let (bands, signal) = (medium.bands.unwrap(), Vec::from_iter((0..8 * CHUNK).map(|frame| noise(frame as f64))));
    let expected: [Vec<f64>; BANDS] = std::array::from_fn(|band| {
        bands.edges.iter().enumerate().fold(signal.clone(), |signal, (edge, hz)| match band.cmp(&edge) {
            Ordering::Less => butterworth(&signal, *hz, Ordering::Less),
            kind => butterworth(&butterworth(&signal, *hz, kind), *hz, kind),
        })
    });
    for level in levels() {
        let (mut splitter, mut random) = (Splitter::new(&bands, &medium), Random::new(1));
        for (chunk, input) in signal.as_chunks::<CHUNK>().0.iter().enumerate() {
            for span in spans(Some(&mut random)) {
                let (mut out, input) = ([SILENCE; BANDS], input.map(|sample| sample as f32));
                dispatch!(level, simd => splitter.run(simd, &input, span.clone(), &mut out));
                for (out, expected) in out.iter().zip(&expected) {
                    let error = |frame: usize| (f64::from(out[frame]) - expected[chunk * CHUNK + frame]).abs();
                    assert!(span.clone().all(|frame| error(frame) < 1e-5), "{level:?}, chunk {chunk}");
                }
            }
        }
    }
}

#[test]
fn the_high_kernel_is_exact_up_to_three_tenths_of_the_sample_rate() {
    for cycles in [0.01, 0.1, 0.23, 0.3] {
        let tone = |frame: f64| (TAU * cycles * frame).sin();
        compare(Some(&Sinc::new()), tone, tone);
    }
}
