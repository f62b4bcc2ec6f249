//! Echoes and reverberation.
//!
//! An echo is the sound of an **image**: the source, mirrored in the walls that the sound has met (Allen and Berkley,
//! 1979). Each image has an ordinary path to each receiver, which reads the source's own delay line. So it has its own
//! solved delay, Doppler and air, and crossfades and sleeps as a direct path does.
//!
//! | File | Job |
//! |---|---|
//! | `shoebox` | The images in the box round the world |
//! | `reflectors` | Finds the painted and moving walls that give a source an echo |
//! | `walls` | All of those during one chunk, with their losses |
//! | `bundle`, `echoes` | The paths from one line, and from one source to one receiver |
//! | `listener`, `heard` | Those of all sources, to the listener and to an agent |
//! | `tail` | What follows the traced echoes, from the room's size and absorption |

mod bundle;
mod echoes;
pub mod heard;
pub mod listener;
mod reflectors;
mod shoebox;
pub mod tail;
pub mod walls;
