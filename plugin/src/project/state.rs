//! The project as a host's project stores it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use wavefolk_core::engine::When;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::terrain::{Assets, Job};

use super::data::{Dirty, Fields, Origin, OscState, ProjectData, Unread};
use super::{Playing, Project, View};
use crate::params::SavedParams;

/// Raise it when an older version would misread a state. A new key with a default needs no new number.
const FORMAT: u64 = 1;
const KEY: &str = "wavefolk";
const EMPTY_SCENE: &str = "format = 1\n";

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
    #[serde(default, rename = "desk")]
    params: SavedParams,
    #[serde(default)]
    osc: OscState,
    /// Earlier states that could not be read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unread: Vec<Fields>,
    /// Keys that a later version added.
    #[serde(flatten)]
    later: serde_json::Map<String, Value>,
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

impl Project {
    pub fn save_state(&self) -> Fields {
        let mut data = self.data();
        if data.dirty == Dirty::Told {
            data.dirty = Dirty::Saved;
        }
        if let Some(whole) = &data.unread.whole {
            return whole.clone();
        }
        let playing = data.playing.clone();
        let saved = Saved {
            format: FORMAT,
            drafts: data.drafts.iter().map(|(owner, draft)| (key(owner), draft.clone())).collect(),
            file: data.origin.path.as_ref().map(|path| path.to_string_lossy().into_owned()),
            following: data.origin.following,
            view: data.view.clone(),
            params: self.params.save(),
            osc: data.osc.clone(),
            unread: data.unread.aside.clone(),
            later: data.unread.later.clone(),
            ..Saved::default()
        };
        drop(data);
        Saved { scene: playing.text.clone(), assets: pack(&playing.assets), ..saved }.fields()
    }

    /// Compiles before it returns, so that a bounce that starts next is whole from its first sample.
    pub fn load_state(&self, fields: &Fields) {
        let _turn = self.queue.clear_and_lock();
        let attempt = self.guard("compiler", || self.restore(Saved::read(fields)?));
        let Err(reason) = attempt.unwrap_or_else(|| Err("could not be compiled".into())) else { return };

        let salvage = || Saved::salvage(fields).is_some_and(|saved| self.restore(saved).is_ok());
        let salvaged = self.guard("compiler", salvage).unwrap_or_default();
        // The default scene has no business in someone's project.
        if !salvaged && self.data().pristine {
            _ = self.restore(Saved { scene: EMPTY_SCENE.into(), ..Saved::default() });
        }
        let mut data = self.data();
        data.unread = Unread { whole: Some(fields.clone()), ..Unread::default() };
        let sound = if salvaged { " Its scene plays, perhaps not as it should." } else { "" };
        data.journal.notify(format!(
            "The saved state {reason}.{sound} It is saved back unchanged; if you edit, it is kept inside the new state."
        ));
    }

    fn restore(&self, saved: Saved) -> Result<(), String> {
        let old = self.playing();
        // A host's undo loads a whole state to move one fader back, and that must not restart the piece.
        let same = saved.scene == old.text && saved.assets == pack(&old.assets) && !old.lacks_files();
        if same {
            self.adopt(&mut self.data(), saved);
            self.linked(|link| link.request_reset_on_jump());
            return Ok(());
        }
        let assets = unpack(&saved.assets).map_err(|error| format!("is damaged ({error})"))?;
        let refused = |problems: Vec<Problem>| {
            format!("has a scene that cannot play ({})", problems.first().map(Problem::to_string).unwrap_or_default())
        };
        let new = Playing::compile(None, saved.scene.clone(), assets, &Job::default(), |_, _| true).map_err(refused)?;
        self.commit(new, &[], When::Now, |data, _| {
            data.journal.clear_for_new_scene();
            self.adopt(data, saved);
        })
        .map_err(refused)?;
        self.linked(|link| link.request_reset());
        Ok(())
    }

    fn adopt(&self, data: &mut ProjectData, saved: Saved) {
        // Drafts that the host's undo or preset browser sweeps away can be had back.
        if data.dirty != Dirty::Saved {
            self.remember(data);
        }
        self.params.restore(&saved.params);
        data.drafts = saved.drafts.into_iter().map(|(key, draft)| (owner(&key), draft)).collect();
        data.promised.clear();
        data.origin = Origin::new(saved.file.map(PathBuf::from), &saved.scene);
        data.origin.following = saved.following;
        data.view = saved.view.sane();
        data.unread = Unread { whole: None, aside: saved.unread, later: saved.later };
        if data.osc.restore(saved.osc) {
            data.journal
                .notify("This state was saved with OSC on, but not by you on this computer. OSC is off.".into());
        }
        (data.dirty, data.pristine) = (Dirty::Saved, false);
        data.loads += 1;
    }
}
