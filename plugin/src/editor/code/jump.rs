//! Going to a `fn` or a `const`: the one at the caret, or one from a list of all that the tabs define.

use std::ops::Range;

use egui::{Align2, Key, Modifiers, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::problem::Owner;

use super::Sheets;
use super::syntax::coloured;
use crate::editor::live::{Live, title};
use crate::editor::session::EditorSession;
use crate::editor::{theme, widgets};
use crate::source::statements;

const FIELD: f32 = 40.0;
const ROW: f32 = 22.0;
const MOST_ROWS: usize = 7;

struct Definition {
    owner: Owner,
    name: String,
    is_function: bool,
    /// As `fn ride(radius, bars)` or `const ROOT`.
    heading: String,
    /// Of the name.
    bytes: Range<usize>,
}

fn definitions(live: &Live<'_>, owner: &Owner) -> Vec<Definition> {
    let draft = live.project.draft(owner);
    let found = statements(&draft).into_iter().filter_map(|statement| {
        let (symbol, at) = statement.defines?;
        let (name, is_function) = (symbol.name.to_owned(), symbol.is_function);
        let heading = if is_function {
            format!("fn {name}({})", statement.parameters().join(", "))
        } else {
            format!("const {name}")
        };
        Some(Definition { owner: owner.clone(), bytes: at..at + name.len(), name, is_function, heading })
    });
    found.collect()
}

/// Goes to where the name at the caret is defined, in its own tab or else in the prelude. False if it is in neither.
pub fn to_definition(live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) -> bool {
    let open = session.settings.tab.clone();
    let (name, is_called) = sheets.get(live, &open).name_at_caret();
    let visible = [open, Owner::Prelude].into_iter().flat_map(|owner| definitions(live, &owner));
    let found = visible.filter(|it| it.name == name).min_by_key(|it| it.is_function != is_called);
    found.map(|found| sheets.reveal(live, session, &found.owner, found.bytes)).is_some()
}

pub struct Jump {
    /// As they stood when the list was opened. It closes before the code can be typed in.
    all: Vec<Definition>,
    filter: String,
    chosen: usize,
    has_had_focus: bool,
}

impl Jump {
    pub fn new(live: &Live<'_>, open: &Owner) -> Self {
        let mut owners = live.owners();
        owners.sort_by_key(|owner| (owner != open, *owner != Owner::Prelude));
        let all = owners.iter().flat_map(|owner| definitions(live, owner)).collect();
        Self { all, filter: String::new(), chosen: 0, has_had_focus: false }
    }

    pub fn height(&self) -> f32 {
        FIELD + ROW * self.all.len().clamp(1, MOST_ROWS) as f32
    }

    /// False once it is closed.
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) -> bool {
        let pressed = |ui: &Ui, key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(ui, Key::ArrowDown)) - isize::from(pressed(ui, Key::ArrowUp));
        let field = widgets::line(&mut self.filter, f32::INFINITY).hint_text("Go to a fn or const").return_key(None);
        let field = ui.add(field).accessible_name("Name to go to");
        let is_new = !std::mem::replace(&mut self.has_had_focus, true);
        if is_new {
            field.request_focus();
        }

        let filter = self.filter.trim().to_lowercase();
        let mut found = Vec::from_iter(self.all.iter().filter(|it| it.name.to_lowercase().contains(&filter)));
        found.sort_by_key(|it| !it.name.to_lowercase().starts_with(&filter));
        let from = if field.changed() { 0 } else { self.chosen };
        self.chosen = from.saturating_add_signed(step).min(found.len().saturating_sub(1));
        let mut taken = found.get(self.chosen).copied().filter(|_| pressed(ui, Key::Enter));

        ui.add_space(5.0);
        if found.is_empty() {
            ui.add_space(3.0);
            ui.label(theme::dim(if self.all.is_empty() { "No tab has a fn or a const yet." } else { "No match" }));
        }
        egui::ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(ui, |ui| {
            for (index, definition) in found.into_iter().enumerate() {
                let response = row(ui, live, definition, index == self.chosen);
                if index == self.chosen && (step != 0 || field.changed()) {
                    ui.scroll_to_rect_animation(response.rect, None, egui::style::ScrollAnimation::none());
                }
                taken = response.clicked().then_some(definition).or(taken);
            }
        });

        if let Some(definition) = taken {
            sheets.reveal(live, session, &definition.owner, definition.bytes.clone());
        }
        let is_cancelled = pressed(ui, Key::Escape);
        session.focus_code |= is_cancelled;
        let has_other_focus = ui.memory(|memory| memory.focused()).is_some_and(|id| id != field.id);
        let is_left = has_other_focus || ui.input(|input| input.pointer.any_pressed()) && !ui.ui_contains_pointer();
        taken.is_none() && !is_cancelled && (is_new || !is_left)
    }
}

fn row(ui: &mut Ui, live: &Live<'_>, definition: &Definition, is_chosen: bool) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
    let painter = ui.painter();
    if is_chosen || response.hovered() {
        painter.rect_filled(rect, 4.0, if is_chosen { theme::LINE } else { theme::RAISED });
    }
    let tab = widgets::clipped(ui, title(&definition.owner), 110.0, live.colour(&definition.owner));
    let place = Align2::RIGHT_CENTER.anchor_size(rect.right_center() - vec2(8.0, 0.0), tab.size());
    painter.galley(place.min, tab, theme::DIM);
    let mut heading = coloured(&definition.heading);
    heading.wrap = egui::text::TextWrapping::truncate_at_width(place.left() - rect.left() - 18.0);
    let heading = painter.layout_job(heading);
    painter.galley(rect.left_center() + vec2(6.0, -heading.size().y / 2.0), heading, theme::TEXT);
    let label = format!("{} in {}", definition.heading, title(&definition.owner));
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &label));
    response
}
