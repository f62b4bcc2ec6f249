//! Brings all bodies up to the moment of a tick, through their collisions, in a scene that has solid ones.

use super::world::Solids;
use super::{CopyState, Sim};
use crate::clock::{Clock, Moment};

/// The least seconds between two steps, for each body. It keeps the cost linear when a crowd does not tick together.
const SPACING: f64 = 4e-6;
/// Edges and walls act between steps, so a fast body's step is split. The parts times the bodies stay within this.
const MOST_PARTS: usize = 64;

impl Sim {
    /// Before a tick. Those that follow at the same moment find it done.
    pub(super) fn collide(&mut self, moment: &Moment, clock: &Clock) {
        let (bodies, frame) = (self.listener(), clock.sample_rate().recip());
        let Some(Solids { collisions, time }) = self.solids.as_deref_mut() else { return };
        let (now, least) = (moment.time.0 * frame, (bodies as f64 * SPACING).max(frame));
        // Less than nothing after a start, and more than a tick after a pause.
        let length = (now - *time).min(moment.dt.0 + least);
        if length.abs() < least {
            return;
        }
        *time = now;
        let (copies, ground) = (&mut self.tick.copies[..bodies], &self.tick.world.ground);
        let takes_part = |state: &CopyState| state.is_alive() && state.age.is_some();
        let (mut fastest, mut smallest) = (0.0f64, f64::INFINITY);
        for CopyState { body, .. } in copies.iter().map(|copy| &copy.state).filter(|state| takes_part(state)) {
            fastest = fastest.max(body.motion().dot(body.motion()));
            smallest = if body.build.radius > 0.0 { smallest.min(body.build.radius) } else { smallest };
        }
        if length < 0.0 || smallest.is_infinite() {
            return;
        }
        let parts = ((fastest.sqrt() * length / smallest).ceil() as usize).min(MOST_PARTS / bodies).max(1);
        let length = length / parts as f64;
        for left in (0..parts).rev() {
            for (id, state) in copies.iter_mut().map(|copy| &mut copy.state).enumerate() {
                if takes_part(state) {
                    let step = [now - length * left as f64, length];
                    let is_pinned = self.score.plans()[usize::from(self.owners[id])].motion.pinned;
                    collisions.enter(id, &mut state.body, &mut state.flight, step, clock.tempo(), is_pinned);
                } else {
                    collisions.omit(id);
                }
            }
            collisions.step(length);
            for (id, copy) in copies.iter_mut().enumerate().filter(|(_, copy)| takes_part(&copy.state)) {
                collisions.leave(id, &mut copy.state.body, ground);
            }
        }
    }
}
