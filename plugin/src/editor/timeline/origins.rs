//! Where in the code each note and each section comes from.

use std::ops::Range;
use std::sync::Arc;

use wavefolk_core::engine::{Note, Section};
use wavefolk_core::notation::Mark;
use wavefolk_core::problem::{Owner, Place};
use wavefolk_core::script::Usage;

use crate::editor::text::{carry, offset_of, word_at};
use crate::project::Playing;

/// One scene that has been run.
pub struct Run {
    pub playing: Arc<Playing>,
    pub agents: Vec<Arc<Origins>>,
}

/// One agent's code as it was in a run. Notes keep it, so that they can be traced after the code has changed.
pub struct Origins {
    pub name: String,
    pub sections: Vec<Section>,
    code: String,
    prelude: Arc<str>,
    voices: Vec<VoiceCall>,
}

/// A call of `synth` or `sample`.
struct VoiceCall {
    /// The voice that it takes. The branches of an `if` take the same.
    rank: usize,
    /// The numbers of the synths or samples that it names, if they are constant.
    sources: Vec<f64>,
    place: (bool, Place),
}

/// A stretch of a snippet as it was run.
pub struct Origin<'a> {
    pub owner: Owner,
    code: &'a str,
    bytes: Range<usize>,
}

impl Run {
    pub fn new(playing: &Arc<Playing>) -> Self {
        let (score, prelude) = (&playing.score, Arc::<str>::from(playing.scene.prelude.text.as_str()));
        let voice = |usage: &Usage| VoiceCall {
            rank: usage.rank,
            sources: usage.arguments.first().and_then(|name| name.values.clone()).unwrap_or_default(),
            place: (usage.in_prelude, usage.place),
        };
        let agents = playing.scene.agents.iter().enumerate().map(|(index, agent)| {
            Arc::new(Origins {
                name: agent.name.clone(),
                sections: score.sections(index),
                code: agent.code.text.clone(),
                prelude: prelude.clone(),
                voices: score.calls(index, "synth").chain(score.calls(index, "sample")).map(voice).collect(),
            })
        });
        Self { playing: playing.clone(), agents: agents.collect() }
    }
}

impl Origins {
    pub fn has_voices(&self) -> bool {
        !self.voices.is_empty()
    }

    fn at(&self, in_prelude: bool, bytes: impl FnOnce(&str) -> Range<usize>) -> Origin<'_> {
        let (owner, code) =
            if in_prelude { (Owner::Prelude, &*self.prelude) } else { (Owner::Agent(self.name.clone()), &*self.code) };
        let bytes = Some(bytes(code)).filter(|bytes| code.get(bytes.clone()).is_some()).unwrap_or_default();
        Origin { owner, code, bytes }
    }

    /// The name of a call.
    pub fn of_call(&self, (in_prelude, place): (bool, Place)) -> Origin<'_> {
        self.at(in_prelude, |code| word_at(code, offset_of(code, place)))
    }

    /// Its step or its element, or else the call that started its voice.
    pub fn of_note(&self, note: &Note) -> Origin<'_> {
        if note.mark != Mark::NONE {
            return self.at(note.mark.in_prelude, |_| note.mark.bytes());
        }
        let voice = usize::from(note.voice);
        let names_it = |call: &VoiceCall| call.sources.iter().any(|source| *source as f32 == note.source);
        let rules_it_out = |call: &VoiceCall| !call.sources.is_empty() && !names_it(call);
        // A call in a loop takes the voices from its rank up.
        let likeliest =
            self.voices.iter().min_by_key(|call| (rules_it_out(call), call.rank > voice, call.rank.abs_diff(voice)));
        self.of_call(likeliest.map_or((false, Place::START), |call| call.place))
    }
}

impl Origin<'_> {
    pub fn text(&self) -> &str {
        &self.code[self.bytes.clone()]
    }

    pub fn line(&self) -> u32 {
        Place::of(self.code, self.bytes.start).line
    }

    /// Where it stands in a later version of its snippet. If edits surround it, that is the nearest of the same text.
    pub fn carried_to(&self, draft: &str) -> Range<usize> {
        let Range { start, end } = self.bytes;
        let same_text = || draft.match_indices(self.text()).map(|(at, _)| at).min_by_key(|at| at.abs_diff(start));
        let nearest = || same_text().map(|at| at..at + end - start);
        let same_place = offset_of(draft, Place::of(self.code, start));
        carry(self.code, draft, start..end).or_else(nearest).unwrap_or(same_place..same_place)
    }
}
