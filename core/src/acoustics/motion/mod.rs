//! Turns the positions that ticks give into smooth motion, for sources and for the listener.

mod course;
pub mod facing;
mod history;
pub mod listener;
pub mod pose;
pub mod short_track;
pub mod smoothing;
pub mod spline;
pub mod steering;
pub mod track;
pub mod turn;
pub mod vantage;
pub mod waypoint;
