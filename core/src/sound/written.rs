//! How a sound names the written functions that make and shape it, and what it passes to them.
//!
//! A function is known by a number that depends on its name alone, so a note goes on playing it across a swap.

use crate::limits::{EFFECTS, VOICE_ARGUMENTS};
use crate::random::Random;

/// The numbers of functions start here, past those of the built-in synths.
pub const FIRST_FUNCTION: usize = 1 << 30;
/// The codes of names lie at or under this, where every whole number is still exact in an `f32`.
const FIRST_NAME: f32 = -8_388_608.0;

/// The number of the function with this name. For a synth it is the index in [`Source::Synth`](super::Source::Synth).
pub fn function_number(name: &str) -> usize {
    FIRST_FUNCTION + Random::new(0).fork_text(name).below(FIRST_FUNCTION)
}

/// What stands for the name of an agent or a sample among the arguments of a function.
pub fn name_code(name: &str) -> f32 {
    FIRST_NAME - Random::new(0).fork_text(name).below(-FIRST_NAME as usize) as f32
}

/// Whether an argument may be a [`name_code`].
#[inline]
pub fn is_name_code(argument: f32) -> bool {
    argument <= FIRST_NAME
}

/// One `synth(name, ..)` or `.fx(name, ..)`, with the values of a hit.
#[derive(Clone, Copy, Debug)]
pub struct FunctionCall<'a> {
    /// From [`function_number`].
    pub function: usize,
    /// Those after the name.
    pub arguments: &'a [f32],
}

/// The arguments of a sound's synth, and then each of its effects with theirs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Written {
    /// Whether the synth reads `gate`, and so shapes its own notes. The renderer sets it.
    pub reads_gate: bool,
    effects: [u32; EFFECTS],
    effect_count: u8,
    /// Where the arguments of each effect begin.
    starts: [u8; EFFECTS],
    values: [f32; VOICE_ARGUMENTS],
    value_count: u8,
}

impl Written {
    /// Adds an effect after the others. Past the limit it is left out.
    pub fn push_effect(&mut self, function: usize) {
        let index = usize::from(self.effect_count);
        if index < EFFECTS {
            (self.effects[index], self.starts[index]) = (function as u32, self.value_count);
            self.effect_count += 1;
        }
    }

    /// Adds an argument to the latest effect, or to the synth if there is no effect yet.
    pub fn push_argument(&mut self, value: f64) {
        if let Some(place) = self.values.get_mut(usize::from(self.value_count)) {
            *place = if value.is_nan() { 0.0 } else { (value as f32).clamp(-1e30, 1e30) };
            self.value_count += 1;
        }
    }

    /// Where the arguments of an effect begin, or else the end of them all.
    #[inline]
    fn start_of(&self, effect: usize) -> usize {
        self.starts[..self.effect_count.into()].get(effect).copied().unwrap_or(self.value_count).into()
    }

    /// What follows the name in `synth(name, ..)`.
    #[inline]
    pub fn synth_arguments(&self) -> &[f32] {
        &self.values[..self.start_of(0)]
    }

    /// In the order of the signal.
    #[inline]
    pub fn effects(&self) -> impl ExactSizeIterator<Item = FunctionCall<'_>> + Clone {
        (0..usize::from(self.effect_count)).map(|effect| FunctionCall {
            function: self.effects[effect] as usize,
            arguments: &self.values[self.start_of(effect)..self.start_of(effect + 1)],
        })
    }
}
