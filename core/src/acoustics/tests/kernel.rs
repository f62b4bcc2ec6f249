//! The vector kernel against the plain formulas, on every instruction set that this processor has.

use fearless_simd::dispatch;

use super::*;
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::mix::{Kernel, Memory, add_plain};
use crate::acoustics::kernel::read::ReadWindow;
use crate::acoustics::kernel::sinc::Sinc;
use crate::acoustics::kernel::sweep::{Cubic, Sweep};
use crate::dsp::measure::levels;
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

/// Compares the kernel with [`plain`] for random sweeps, as the line goes round several times.
fn compare(sinc: Option<&Sinc>, signal: impl Fn(f64) -> f64, between: impl Fn(f64) -> f64) {
    let (mut random, mut line, mut plain_reads) = (Random::new(5), TravelLine::new(600.0), 0);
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
            let (mut out, mut memory, cut) =
                ([1.0; CHUNK], Memory { low_pass: 0.5, shelf: 0.0 }, 1 + random.below(CHUNK - 1));
            for span in [0..cut, cut..CHUNK] {
                let mut sum = [[1.0; CHUNK]];
                Kernel { level, sinc, air: None }.add(&line, &sweep, &mut memory, &span, (&[gain], &mut sum));
                out[span.clone()].copy_from_slice(&sum[0][span]);
            }
            let error =
                |out: Chunk| peak(&std::array::from_fn::<_, CHUNK, _>(|at| out[at] - 1.0 - expected[at] as f32));
            assert!(error(out) < 1e-4, "{level:?}, {sweep:?}: {}", error(out));
            let mut out = [1.0; CHUNK];
            if sinc.is_none()
                && chunk % 6 == 0
                && dispatch!(level, simd => {
                    ReadWindow::of(simd, &line, &sweep, false).map(|reach| add_plain(simd, &reach, &sweep, (&[gain], std::slice::from_mut(&mut out)))).is_some()
                })
            {
                assert!(error(out) < 1e-4, "{level:?}, {sweep:?}: {}", error(out));
                plain_reads += 1;
            }
        }
    }
    assert!(sinc.is_some() || plain_reads > 30);
}

#[test]
fn the_normal_kernel_is_four_point_lagrange_interpolation() {
    let noise = |frame: f64| Random::new(frame as u64).between(-1.0, 1.0);
    compare(None, noise, |frame| {
        let points = [-1.0, 0.0, 1.0, 2.0].map(|offset| frame.floor() + offset);
        let weight =
            |own: f64| points.iter().filter(|&&it| it != own).map(|it| (frame - it) / (own - it)).product::<f64>();
        points.iter().map(|&point| noise(point) * weight(point)).sum()
    });
}

#[test]
fn the_high_kernel_is_exact_up_to_three_tenths_of_the_sample_rate() {
    for cycles in [0.01, 0.1, 0.23, 0.3] {
        let tone = |frame: f64| (TAU * cycles * frame).sin();
        compare(Some(&Sinc::new()), tone, tone);
    }
}
