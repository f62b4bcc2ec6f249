//! The voices of one patch.

use super::lines::{Line, TINY, flushed};
use super::program::{Patch, WordKind};
use super::registers::{Extent, Registers};
use super::run::{Batch, Inputs, Outside};
use super::{maths, sites};
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{F32x16, LANES, Row, WHOLE, blocks, inside, load, store_inside};
use crate::dsp::prefetch;
use crate::dsp::shaper::Shaper;
use crate::dsp::sinc::Sincs;
use crate::random::Random;
use crate::state::state;
use fearless_simd::{Level, dispatch, prelude::*};
use std::sync::Arc;

/// A voice that passes this level (+40 dB) has blown up.
pub const LOUDEST: f32 = 100.0;

#[derive(Clone, Copy, Default)]
struct Slot {
    seed: u64,
    has_blown: bool,
}

/// A patch, and the state of so many voices. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Machine {
    patch: Arc<Patch>,
    sample_rate: f64,
    level: Level,
    slots: Box<[Slot]>,
    /// The patch's words for each slot in turn.
    words: Box<[u64]>,
    lines: Box<[Line]>,
    /// The patch's shapers for each slot in turn.
    shapers: Box<[Shaper]>,
    registers: Registers,
    rows: Box<[Row]>,
}

state!(Machine {
    patch: shared,
    sample_rate: fixed,
    level: fixed,
    slots: buffer + no_adopt,
    words: buffer + no_adopt,
    lines: nested + no_adopt,
    shapers: nested + no_adopt,
    registers: nested + no_adopt,
    rows: scratch,
}, after_adopt: Self::take_over);

impl Machine {
    /// With all state at zero.
    pub fn new(patch: &Arc<Patch>, slots: usize, sample_rate: f64) -> Self {
        if !patch.samples.is_empty() {
            Sincs::shared();
        }
        let width = Extent::width_for(slots);
        let (level, mut registers) = (crate::dsp::vector_level(), Registers::new(patch, width, sample_rate));
        dispatch!(level, simd => maths::set_up(simd, patch, &mut registers));
        Self {
            patch: patch.clone(),
            sample_rate,
            level,
            slots: vec![Slot::default(); slots].into(),
            words: vec![0; slots * patch.words.len()].into(),
            lines: patch.lines.iter().map(|longest| Line::new(longest * sample_rate, slots)).collect(),
            shapers: (0..slots * patch.shapers).map(|_| Shaper::default()).collect(),
            registers,
            rows: vec![Row::SILENT; width].into(),
        }
    }

    /// The memory that `new` would take.
    pub fn bytes(patch: &Patch, slots: usize, sample_rate: f64) -> usize {
        let width = Extent::width_for(slots);
        let lines = patch
            .lines
            .iter()
            .map(|longest| Line::bytes(longest * sample_rate, slots).saturating_add(size_of::<Line>()));
        let fixed = Registers::bytes(patch, width) + width * size_of::<Row>();
        let slot = size_of::<Slot>() + patch.words.len() * size_of::<u64>() + patch.shapers * size_of::<Shaper>();
        lines.fold(fixed + slots * slot, usize::saturating_add)
    }

    /// The same with other vectors than the processor's best.
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// What it runs.
    pub fn patch(&self) -> &Arc<Patch> {
        &self.patch
    }

    /// How many voices it has room for.
    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// Gives a slot a new voice, whose noise comes from `seed`. If it is to `scatter`, so do the phases of its waves.
    pub fn start(&mut self, slot: usize, seed: u64, scatter: bool) {
        self.slots[slot] = Slot { seed, has_blown: false };
        let (mut random, count) = (Random::new(seed), self.patch.words.len());
        for (value, word) in self.words[slot * count..][..count].iter_mut().zip(&self.patch.words) {
            let is_random = word.kind == WordKind::Seed || scatter && word.kind == WordKind::Phase;
            *value = if is_random { random.bits() >> 32 } else { 0 };
        }
        self.lines.iter_mut().for_each(|line| line.clear(slot));
        self.shapers[slot * self.patch.shapers..][..self.patch.shapers].fill_with(Shaper::default);
    }

    /// Whether a voice has passed [`LOUDEST`] or made NaN, or its `state` has become infinite. It is then silent until
    /// its slot is started again.
    pub fn has_blown(&self, slot: usize) -> bool {
        self.slots[slot].has_blown
    }

    /// Whether any `adsr` of a voice has not come to rest at 0.
    pub fn is_enveloped(&self, slot: usize) -> bool {
        let values = &self.words[slot * self.patch.words.len()..];
        let mut levels = self.patch.words.iter().zip(values).filter(|(word, _)| word.kind == WordKind::Level);
        levels.any(|(_, level)| f32::from_bits(*level as u32) != 0.0)
    }

    /// Copies voices from a machine whose function may differ, for each pair of a slot here and one there. Each call site
    /// that is still there keeps its state, and the others start afresh. The old machine can play on.
    pub fn go_on_from(&mut self, old: &Self, pairs: impl IntoIterator<Item = (usize, usize)>) {
        let sources = sites::pair(&self.patch.sites, &old.patch.sites);
        for (slot, old_slot) in pairs {
            let Slot { seed, has_blown } = old.slots[old_slot];
            self.start(slot, seed, false);
            // An edit may have mended it.
            if has_blown {
                continue;
            }
            let words = &mut self.words[slot * self.patch.words.len()..];
            let old_words = &old.words[old_slot * old.patch.words.len()..];
            for (site, source) in self.patch.sites.iter().zip(sources) {
                let Some(was) = source.map(|source| &old.patch.sites[usize::from(source)]) else { continue };
                words[site.words.clone()]
                    .iter_mut()
                    .zip(&old_words[was.words.clone()])
                    .for_each(|(new, old)| *new = *old);
                if let Some((line, old_line)) = site.line.zip(was.line) {
                    self.lines[line].copy_from(slot, &old.lines[old_line], old_slot);
                }
                if let Some((shaper, old_shaper)) = site.shaper.zip(was.shaper) {
                    self.shapers[slot * self.patch.shapers + shaper] =
                        old.shapers[old_slot * old.patch.shapers + old_shaper];
                }
            }
        }
    }

    fn take_over(&mut self, old: &mut Self) {
        if self.patch == old.patch && (self.slots(), self.sample_rate) == (old.slots(), old.sample_rate) {
            std::mem::swap(&mut self.slots, &mut old.slots);
            std::mem::swap(&mut self.words, &mut old.words);
            std::mem::swap(&mut self.lines, &mut old.lines);
            std::mem::swap(&mut self.shapers, &mut old.shapers);
        } else {
            self.go_on_from(old, (0..self.slots().min(old.slots())).map(|slot| (slot, slot)));
        }
    }

    /// Writes a span of each of these slots, which all differ, to its row of `out`, and keeps the rest of the row.
    pub fn run(&mut self, span: &Span, slots: &[usize], inputs: &mut Inputs, outside: &Outside, out: &mut [Row]) {
        if span.is_empty() {
            return;
        }
        // With many voices, their state has left the cache since the last chunk.
        for slot in slots {
            let words = &self.words[slot * self.patch.words.len()..][..self.patch.words.len()];
            words.iter().step_by(8).chain(words.last()).for_each(|word| prefetch(word));
            prefetch(&self.slots[*slot]);
        }
        for (index, (slots, out)) in slots.chunks(LANES).zip(out.chunks_mut(LANES)).enumerate() {
            let extent = Extent { frames: span.clone(), width: Extent::width_for(slots.len()), voices: slots.len() };
            dispatch!(self.level, simd => {
                self.gather(slots, &extent);
                let Self { patch, registers, lines, shapers, rows, .. } = self;
                let first = index * LANES;
                let mut batch = Batch { patch, registers, lines, shapers, rows, slots, first, inputs, outside };
                batch.steps(simd, &patch.steps, &extent);
                registers.give_rows(simd, patch.output, rows, &extent);
                // With a constant in the common case, the loops unroll.
                if *span == WHOLE {
                    self.deliver(simd, &WHOLE, slots, out);
                } else {
                    self.deliver(simd, span, slots, out);
                }
                self.scatter(slots, span.end == CHUNK);
            });
        }
    }

    /// Moves the voices' state into the registers.
    #[inline(always)]
    fn gather(&mut self, slots: &[usize], extent: &Extent) {
        let count = self.patch.words.len();
        if let [slot] = slots {
            for (value, word) in self.words[slot * count..].iter().zip(&self.patch.words) {
                let first = usize::from(word.register);
                if word.kind == WordKind::Double {
                    self.registers.doubles()[8 * first..][..LANES].fill(f64::from_bits(*value));
                } else {
                    self.registers.lines[first].0.fill(f32::from_bits(*value as u32));
                }
            }
            return;
        }
        let starts: [usize; LANES] = std::array::from_fn(|lane| slots[extent.voice_at(lane)] * count);
        for (index, word) in self.patch.words.iter().enumerate() {
            let (first, values) = (usize::from(word.register), starts.iter().map(|start| self.words[start + index]));
            if word.kind == WordKind::Double {
                let lanes = self.registers.doubles()[8 * first..].iter_mut();
                lanes.zip(values).for_each(|(lane, value)| *lane = f64::from_bits(value));
            } else {
                let lanes = self.registers.lines[first].0.iter_mut();
                lanes.zip(values).for_each(|(lane, value)| *lane = f32::from_bits(value as u32));
            }
        }
    }

    /// Moves it back. State is flushed and checked only between chunks, so that the spans do not matter.
    #[inline(always)]
    fn scatter(&mut self, slots: &[usize], ends_chunk: bool) {
        let count = self.patch.words.len();
        for (index, word) in self.patch.words.iter().enumerate() {
            let first = usize::from(word.register);
            if word.kind == WordKind::Double {
                for (slot, value) in slots.iter().zip(&self.registers.doubles()[8 * first..]) {
                    let is_over = ends_chunk && value.abs() < TINY.into();
                    self.words[slot * count + index] = if is_over { 0 } else { value.to_bits() };
                    self.slots[*slot].has_blown |= ends_chunk && !value.is_finite();
                }
                continue;
            }
            let mut values = self.registers.lines[first].0;
            if ends_chunk && word.kind == WordKind::Single {
                values = values.map(flushed);
            }
            for (slot, value) in slots.iter().zip(values) {
                self.words[slot * count + index] = value.to_bits().into();
            }
        }
    }

    /// Copies the rows out, with silence from the frame on which a voice blows up.
    #[inline(always)]
    fn deliver<S: Simd>(&mut self, simd: S, span: &Span, slots: &[usize], out: &mut [Row]) {
        for ((slot, Row(row)), Row(out)) in slots.iter().zip(&*self.rows).zip(out) {
            let mut is_wild = fearless_simd::mask32x16::splat(simd, false);
            for at in blocks(span) {
                let block = load(simd, row, at);
                is_wild |= inside(simd, span, at) & !block.abs().simd_le(LOUDEST);
                store_inside(simd, block.abs().simd_lt(TINY).select(F32x16::splat(simd, 0.0), block), span, out, at);
            }
            let has_blown = &mut self.slots[*slot].has_blown;
            if *has_blown || is_wild.any_true() {
                let sound =
                    out[span.clone()].iter().take_while(|sample| !*has_blown && sample.abs() <= LOUDEST).count();
                out[span.start + sound..span.end].fill(0.0);
                *has_blown = true;
            }
        }
    }
}
