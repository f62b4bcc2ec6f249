//! A host parameter on the screen: a fader with a meter in its track, its value, and its menu.

use egui::{
    Align2, Color32, EventFilter, FontId, Key, PointerButton, Popup, Rect, Response, Sense, Stroke, Ui, WidgetInfo,
    pos2, vec2,
};
use wavefolk_core::engine::Controls;

use crate::editor::session::EditorSession;
use crate::editor::theme;
use crate::params::Control;
use crate::project::Project;

/// Takes the width that is left in the row. `meter` is a linear peak; without one, the track fills up to the handle.
pub fn fader(
    ui: &mut Ui,
    project: &Project,
    session: &mut EditorSession,
    control: Control,
    meter: Option<f32>,
    colour: Color32,
) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    let response = ui.interact(rect, egui::Id::unique(control), Sense::click_and_drag());
    let track = Rect::from_center_size(rect.center(), vec2(rect.width() - 8.0, 5.0));
    handle_input(ui, &response, project, session, control, track.width());

    let x = |value: f32| track.left() + track.width() * project.position(control, control.clamp(value));
    let (value, rest) = (project.value(control), default(control));
    let painter = ui.painter();
    painter.rect_filled(track, 2.5, theme::NIGHT);
    let (from, to) = meter.map_or((x(rest), x(value)), |peak| (track.left(), x(20.0 * peak.log10())));
    if (to - from).abs() > 1.0 {
        let colour = if meter.is_some_and(|peak| peak > 1.0) { theme::ERROR } else { colour };
        painter.rect_filled(Rect::from_x_y_ranges(from.min(to)..=from.max(to), track.y_range()), 2.5, colour);
    }
    painter.vline(x(rest), track.expand(3.0).y_range(), Stroke::new(1.0, theme::FAINT));
    let ink = match () {
        () if project.learning() == Some(control) => theme::WARNING,
        () if response.hovered() || response.dragged() || response.has_focus() => Color32::WHITE,
        () => theme::DIM.lerp_to_gamma(theme::TEXT, 0.5),
    };
    let handle = Rect::from_center_size(pos2(x(value), rect.center().y), vec2(5.0, 14.0));
    painter.rect_filled(handle.expand(1.5), 3.0, theme::PANEL);
    painter.rect_filled(handle, 2.0, ink);

    response.widget_info(|| WidgetInfo::slider(true, value.into(), control.name()));
    response.context_menu(|ui| menu_items(ui, project, control));
    response.on_hover_text(format!("{}. Shift drags finely; a double-click resets.", control.name()));
}

/// A drag is relative, so that touching a fader never makes the level jump.
fn handle_input(
    ui: &Ui,
    response: &Response,
    project: &Project,
    session: &mut EditorSession,
    control: Control,
    width: f32,
) {
    let position = project.position(control, project.value(control));
    let move_to = |position: f32| project.set(control, project.value_at(control, position.clamp(0.0, 1.0)));
    if response.double_clicked() {
        project.set(control, default(control));
    } else if response.dragged_by(PointerButton::Primary) {
        // Automation may move the value meanwhile, so the drag keeps its own position.
        let began = session.hold(project, Some(control));
        let from = ui.data(|data| data.get_temp(response.id)).filter(|_| !began).unwrap_or(position);
        let fine = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
        let to = from + fine * response.drag_delta().x / width;
        ui.data_mut(|data| data.insert_temp(response.id, to));
        if to != from {
            move_to(to);
        }
    } else if response.has_focus() {
        let filter = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
        let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        if steps != 0.0 {
            move_to(position + 0.01 * steps);
        }
    }
}

fn default(control: Control) -> f32 {
    control.read(&Controls::default())
}

pub fn readout(ui: &mut Ui, project: &Project, control: Control) {
    if project.learning() == Some(control) {
        figure(ui, "Move a CC", theme::WARNING);
    } else {
        figure(ui, &control.text(project.value(control)), theme::DIM);
    }
}

/// Small text in a column of fixed width, so that faders line up.
pub fn figure(ui: &mut Ui, text: &str, colour: Color32) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(48.0, 20.0), Sense::hover());
    ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, text, FontId::proportional(10.5), colour);
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, text));
    response
}

/// A button for the control's menu, which `more` adds to.
pub fn control_menu(ui: &mut Ui, project: &Project, control: Control, name: &str, more: impl FnOnce(&mut Ui)) {
    Popup::menu(&super::key(ui, "···", &format!("{name} menu"), None)).show(|ui| {
        menu_items(ui, project, control);
        more(ui);
    });
}

fn menu_items(ui: &mut Ui, project: &Project, control: Control) {
    super::roomy_menu(ui);
    let learning = project.learning() == Some(control);
    if ui.button(if learning { "Cancel MIDI learn" } else { "MIDI learn" }).clicked() {
        project.learn((!learning).then_some(control));
    }
    if let Some(binding) = project.binding(control)
        && ui.button(format!("Forget CC {}, channel {}", binding.number, binding.channel + 1)).clicked()
    {
        project.unbind(control);
    }
    if ui.button(format!("Reset to {}", control.text(default(control)))).clicked() {
        project.set(control, default(control));
    }
}
