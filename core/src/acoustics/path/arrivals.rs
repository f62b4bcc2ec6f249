//! When the sound of a source's earlier places arrives, so that a path needs a tap only for those that it hears now.

use super::tap::{ReceiverView, SourceView, Tap};
use crate::chunk::CHUNK;

/// Sound that stays under this at its source, -80 dB, is not missed.
const QUIET: f32 = 1e-4;

/// Where a segment's sound is.
pub enum Arriving {
    /// It will need a tap in so many frames.
    In(f64),
    Now,
    Passed,
}

/// The frames before its sound for which a segment needs its tap: a fade, and some to spare for a receiver that moves.
fn notice(view: &ReceiverView) -> f64 {
    1.25 * view.medium.fade_frames() + 3.0 * CHUNK as f64
}

pub fn arriving<const EARS: usize>(view: &ReceiverView, origin: &SourceView, segment: u64) -> Arriving {
    let (track, now) = (origin.track, ((view.chunk + 1) * CHUNK as u64) as f64);
    // The frames until the receiver hears what this segment sent as the segment `number` began.
    let until = |number: u64| {
        let age = now - track.segment(number).start;
        Tap::<EARS>::travel(view, origin, track.segment(segment).shift, age) - age
    };
    match until(segment) - notice(view) {
        wait if wait > 0.0 => Arriving::In(wait),
        _ if segment < track.segment_now() && until(segment + 1) <= view.medium.fade_frames() => Arriving::Passed,
        _ => Arriving::Now,
    }
}

/// Whether a tap at this delay would hear nothing for so many times the notice. What is yet to be sent counts as sound.
pub fn is_quiet(view: &ReceiverView, origin: &SourceView, delay: f64, notices: f64) -> bool {
    let first = -(delay as isize) - 2 * CHUNK as isize;
    let end = (notices * notice(view) - delay) as isize;
    let is_quiet = |offset| origin.line.window(offset)[..CHUNK].iter().all(|sample| sample.abs() < QUIET);
    end + CHUNK as isize <= 0 && (first..end).step_by(CHUNK).all(is_quiet)
}
