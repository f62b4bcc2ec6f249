//! What the table of built-ins says about a name.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{FontId, Label, RichText, TextFormat, Ui};
use wavefolk_core::builtins::docs;
use wavefolk_core::script::{Doc, TokenKind};

use super::coloured;
use super::syntax::Syntax;
use crate::editor::text::{call_at, word_at};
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

/// One line on the call that the caret is in, with the argument under the caret picked out.
pub fn hint(text: &str, caret: usize, syntax: &Syntax) -> Option<LayoutJob> {
    let is_code = |at| !syntax.is(at, TokenKind::Text) && !syntax.is(at, TokenKind::Comment);
    let (word, mut argument) = call_at(text, caret, is_code)?;
    let doc = *look_up(text, word.clone()).first()?;
    // A function that is called as a method has had its first argument already.
    argument += usize::from(doc.receiver().is_none() && text[..word.start].ends_with('.'));
    let mut job = LayoutJob::default();
    let mut append = |text: &str, font, colour| job.append(text, 0.0, TextFormat::simple(font, colour));
    let signature = doc.signature();
    let (name, params) = signature.split_once('(')?;
    let code = || FontId::monospace(11.5);
    append(name, code(), theme::FUNCTION);
    append("(", code(), theme::DIM);
    for (index, param) in params.split_inclusive(' ').enumerate() {
        let bare = param.trim_end_matches([',', ' ', ')']);
        append(bare, code(), if index == argument { theme::NUMBER } else { theme::DIM });
        append(&param[bare.len()..], code(), theme::DIM);
    }
    let unit = doc.params.get(argument).filter(|param| !param.unit.is_empty());
    let unit = unit.map(|param| format!("{}  ·  ", param.unit)).unwrap_or_default();
    append(&format!("    {unit}{}", doc.help), FontId::proportional(11.5), theme::DIM);
    Some(job)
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
