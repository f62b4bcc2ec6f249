//! The names that could follow what has been typed.

use std::ops::Range;

use egui::{Align2, FontId, Id, Order, Rect, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::betablocker::Instruction;
use wavefolk_core::builtins::{docs, names, unit_docs};
use wavefolk_core::compile::playable;
use wavefolk_core::problem::Owner;
use wavefolk_core::script::{Doc, Form, TokenKind, highlight};
use wavefolk_core::terrain::Kind;

use super::syntax::Syntax;
use super::topic::{PER_SAMPLE, Topic, functions, per_sample_bytes, role_of, written};
use crate::editor::live::Live;
use crate::editor::text::{line_at, word_at};
use crate::editor::theme;

const KEYWORDS: [&str; 12] =
    ["const", "else", "false", "fn", "for", "if", "let", "loop", "return", "switch", "true", "while"];
const SHOWN: usize = 7;

pub struct Candidate {
    name: String,
    topic: Option<Topic>,
    /// Whether it is written with brackets.
    is_called: bool,
}

pub struct Completion {
    /// What a candidate replaces.
    pub bytes: Range<usize>,
    candidates: Vec<Candidate>,
    chosen: usize,
    /// Whether the user has stepped through the list, so that Enter means a choice and not a new line.
    pub browsed: bool,
}

impl Completion {
    /// Unless it was `asked` for, the list waits for a dot, a quote or a second letter.
    pub fn at(text: &str, caret: usize, owner: &Owner, syntax: &Syntax, live: &Live<'_>, asked: bool) -> Option<Self> {
        let line = line_at(text, caret).start;
        if caret > line && syntax.is(caret - 1, TokenKind::Comment) {
            return None;
        }
        let quoted = text[line..caret].matches('"').count() % 2 == 1;
        let start =
            if quoted { name_start(text, text[..caret].rfind('"')? + 1, caret) } else { word_at(text, caret).start };
        let (before, typed) = (&text[..start], &text[start..caret]);
        let is_heap = *owner == Owner::Terrain && live.terrain().kind() == Kind::Heap;
        let mut candidates = match before.strip_suffix('.') {
            _ if is_heap && typed.is_empty() && !asked => return None,
            _ if is_heap => Instruction::all().map(|instruction| Candidate::plain(instruction.mnemonic())).collect(),
            _ if quoted => arguments(before, text, live),
            _ if typed.starts_with(|c: char| c.is_ascii_digit()) => return None,
            Some(receiver) => members(receiver, text),
            None if asked || typed.len() > 1 => globals(text, caret, &live.scene().prelude.text),
            None => return None,
        };
        candidates.retain(|candidate| {
            candidate.name.starts_with(typed) && (candidate.topic.is_some() && !quoted || candidate.name != typed)
        });
        let mut seen = std::collections::HashSet::new();
        candidates.retain(|candidate| seen.insert(candidate.name.clone()));
        if !typed.is_empty() {
            // After a dot, true methods come before the functions that can stand in for one.
            let is_method =
                |candidate: &Candidate| candidate.topic.as_ref().is_some_and(|topic| topic.signature.starts_with('.'));
            candidates.sort_by_key(|candidate| (!is_method(candidate), candidate.name.len()));
        }
        let finished = matches!(&candidates[..], [only] if only.name == typed);
        (!candidates.is_empty() && !finished).then_some(Self {
            bytes: start..caret,
            candidates,
            chosen: 0,
            browsed: false,
        })
    }

    pub fn step(&mut self, by: isize) {
        self.chosen = (self.chosen as isize + by).rem_euclid(self.candidates.len() as isize) as usize;
        self.browsed = true;
    }

    /// The chosen name, with the bracket that a call needs unless `rest` has it.
    pub fn text(&self, rest: &str) -> String {
        let Candidate { name, topic, is_called } = &self.candidates[self.chosen];
        match topic.as_ref().filter(|_| *is_called && !rest.starts_with('(')) {
            Some(topic) if topic.signature.ends_with("()") => format!("{name}()"),
            Some(_) => format!("{name}("),
            None => name.clone(),
        }
    }

    /// Shows the list by the caret. True when a name is clicked.
    pub fn show(&mut self, ui: &Ui, caret: Rect) -> bool {
        let above = caret.bottom() + 250.0 > ui.ctx().content_rect().bottom();
        let (pivot, at) =
            if above { (Align2::LEFT_BOTTOM, caret.left_top()) } else { (Align2::LEFT_TOP, caret.left_bottom()) };
        let area = egui::Area::new(Id::unique("completion")).order(Order::Foreground).pivot(pivot).fade_in(false);
        let mut clicked = false;
        area.fixed_pos(at - vec2(12.0, 0.0)).show(ui.ctx(), |ui| {
            egui::Frame::menu(ui.style()).inner_margin(5.0).show(ui, |ui| {
                ui.set_width(290.0);
                ui.spacing_mut().item_spacing.y = 0.0;
                let first = (self.chosen + 1).saturating_sub(SHOWN);
                for (index, candidate) in self.candidates.iter().enumerate().skip(first).take(SHOWN) {
                    if candidate.row(ui, index == self.chosen) {
                        (self.chosen, clicked) = (index, true);
                    }
                }
                ui.add_space(4.0);
                let help = self.candidates[self.chosen].topic.as_ref().map_or("Tab completes.", |topic| &topic.help);
                crate::editor::widgets::plate(egui::Color32::TRANSPARENT, 6, 2)
                    .show(ui, |ui| ui.label(theme::dim(help).small()));
            });
        });
        clicked
    }
}

impl Candidate {
    fn plain(name: &str) -> Self {
        Self { name: name.into(), topic: None, is_called: false }
    }

    fn of(name: &str, doc: &'static Doc) -> Self {
        let is_called = matches!(doc.form, Form::Function | Form::Method(_));
        Self { name: name.into(), topic: Some(Topic::of(doc)), is_called }
    }

    fn own(topic: Topic, is_called: bool) -> Self {
        Self { name: topic.name.clone(), topic: Some(topic), is_called }
    }

    fn row(&self, ui: &mut Ui, chosen: bool) -> bool {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 21.0), Sense::CLICK);
        if chosen || response.hovered() {
            ui.painter().rect_filled(rect, 4.0, if chosen { ui.visuals().selection.bg_fill } else { theme::RAISED });
        }
        let (painter, font) = (ui.painter_at(rect), FontId::monospace(12.0));
        let name = painter.text(
            rect.left_center() + vec2(6.0, 0.0),
            Align2::LEFT_CENTER,
            &self.name,
            font.clone(),
            theme::TEXT,
        );
        let signature = self.topic.as_ref().map_or("", |topic| &topic.signature);
        let params = signature.find(if self.is_called { '(' } else { ',' }).map_or("", |at| &signature[at..]);
        let params = if self.is_called { params } else { params.trim_end_matches(')') };
        painter.text(name.right_center(), Align2::LEFT_CENTER, params, font, theme::DIM);
        response
            .widget_info(|| WidgetInfo::selected(egui::Role::Button, true, chosen, format!("Complete {}", self.name)));
        response.clicked()
    }
}

fn rows(keep: impl Fn(&Doc) -> bool) -> impl Iterator<Item = Candidate> {
    docs().filter(move |doc| keep(doc)).flat_map(|doc| doc.names().map(move |name| Candidate::of(name, doc)))
}

fn globals(text: &str, caret: usize, prelude: &str) -> Vec<Candidate> {
    let own = [text, prelude].into_iter().flat_map(|code| {
        let is_own =
            |(bytes, kind): &(Range<usize>, TokenKind)| *kind == TokenKind::Name && !code[..bytes.start].ends_with('.');
        highlight(code).filter(is_own).map(|(bytes, _)| Candidate::plain(&code[bytes]))
    });
    // The name that is being given to a function is no call of it.
    let others = functions(text, prelude).filter(|_| !text[..word_at(text, caret).start].trim_end().ends_with("fn"));
    let mut found = Vec::from_iter(others.map(|function| Candidate::own(Topic::own(&function, None), true)));
    if per_sample_bytes(text).any(|function| function.start < caret && caret <= function.end) {
        found.extend(unit_docs().iter().map(|doc| Candidate::of(doc.name, doc)));
        found.extend(PER_SAMPLE.map(|(name, _)| Candidate::plain(name)));
    }
    found.extend(rows(|doc| doc.receiver().is_none()).chain(KEYWORDS.map(Candidate::plain)).chain(own));
    found
}

/// What can follow `receiver` and a dot.
fn members(receiver: &str, text: &str) -> Vec<Candidate> {
    let word = &receiver[word_at(receiver, receiver.len())];
    if word.starts_with(|c: char| c.is_ascii_digit()) || receiver.ends_with('.') {
        return Vec::new();
    }
    let prefix = format!("{word}.");
    if matches!(word, "mem" | "world" | "state") {
        let used = text.match_indices(&prefix).map(|(at, _)| &text[word_at(text, at + prefix.len())]);
        return used.filter(|name| !name.is_empty()).map(Candidate::plain).collect();
    }
    let dotted = rows(|doc| doc.name.starts_with(&prefix));
    let dotted = Vec::from_iter(dotted.map(|row| Candidate { name: row.name.replacen(&prefix, "", 1), ..row }));
    if !dotted.is_empty() {
        return dotted;
    }
    // Any function can be called as a method of its first argument, which after a bracket is most often a ring.
    let functions = rows(|doc| doc.form == Form::Function && !doc.params.is_empty());
    let methods = rows(|doc| doc.receiver() == Some("voice") && !receiver.ends_with(']'));
    methods.chain(rows(|doc| doc.receiver().is_some_and(|kind| kind != "voice"))).chain(functions).collect()
}

/// Where the name before the caret starts, in a text that opens at `open`. In a pattern, that is its last word.
fn name_start(text: &str, open: usize, caret: usize) -> usize {
    let takes_patterns =
        ["sample(", "synth(", "fx(", "scale("].iter().any(|call| text[..open - 1].trim_end().ends_with(call));
    let last_gap = text[open..caret].rfind([' ', '[', '<', '{', ',', '|']).filter(|_| takes_patterns);
    last_gap.map_or(open, |gap| open + gap + 1)
}

/// What can stand in the quotes that `before` leaves open.
fn arguments(before: &str, text: &str, live: &Live<'_>) -> Vec<Candidate> {
    let before = before.rfind('"').map_or(before, |quote| &before[..quote]);
    let Some(bracket) = before.rfind('(') else { return Vec::new() };
    let function = &before[word_at(before, bracket).start..bracket];
    let agents = || live.scene().agents.iter().map(|agent| agent.name.as_str());
    if let Some(role) = role_of(function) {
        if before[bracket..].contains(',') && !before[bracket + 1..].trim_start().starts_with('[') {
            return agents().map(Candidate::plain).collect();
        }
        let own = functions(text, &live.scene().prelude.text).filter(|function| playable(function, role));
        let own = own.map(|function| Candidate::own(Topic::own(&function, Some(role)), false));
        let built_in =
            |name| written(role, name).map_or_else(|| Candidate::plain(name), |doc| Candidate::of(name, doc));
        return own.chain(names(function).into_iter().map(built_in)).collect();
    }
    let mut found = names(if function == "read" { "sample" } else { function });
    match function {
        "agent" | "send" | "output" => found.extend(agents()),
        "sample" | "read" => {
            found.splice(..0, live.playing.score.library().names().chain(live.playing.score.takes()));
            found.extend(live.terrain().samples().iter().map(|sample| sample.name.as_str()));
        }
        "record" => found.extend(live.playing.score.takes()),
        _ => {}
    }
    found.into_iter().map(Candidate::plain).collect()
}
