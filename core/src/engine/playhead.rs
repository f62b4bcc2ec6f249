//! Where the host is in the song, whichever performance is playing it.

use crate::clock::{Change, Clock, Following, Transport, frame_of};
use crate::units::Beats;

/// A jump of the playhead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jump {
    Start,
    /// To an earlier place, or to a later one.
    Seek {
        back: bool,
    },
    Wrap,
}

pub(super) struct Playhead {
    pub clock: Clock,
    /// The host's transport for this block, without a loop that is not believed.
    pub transport: Transport,
    /// The jump that the performance has yet to follow.
    jump: Option<Jump>,
    /// Whether the host has jumped back since it started.
    has_looped: bool,
}

impl Playhead {
    pub fn new(sample_rate: f64) -> Self {
        Self { clock: Clock::new(sample_rate), transport: Transport::default(), jump: None, has_looped: false }
    }

    /// Takes the transport at the start of a block.
    pub fn follow(&mut self, transport: &Transport, following: Following, offline: bool) {
        // Some hosts keep their loop flag through a straight export, so offline a loop counts once it has been seen.
        self.transport = Transport { cycle: transport.cycle.filter(|_| !offline || self.has_looped), ..*transport };
        let (before, seeks, jumps) = (self.clock.beats(), self.clock.seeks(), self.clock.jumps());
        if self.clock.follow(&self.transport, Following { resumes: false, ..following }) == Change::Started {
            (self.jump, self.has_looped) = (Some(Jump::Start), false);
        } else if self.clock.is_running() && self.clock.seeks() != seeks {
            let back = self.clock.beats() < before;
            (self.jump, self.has_looped) = (Some(Jump::Seek { back }), self.has_looped || back);
        } else if self.clock.is_running() && self.clock.jumps() != jumps {
            self.jump = Some(Jump::Wrap);
        }
    }

    /// The jump that [`Playhead::straight`] is about to give.
    pub fn pending(&self) -> Option<Jump> {
        self.jump
    }

    /// Wraps if the loop ends here. Gives the jump since this was last asked, and how many of the next frames can pass
    /// before the next wrap.
    pub fn straight(&mut self, frames: usize) -> (Option<Jump>, usize) {
        let jumps = self.clock.jumps();
        let frames = self.clock.straight(frames);
        (self.jump.take().or((self.clock.jumps() != jumps).then_some(Jump::Wrap)), frames)
    }

    /// The frames of a count-in that are left before the top of the song.
    pub fn until_top(&self) -> u64 {
        frame_of(self.clock.frames_in(Beats::ZERO - self.clock.beats()))
    }

    /// Its position as a host with no loop would give it.
    pub fn unlooped(&self, playing: bool) -> Transport {
        let (beats, seconds) = (self.clock.position().0, self.clock.position_seconds().0);
        let tempo = Some(self.clock.tempo());
        Transport { playing, tempo, beats: Some(beats), seconds: Some(seconds), cycle: None, ..self.transport }
    }
}
