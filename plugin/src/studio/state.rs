//! The studio as a host's project stores it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use wavefolk_core::engine::When;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::terrain::{Assets, Job};

use super::files::Origin;
use super::network::Network;
use super::session::{Mark, Session};
use super::{Playing, Studio, View};
use crate::desk::SavedDesk;

/// Raise it when an older version would misread a state. A new key with a default needs no new number.
const FORMAT: u64 = 1;
const KEY: &str = "wavefolk";
const EMPTY_SCENE: &str = "format = 1\n";

/// What the plugin framework stores beside the parameters.
pub type Fields = BTreeMap<String, String>;

#[derive(Default, Serialize, Deserialize)]
struct Saved {
    format: u64,
    scene: String,
    #[serde(default)]
    assets: Value,
    /// By `prelude`, `listener`, `terrain` or `agent/NAME`.
    #[serde(default)]
    drafts: BTreeMap<String, String>,
    #[serde(default)]
    file: Option<String>,
    #[serde(default)]
    following: bool,
    #[serde(default)]
    view: View,
    #[serde(default)]
    desk: SavedDesk,
    #[serde(default)]
    osc: Network,
    /// Earlier states that could not be read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unread: Vec<Fields>,
    /// Keys that a later version added.
    #[serde(flatten)]
    later: serde_json::Map<String, Value>,
}

/// What was loaded and not understood. It is never thrown away.
#[derive(Default)]
pub(super) struct Unread {
    /// Saved back in place of the session, until the user does new work.
    whole: Option<Fields>,
    aside: Vec<Fields>,
    later: serde_json::Map<String, Value>,
}

impl Unread {
    pub fn set_aside(&mut self) {
        self.aside.extend(self.whole.take());
    }
}

pub(super) fn pack(assets: &Assets) -> Value {
    serde_json::to_value(assets).unwrap_or_default()
}

pub(super) fn unpack(assets: &Value) -> serde_json::Result<Assets> {
    Option::deserialize(assets).map(Option::unwrap_or_default)
}

fn key(owner: &Owner) -> String {
    match owner {
        Owner::Prelude => "prelude".into(),
        Owner::Listener => "listener".into(),
        Owner::Terrain => "terrain".into(),
        Owner::Agent(name) => format!("agent/{name}"),
    }
}

fn owner(text: &str) -> Owner {
    let fixed = [Owner::Prelude, Owner::Listener, Owner::Terrain].into_iter().find(|owner| key(owner) == text);
    fixed.unwrap_or_else(|| Owner::Agent(text.strip_prefix("agent/").unwrap_or(text).into()))
}

impl Saved {
    fn fields(&self) -> Fields {
        Fields::from([(KEY.into(), serde_json::to_string(self).expect("text and finite numbers make valid JSON"))])
    }

    fn read(fields: &Fields) -> Result<Self, String> {
        let damaged = |error: serde_json::Error| format!("is damaged ({error})");
        let json: Value = serde_json::from_str(fields.get(KEY).ok_or("holds no scene")?).map_err(damaged)?;
        match json["format"].as_u64() {
            Some(1..=FORMAT) => Self::deserialize(json).map_err(damaged),
            Some(format) if format > FORMAT => Err(format!("is from a newer version of Wavefolk (format {format})")),
            _ => Err("is damaged (it has no format number)".into()),
        }
    }

    /// The scene of a state that cannot be read as a whole, if it is still there.
    fn salvage(fields: &Fields) -> Option<Self> {
        let json: Value = serde_json::from_str(fields.get(KEY)?).ok()?;
        let assets = Some(&json["assets"]).filter(|assets| unpack(assets).is_ok()).cloned().unwrap_or_default();
        Some(Self { scene: json["scene"].as_str()?.into(), assets, ..Self::default() })
    }
}

/// The fields of a state that holds just this scene.
pub fn exported(text: &str, assets: &Assets) -> Fields {
    Saved { format: FORMAT, scene: text.into(), assets: pack(assets), ..Saved::default() }.fields()
}

impl Studio {
    pub fn save_state(&self) -> Fields {
        let mut session = self.session();
        if session.mark == Mark::Told {
            session.mark = Mark::Saved;
        }
        if let Some(whole) = &session.unread.whole {
            return whole.clone();
        }
        let playing = session.playing.clone();
        let saved = Saved {
            format: FORMAT,
            drafts: session.drafts.iter().map(|(owner, draft)| (key(owner), draft.clone())).collect(),
            file: session.origin.path.as_ref().map(|path| path.to_string_lossy().into_owned()),
            following: session.origin.following,
            view: session.view.clone(),
            desk: self.desk.save(),
            osc: session.network.clone(),
            unread: session.unread.aside.clone(),
            later: session.unread.later.clone(),
            ..Saved::default()
        };
        drop(session);
        Saved { scene: playing.text.clone(), assets: pack(&playing.assets), ..saved }.fields()
    }

    /// Compiles before it returns, so that a bounce that starts next is whole from its first sample.
    pub fn load_state(&self, fields: &Fields) {
        let _turn = self.queue.seize();
        let attempt = self.guard("compiler", || self.restore(Saved::read(fields)?));
        let Err(reason) = attempt.unwrap_or_else(|| Err("could not be compiled".into())) else { return };

        let salvage = || Saved::salvage(fields).is_some_and(|saved| self.restore(saved).is_ok());
        let salvaged = self.guard("compiler", salvage).unwrap_or_default();
        // The default scene has no business in someone's project.
        if !salvaged && self.session().pristine {
            _ = self.restore(Saved { scene: EMPTY_SCENE.into(), ..Saved::default() });
        }
        let mut session = self.session();
        session.unread = Unread { whole: Some(fields.clone()), ..Unread::default() };
        let sound = if salvaged { " Its scene plays, perhaps not as it should." } else { "" };
        session.journal.notify(format!(
            "The saved state {reason}.{sound} It is saved back unchanged; if you edit, it is kept inside the new state."
        ));
    }

    fn restore(&self, saved: Saved) -> Result<(), String> {
        let old = self.playing();
        // A host's undo loads a whole state to move one fader back, and that must not restart the piece.
        let same = saved.scene == old.text && saved.assets == pack(&old.assets) && !old.lacks_files();
        if same {
            self.adopt(&mut self.session(), saved);
            self.linked(|link| link.start_afresh_on_jump());
            return Ok(());
        }
        let assets = unpack(&saved.assets).map_err(|error| format!("is damaged ({error})"))?;
        let refused = |problems: Vec<Problem>| {
            format!("has a scene that cannot play ({})", problems.first().map(Problem::to_string).unwrap_or_default())
        };
        let new = Playing::compile(None, saved.scene.clone(), assets, &Job::default(), |_, _| true).map_err(refused)?;
        self.commit(new, &[], When::Now, |session, _| {
            session.journal.turn_page();
            self.adopt(session, saved);
        })
        .map_err(refused)?;
        self.linked(|link| link.start_afresh());
        Ok(())
    }

    fn adopt(&self, session: &mut Session, saved: Saved) {
        // Drafts that the host's undo or preset browser sweeps away can be had back.
        if session.mark != Mark::Saved {
            self.remember(session);
        }
        self.desk.restore(&saved.desk);
        session.drafts = saved.drafts.into_iter().map(|(key, draft)| (owner(&key), draft)).collect();
        session.promised.clear();
        session.origin = Origin::new(saved.file.map(PathBuf::from), &saved.scene);
        session.origin.following = saved.following;
        session.view = saved.view.sane();
        session.unread = Unread { whole: None, aside: saved.unread, later: saved.later };
        if session.network.restore(saved.osc) {
            session
                .journal
                .notify("This state was saved with OSC on, but not by you on this computer. OSC is off.".into());
        }
        (session.mark, session.pristine) = (Mark::Saved, false);
        session.loads += 1;
    }
}
