//! The model of one instance, which the editor, OSC and the host's state share.
//!
//! The audio thread has a [`Player`] and never touches the studio. Locks are taken in the order of [`Studio`]'s fields.

mod changes;
mod compile;
mod faders;
mod files;
mod history;
mod journal;
mod link;
mod network;
mod player;
mod queue;
mod session;
mod state;
#[cfg(test)]
pub(crate) mod tests;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use wavefolk_core::engine::Controls;
use wavefolk_core::presets;
use wavefolk_core::terrain::{Assets, Job};

pub use crate::desk::{Binding, Control};
pub use compile::Playing;
pub use journal::{Line, LineKind};
pub use network::{OscSettings, OscStatus};
pub use player::Player;
pub(crate) use player::later;
pub use queue::Progress;
pub use session::View;
pub use state::{Fields, exported};

use crate::desk::Desk;
use link::Link;
use queue::Queue;
use session::Session;

pub struct Studio {
    queue: Queue,
    /// `None` until the host activates the plugin.
    link: Mutex<Option<Link>>,
    session: Mutex<Session>,
    pub(crate) desk: Arc<Desk>,
}

impl Studio {
    /// A studio with the default scene. Changes wait in its queue until some thread calls [`Studio::settle`].
    pub fn new() -> Arc<Self> {
        let playing =
            Playing::compile(None, presets::DEFAULT.text.into(), Assets::default(), &Job::default(), |_, _| false)
                .expect("the default preset compiles");
        let desk = Desk::new(&Controls { macros: playing.scene.macros, ..Controls::default() });
        for agent in &playing.scene.agents {
            desk.hold(Control::Volume(agent.slot), agent.volume);
        }
        let session = Mutex::new(Session::new(playing));
        Arc::new(Self { queue: Queue::default(), link: Mutex::default(), session, desk: Arc::new(desk) })
    }

    /// Does `work`, and turns a panic in it into a notice that names the `part` of the program.
    pub fn guard<R>(&self, part: &str, work: impl FnOnce() -> R) -> Option<R> {
        catch_unwind(AssertUnwindSafe(work))
            .map_err(|panic| self.notify(format!("The {part} failed, which is a bug in Wavefolk: {}", cause(&*panic))))
            .ok()
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        lock(&self.session)
    }
}

/// A caught panic must not cost the user their code, so a poisoned lock still opens.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cause(panic: &(dyn Any + Send)) -> &str {
    let owned = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("no reason given")
}
