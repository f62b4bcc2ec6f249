//! Records a drag, and writes it into the code as a `path` that loops.

mod fit;
mod write;

use wavefolk_core::point::Point;
use wavefolk_core::problem::Owner;

use super::code::Sheets;
use super::live::Live;
use super::session::EditorSession;
use fit::Loop;

/// A path keeps within this share of the view's size of the drag.
const TOLERANCE: f64 = 0.012;
/// A longer drag is cut off.
const MOST_BARS: f64 = 128.0;

/// A drag that is under way.
pub struct Recording {
    /// The bar of the song at which it began.
    first_bar: f64,
    /// The bars since then, and the place.
    samples: Vec<(f64, Point)>,
    /// The editor's time at the latest.
    time: f64,
}

impl Recording {
    pub fn new(at: Point, live: &Live<'_>, now: f64) -> Self {
        Self { first_bar: live.snapshot.bar.bar, samples: vec![(0.0, at)], time: now }
    }

    /// Time is counted at the host's tempo, so a drag can also be recorded while the host stands, or through its loop.
    pub fn add(&mut self, at: Point, live: &Live<'_>, now: f64) {
        let bars =
            (now - std::mem::replace(&mut self.time, now)) * live.snapshot.tempo / 60.0 / live.snapshot.bar.metre.0;
        if bars > 0.0 && self.bars() + bars < MOST_BARS {
            self.samples.push((self.bars() + bars, at));
        }
    }

    pub fn shift(&mut self, by: Point) {
        self.samples.iter_mut().for_each(|(_, at)| *at += by);
    }

    pub fn bars(&self) -> f64 {
        self.samples.last().map_or(0.0, |(bars, _)| *bars)
    }

    pub fn places(&self) -> impl Iterator<Item = Point> {
        self.samples.iter().map(|(_, at)| *at)
    }

    /// `copy` is the one that was dragged, and `seen` the cells across the view. Other copies follow in single file.
    pub fn write(
        self,
        (owner, copy): (Owner, usize),
        seen: f64,
        live: &Live<'_>,
        session: &mut EditorSession,
        sheets: &mut Sheets,
    ) {
        let fitted = Loop::fit(&self.samples, self.first_bar, live.terrain().field().size(), TOLERANCE * seen);
        let agent = live.scene().agents.iter().find(|agent| owner == Owner::Agent(agent.name.clone()));
        let call = write::call(&fitted, agent.is_some_and(|agent| agent.count > 1).then_some(copy));
        let prelude = live.scene().prelude.text.clone();
        // A sheet that knows the code as it was makes the change a step of its own undo.
        sheets.get(live, &owner);
        live.project.rewrite_code(owner.clone(), move |code| write::insert(code, &prelude, &call));
        session.open(owner);
    }
}
