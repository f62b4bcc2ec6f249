//! Changes a sample's length and keeps its pitch, by splicing it.
//!
//! The playhead moves at the speed that the pitch calls for, and a goal at the speed that the tempo calls for. When
//! they drift apart, the playhead crossfades to the place near the goal where the wave is most like what it was about
//! to play (WSOLA: Verhelst and Roelands, 1993). Transients are fixed points. The playhead is sent to reach each one
//! on the very frame that the goal does, and no splice crosses one, so an attack is played once, whole and in time.

use super::region::{Region, transients_in};
use super::tape::Tape;
use crate::chunk::CHUNK;
use crate::dsp::sinc::{FRAME, Place, place};

/// Milliseconds by which the playhead may drift from the goal.
const DRIFT: f64 = 18.0;
/// Milliseconds that are searched for a splice, which is a period of 42 Hz, and those that are compared.
const SEARCHED: f64 = 24.0;
const COMPARED: f64 = 16.0;
/// Milliseconds of crossfade in a splice, and in the one before a transient.
const CROSSFADE: f64 = 12.0;
const LEAD_IN: f64 = 1.5;
/// Milliseconds after a transient that are never repeated.
const ATTACK: f64 = 15.0;
/// The search is laid out for at most this many frames in a millisecond.
const MOST_FRAMES_PER_MS: f64 = 96.0;
const MOST_COMPARED: usize = (COMPARED * MOST_FRAMES_PER_MS) as usize;
const MOST_SEARCHED: usize = ((SEARCHED + COMPARED) * MOST_FRAMES_PER_MS) as usize + 4;
/// The rough search has this many points in a millisecond.
const ROUGH_PER_MS: f64 = 12.0;

/// Where the playhead and the goal are, and how far each moves in a frame. Both move the same way.
pub struct Motion {
    pub playhead: Place,
    pub step: Place,
    pub goal: Place,
    pub pace: Place,
    pub is_crossfading: bool,
    pub sample_rate: f32,
}

pub struct Splice {
    pub to: Place,
    pub frames: i64,
}

/// What lies on either side of the goal, in frames along the way that it moves.
struct Bounds {
    behind: f64,
    ahead: f64,
    is_transient_ahead: bool,
}

/// Decides once a chunk whether to splice.
pub fn splice(tape: &Tape, region: &Region, motion: &Motion) -> Option<Splice> {
    let direction = if motion.pace < 0 { -1.0 } else { 1.0 };
    let along = |position: Place| direction * position as f64 / FRAME as f64;
    let (playhead, goal) = (along(motion.playhead), along(motion.goal));
    let (step, pace) = (along(motion.step).max(1e-3), along(motion.pace).max(1e-9));
    let Bounds { behind, ahead, is_transient_ahead } = bounds(tape, region, motion.goal >> 32, direction);
    let source_ms = f64::from(tape.sample.sample_rate) / 1000.0;
    let output_ms = f64::from(motion.sample_rate) / 1000.0;
    let chunk = CHUNK as f64;

    // In frames of output.
    let until_ahead = (ahead - goal) / pace;
    let until_lead_in = until_ahead - if is_transient_ahead { LEAD_IN * output_ms + chunk } else { 0.0 };
    if until_lead_in <= 0.0 {
        let on_course = ahead - step * until_ahead;
        let frames = (until_ahead as i64).max(1);
        return ((on_course - playhead).abs() > step).then(|| Splice { to: place(direction * on_course), frames });
    }
    if motion.is_crossfading {
        return None;
    }

    let earliest = behind + (ATTACK * source_ms).min((ahead - behind) / 3.0);
    let crossfade = (CROSSFADE * output_ms).min((ahead - earliest) / step / 4.0);
    // The playhead must leave in time to fade out before what is ahead, unless it would not get there too soon.
    let margin = step * (crossfade + LEAD_IN * output_ms + 2.0 * chunk);
    let is_too_near = ahead - playhead < margin.min(step * (until_ahead - 1.0));
    let drift = playhead - goal;
    let has_drifted = drift.abs() > DRIFT * source_ms && playhead > earliest && until_lead_in > crossfade + chunk;
    if !is_too_near && !has_drifted {
        return None;
    }
    // It lands a little on the other side of the goal, so that the next splice is far off.
    let searched = SEARCHED * source_ms.min(MOST_FRAMES_PER_MS);
    let centre = goal - drift.signum() * searched / 6.0;
    let last = (centre + searched / 2.0).max(earliest + searched).min(ahead - margin - step * crossfade).max(earliest);
    let first = (last - searched).max(earliest);
    let offsets = match direction > 0.0 {
        true => first - playhead..last - playhead,
        false => playhead - last..playhead - first,
    };
    let offset = most_alike(tape, motion.playhead >> 32, offsets.start as i64, offsets.end as i64, direction);
    Some(Splice {
        to: motion.playhead + place(offset),
        frames: crossfade.min(until_lead_in - chunk).max(chunk / 2.0) as i64,
    })
}

fn bounds(tape: &Tape, region: &Region, goal: i64, direction: f64) -> Bounds {
    let endless = Bounds { behind: -1e15, ahead: 1e15, is_transient_ahead: false };
    // Backwards, an attack is the end of a swell, and needs no care.
    if direction < 0.0 {
        let ends = Bounds { behind: -region.end as f64, ahead: -region.start as f64, is_transient_ahead: false };
        return if region.repeat.is_some() { endless } else { ends };
    }
    let frame = region.repeat.map_or(goal, |repeat| repeat.wrap(goal));
    let laps = goal - frame;
    let (start, end) = match region.repeat {
        Some(repeat) => (if laps == 0 { region.start.min(repeat.start) } else { repeat.start }, repeat.end),
        None => (region.start, region.end),
    };
    let transients = transients_in(tape.sample, start as usize + 1..end as usize);
    let (passed, coming) = transients.split_at(transients.partition_point(|transient| *transient as i64 <= frame));
    let (mut behind, mut ahead) = (passed.last().map(|at| *at as i64), coming.first().map(|at| *at as i64));
    if let Some(repeat) = region.repeat {
        // The seam counts as a transient if the loop starts with an attack.
        let inside = transients_in(tape.sample, repeat.start as usize + 1..end as usize);
        let first = repeat.has_attack.then_some(repeat.start).or(inside.first().map(|at| *at as i64));
        let last = (repeat.has_attack || laps == 0).then_some(start);
        ahead = ahead.or(first.map(|first| first + repeat.frames()));
        behind = behind.or(last).or(inside.last().map(|at| *at as i64 - repeat.frames()));
    }
    let is_transient_ahead = ahead.is_some();
    let (behind, ahead) =
        if region.repeat.is_none() { (behind.or(Some(start)), ahead.or(Some(end))) } else { (behind, ahead) };
    Bounds {
        behind: behind.map_or(endless.behind, |frame| (frame + laps) as f64),
        ahead: ahead.map_or(endless.ahead, |frame| (frame + laps) as f64),
        is_transient_ahead,
    }
}

/// The offset from `first` to `last` at which the tape goes on most like it does from `playhead`, to a fraction of a
/// frame. It searches a thinned copy first, and then every frame near the best of that.
#[inline(never)]
fn most_alike(tape: &Tape, playhead: i64, first: i64, last: i64, direction: f64) -> f64 {
    let frames_per_ms = (f64::from(tape.sample.sample_rate) / 1000.0).min(MOST_FRAMES_PER_MS);
    let compared = (COMPARED * frames_per_ms) as usize;
    let offsets = ((last - first).max(0) as usize).min(MOST_SEARCHED - compared);
    let from = if direction < 0.0 { playhead - compared as i64 } else { playhead };
    let (mut own, mut others) = ([0.0; MOST_COMPARED], [0.0; MOST_SEARCHED]);
    let (own, others) = (&mut own[..compared], &mut others[..compared + offsets]);
    tape.gather(&tape.sample.frames, from, own);
    tape.gather(&tape.sample.frames, from + first, others);

    let thinning = (frames_per_ms / ROUGH_PER_MS).ceil() as usize;
    let (mut thin_own, mut thin_others) = ([0.0; (COMPARED * ROUGH_PER_MS) as usize], [0.0; 512]);
    let (thin_own, thin_others) = (thin(own, thinning, &mut thin_own), thin(others, thinning, &mut thin_others));
    let rough = best(thin_own, thin_others, 0, usize::MAX).0 * thinning;
    let (fine, peak) = best(own, others, rough.saturating_sub(thinning), rough + thinning);

    // The top of the parabola through the best offset and its neighbours.
    let beside = |offset: Option<usize>| Some(likeness(own, others.get(offset?..offset? + compared)?));
    let fraction = match beside(fine.checked_sub(1)).zip(beside(Some(fine + 1))) {
        Some((before, after)) if before + after < 2.0 * peak => 0.5 * (after - before) / (2.0 * peak - before - after),
        _ => 0.0,
    };
    (first + fine as i64) as f64 + f64::from(fraction.clamp(-1.0, 1.0))
}

fn thin<'a>(frames: &[f32], thinning: usize, out: &'a mut [f32]) -> &'a [f32] {
    let count = (frames.len() / thinning).min(out.len());
    out.iter_mut().zip(frames.chunks_exact(thinning)).for_each(|(out, frames)| *out = frames.iter().sum());
    &out[..count]
}

/// The offset into `others`, from `first` to `last`, that is most like `own`, and how alike it is.
fn best(own: &[f32], others: &[f32], first: usize, last: usize) -> (usize, f32) {
    let windows = others.windows(own.len().max(1)).enumerate().take(last.saturating_add(1)).skip(first);
    let scores = windows.map(|(offset, window)| (offset, likeness(own, window)));
    scores.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((first, 0.0))
}

/// Their correlation, over the level of `other`, so that a louder place has no advantage.
#[inline]
fn likeness(own: &[f32], other: &[f32]) -> f32 {
    // Separate sums in a fixed order: the compiler vectorises them, and every processor gives the same result.
    let (mut products, mut squares) = ([0.0f32; 16], [0.0f32; 16]);
    for (own, other) in own.as_chunks::<16>().0.iter().zip(other.as_chunks::<16>().0) {
        for lane in 0..16 {
            products[lane] += own[lane] * other[lane];
            squares[lane] += other[lane] * other[lane];
        }
    }
    products.iter().sum::<f32>() / (squares.iter().sum::<f32>() + 1e-12).sqrt()
}
