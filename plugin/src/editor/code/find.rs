//! The bar that finds and replaces, in the open tab or in all. What it replaces becomes a draft, as typing does.

use std::ops::Range;

use egui::{Button, Key, Label, Modifiers, RichText, Ui};
use wavefolk_core::problem::Owner;

use super::Sheets;
use crate::editor::live::Live;
use crate::editor::session::EditorSession;
use crate::editor::text::Search;
use crate::editor::{theme, widgets};

pub const HEIGHT: f32 = 62.0;
/// What stands to the right of the fields.
const CONTROLS: f32 = 238.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Find,
    Replace,
}

#[derive(Default)]
pub struct Find {
    pub search: Search,
    replacement: String,
    this_tab_only: bool,
    /// The field that is to get the keyboard.
    focus: Option<Field>,
    /// What the last Replace all did.
    outcome: Option<String>,
}

impl Find {
    /// A selection within one line becomes what is looked for.
    pub fn begin(&mut self, field: Field, selected: &str) {
        if !selected.is_empty() && !selected.contains('\n') {
            self.search.text = selected.into();
        }
        (self.focus, self.outcome) = (Some(if self.search.text.is_empty() { Field::Find } else { field }), None);
    }

    /// In the order of the tabs.
    fn matches(&self, live: &Live<'_>, open: &Owner) -> Vec<(Owner, Range<usize>)> {
        let owners = live.owners().into_iter().filter(|owner| !self.this_tab_only || owner == open);
        let in_tab = |owner: Owner| {
            self.search.find(&live.project.draft(&owner)).into_iter().map(move |bytes| (owner.clone(), bytes))
        };
        owners.flat_map(in_tab).collect()
    }

    /// Selects the match after the selection, or the one before it, and goes round the ends.
    pub fn step(&mut self, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets, forwards: bool) {
        let (open, owners) = (session.settings.tab.clone(), live.owners());
        let (matches, selection) = (self.matches(live, &open), sheets.get(live, &open).selection());
        let rank = |owner: &Owner| owners.iter().position(|other| other == owner);
        let here = (rank(&open), if forwards { selection.end } else { selection.start });
        let after = matches.partition_point(|(owner, bytes)| (rank(owner), bytes.start) < here);
        let index = if forwards { Some(after) } else { (after + matches.len()).checked_sub(1) };
        if let Some((owner, bytes)) = index.and_then(|index| matches.get(index.checked_rem(matches.len())?)) {
            sheets.get(live, owner).select(bytes.clone());
            session.settings.tab = owner.clone();
        }
        self.outcome = None;
    }

    /// False once it is closed.
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) -> bool {
        let (mut is_open, before) = (true, self.search.clone());
        let width = (ui.available_width() - CONTROLS).min(320.0);
        let open = session.settings.tab.clone();
        let matches = self.matches(live, &open);
        let selected = (open.clone(), sheets.get(live, &open).selection());
        let current = matches.iter().position(|found| *found == selected);

        let (mut step, mut replace, mut replace_all) = (None, false, false);
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 5.0);
        widgets::from_right(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            is_open &= !widgets::key(ui, "×", "Close (Escape)", None).clicked();
            for (face, name, forwards) in [("↓", "Next match (F3)", true), ("↑", "Previous match (Shift+F3)", false)]
            {
                step = widgets::key(ui, face, name, None).clicked().then_some(forwards).or(step);
            }
            let Search { whole_words, matches_case, .. } = &mut self.search;
            for (face, name, is_on) in [("W", "Whole words", whole_words), ("Aa", "Match case", matches_case)] {
                *is_on ^= widgets::key(ui, face, name, is_on.then_some(theme::ACCENT)).clicked();
            }
            widgets::rest(ui, |ui| {
                if self.field(ui, Field::Find, width, &mut is_open) {
                    step = Some(!ui.input(|input| input.modifiers.shift));
                }
                ui.add_space(6.0);
                ui.add(Label::new(self.status(current, matches.len())).truncate());
            });
        });
        ui.horizontal(|ui| {
            replace = self.field(ui, Field::Replace, width, &mut is_open);
            replace |= ui.add_enabled(!matches.is_empty(), Button::new("Replace")).clicked();
            replace_all = ui.add_enabled(!matches.is_empty(), Button::new("Replace all")).clicked();
            ui.add_space(2.0);
            let mut everywhere = !self.this_tab_only;
            ui.checkbox(&mut everywhere, theme::dim("All tabs"));
            self.this_tab_only = !everywhere;
        });

        if self.search != before {
            // While the text is typed, the selection follows it within the tab.
            let sheet = sheets.get(live, &open);
            let found = self.search.find(sheet.text());
            let start = selected.1.start;
            sheet.select(found.iter().find(|it| it.start >= start).or(found.first()).cloned().unwrap_or(start..start));
            self.outcome = None;
        }
        if replace_all {
            self.replace_all(live, sheets, &matches);
        } else if replace || step.is_some() {
            if replace && current.is_some() {
                sheets.get(live, &open).replace(live, std::slice::from_ref(&selected.1), &self.replacement);
            }
            self.step(live, session, sheets, step.unwrap_or(true));
        }
        session.focus_code |= !is_open;
        is_open
    }

    /// True when Enter is pressed in it. It keeps the keyboard then.
    fn field(&mut self, ui: &mut Ui, field: Field, width: f32, is_open: &mut bool) -> bool {
        let (text, name) = match field {
            Field::Find => (&mut self.search.text, "Find"),
            Field::Replace => (&mut self.replacement, "Replace with"),
        };
        let response = ui.add(widgets::line(text, width).hint_text(name).return_key(None)).accessible_name(name);
        if self.focus.take_if(|wanted| *wanted == field).is_some() {
            widgets::focus_whole(&response, text);
        }
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        *is_open &= !(response.lost_focus() && pressed(Key::Escape));
        response.has_focus() && pressed(Key::Enter)
    }

    fn status(&self, current: Option<usize>, count: usize) -> RichText {
        let (words, colour) = match (&self.outcome, current) {
            (Some(outcome), _) => (outcome.clone(), theme::ACCENT),
            _ if self.search.text.is_empty() => (String::new(), theme::DIM),
            _ if count == 0 => ("No match".into(), theme::WARNING),
            (_, Some(index)) => (format!("{} of {count}", index + 1), theme::DIM),
            _ => (format!("{count} found"), theme::DIM),
        };
        RichText::new(words).size(11.5).color(colour)
    }

    fn replace_all(&mut self, live: &Live<'_>, sheets: &mut Sheets, matches: &[(Owner, Range<usize>)]) {
        let mut count = 0;
        for in_tab in matches.chunk_by(|a, b| a.0 == b.0) {
            let places = Vec::from_iter(in_tab.iter().map(|(_, bytes)| bytes.clone()));
            if sheets.get(live, &in_tab[0].0).replace(live, &places, &self.replacement) {
                count += places.len();
            }
        }
        let of = if count < matches.len() { format!(" of {}", matches.len()) } else { String::new() };
        self.outcome = Some(format!("Replaced {count}{of}"));
    }
}
