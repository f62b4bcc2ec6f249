//! All that the agents of a scene share.

use super::{Crowd, Ground, Keyboard, Mail};
use crate::limits::MACROS;
use crate::state::state;

/// What a snippet can see beyond its own copy.
#[derive(Clone)]
pub struct World {
    /// The terrain, with its paint.
    pub ground: Ground,
    /// Where the others are.
    pub crowd: Crowd,
    /// Messages between agents.
    pub mail: Mail,
    /// The host's MIDI input. A key that is down stays so across a start.
    pub keyboard: Keyboard,
    /// The host's macros.
    pub knobs: [f32; MACROS],
}

state!(World {
    ground: nested,
    crowd: nested + no_adopt,
    mail: nested,
    keyboard: value + no_reset + copied,
    knobs: value + no_reset + copied,
});
