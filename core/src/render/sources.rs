//! Where an agent's voices enter the air.
//!
//! As a rule all voices of a copy are summed into the copy's own source. Each further channel of a bank is a source
//! that is linked to that one: the two sides of a stereo voice, and the share of the notes that goes to the reverb,
//! which is at the listener's end.

use std::ops::Range;

use super::voice::{Bank, Context};
use crate::acoustics::Space;
use crate::chunk::{Chunk, SILENCE, Span, add_span};
use crate::limits::EARS;
use crate::plan::{LinkedSources, Plan};
use crate::state::state;

/// The sources of one agent, and the scratch in which their sound is gathered.
#[derive(Clone)]
pub(super) struct AgentSources {
    own: Range<usize>,
    linked: LinkedSources,
    /// For each channel, a chunk of each copy, and whether it has any sound.
    chunks: Box<[Chunk]>,
    sounding: Box<[bool]>,
}

state!(AgentSources { own: shared, linked: fixed, chunks: scratch, sounding: scratch });

impl AgentSources {
    pub fn new(plan: &Plan) -> Self {
        let count = plan.copies.len() * plan.needs.channels();
        let chunks = vec![SILENCE; count].into();
        Self { own: plan.copies.clone(), linked: plan.linked(), chunks, sounding: vec![false; count].into() }
    }

    /// Whether the notes' shares for the reverb travel on sources of their own.
    pub fn has_sends(&self) -> bool {
        self.linked.sent > 0
    }

    /// Renders a span of the banks into the air. Says whether any sounds.
    pub fn emit(&mut self, banks: &mut [Option<Bank>], span: &Span, context: &Context<'_>, space: &mut Space) -> bool {
        let linked = self.linked;
        // A bank that is ringing out after a swap may have other channels than the agent has now. It is heard in mono.
        let fits = |voice: usize, bank: &Bank| {
            let has_sides = if bank.needs().stereo { 2 * voice < linked.dry } else { linked.dry == 0 };
            has_sides && bank.needs().sends == (linked.sent > 0)
        };
        self.sounding.fill(false);
        for (voice, bank) in banks.iter_mut().enumerate() {
            let Some(bank) = bank.as_mut().filter(|bank| !(bank.needs().stereo && fits(voice, bank))) else { continue };
            let count = if fits(voice, bank) { self.chunks.len() } else { bank.copies() };
            bank.render(span.clone(), context, &mut self.chunks[..count], &mut self.sounding[..count]);
        }
        let mut sounds = self.send(0, self.own.start, span, space);
        if linked.dry == 0 {
            return sounds | (self.has_sends() && self.send(1, linked.sent_plane(0), span, space));
        }
        for (voice, bank) in banks.iter_mut().enumerate() {
            let Some(bank) = bank.as_mut().filter(|bank| fits(voice, bank)) else { continue };
            self.sounding.fill(false);
            bank.render(span.clone(), context, &mut self.chunks, &mut self.sounding);
            for side in 0..2 {
                sounds |= self.send(side, linked.dry_plane(2 * voice + side), span, space);
                sounds |= self.has_sends() && self.send(2 + side, linked.sent_plane(2 * voice + side), span, space);
            }
        }
        sounds
    }

    /// Sends a channel of every copy from the sources numbered `first` and up. Says whether any sounds.
    fn send(&self, channel: usize, first: usize, span: &Span, space: &mut Space) -> bool {
        let copies = channel * self.own.len()..(channel + 1) * self.own.len();
        let sounds = self.sounding[copies.clone()].contains(&true);
        if sounds {
            space.emit(first, span.clone(), &self.chunks[copies.clone()], &self.sounding[copies]);
        }
        sounds
    }

    /// Writes what the listener hears of the sound that goes through the reverb. False if that is silence.
    pub fn listen_to_sent(&self, span: &Span, ears: &mut [Chunk], space: &mut Space) -> bool {
        if self.has_sends() {
            space.listen(self.linked.sent_plane(0)..self.linked.end(), span.clone(), ears)
        } else {
            self.add_dry(span, ears, false, space)
        }
    }

    /// Adds what the listener hears of the other sources to ears that may be `audible` already. Says whether they are.
    pub fn add_dry(&self, span: &Span, ears: &mut [Chunk], mut audible: bool, space: &mut Space) -> bool {
        let linked = self.linked.dry_plane(0)..self.linked.sent_plane(0);
        for sources in [self.own.clone(), linked].into_iter().filter(|sources| !sources.is_empty()) {
            if audible {
                let heard = &mut [SILENCE; EARS][..ears.len()];
                if space.listen(sources, span.clone(), heard) {
                    heard.iter().zip(ears.iter_mut()).for_each(|(heard, ear)| add_span(heard, ear, span));
                }
            } else {
                audible = space.listen(sources, span.clone(), ears);
            }
        }
        audible
    }
}
