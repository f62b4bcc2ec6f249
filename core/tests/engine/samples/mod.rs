//! The user's own samples, played.

mod loops;
mod parts;
mod stereo;
mod studio;
mod takes;
mod tempo;
