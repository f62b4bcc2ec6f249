//! Adds up what the parts have played.

use super::{Log, Partition};
use crate::chunk::Span;
use crate::render::{Buses, Master};
use crate::warning::Warning;

/// The buses and the master of a bounce that is rendered in parts.
pub struct Mixdown {
    partition: Partition,
    buses: Buses,
    master: Master,
}

impl Mixdown {
    /// The buses have their routes, and the master its gain.
    pub fn new(partition: Partition, buses: Buses, master: Master) -> Self {
        Self { partition, buses, master }
    }

    /// Mixes a log that all parts have played. `write` gets each span, and the frames that came before it in the log.
    /// Gives the voices' warnings, each with the frames before the next chunk and with its agent, in that order.
    pub fn mix(&mut self, log: &Log, mut write: impl FnMut(&mut Buses, &Span, usize)) -> Vec<(usize, usize, Warning)> {
        let mut parts = Vec::from_iter(log.parts.iter().map(|part| (part.widths.iter(), &part.channels[..])));
        let (mut done, mut warnings) = (0, Vec::new());
        for (index, logged) in log.spans.iter().enumerate() {
            let span = &logged.span;
            if logged.cut {
                self.buses.cut();
            }
            self.buses.begin();
            for (agent, part) in self.partition.part_of().iter().enumerate() {
                let (widths, channels) = &mut parts[*part];
                let heard = widths.next().and_then(|width| channels.split_off(..*width));
                self.buses.add(agent, span, heard.unwrap_or_default());
            }
            self.buses.finish(span, log.parts[0].tails[index]);
            self.master.process(span, &mut self.buses);
            write(&mut self.buses, span, done);
            done += span.len();
            let raised = log.parts.iter().flat_map(|part| &part.warnings).filter(|warning| warning.0 == index);
            warnings.extend(raised.map(|&(_, agent, warning)| (done, agent, warning)));
        }
        warnings.sort_by_key(|(frame, agent, warning)| (*frame, *agent, warning.text()));
        warnings
    }
}
