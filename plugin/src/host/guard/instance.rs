//! What the guards of both formats know of one instance.

use std::sync::{Arc, Mutex, MutexGuard};

use super::buses::Buses;
use crate::audio::{HostMarks, host_marks};
use crate::host::{Wavefolk, hand_over};
use crate::project::Project;

/// Both formats' word for a tail with no end. Agents sound with no input, so a host must never suspend the plugin.
pub const ENDLESS_TAIL: u32 = u32::MAX;

pub struct Instance {
    pub project: Arc<Project>,
    audio: Mutex<AudioSide>,
}

/// Used only in `process`, and while the host may not call that.
pub struct AudioSide {
    pub buses: Buses,
    pub marks: HostMarks,
}

impl Instance {
    /// `wrap` has the framework make its wrapper of a [`Wavefolk`], which is given this instance's project.
    pub fn new<W>(wrap: impl FnOnce() -> W) -> (Self, W) {
        let project = Project::new();
        let (marks, reader) = host_marks();
        hand_over(Wavefolk::new(project.clone(), true, reader));
        (Self { project, audio: Mutex::new(AudioSide { buses: Buses::default(), marks }) }, wrap())
    }

    /// Never waits. It is `None` only if the host activates the plugin and processes with it at the same time.
    pub fn audio(&self) -> Option<MutexGuard<'_, AudioSide>> {
        self.audio.try_lock().ok()
    }
}
