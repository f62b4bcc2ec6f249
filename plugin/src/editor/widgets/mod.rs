//! Small controls that the pages share.

mod fader;

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use egui::epaint::RectShape;
use egui::{
    Button, Color32, Frame, Galley, Margin, Rect, Response, RichText, Sense, Shape, StrokeKind, TextEdit, TextStyle,
    Ui, vec2,
};
pub use fader::{control_menu, fader, figure, readout};

use super::theme;

const FIELD: Margin = Margin::symmetric(6, 3);

/// A button with no plate until the pointer is on it.
pub fn quiet(ui: &mut Ui, label: &str) -> Response {
    ui.add(Button::new(theme::dim(label)).frame_when_inactive(false))
}

/// The button that a page is about.
pub fn primary(ui: &mut Ui, label: &str) -> Response {
    ui.add(Button::new(RichText::new(label).font(theme::bold(12.5)).color(theme::NIGHT)).fill(theme::ACCENT))
}

/// One of several choices that stand side by side.
pub fn choice(ui: &mut Ui, label: &str, chosen: bool) -> Response {
    let text = RichText::new(label).color(if chosen { theme::ACCENT } else { theme::DIM });
    ui.add(Button::selectable(chosen, text))
}

/// Choices side by side on one track. True when the value changed.
pub fn choices<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str)]) -> bool {
    let (before, track) = (*value, ui.painter().add(Shape::Noop));
    let rect = bare_choices(ui, value, options).expand(1.0);
    ui.painter()
        .set(track, RectShape::new(rect, theme::RADIUS + 1, theme::NIGHT, (1.0, theme::RAISED), StrokeKind::Outside));
    *value != before
}

/// Gives the space that they take.
pub fn bare_choices<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str)]) -> Rect {
    let (before, mut rect) = (*value, Rect::NOTHING);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for &(option, label) in options {
            let response = choice(ui, label, before == option);
            rect |= response.rect;
            if response.clicked() {
                *value = option;
            }
        }
    });
    rect
}

/// A small square button with a letter or a sign on it. `name` is for screen readers and the tooltip.
pub fn key(ui: &mut Ui, face: &str, name: &str, lit: Option<Color32>) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(20.0, 20.0), Sense::click());
    let (fill, ink) = match lit {
        Some(colour) => (colour, theme::NIGHT),
        None if response.hovered() || response.has_focus() => (theme::LINE, theme::TEXT),
        None => (Color32::TRANSPARENT, theme::DIM),
    };
    ui.painter().rect_filled(rect, 4.0, fill);
    let font = if face.contains(char::is_alphabetic) { theme::bold(10.5) } else { egui::FontId::proportional(14.0) };
    ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, face, font, ink);
    response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, lit.is_some(), name));
    response.on_hover_text(name)
}

/// A dot that brightens with a linear peak.
pub fn lamp(painter: &egui::Painter, centre: egui::Pos2, colour: Color32, peak: f32) {
    let lit = (2.0 * peak.sqrt()).min(1.0);
    painter.circle_filled(centre, 3.5 + 3.0 * lit, colour.gamma_multiply(0.22 * lit));
    painter.circle_filled(centre, 3.5, colour.gamma_multiply(0.6 + 0.4 * lit));
}

/// The title of a group of controls.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(10.0);
    ui.label(RichText::new(title.to_uppercase()).font(theme::bold(10.5)).extra_letter_spacing(1.0).color(theme::FAINT));
}

/// A control with its name in a column to the left.
pub fn field<R>(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(92.0, 22.0), Sense::hover());
        let font = TextStyle::Body.resolve(ui.style());
        ui.painter().text(rect.left_center(), egui::Align2::LEFT_CENTER, name, font, theme::DIM);
        ui.name_inputs(name, control)
    })
    .inner
}

pub fn plate(fill: Color32, x: i8, y: i8) -> Frame {
    Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, y))
}

/// A scrolling page with margins.
pub fn page(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, |ui| {
        plate(Color32::TRANSPARENT, 16, 6).show(ui, |ui| {
            ui.take_available_width();
            contents(ui);
            ui.add_space(10.0);
        });
    });
}

/// The item of a long list at `index`. Far down and out of sight, it only takes the room that it last took.
pub fn list_item(ui: &mut Ui, index: usize, salt: impl Hash + Debug, contents: impl FnOnce(&mut Ui)) -> Rect {
    const ALWAYS_LAID_OUT: usize = 40;
    let id = ui.make_persistent_id(&salt);
    let size = vec2(ui.available_width(), ui.data(|data| data.get_temp(id)).unwrap_or(48.0));
    if index >= ALWAYS_LAID_OUT && !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size)) {
        return ui.allocate_space(size).1;
    }
    let rect = ui.push_id(salt, contents).response.rect;
    ui.data_mut(|data| data.insert_temp(id, rect.height()));
    rect
}

/// A row that is laid out from its right edge.
pub fn from_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), contents));
}

/// The rest of a [`from_right`] row, laid out from the left.
pub fn rest<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), contents).inner
}

/// Lays `contents` out within `rect`, and clips them to it.
pub fn region<R>(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = egui::Layout::top_down(egui::Align::Min);
    let mut child = ui.new_child(egui::UiBuilder::new().id_salt(name).max_rect(rect).layout(layout));
    child.shrink_clip_rect(rect);
    contents(&mut child)
}

/// Spaces a menu's items for reading.
pub fn roomy_menu(ui: &mut Ui) {
    ui.spacing_mut().button_padding = vec2(8.0, 3.0);
    ui.spacing_mut().item_spacing.y = 1.0;
}

pub fn line(text: &mut String, width: f32) -> TextEdit<'_> {
    TextEdit::singleline(text).desired_width(width).margin(FIELD)
}

/// Gives a field the keyboard, with all its text selected.
pub fn focus_whole(field: &Response, text: &str) {
    field.request_focus();
    let mut state = egui::text_edit::TextEditState::default();
    state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all_str(text)));
    state.store(&field.ctx, field.id);
}

/// A line of text that is given back once, when the user has finished changing it.
pub fn entry(ui: &mut Ui, name: &str, value: &str, width: f32) -> (Response, Option<String>) {
    deferred(ui, name, value, |text| line(text, width))
}

/// An [`entry`] that wraps.
pub fn paragraph(ui: &mut Ui, name: &str, value: &str, width: f32) -> (Response, Option<String>) {
    deferred(ui, name, value, |text| TextEdit::multiline(text).desired_rows(1).desired_width(width).margin(FIELD))
}

fn deferred(
    ui: &mut Ui,
    name: &str,
    value: &str,
    field: impl FnOnce(&mut String) -> TextEdit<'_>,
) -> (Response, Option<String>) {
    let id = ui.make_persistent_id(name);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| value.to_owned());
    let response = ui.add(field(&mut text).id(id)).accessible_name(name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let done = response.lost_focus() && text != value && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response, done.then_some(text))
}

/// One line of text, cut short with an ellipsis if it is wider than `width`.
pub fn clipped(ui: &Ui, text: &str, width: f32, colour: Color32) -> Arc<Galley> {
    clipped_in(ui, TextStyle::Body, text, width, colour)
}

pub fn clipped_small(ui: &Ui, text: &str, width: f32, colour: Color32) -> Arc<Galley> {
    clipped_in(ui, TextStyle::Small, text, width, colour)
}

fn clipped_in(ui: &Ui, style: TextStyle, text: &str, width: f32, colour: Color32) -> Arc<Galley> {
    let font = style.resolve(ui.style());
    let mut job = egui::text::LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width);
    ui.painter().layout_job(job)
}
