//! Reports each kind of warning once for each agent, however often it is raised.

use super::simulation::Warned;
use super::{EventKind, Outputs, RaisedWarning, Sim};
use crate::warning::Warning;

impl Sim {
    /// Reports a warning about a copy, unless its agent has had one of that kind.
    #[cold]
    pub(super) fn warn(&mut self, agent: usize, copy: usize, now: u64, warning: Warning, out: &mut Outputs<'_>) {
        let Warned(texts) = &mut self.agents[agent].warned;
        let place = texts.iter_mut().find(|text| text.is_empty() || **text == warning.text());
        if place.is_some_and(|place| std::mem::replace(place, warning.text()).is_empty()) {
            let raised = RaisedWarning { score: &self.score, agent, warning };
            out.events.report(&self.score, Some(agent), copy, now, EventKind::Warning(raised));
        }
    }

    /// Reports what the renderer has warned of during the last chunk.
    #[inline]
    pub(super) fn pass_on_warnings(&mut self, now: u64, out: &mut Outputs<'_>) {
        while let Some((agent, warning)) = self.feedback.take_warning() {
            self.warn(agent, 0, now, warning, out);
        }
    }
}
