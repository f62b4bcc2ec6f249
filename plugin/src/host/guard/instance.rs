//! What the guards of both formats know of one instance.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};

use atomic_float::AtomicF64;

use super::buses::{BusSet, Buses, MOST_BUSES};
use crate::audio::{HostMarks, host_marks};
use crate::host::{Wavefolk, hand_over};
use crate::project::Project;
use crate::variant::Variant;

/// Both formats' word for a tail with no end, with which a host never suspends the plugin.
const ENDLESS_TAIL: u32 = u32::MAX;

pub struct Instance {
    pub variant: Variant,
    pub project: Arc<Project>,
    /// As the host last announced it.
    pub sample_rate: AtomicF64,
    /// A bit for each output bus that the host has switched off.
    inactive: AtomicU32,
    audio: Mutex<AudioSide>,
}

/// Used only in `process`, and while the host may not call that.
pub struct AudioSide {
    pub buses: Buses,
    pub marks: HostMarks,
}

impl Instance {
    /// `wrap` has the framework make its wrapper of a [`Wavefolk`], which is given this instance's project.
    pub fn new<W>(variant: Variant, wrap: impl FnOnce() -> W) -> (Self, W) {
        let project = Project::of(variant);
        let (marks, reader) = host_marks();
        hand_over(Wavefolk::new(project.clone(), true, reader));
        let audio = Mutex::new(AudioSide { buses: Buses::default(), marks });
        (Self { variant, project, sample_rate: AtomicF64::new(48_000.0), inactive: 0.into(), audio }, wrap())
    }

    /// Never waits. It is `None` only if the host activates the plugin and processes with it at the same time.
    pub fn audio(&self) -> Option<MutexGuard<'_, AudioSide>> {
        self.audio.try_lock().ok()
    }

    /// The main output is bus 0. Every bus is on until the host says otherwise, since some never say anything.
    pub fn switch_output(&self, bus: usize, is_active: bool) {
        let bit = if bus < MOST_BUSES { 1 << bus } else { 0 };
        _ = if is_active { self.inactive.fetch_and(!bit, Relaxed) } else { self.inactive.fetch_or(bit, Relaxed) };
    }

    /// Tells the callback which of the stems' outputs lead anywhere in this block.
    pub fn connect(&self, outputs: &BusSet) {
        self.project.params.set_connected((outputs.whole() & !self.inactive.load(Relaxed)) >> 1);
    }

    /// The frames for which sound can go on after the input has ended.
    pub fn tail(&self) -> u32 {
        let frames = self.project.tail().map(|seconds| (seconds * self.sample_rate.load(Relaxed)).ceil());
        frames.filter(|frames| *frames < f64::from(i32::MAX)).map_or(ENDLESS_TAIL, |frames| frames as u32)
    }
}
