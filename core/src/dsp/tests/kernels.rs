//! Each vector kernel against plain arithmetic, on every kind of vector that the processor has.

use super::run;
use crate::chunk::{CHUNK, SILENCE};
use crate::dsp::blocks::{BLOCK, F32x16, LANES, Row, WHOLE, blocks, load, store};
use crate::dsp::drive::Drive;
use crate::dsp::lanes::flush_lanes;
use crate::dsp::measure::{db, difference, levels, noise, sine, worst_alias};
use crate::dsp::partials::{self, purified};
use crate::dsp::sinc::{Sincs, place};
use crate::dsp::svf::{self, Mode, Settings, Svf};
use crate::dsp::tile::by_lane;
use crate::dsp::waves::{self, Kernel, neighbours};
use crate::dsp::{BandGains, DcBlocker, Frame, Glide, Phasor, Shelves, Shelving, flush, smoothstep};
use crate::random::Random;
use fearless_simd::{dispatch, prelude::*};
use std::f64::consts::{PI, TAU};

#[test]
fn a_glide_is_a_straight_line_that_stops_at_its_target() {
    let glide = Glide::line(2.0, 4.0, 64, 40);
    let expected: Vec<f32> = (0..CHUNK).map(|frame| (2.0 + frame as f32 / 20.0).min(4.0)).collect();
    for level in levels() {
        let mut row = SILENCE;
        dispatch!(level, simd => glide.fill(simd, 64, &WHOLE, &mut row));
        assert!(difference(&row, &expected) < 1e-6);
    }
}

#[test]
fn a_gliding_phase_is_the_integral_of_its_frequency_even_after_a_day() {
    let (start, from, to, frames): (Frame, _, _, _) = (48_000 * 86_400, 0.01, 0.03, 1000.0);
    let mut phasor = Phasor::starting(from, start);
    phasor.tune(to, start, frames as Frame);
    let cycles = |time: f64| {
        let gliding = time.min(frames);
        from + from * gliding + (to - from) * gliding * gliding / (2.0 * frames) + to * (time - gliding)
    };
    for level in levels() {
        for chunk in (0..2048).step_by(CHUNK) {
            let mut row = SILENCE;
            for at in blocks(&WHOLE) {
                dispatch!(level, simd => store(waves::sine(phasor.phases(simd, start + chunk, at)), &mut row, at));
            }
            let expected: Vec<f32> = (chunk..chunk + 64).map(|time| (TAU * cycles(time as f64)).sin() as f32).collect();
            assert!(difference(&row, &expected) < 5e-6);
        }
    }
}

/// The kernel is flat within 0.3 dB up to 0.27 of the sample rate, and all but shut past a half.
#[test]
fn band_limited_waves_follow_their_fourier_series() {
    for level in levels() {
        for period in [4, 8, 16, 64] {
            let phasor = Phasor::starting(1.0 / period as f64, 1);
            let mut rows = [SILENCE; 3];
            for at in blocks(&WHOLE) {
                dispatch!(level, simd => {
                    let phase = phasor.phases(simd, 0, at);
                    let kernel = Kernel::new(phasor.steps(simd, 0, at), neighbours(phasor.fastest(0)));
                    store(kernel.saw(phase), &mut rows[0], at);
                    store(kernel.square(phase), &mut rows[1], at);
                    store(kernel.triangle(phase), &mut rows[2], at);
                });
            }
            for harmonic in 1..=period / 4 {
                let (n, quarter) = (harmonic as f64, (PI * harmonic as f64 / 2.0).sin().round());
                let series = [2.0 / (PI * n), 4.0 / (PI * n) * quarter.abs(), 8.0 / (PI * n).powi(2) * quarter];
                let basis = sine(n / period as f64, 2.0 / CHUNK as f64, CHUNK);
                for (row, expected) in rows.iter().zip(series) {
                    let found: f32 = row.iter().zip(&basis).map(|(sample, basis)| sample * basis).sum();
                    let error = (f64::from(found) - expected).abs();
                    assert!(error < 0.035 * expected.abs() + 1e-4, "{period} {harmonic}: {found} for {expected}");
                }
            }
        }
    }
}

#[test]
fn filters_side_by_side_equal_the_scalar_filter() {
    for level in levels() {
        for (lanes, mode) in [(1, Mode::Band), (3, Mode::High), (10, Mode::Band), (16, Mode::Low)] {
            let mut random = Random::new(lanes as u64);
            let mut rows = |low, high| -> Vec<Row> {
                (0..lanes).map(|_| Row(std::array::from_fn(|_| random.between(low, high) as f32))).collect()
            };
            let (cutoff, damping, wet) = (rows(0.01, 2.0), rows(0.05, 1.4), rows(0.0, 1.0));
            let inputs: Vec<Vec<f32>> = noise(1.0, 640 * lanes).chunks(640).map(<[f32]>::to_vec).collect();
            let mut states = vec![Svf::default(); lanes];
            let outputs = run(&inputs, Some(2), |span, channels| {
                let mut signals: Vec<Row> = channels.iter().copied().map(Row).collect();
                let with = Settings { cutoff: &cutoff, damping: &damping, wet: &wet };
                dispatch!(level, simd => svf::filter(simd, mode, &span, &mut states, &mut signals, &with));
                for (channel, Row(signal)) in channels.iter_mut().zip(signals) {
                    channel[span.clone()].copy_from_slice(&signal[span.clone()]);
                }
            });
            for lane in 0..lanes {
                let mut scalar = Svf::default();
                let expected = inputs[lane].iter().zip((0..CHUNK).cycle()).map(|(&dry, frame)| {
                    dry + (scalar.next(mode, dry, cutoff[lane].0[frame], damping[lane].0[frame]) - dry)
                        * wet[lane].0[frame]
                });
                assert!(difference(&outputs[lane], &expected.collect::<Vec<_>>()) < 1e-5);
            }
        }
    }
}

#[test]
fn steady_filters_equal_the_scalar_filter_and_round_as_moving_ones_do() {
    for level in levels() {
        for (lanes, mode) in [(1, Mode::Band), (3, Mode::High), (10, Mode::Band), (16, Mode::Low)] {
            let settings = Vec::from_iter((0..lanes).map(|lane| [0.02 + 0.1 * lane as f32, 1.4 - 0.08 * lane as f32]));
            let rows = |control: usize| Vec::from_iter(settings.iter().map(|it| Row([it[control]; CHUNK])));
            let with = Settings { cutoff: &rows(0), damping: &rows(1), wet: &vec![Row([1.0; CHUNK]); lanes] };
            let [mut steady, mut moving, mut scalar] = [(); 3].map(|()| vec![Svf::default(); lanes]);
            for input in noise(1.0, 4 * CHUNK * lanes).chunks(CHUNK * lanes) {
                let input = Vec::from_iter(input.as_chunks().0.iter().copied().map(Row));
                let (mut found, mut same) = (input.clone(), input.clone());
                dispatch!(level, simd => svf::filter_steadily(simd, mode, &mut steady, &mut found, &settings));
                dispatch!(level, simd => svf::filter(simd, mode, &WHOLE, &mut moving, &mut same, &with));
                for (lane, &[cutoff, damping]) in settings.iter().enumerate() {
                    let expected = input[lane].0.map(|dry| scalar[lane].next(mode, dry, cutoff, damping));
                    assert!(difference(&found[lane].0, &expected) < 1e-5 && found[lane].0 == same[lane].0);
                }
            }
        }
    }
}

#[test]
fn the_dc_blocker_takes_away_a_one_pole_low_pass() {
    let input = Vec::from_iter(noise(0.5, 9600).into_iter().map(|sample| sample + 0.5));
    let (mut found, mut offset) = (input.clone(), 0.0);
    let mut blocker = DcBlocker::below(90.0, 48e3);
    found.chunks_mut(37).for_each(|samples| blocker.process(samples, false));
    let expected = input.iter().map(|&sample| {
        let passed = f64::from(sample) - offset;
        offset += passed * (1.0 - (-TAU * 90.0 / 48e3).exp());
        passed as f32
    });
    assert!(difference(&found, &Vec::from_iter(expected)) < 1e-5);
}

#[test]
fn the_drive_is_the_mean_of_its_curve_between_frames() {
    let curve = |input: f64| input / input.hypot(1.0);
    let input = [vec![0.0], noise(0.25, 640)].concat();
    let mean = |pair: &[f32]| {
        let along = |step: i32| f64::from(pair[0] + (pair[1] - pair[0]) * (step as f32 + 0.5) / 1000.0);
        ((0..1000).map(|step| curve(along(step) * 5.0 / 0.25)).sum::<f64>() / 1000.0 * 0.25 / curve(5.0)) as f32
    };
    let mut added: Vec<f32> = input.windows(2).map(|pair| mean(pair) - pair[1]).collect();
    DcBlocker::new(48e3).process(&mut added, false);
    let expected: Vec<f32> = added.iter().zip(&input[1..]).map(|(added, dry)| added + dry).collect();
    for level in levels() {
        let mut drive = Drive::new(48e3);
        let output = run(&[input[1..].to_vec()], Some(3), |span, channels| {
            let mut row = channels[0];
            dispatch!(level, simd => drive.process(simd, &span, &mut row, &[4.0; CHUNK], &[0.25; CHUNK]));
            channels[0][span.clone()].copy_from_slice(&row[span]);
        });
        assert!(difference(&output[0], &expected) < 1e-5);
    }
}

#[test]
fn the_sinc_finds_a_sine_between_its_frames_at_any_step() {
    let (cycles, first) = (0.021, 30_000.25);
    let recording = sine(cycles, 1.0, 60_000);
    for level in levels() {
        for step in [0.3, 0.918_75, 1.0, 1.5, 3.7, 8.0, -1.0, -2.5] {
            let (mut out, mut position) = (vec![0.0; 8 * BLOCK], place(first));
            dispatch!(level, simd => Sincs::shared().read(simd, &recording, &mut position, place(step), &mut out));
            let expected = (0..out.len()).map(|frame| (TAU * cycles * (first + step * frame as f64)).sin() as f32);
            assert!(db(difference(&out, &expected.collect::<Vec<_>>())) < -66.0, "{step}");
        }
    }
}

#[test]
fn the_sinc_removes_what_a_fast_step_would_fold_back() {
    let recording = sine(0.24, 1.0, 60_000);
    let (mut out, mut position) = (vec![0.0; 8192], place(1000.0));
    dispatch!(levels()[0], simd => Sincs::shared().read(simd, &recording, &mut position, place(3.0), &mut out));
    assert!(db(worst_alias(&out, 0.72, 0.5)) < -70.0);
}

#[test]
fn a_vector_is_eased_and_flushed_as_each_of_its_numbers_is() {
    let ramp: [f32; CHUNK] = std::array::from_fn(|frame| frame as f32 / 63.0);
    let small: [f32; CHUNK] =
        std::array::from_fn(|frame| if frame == 9 { f32::NAN } else { (-0.1f32).powi(frame as i32) });
    assert_eq!([0.0, 0.25, 0.5, 1.0].map(|ramp| smoothstep(ramp, 2.0)), [0.0, 0.3125, 1.0, 2.0]);
    for level in levels() {
        let (mut eased, mut flushed) = (SILENCE, SILENCE);
        for at in blocks(&WHOLE) {
            dispatch!(level, simd => {
                store(crate::dsp::blocks::smoothstep(load(simd, &ramp, at)), &mut eased, at);
                store(flush_lanes(load(simd, &small, at)), &mut flushed, at);
            });
        }
        assert!(difference(&eased, &ramp.map(|ramp| smoothstep(ramp, 1.0))) < 2e-7);
        assert_eq!(flushed, small.map(flush));
    }
}

#[test]
fn frames_of_lanes_turn_into_a_chunk_for_each_lane() {
    let value = |lane: usize, frame: usize| (100 * lane + frame) as f32;
    for level in levels() {
        let mut chunks = [SILENCE; LANES];
        dispatch!(level, simd => {
            let frames = std::array::from_fn(|frame| F32x16::from_fn(simd, |lane| value(lane, frame)));
            by_lane(simd, &WHOLE, &frames, &mut chunks);
        });
        assert_eq!(chunks, std::array::from_fn(|lane| std::array::from_fn(|frame| value(lane, frame))));
    }
}

/// Each partial fades out between 0.37 and 0.45 of the sample rate.
#[test]
fn a_purified_wave_is_the_sum_of_its_sines() {
    for (step, series) in [(0.011, &partials::SAW), (0.04, &partials::SQUARE), (0.13, &partials::TRIANGLE)] {
        let phases: [f32; CHUNK] = std::array::from_fn(|frame| (frame as f64 * step + 0.5).fract() as f32 - 0.5);
        let expected = phases.map(|phase| {
            let partial = |(k, level): (i32, &f32)| {
                let room = ((0.45 - f64::from(k) * step) / 0.08).clamp(0.0, 1.0);
                smoothstep(room, f64::from(*level) * (TAU * f64::from(k) * f64::from(phase)).sin())
            };
            (1..).zip(series).map(partial).sum::<f64>() as f32
        });
        for level in levels() {
            let mut found = SILENCE;
            for at in blocks(&WHOLE) {
                dispatch!(level, simd => {
                    let [wave, steps] = [9.0, step as f32].map(|value| F32x16::splat(simd, value));
                    store(purified(wave, series, load(simd, &phases, at), steps), &mut found, at);
                });
            }
            assert!(difference(&found, &expected) < 1e-4, "{step}");
        }
    }
}

#[test]
fn shelves_side_by_side_equal_scalar_filters_whose_outputs_are_mixed() {
    let corners = Shelves::corners(48e3);
    let settings = |lane: usize| ([0.2 + 0.05 * lane as f32, 0.7, 1.0 - 0.06 * lane as f32], 0.04 * lane as f32);
    let mut gains = [BandGains::default(); 2];
    for lane in 0..LANES {
        // Through each chunk, a lane goes from its own settings to those of the next.
        for (end, gains) in gains.iter_mut().enumerate() {
            gains.set(lane..lane + 1, &Shelving::new(settings(lane + end).0, settings(lane + end).1));
        }
    }
    let inputs = Vec::from_iter(noise(1.0, 256 * LANES).chunks(256).map(<[f32]>::to_vec));
    for (level, end) in levels().into_iter().flat_map(|level| [(level, 0), (level, 1)]) {
        let mut shelves = Shelves::default();
        let outputs = run(&inputs, Some(3), |span, channels| {
            let mut rows = Vec::from_iter(channels.iter().copied().map(Row));
            dispatch!(level, simd => shelves.process(simd, &span, &mut rows, corners, [&gains[0], &gains[end]]));
            channels
                .iter_mut()
                .zip(rows)
                .for_each(|(out, Row(row))| out[span.clone()].copy_from_slice(&row[span.clone()]));
        });
        for (lane, input) in inputs.iter().enumerate() {
            let (mut filters, mut last) = ([[Svf::default(); 3]; 2], 0.0);
            let expected = input.iter().enumerate().map(|(frame, input)| {
                let between = |value: &dyn Fn([f32; 3], f32) -> f32| {
                    let [from, to] = [lane, lane + end].map(|lane| value(settings(lane).0, settings(lane).1));
                    from + (to - from) * (frame % CHUNK) as f32 / CHUNK as f32
                };
                let mut signal = *input;
                for (stage, filters) in filters.iter_mut().enumerate() {
                    let outputs = filters.iter_mut().zip([Mode::Low, Mode::Band, Mode::High]).enumerate();
                    let weighted = outputs.map(|(output, (filter, mode))| {
                        let weight = between(&|[low, mid, high], _| {
                            let (low, high) = [(low, mid), (1.0, high / mid)][stage];
                            [low, (low * high).sqrt(), high][output]
                        });
                        weight * filter.next(mode, signal, corners[stage], 2f32.sqrt())
                    });
                    signal = weighted.sum();
                }
                last = signal + (last - signal) * between(&|_, pole| pole);
                last
            });
            assert!(difference(&outputs[lane], &Vec::from_iter(expected)) < 1e-5, "lane {lane}");
        }
    }
}
