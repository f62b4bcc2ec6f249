//! The model of one instance, which the editor, OSC and the host's state share.
//!
//! `data/` holds its parts. Each file beside this one adds one group of operations to [`Project`]. The audio thread never
//! touches the project. Locks are taken in the order of [`Project`]'s fields.

mod about;
mod backups;
mod changes;
mod compile;
mod data;
mod drafts;
mod engine;
mod export;
mod faders;
mod files;
mod host;
mod library;
mod load;
mod messages;
mod osc;
mod panics;
mod parts;
mod queue;
mod queued;
mod runs;
mod salvage;
mod samples;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod undo;
mod vstpreset;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use wavefolk_core::engine::Controls;
use wavefolk_core::terrain::{Assets, Job};

pub use about::About;
pub use backups::Backup;
pub(crate) use backups::BackupWriter;
pub use compile::Playing;
pub(crate) use data::DirtyHook;
pub use data::{ConsoleKind, ConsoleLine, Fields, OscSettings, OscStatus, PresetSource, Run, TabChange, View};
pub use export::{ExportOutcome, ExportTask};
pub use library::{Collection, Listing, SaveRequest};
pub use load::{Forecast, ForecastRequest};
pub use queue::Progress;
pub(crate) use salvage::{has_garbled_key, value_after};
pub(crate) use state::damaged_fields;
pub use state::exported;

use crate::audio::EngineLink;
use crate::params::{Control, Params};
use crate::variant::Variant;
use data::{HostInfo, ProjectData};
use panics::{cause, lock};
use queue::Queue;

/// One instance's scene, drafts, history and settings.
pub struct Project {
    queue: Queue<Project>,
    /// `None` until the host activates the plugin.
    link: Mutex<Option<EngineLink>>,
    data: Mutex<ProjectData>,
    /// The audio thread shares them.
    pub(crate) params: Arc<Params>,
    host: HostInfo,
    /// Where instances keep copies of their work, if this one does.
    backup_root: OnceLock<PathBuf>,
    /// Where the user's presets and parts are, if this instance has been told.
    user_folder: OnceLock<PathBuf>,
}

impl Project {
    /// A project with the default scene. Changes wait in its queue until some thread calls [`Project::settle`].
    pub fn new() -> Arc<Self> {
        Self::of(Variant::Instrument)
    }

    /// The same for any of the plugins, with the scene that it opens on.
    pub fn of(variant: Variant) -> Arc<Self> {
        let playing =
            Playing::compile(None, variant.first_scene().text.into(), Assets::default(), &Job::default(), |_, _| false)
                .expect("the default preset compiles");
        let params = Params::new(variant, &Controls { macros: playing.scene.macros, ..Controls::default() });
        for agent in &playing.scene.agents {
            params.hold(Control::Volume(agent.slot), agent.volume);
        }
        let about = About::read(&playing.scene.about);
        params.name_macros(|index| about.macro_name(index));
        let host = HostInfo::default();
        host.tail.store(playing.tail_in(variant), Relaxed);
        let data = Mutex::new(ProjectData::new(playing));
        Arc::new(Self {
            queue: Queue::new(),
            link: Mutex::default(),
            data,
            params: Arc::new(params),
            host,
            backup_root: OnceLock::new(),
            user_folder: OnceLock::new(),
        })
    }

    /// Does `work`, and turns a panic in it into a notice that names the `part` of the program.
    pub fn guard<R>(&self, part: &str, work: impl FnOnce() -> R) -> Option<R> {
        catch_unwind(AssertUnwindSafe(work))
            .map_err(|panic| self.notify(format!("The {part} failed, which is a bug in Wavefolk: {}", cause(&*panic))))
            .ok()
    }

    fn data(&self) -> MutexGuard<'_, ProjectData> {
        lock(&self.data)
    }
}
