//! Where the values that a voice is playing are written.

use super::part::Part;
use super::setting::Setting;
use super::settings::Values;
use crate::limits::CHORD;
use crate::notation::Mark;
use crate::script::Program;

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
