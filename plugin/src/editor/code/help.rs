//! Shows the help on a name or a call.

use egui::text::LayoutJob;
use egui::{FontId, Label, RichText, TextFormat, Ui};
use wavefolk_core::script::{Doc, TokenKind};

use super::coloured;
use super::syntax::Syntax;
use super::topic::{Topic, look_up, played, role_at, role_of};
use crate::editor::text::{call_at, word_at};
use crate::editor::{theme, widgets};

/// What to say about the name at an offset, which may be in the quotes of `synth` or `.fx`.
pub fn topics_at(text: &str, offset: usize, syntax: &Syntax, prelude: &str) -> Vec<Topic> {
    match syntax.at(offset) {
        Some((word, TokenKind::Name | TokenKind::Keyword)) => look_up(text, word, prelude),
        Some((quoted, TokenKind::Text)) => {
            let name = &text[word_at(text, offset)];
            Vec::from_iter(role_at(text, quoted.start).and_then(|role| played(role, name, text, prelude)))
        }
        _ => Vec::new(),
    }
}

/// One line on the call that the caret is in, with the argument under the caret picked out.
pub fn hint(text: &str, caret: usize, syntax: &Syntax, prelude: &str) -> Option<LayoutJob> {
    let is_code = |at| !syntax.is(at, TokenKind::Text) && !syntax.is(at, TokenKind::Comment);
    let (word, mut argument) = call_at(text, caret, is_code)?;
    // Past the name of a written synth or effect, the arguments are that function's.
    let name = text[word.end + 1..].trim_start().strip_prefix('"').and_then(|rest| rest.split('"').next());
    let written = role_of(&text[word.clone()]).zip(name.filter(|_| argument > 0));
    let written = written.and_then(|(role, name)| played(role, name, text, prelude));
    let names = usize::from(written.is_some());
    let Topic { signature, help, doc, .. } =
        written.or_else(|| look_up(text, word.clone(), prelude).into_iter().next())?;
    // A function that is called as a method has had its first argument already.
    argument += usize::from(!signature.starts_with('.') && text[..word.start].ends_with('.'));
    let mut job = LayoutJob::default();
    let mut append = |text: &str, font, colour| job.append(text, 0.0, TextFormat::simple(font, colour));
    let (name, params) = signature.split_once('(')?;
    let code = || FontId::monospace(11.5);
    append(name, code(), theme::FUNCTION);
    append("(", code(), theme::DIM);
    for (index, param) in params.split_inclusive(' ').enumerate() {
        let bare = param.trim_end_matches([',', ' ', ')']);
        append(bare, code(), if index == argument { theme::NUMBER } else { theme::DIM });
        append(&param[bare.len()..], code(), theme::DIM);
    }
    let unit = doc.and_then(|doc| doc.params.get(argument - names)).filter(|param| !param.unit.is_empty());
    let unit = unit.map(|param| format!("{}  ·  ", param.unit)).unwrap_or_default();
    append(&format!("    {unit}{help}"), FontId::proportional(11.5), theme::DIM);
    Some(job)
}

/// Its signature and help, and the rest of its row if it has one.
pub fn explain(ui: &mut Ui, topic: &Topic) {
    ui.label(RichText::new(&topic.signature).monospace().color(theme::FUNCTION));
    ui.label(&topic.help);
    topic.doc.into_iter().for_each(|doc| describe(ui, doc));
}

/// A row's units and example.
pub fn describe(ui: &mut Ui, doc: &Doc) {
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
