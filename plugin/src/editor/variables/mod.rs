//! The live values of variables: of the one under the pointer, and of those that are watched.

mod plots;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use egui::{Label, Response, RichText};
use wavefolk_core::engine::{Snapshot, WATCHES, Watch};
use wavefolk_core::problem::Owner;
use wavefolk_core::script::Probe;

use super::text::{carry, word_at};
use super::theme;
use crate::project::Playing;

/// The seconds that a plot shows.
const PLOTTED: f64 = 8.0;
/// A variable that no tick has reached for so many seconds is said to be passed over.
const PASSED_OVER: f64 = 1.0;

/// One mention of a variable in the code that plays.
struct Variable {
    id: u64,
    owner: Owner,
    /// With what stands before its dot, as in `mem.count`.
    name: String,
    /// The run whose code has it, and where its last word starts there.
    playing: Arc<Playing>,
    offset: usize,
    /// The agent that it is read from, and how.
    agent: usize,
    probe: Probe,
    /// Seconds that the song has played since a tick reached it.
    unreached: f64,
    /// The seconds that the song had played at each, and its value. Newest last.
    history: VecDeque<(f64, f32)>,
}

#[derive(Default)]
struct State {
    watched: Vec<Variable>,
    /// With whether the pointer has been on it since the last update.
    pointed: Option<(Variable, bool)>,
    ids: u64,
    is_playing: bool,
    /// The age of the latest snapshot, and the seconds in which agents have ticked.
    age: f64,
    time: f64,
}

#[derive(Default)]
pub struct Variables(RefCell<State>);

/// The whole of a name such as `mem.count`, given the bytes of its last word.
fn dotted(text: &str, word: Range<usize>) -> &str {
    &text[text[..word.start].strip_suffix('.').map_or(word.start, |before| word_at(text, before.len()).start)..word.end]
}

/// For the prelude, that of the first snippet which uses it.
fn probe(playing: &Playing, owner: &Owner, offset: usize) -> Option<(usize, Probe)> {
    let agents = &playing.scene.agents;
    let mut readers = match owner {
        Owner::Agent(name) => agents.iter().position(|agent| agent.name == *name).map(|agent| agent..=agent)?,
        Owner::Listener => agents.len()..=agents.len(),
        Owner::Prelude => 0..=agents.len(),
        Owner::Terrain => return None,
    };
    readers.find_map(|agent| Some((agent, playing.score.probe(agent, *owner == Owner::Prelude, offset)?)))
}

impl Variable {
    /// The one at an offset of a draft, if the code that plays has it.
    fn at(playing: &Arc<Playing>, owner: &Owner, draft: &str, offset: usize) -> Option<Self> {
        let (code, word) = (playing.code(owner)?, word_at(draft, offset));
        let field = draft[word.end..].starts_with('.').then(|| word_at(draft, word.end + 1));
        [Some(word), field].into_iter().flatten().filter(|word| !word.is_empty()).find_map(|word| {
            let word = carry(draft, code, word)?;
            let (agent, probe) = probe(playing, owner, word.start)?;
            let (owner, name, playing) = (owner.clone(), dotted(code, word.clone()).to_owned(), playing.clone());
            Some(Self {
                id: 0,
                owner,
                name,
                playing,
                offset: word.start,
                agent,
                probe,
                unreached: 0.0,
                history: VecDeque::new(),
            })
        })
    }

    fn is(&self, other: &Self) -> bool {
        (&self.owner, self.offset) == (&other.owner, other.offset)
    }

    /// Finds it in a later run: where it was, or else at the nearest mention of its name. False if that has none.
    fn carry_to(&mut self, playing: &Arc<Playing>) -> bool {
        let Some((old, new)) = self.playing.code(&self.owner).zip(playing.code(&self.owner)) else { return false };
        let word = word_at(old, self.offset);
        let expected = carry(old, new, word.clone()).map_or(word.start, |word| word.start);
        let mentions = new.match_indices(&old[word]).filter(|(at, _)| dotted(new, word_at(new, *at)) == self.name);
        let probed = mentions.filter_map(|(at, _)| Some((at, probe(playing, &self.owner, at)?)));
        let Some((offset, (agent, probe))) = probed.min_by_key(|(at, _)| at.abs_diff(expected)) else { return false };
        // Until the new code has ticked, the old value stands. A text's key does not outlast its run.
        let reading = probe.reading.or(self.probe.reading.filter(|_| !probe.is_text));
        (self.playing, self.offset, self.agent, self.probe) = (playing.clone(), offset, agent, probe);
        self.probe.reading = reading;
        true
    }

    fn value(&self) -> Option<String> {
        let reading = self.probe.reading?;
        let one = |value: &f64| match self.probe.is_text {
            true => format!("{:?}", self.playing.score.text(self.agent, *value)),
            false => number(*value),
        };
        let values = Vec::from_iter(reading.values().iter().map(one)).join(", ");
        Some(match reading.length {
            None => values,
            Some(length) if length == reading.values().len() => format!("[{values}]"),
            Some(length) => format!("[{values}, … {length} in all]"),
        })
    }

    /// What to know beside its value.
    fn remark(&self, is_playing: bool) -> Option<String> {
        let agent = self.playing.scene.agents.get(self.agent);
        match () {
            () if self.probe.is_constant() => None,
            () if self.unreached > PASSED_OVER => Some("No tick reaches it just now.".into()),
            () if self.probe.reading.is_none() && !is_playing => Some("Play to see its value.".into()),
            () if self.owner == Owner::Prelude => Some(format!("In {}.", agent.map_or("the listener", |it| &it.name))),
            () => {
                agent.filter(|agent| agent.pool.unwrap_or(agent.count) > 1).map(|_| "In the first living copy.".into())
            }
        }
    }
}

/// To about four digits, so that it can be read as it changes.
fn number(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() || size < 1e9 && value.fract() == 0.0 => format!("{}", value + 0.0),
        1e9.. | ..1e-4 => format!("{value:.2e}"),
        size => format!("{value:.*}", (3.0 - size.log10().floor()).clamp(1.0, 6.0) as usize),
    }
}

impl Variables {
    /// What to ask of the engine.
    pub fn wanted(&self) -> Vec<Watch> {
        let state = self.0.borrow();
        let all = state.watched.iter().chain(state.pointed.iter().map(|(variable, _)| variable));
        let watch = |it: &Variable| Watch { id: it.id, run: it.playing.run, agent: it.agent, probe: it.probe };
        all.filter(|it| !it.probe.is_constant()).map(watch).collect()
    }

    /// Once a frame.
    pub fn update(&mut self, playing: &Arc<Playing>, snapshot: &Snapshot) {
        let State { watched, pointed, age, time, is_playing, .. } = self.0.get_mut();
        *is_playing = snapshot.playing;
        pointed.take_if(|(it, is_pointed)| !std::mem::take(is_pointed) || !Arc::ptr_eq(&it.playing, playing));
        watched.retain_mut(|it| Arc::ptr_eq(&it.playing, playing) || it.carry_to(playing));
        let elapsed = (snapshot.age - std::mem::replace(age, snapshot.age)).clamp(0.0, PLOTTED);
        let ticks = snapshot.playing || snapshot.watches.iter().flatten().any(|watch| watch.probe.is_reached);
        if elapsed == 0.0 || !ticks {
            return;
        }
        *time += elapsed;
        for variable in watched.iter_mut().chain(pointed.iter_mut().map(|(variable, _)| variable)) {
            variable.unreached += elapsed;
            let is_it = |watch: &&Watch| (watch.id, watch.run) == (variable.id, variable.playing.run);
            if let Some(Watch { probe, .. }) = snapshot.watches.iter().flatten().find(is_it) {
                variable.probe.reading = probe.reading;
                variable.unreached *= f64::from(!probe.is_reached);
            }
            let value = variable.probe.reading.and_then(|reading| reading.values().first().copied());
            variable.history.extend(value.map(|value| (*time, value as f32)).filter(|(_, value)| value.is_finite()));
            while variable.history.pop_front_if(|(then, _)| *then < *time - PLOTTED).is_some() {}
        }
    }

    /// Shows the value of the variable at an offset of a tab's draft, if there is one, in a tooltip.
    pub fn explain(&self, response: &Response, playing: &Arc<Playing>, (owner, draft): (&Owner, &str), offset: usize) {
        let Some(found) = Variable::at(playing, owner, draft, offset) else { return };
        let state = &mut *self.0.borrow_mut();
        let is_playing = state.is_playing;
        let watched = state.watched.iter().find(|it| it.is(&found));
        let variable = watched.unwrap_or_else(|| {
            state.ids += 1;
            let known = state.pointed.take().map(|(it, _)| it).filter(|it| it.is(&found));
            &state.pointed.insert((known.unwrap_or(Variable { id: state.ids, ..found }), true)).0
        });
        response.clone().on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            let value = variable.value().unwrap_or_else(|| "…".into());
            ui.label(RichText::new(format!("{} = {value}", variable.name)).monospace().color(theme::NUMBER));
            let action = match watched {
                Some(_) => Some("Right-click to stop watching it.".into()),
                None => (!variable.probe.is_constant()).then(|| "Right-click to watch it.".into()),
            };
            let notes = Vec::from_iter(variable.remark(is_playing).into_iter().chain(action));
            if !notes.is_empty() {
                ui.add(Label::new(theme::dim(notes.join(" ")).small()).extend());
            }
        });
    }

    /// Starts or stops watching the variable at an offset of a tab's draft. One too many takes the oldest's place.
    pub fn toggle(&self, playing: &Arc<Playing>, (owner, draft): (&Owner, &str), offset: usize) {
        let Some(found) = Variable::at(playing, owner, draft, offset) else { return };
        let State { watched, ids, .. } = &mut *self.0.borrow_mut();
        if let Some(index) = watched.iter().position(|it| it.is(&found)) {
            watched.remove(index);
        } else {
            *ids += 1;
            watched.push(Variable { id: *ids, ..found });
            // One place is kept for the pointer.
            watched.drain(..watched.len().saturating_sub(WATCHES - 1));
        }
    }
}
