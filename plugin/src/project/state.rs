//! The project as a host stores it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wavefolk_core::engine::When;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::terrain::{Assets, Job};

use super::data::{Dirty, Fields, Origin, OscState, Piece, ProjectData, Unread};
use super::salvage::{self, has_garbled_key, value_after};
use super::{Playing, Project, View};
use crate::params::{Control, SavedParams};

/// Raise it when an older version would misread a state. A new key with a default needs no new number.
/// Format 2 has the keys of format 1, and its scene may use what the first release cannot play.
const FORMAT: u64 = 2;
const KEY: &str = "wavefolk";
/// The field that holds a state whose outer layer is damaged, with the bytes that are not plain text percent-encoded.
const DAMAGED_KEY: &str = "damaged";
const NOT_PLAIN: &AsciiSet = &CONTROLS.add(b'%');
const EMPTY_SCENE: &str = "format = 2\n";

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

pub(super) fn draft_key(owner: &Owner) -> String {
    match owner {
        Owner::Prelude => "prelude".into(),
        Owner::Listener => "listener".into(),
        Owner::Terrain => "terrain".into(),
        Owner::Agent(name) => format!("agent/{name}"),
    }
}

pub(super) fn draft_owner(text: &str) -> Owner {
    let fixed = [Owner::Prelude, Owner::Listener, Owner::Terrain].into_iter().find(|owner| draft_key(owner) == text);
    fixed.unwrap_or_else(|| Owner::Agent(text.strip_prefix("agent/").unwrap_or(text).into()))
}

impl Saved {
    fn fields(&self) -> Fields {
        Fields::from([(KEY.into(), serde_json::to_string(self).expect("text and finite numbers make valid JSON"))])
    }

    fn read(fields: &Fields) -> Result<Self, String> {
        let damaged = |error: serde_json::Error| format!("is damaged ({error})");
        if fields.contains_key(DAMAGED_KEY) {
            return Err("is damaged (it is cut short or garbled)".into());
        }
        let json: Value = serde_json::from_str(fields.get(KEY).ok_or("holds no scene")?).map_err(damaged)?;
        match json["format"].as_u64() {
            Some(1..=FORMAT) if Self::is_garbled(&json) => Err("is damaged (a key is garbled)".into()),
            Some(1..=FORMAT) => Self::deserialize(json).map_err(damaged),
            Some(format) if format > FORMAT => Err(format!("is from a newer version of Wavefolk (format {format})")),
            _ => Err("is damaged (it has no format number)".into()),
        }
    }

    /// Whether a key is not as Wavefolk wrote it, so that its value would be dropped or misplaced.
    fn is_garbled(json: &Value) -> bool {
        let mut known = serde_json::to_value(Self::default()).unwrap_or_default();
        let controls = Value::from_iter(Control::with_mix().map(|control| (control.id(), Value::Null)));
        known["desk"]["held"] = controls.clone();
        known["desk"]["learned"] = controls;
        let mut drafts = json["drafts"].as_object().into_iter().flat_map(|drafts| drafts.keys());
        has_garbled_key(json, &known) || drafts.any(|key| draft_key(&draft_owner(key)) != *key)
    }

    /// What can still be read of a state that cannot be read as a whole. The scene's file is left out, so that Save
    /// cannot write a part of the piece over the whole.
    fn salvage(fields: &Fields) -> Option<Self> {
        fn part<T: DeserializeOwned + Default>(text: &str, key: &str) -> T {
            value_after(text, key).and_then(|value| serde_json::from_value(value).ok()).unwrap_or_default()
        }
        let text = match fields.get(DAMAGED_KEY) {
            Some(bytes) => salvage::unescape(&percent_decode_str(bytes).decode_utf8_lossy()),
            None => fields.get(KEY).or(fields.values().next())?.clone(),
        };
        let drafts = salvage::drafts(&text);
        let agents = drafts.keys().filter_map(|key| match draft_owner(key) {
            Owner::Agent(name) => Some(name),
            _ => None,
        });
        let scene = salvage::scene(&text, agents)?;
        let assets = Some(part(&text, "assets")).filter(|assets| unpack(assets).is_ok()).unwrap_or_default();
        Some(Self { scene, assets, drafts, view: part(&text, "view"), params: part(&text, "desk"), ..Self::default() })
    }
}

/// The fields of a state that stands for these bytes, which the plugin framework cannot parse.
pub fn damaged_fields(bytes: &[u8]) -> Fields {
    Fields::from([(DAMAGED_KEY.into(), percent_encode(bytes, NOT_PLAIN).to_string())])
}

/// The fields of a state that holds just this scene.
pub fn exported(text: &str, assets: &Assets) -> Fields {
    Saved { format: FORMAT, scene: text.into(), assets: pack(assets), ..Saved::default() }.fields()
}

/// What opening a state as a file takes from it. `stored` gives a parameter's value by its ID.
pub(super) fn piece(fields: &Fields, stored: impl Fn(&str) -> Option<f32>) -> Result<Piece, String> {
    let Saved { scene, assets, drafts, params, .. } = Saved::read(fields)?;
    let assets = unpack(&assets).map_err(|error| format!("is damaged ({error})"))?;
    let drafts = drafts.into_iter().map(|(key, draft)| (draft_owner(&key), draft)).collect();
    let origin = Origin::new(None, &scene);
    Ok(Piece { drafts, faders: Some(params.faders(stored)), ..Piece::new(scene, assets, origin) })
}

impl Project {
    /// All that the host stores beside the parameters.
    pub fn save_state(&self) -> Fields {
        let mut data = self.data();
        data.host_has_state();
        if let Some(whole) = &data.unread.whole {
            return whole.clone();
        }
        let playing = data.playing.clone();
        let saved = Saved {
            format: FORMAT,
            drafts: data.drafts.iter().map(|(owner, draft)| (draft_key(owner), draft.clone())).collect(),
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

    /// The bytes of a state whose outer layer was damaged, for as long as they are to be saved back as they came.
    pub(crate) fn damaged_bytes(&self) -> Option<Vec<u8>> {
        Some(percent_decode_str(self.data().unread.whole.as_ref()?.get(DAMAGED_KEY)?).collect())
    }

    /// For bytes with no sign of being Wavefolk's. They displace no piece, but in a new instance they may be all that is
    /// left of one.
    pub(crate) fn refuse_state(&self, fields: Fields) {
        if self.data().pristine {
            self.load_state(&fields);
        } else {
            self.notify(
                "The host gave a state that is not Wavefolk's. It was refused, and nothing has changed.".into(),
            );
        }
    }

    /// Compiles before it returns, so that a bounce that starts next is whole from its first sample.
    pub fn load_state(&self, fields: &Fields) {
        let _turn = self.queue.clear_and_lock();
        let attempt = self.guard("compiler", || self.restore(Saved::read(fields)?));
        let Err(reason) = attempt.unwrap_or_else(|| Err("could not be compiled".into())) else { return };

        let salvage = || Saved::salvage(fields).is_some_and(|saved| self.restore(saved).is_ok());
        let salvaged = self.guard("compiler", salvage).unwrap_or_default();
        // A project whose state cannot be read must not start playing the default scene.
        if !salvaged && self.data().pristine {
            _ = self.restore(Saved { scene: EMPTY_SCENE.into(), ..Saved::default() });
        }
        let mut data = self.data();
        data.unread = Unread { whole: Some(fields.clone()), ..Unread::default() };
        let sound = if salvaged { " What could be read of its code is in the tabs, and plays." } else { "" };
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
            data.runs.leave_scene(unpack(&pack(&old.assets)).unwrap_or_default(), data.pristine);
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
        data.drafts = saved.drafts.into_iter().map(|(key, draft)| (draft_owner(&key), draft)).collect();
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
        data.host_has_state();
        data.loads += 1;
    }
}
