//! Where the values that a voice is playing are written.

use super::hit::Hit;
use super::part::Part;
use super::setting::Setting;
use super::settings::Values;
use crate::limits::CHORD;
use crate::notation::Mark;
use crate::script::Program;

impl Hit<'_> {
    /// The step or the element that says most about it: that of its pitch, or else of its source, or else of its rhythm.
    pub fn mark<C>(&self, program: &Program<C>) -> Mark {
        let mark = |setting| match self.settings.get(setting)? {
            Values::Pattern(_) if setting == Setting::Source => Some(self.source_event()?.mark),
            Values::Pattern(_) if setting == Setting::Pitch => {
                Some(self.layers_of(setting)?.group(self.pitch_group()).next()?.mark)
            }
            Values::Pattern(_) => Some(self.layers_of(setting)?.events().next()?.mark),
            Values::Ring(ring, origin) => program.mark(origin?, self.index.rem_euclid(ring.len() as i64) as usize),
            Values::Rows(..) => None,
        };
        let settings = [Setting::Pitch, Setting::Source].into_iter().chain(self.settings.rhythm().map(|(it, _)| it));
        let mut marks = settings.filter(|_| !self.settings.outdated).filter_map(mark);
        marks.find(|mark| *mark != Mark::NONE).unwrap_or(Mark::NONE)
    }
}

impl Part {
    /// Shows the sounding element of each ring, and the sounding steps of each pattern.
    pub fn lights<C>(&self, program: &Program<C>, show: &mut dyn FnMut(Mark)) {
        let settings = &self.settings;
        let Some((step, step_position)) = self.latest_step().filter(|_| !settings.outdated) else { return };
        let hit = self.hit();
        for (setting, values) in settings.all() {
            let (origin, index, length) = match (setting, values) {
                (_, Values::Pattern(pattern)) => {
                    // The pattern that gives the steps goes dark in its rests.
                    let gives_steps = settings.rhythm().is_some_and(|(rhythm, _)| rhythm == setting);
                    let reading = pattern.read(if gives_steps { step_position } else { hit.position }, settings.chance);
                    reading.events().iter().for_each(|event| show(event.mark));
                    continue;
                }
                (_, Values::Rows(rows, origin)) => (origin, hit.index, rows.len() / CHORD),
                (Setting::Chord | Setting::Reset | Setting::Program, _) => continue,
                (Setting::Beat | Setting::Length | Setting::Offset, Values::Ring(ring, origin)) => {
                    (origin, step, ring.len())
                }
                (_, Values::Ring(ring, origin)) => (origin, hit.index, ring.len()),
            };
            if let Some(mark) = origin.and_then(|origin| program.mark(origin, index.rem_euclid(length as i64) as usize))
            {
                show(mark);
            }
        }
    }
}
