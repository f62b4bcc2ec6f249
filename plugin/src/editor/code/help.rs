//! What the table of built-ins says about a name.

use std::ops::Range;

use egui::{Label, RichText, Ui};
use wavefolk_core::builtins::docs;
use wavefolk_core::script::Doc;

use super::coloured;
use crate::editor::text::word_at;
use crate::editor::{theme, widgets};

/// The rows for the name at `word`, the likeliest first.
pub fn look_up(text: &str, word: Range<usize>) -> Vec<&'static Doc> {
    let named = |name: &str| Vec::from_iter(docs().filter(|doc| doc.names().any(|known| known == name)));
    let after_dot = text[..word.start].ends_with('.');
    if after_dot {
        let whole = named(&text[word_at(text, word.start - 1).start..word.end]);
        if !whole.is_empty() {
            return whole;
        }
    }
    let mut rows = named(&text[word]);
    if rows.iter().any(|doc| doc.receiver().is_some() == after_dot) {
        rows.retain(|doc| doc.receiver().is_some() == after_dot);
    }
    rows
}

/// A row's signature, help, units and example.
pub fn describe(ui: &mut Ui, doc: &Doc, with_signature: bool) {
    if with_signature {
        ui.label(RichText::new(doc.signature()).monospace().color(theme::FUNCTION));
        ui.label(doc.help);
    }
    let units = doc.params.iter().filter(|param| !param.unit.is_empty());
    let mut notes = Vec::from_iter(units.map(|param| format!("{}: {}", param.name, param.unit)));
    notes.extend((!doc.aliases.is_empty()).then(|| format!("also {}", doc.aliases.join(", "))));
    if !notes.is_empty() {
        ui.label(theme::dim(notes.join("  ·  ")).small());
    }
    widgets::plate(theme::NIGHT, 8, 6).corner_radius(theme::RADIUS).show(ui, |ui| {
        ui.add(Label::new(coloured(doc.example.trim_end())).wrap());
    });
}
