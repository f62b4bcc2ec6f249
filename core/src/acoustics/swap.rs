//! Moves the sound in the air from one space to another that has other sources or another law.

use super::source::AirSource;
use super::space::Space;
use crate::scene::Layout;
use crate::state::State;

/// A moving source may have been this much further away when the sound that now arrives set out.
const SPARE: f64 = 1.5;

impl Space {
    /// Makes a new space go on from `old`, between two chunks. `kept` gives each source's number in `old`. Those fall
    /// silent there, and the others can go on sounding there. With the same setup no sample changes.
    pub fn adopt_sources(&mut self, old: &mut Self, kept: &[Option<u32>]) {
        self.shared.adopt(&mut old.shared);
        self.shadowed = old.shadowed;
        self.reflecting.adopt(&mut old.reflecting);
        let heirs = old.reflecting.heirs(kept);
        let unchanged = kept.len() == old.sources.len() && kept.iter().zip(0..).all(|(&was, index)| was == Some(index));
        let had_bands = old.shared.medium.bands.is_some();
        // No receiver is further from a source than the listener is, plus the furthest hearer from the listener.
        let ear = self.shared.listener.poses[3].motion.position;
        let distance = |source: &AirSource| (source.track.roughly() - ear).length();
        let hearers =
            self.hearers.iter().filter_map(|hearer| old.sources.get(kept.get(hearer.source()).copied()?? as usize));
        let spread = hearers.map(distance).fold(0.0, f64::max);
        let pace = self.shared.medium.slowest_pace() * self.shared.listener.conditions.slowness();
        let moved = self.shared.home.zip(old.shared.home).map_or(0.0, |(new, old)| (new - old).length());
        let echo = self.reflecting.surfaces.reach();
        for (number, (source, was)) in self.sources.iter_mut().zip(kept).enumerate() {
            let Some(was) = was.map(|was| was as usize).filter(|was| *was < old.sources.len()) else { continue };
            self.echoes.take_over(number, &mut old.echoes, was, heirs);
            let was = &mut old.sources[was];
            let frames = ((SPARE * (distance(was) + spread)).max(echo) * pace).min(self.shared.medium.longest);
            source.reach_as_far_as(was, moved);
            source.take_over(was, had_bands, frames, &self.shared.medium);
            source.take_head(was, self.shared.layout == old.shared.layout, old.shared.layout == Layout::Binaural);
            if let (Some(hearer), Some(was)) = (source.hearer, was.hearer) {
                self.hearers[hearer as usize].take_over(&mut old.hearers[was as usize], kept, heirs, unchanged);
            }
        }
        if let (Some(crowd), Some(old_crowd)) = (&mut self.crowd, &mut old.crowd) {
            crowd.take_over(old_crowd, kept, &old.sources, unchanged);
        }
        // A newly linked source may sound before its leader next ticks.
        for number in (0..self.sources.len()).filter(|number| kept.get(*number).copied().flatten().is_none()) {
            let leader = self.sources[number].leader as usize;
            if let Ok([source, leader]) = self.sources.get_disjoint_mut([number, leader]) {
                let frames = (2.0 * (distance(leader) + spread) * pace).min(self.shared.medium.longest);
                source.track.copy(&leader.track, frames as usize);
                if let (Some(facing), Some(leader)) = (&mut source.facing, &leader.facing) {
                    facing.copy(leader, frames as usize);
                }
                source.flags = leader.flags;
                source.reach_as_far_as(leader, 0.0);
            }
        }
    }
}
