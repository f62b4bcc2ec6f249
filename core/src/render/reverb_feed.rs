//! How an agent's reverb is fed and heard in each layout. It comes from all round.

use crate::chunk::{Chunk, SILENCE, Span};
use crate::dsp::Reverb;
use crate::limits::EARS;
use crate::scene::Layout;

/// Adds the reverb's tail to a span of an agent's bus.
pub fn reverberate(reverb: &mut Reverb, layout: Layout, span: &Span, bus: &mut [Chunk], amount: f32, seconds: f32) {
    let is_ambisonic = layout.order().is_some();
    if !is_ambisonic && layout != Layout::Binaural {
        return reverb.process(span.clone(), &mut bus[..layout.ears()], amount, seconds);
    }
    // The first channel of an ambisonic bed holds all its sound. The others would only say where that comes from.
    let whole = bus[layout.bed().start];
    let fed = |ear: &Chunk, at: usize| if is_ambisonic { whole[at] } else { ear[at] + 0.5f32.sqrt() * whole[at] };
    let channels = &mut [SILENCE; EARS][..layout.ears()];
    for (channel, ear) in channels.iter_mut().zip(&*bus) {
        span.clone().for_each(|at| channel[at] = fed(ear, at));
    }
    reverb.process(span.clone(), channels, amount, seconds);
    for (number, (channel, ear)) in channels.iter().zip(bus).enumerate() {
        let gain = if is_ambisonic { layout.diffuse_gain(number) } else { 1.0 };
        span.clone().for_each(|at| ear[at] += gain * (channel[at] - fed(ear, at)));
    }
}
