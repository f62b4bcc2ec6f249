//! Where an agent's voices enter the air.
//!
//! As a rule all voices of a copy are summed into the copy's own source. Each further channel of a bank is a source
//! that is linked to that one: the two sides of a stereo voice, and the share of the notes that goes to the reverb,
//! which is at the listener's end.

use std::ops::Range;

use super::taps::{Recording, Taps};
use super::voice::{Bank, Context, Sampling};
use crate::acoustics::Space;
use crate::chunk::{Chunk, SILENCE, Span, add_span};
use crate::limits::{BUS_CHANNELS, VOICES};
use crate::plan::{LinkedSources, Plan};
use crate::sound::Param;
use crate::state::state;

/// The sources of one agent, and the scratch in which their sound is gathered.
#[derive(Clone)]
pub(super) struct AgentSources {
    own: Range<usize>,
    linked: LinkedSources,
    /// For each channel, a chunk of each copy, and whether it has any sound.
    chunks: Box<[Chunk]>,
    sounding: Box<[bool]>,
    /// For each copy, what each voice records, and the scratch in which such a voice is rendered apart from the
    /// others. All are empty if the code has no `.record`.
    recordings: Box<[[Option<Recording>; VOICES]]>,
    apart: Box<[Chunk]>,
    apart_sounding: Box<[bool]>,
    /// All that it has sent in this chunk, in mono, if a written function reads that.
    output: Box<[Chunk]>,
}

state!(AgentSources {
    own: shared,
    linked: fixed,
    chunks: scratch,
    sounding: scratch,
    recordings: buffer,
    apart: scratch,
    apart_sounding: scratch,
    output: buffer(SILENCE),
});

impl AgentSources {
    pub fn new(plan: &Plan) -> Self {
        let count = plan.copies.len() * plan.needs.channels();
        let chunks = vec![SILENCE; count].into();
        let records = usize::from(plan.needs.params.contains(Param::Take));
        Self {
            own: plan.copies.clone(),
            linked: plan.linked(),
            chunks,
            sounding: vec![false; count].into(),
            recordings: vec![[None; VOICES]; records * plan.copies.len()].into(),
            apart: vec![SILENCE; records * count].into(),
            apart_sounding: vec![false; records * count].into(),
            output: vec![SILENCE; plan.output_is_read.into()].into(),
        }
    }

    /// At the end of a chunk: its sound in that, or silence if no function reads it.
    pub fn take_output(&mut self) -> Chunk {
        self.output.first_mut().map_or(SILENCE, |output| std::mem::replace(output, SILENCE))
    }

    /// Says what a voice of a copy records from now on.
    #[inline]
    pub fn record(&mut self, voice: usize, copy: usize, recording: impl FnOnce() -> Option<Recording>) {
        if let Some(recordings) = self.recordings.get_mut(copy) {
            recordings[voice] = recording();
        }
    }

    /// What the first copy is recording.
    pub fn recordings(&self) -> impl Iterator<Item = Recording> {
        self.recordings.iter().take(1).flatten().flatten().copied()
    }

    /// Turns the left and the right channel of a voice round the listener, if it has them.
    #[inline]
    pub fn turn(&self, voice: usize, copy: usize, frame: u64, space: &mut Space, angles: impl FnOnce() -> [f32; 2]) {
        if 2 * voice >= self.linked.dry {
            return;
        }
        for (plane, angle) in (2 * voice..).zip(angles()) {
            space.turn(self.linked.dry_plane(plane) + copy, frame, angle);
            if self.has_sends() {
                space.turn(self.linked.sent_plane(plane) + copy, frame, angle);
            }
        }
    }

    /// Whether the notes' shares for the reverb travel on sources of their own.
    pub fn has_sends(&self) -> bool {
        self.linked.sent > 0
    }

    /// Renders a span of the banks into the air. Says whether any sounds.
    pub fn emit(
        &mut self,
        banks: &mut [Option<Bank>],
        span: &Span,
        context: &Context<'_>,
        space: &mut Space,
        taps: &mut Taps,
    ) -> bool {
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
            self.render(bank, voice, count, span, context, taps);
        }
        let mut sounds = self.send(0, self.own.start, span, space);
        if linked.dry == 0 {
            return sounds | (self.has_sends() && self.send(1, linked.sent_plane(0), span, space));
        }
        for (voice, bank) in banks.iter_mut().enumerate() {
            let Some(bank) = bank.as_mut().filter(|bank| fits(voice, bank)) else { continue };
            self.sounding.fill(false);
            self.render(bank, voice, self.chunks.len(), span, context, taps);
            for side in 0..2 {
                sounds |= self.send(side, linked.dry_plane(2 * voice + side), span, space);
                sounds |= self.has_sends() && self.send(2 + side, linked.sent_plane(2 * voice + side), span, space);
            }
        }
        sounds
    }

    /// Adds a voice to the first `count` chunks, and to the takes that it records into.
    #[inline]
    fn render(
        &mut self,
        bank: &mut Bank,
        voice: usize,
        count: usize,
        span: &Span,
        context: &Context<'_>,
        taps: &mut Taps,
    ) {
        let context = Context { sampling: Sampling { voice, ..context.sampling }, ..*context };
        if self.recordings.iter().all(|recordings| recordings[voice].is_none()) {
            return bank.render(span.clone(), &context, &mut self.chunks[..count], &mut self.sounding[..count]);
        }
        self.apart_sounding.fill(false);
        bank.render(span.clone(), &context, &mut self.apart[..count], &mut self.apart_sounding[..count]);
        let sounding = |index: &usize| self.apart_sounding[*index];
        for (copy, recordings) in self.recordings.iter().enumerate() {
            let channels = (copy..count).step_by(self.own.len()).filter(sounding).map(|index| &self.apart[index]);
            if let Some(recording) = recordings[voice] {
                taps.add(recording, span, channels);
            }
        }
        for index in (0..count).filter(sounding) {
            if !std::mem::replace(&mut self.sounding[index], true) {
                self.chunks[index][span.clone()].fill(0.0);
            }
            add_span(&self.apart[index], &mut self.chunks[index], span);
        }
    }

    /// Sends a channel of every copy from the sources numbered `first` and up. Says whether any sounds.
    fn send(&mut self, channel: usize, first: usize, span: &Span, space: &mut Space) -> bool {
        let copies = channel * self.own.len()..(channel + 1) * self.own.len();
        let sounds = self.sounding[copies.clone()].contains(&true);
        if sounds {
            for output in &mut self.output {
                let sounding = copies.clone().filter(|index| self.sounding[*index]);
                sounding.for_each(|index| add_span(&self.chunks[index], output, span));
            }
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
                let heard = &mut [SILENCE; BUS_CHANNELS][..ears.len()];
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
