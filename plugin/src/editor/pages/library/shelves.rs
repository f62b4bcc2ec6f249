//! What the Library lists, and which of it a search leaves.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use wavefolk_core::presets::{self, Kind, Preset};
use wavefolk_core::samples::paths::fold;

use crate::editor::live::Live;
use crate::project::{Collection, Listing, PresetSource, Project};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Shelf {
    /// The user's own, and those of ours that are for making music.
    #[default]
    Presets,
    Lessons,
    Demonstrations,
    Parts,
    History,
}

pub struct Entry {
    pub shelf: Shelf,
    pub heading: &'static str,
    pub listing: Listing,
    /// All that a search looks in, folded.
    words: String,
}

impl Entry {
    fn new(shelf: Shelf, heading: &'static str, listing: Listing) -> Self {
        let short_name = if let PresetSource::Ours(preset) = &listing.source { preset.name } else { "" };
        let texts = [short_name, heading, &listing.name, &listing.about.to_string(), &listing.agents.join(" ")];
        Self { shelf, heading, words: fold(&texts.join(" ")), listing }
    }

    fn of(preset: &Preset) -> Self {
        let shelf = match preset.kind {
            kind if kind.is_keeper() => Shelf::Presets,
            Kind::Lesson => Shelf::Lessons,
            _ => Shelf::Demonstrations,
        };
        Self::new(shelf, preset.group, Listing::new(PresetSource::Ours(*preset)))
    }
}

#[derive(Debug, Default)]
pub struct Filter {
    pub shelf: Shelf,
    /// An entry has to hold each of them.
    pub words: String,
    /// And to have each of these.
    pub tags: BTreeSet<String>,
}

#[derive(Default)]
pub struct Shelves {
    ours: Vec<Entry>,
    users: Vec<Entry>,
    /// The project's count of changes to the user's folders, when those were last read.
    changes: u64,
}

impl Shelves {
    /// Reads the user's folders if it is `asked` to, or the project has changed them.
    pub fn read(&mut self, project: &Project, asked: bool) {
        if self.ours.is_empty() {
            self.ours = presets::ALL.iter().map(Entry::of).collect();
        }
        let changes = project.library_changes();
        if std::mem::replace(&mut self.changes, changes) != changes || asked {
            let folders =
                [(Collection::Presets, Shelf::Presets, "Yours"), (Collection::Parts, Shelf::Parts, "Your parts")];
            let read = |(collection, shelf, heading)| {
                project.list(collection).into_iter().map(move |listing| Entry::new(shelf, heading, listing))
            };
            self.users = folders.into_iter().flat_map(read).collect();
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Entry> {
        self.users.iter().chain(&self.ours)
    }

    pub fn users(&self, shelf: Shelf) -> impl Iterator<Item = &Listing> {
        self.users.iter().filter(move |entry| entry.shelf == shelf).map(|entry| &entry.listing)
    }

    /// Words are looked for on all three shelves of presets.
    pub fn matching(&self, filter: &Filter) -> Vec<&Entry> {
        let words = fold(&filter.words);
        let spans_shelves = !words.trim().is_empty() && filter.shelf != Shelf::Parts;
        let matches = |entry: &&Entry| {
            (if spans_shelves { entry.shelf != Shelf::Parts } else { entry.shelf == filter.shelf })
                && words.split_whitespace().all(|word| entry.words.contains(word))
                && filter.tags.iter().all(|tag| entry.listing.about.tags.contains(tag))
        };
        self.all().filter(matches).collect()
    }

    /// Those that are chosen, then those that would leave something: first the ones that entries put first, which name styles.
    pub fn tags(&self, filter: &Filter) -> Vec<String> {
        let found = self.matching(filter);
        let lists = || found.iter().map(|entry| &entry.listing.about.tags);
        let mut tags = Vec::from_iter(BTreeSet::from_iter(lists().flatten().chain(&filter.tags)));
        tags.sort_by_cached_key(|tag| {
            let leads = lists().filter(|tags| tags.first() == Some(tag)).count();
            Reverse((filter.tags.contains(*tag), leads, lists().filter(|tags| tags.contains(tag)).count()))
        });
        tags.into_iter().cloned().collect()
    }

    /// The preset that plays. A host's project does not say which it came from, so the scene's name stands in.
    pub fn current(&self, live: &Live<'_>) -> Option<&PresetSource> {
        let known = live.project.preset();
        let presets = || self.all().filter(|entry| entry.shelf != Shelf::Parts).map(|entry| &entry.listing);
        let loaded = presets().find(|listing| Some(&listing.source) == known.as_ref());
        loaded.or_else(|| presets().find(|listing| listing.name == live.scene().name)).map(|listing| &listing.source)
    }
}
