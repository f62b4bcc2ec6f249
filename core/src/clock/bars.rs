//! The host's bars. A host tells only the bar that is playing, so the changes of metre are learnt as they pass.

use super::BEATS_PER_WHOLE;
use crate::units::Beats;

/// Changes of metre that are remembered. Past that, the earliest are forgotten.
const CHANGES: usize = 64;
/// The share of a bar by which a host's rounding may miss a bar line.
const SLACK: f64 = 1e-3;

/// A place in the song, in bars.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BarPosition {
    /// From 0, with its fraction.
    pub bar: f64,
    /// The length of that bar.
    pub metre: Beats,
}

impl Default for BarPosition {
    fn default() -> Self {
        Self { bar: 0.0, metre: Beats(BEATS_PER_WHOLE) }
    }
}

/// The first of a run of bars of one length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Section {
    start: Beats,
    first: BarPosition,
}

/// All that is known of where the bar lines are. With nothing known, bars are four beats long.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BarMap {
    /// In order. Those past `count` are the default.
    sections: [Section; CHANGES],
    count: usize,
}

impl Default for BarMap {
    fn default() -> Self {
        Self { sections: [Section::default(); CHANGES], count: 0 }
    }
}

impl BarMap {
    /// The bar in which a position lies.
    #[inline]
    pub fn at(&self, beats: Beats) -> BarPosition {
        let begun = self.sections[..self.count].iter().rev().find(|section| section.start <= beats + Beats(1e-7));
        let Section { start, first } = *begun.unwrap_or(&self.sections[0]);
        let bar = first.bar + (beats - start) / first.metre;
        // A downbeat that rounding has put just before its bar line would read the bar before.
        BarPosition { bar: if (bar - bar.round()).abs() < 1e-7 { bar.round() } else { bar }, ..first }
    }

    /// Where a bar lies, from 0 and with its fraction.
    pub fn beats_of(&self, bar: f64) -> Beats {
        let begun = self.sections[..self.count].iter().rev().find(|section| section.first.bar <= bar);
        let Section { start, first } = *begun.unwrap_or(&self.sections[0]);
        start + first.metre * (bar - first.bar)
    }

    /// Takes note of the host's current bar. Where the host does not number its bars, they are counted.
    pub(super) fn learn(&mut self, start: Beats, metre: Beats, number: Option<i32>) {
        let number = number.map(f64::from);
        let is_its_line = |bar: f64| (bar - number.unwrap_or(bar.round())).abs() < SLACK;
        let expected = self.at(start);
        if start < Beats::ZERO || self.count > 0 && expected.metre == metre && is_its_line(expected.bar) {
            return;
        }
        let counted_wrongly = number.is_some() && !is_its_line(expected.bar);
        if is_its_line(start / metre) && (self.count == 0 || counted_wrongly) {
            // One metre from the top is the simplest song that fits.
            self.forget_from(0);
            return self.push(Section { start: Beats::ZERO, first: BarPosition { bar: 0.0, metre } });
        }
        let known = &self.sections[..self.count.max(1)];
        self.forget_from(known.iter().take_while(|section| section.start < start - metre * SLACK).count());
        let bar = number.unwrap_or((self.at(start).bar - SLACK).ceil());
        self.push(Section { start, first: BarPosition { bar, metre } });
    }

    fn forget_from(&mut self, index: usize) {
        self.sections[index..].fill(Section::default());
        self.count = index;
    }

    fn push(&mut self, section: Section) {
        if self.count == CHANGES {
            self.sections.copy_within(2.., 1);
            self.count -= 1;
        }
        self.sections[self.count] = section;
        self.count += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn map(bars: &[(f64, f64, Option<i32>)]) -> BarMap {
        let mut map = BarMap::default();
        bars.iter().for_each(|(start, metre, number)| map.learn(Beats(*start), Beats(*metre), *number));
        map
    }

    #[test]
    fn bars_are_counted_through_a_short_one() {
        let map = map(&[(0.0, 4.0, None), (4.0, 4.0, None), (8.0, 2.0, None), (10.0, 4.0, None), (0.0, 4.0, None)]);
        let bars = [6.0, 9.0, 10.0, 15.0].map(|beats| map.at(Beats(beats))).map(|at| (at.bar, at.metre.0));
        assert_eq!(bars, [(1.5, 4.0), (2.5, 2.0), (3.0, 4.0), (4.25, 4.0)]);
        assert_eq!(bars.map(|(bar, _)| map.beats_of(bar).0), [6.0, 9.0, 10.0, 15.0]);
    }

    #[test]
    fn a_start_in_the_middle_takes_the_hosts_number_or_else_one_metre_from_the_top() {
        assert_eq!(map(&[(30.0, 4.0, Some(9))]).at(Beats(31.0)).bar, 9.25);
        assert_eq!(map(&[(48.0, 3.0, None)]).at(Beats(3.0)).bar, 1.0);
    }

    #[test]
    fn a_song_that_changes_metre_in_every_bar_is_followed_past_what_is_remembered() {
        let bars = (0..200).map(|bar| (f64::from(bar / 2 * 7 + bar % 2 * 4), f64::from(4 - bar % 2), None));
        assert_eq!(map(&Vec::from_iter(bars)).at(Beats(99.0 * 7.0 + 4.0)).bar, 199.0);
    }
}
