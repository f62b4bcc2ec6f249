//! The mixer's rows for the host parameters that are no agent's. A macro shows the name that the scene gives it.

use egui::{Align2, Sense, Ui, WidgetInfo, vec2};

use super::live::Live;
use super::session::EditorSession;
use super::{theme, widgets};
use crate::params::Control;
use crate::project::About;

#[derive(Default)]
pub struct ParameterRows {
    /// The macro whose name is being typed, and whether the field has had the keyboard yet.
    renaming: Option<(usize, bool)>,
}

impl ParameterRows {
    /// Fills a row that is laid out from the right.
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, control: Control) {
        let index = if let Control::Macro(index) = control { Some(index) } else { None };
        widgets::control_menu(ui, live.project, control, &control.name(), |ui| {
            if let Some(index) = index {
                ui.separator();
                if ui.button("Rename").clicked() {
                    self.renaming = Some((index, false));
                }
            }
        });
        widgets::readout(ui, live.project, control);
        widgets::rest(ui, |ui| {
            let width = (ui.available_width() * 0.42).clamp(104.0, 170.0);
            match index {
                Some(index) => self.macro_name(ui, live, index, width),
                None => {
                    let (rect, _) = ui.allocate_exact_size(vec2(width, 20.0), Sense::hover());
                    let name = widgets::clipped(ui, &control.name(), width - 8.0, theme::DIM);
                    ui.painter().galley(rect.left_center() + vec2(4.0, -name.size().y / 2.0), name, theme::DIM);
                }
            }
            widgets::fader(ui, live.project, session, control, None, theme::ACCENT);
        });
    }

    fn macro_name(&mut self, ui: &mut Ui, live: &Live<'_>, index: usize, width: f32) {
        let (about, fixed) = (About::read(&live.scene().about), Control::Macro(index).name());
        let (name, purpose) = (about.macro_name(index), &about.macros[index]);
        if let Some((_, has_had_focus)) = self.renaming.as_mut().filter(|(renaming, _)| *renaming == index) {
            let (field, entered) = widgets::entry(ui, "New name", purpose, width);
            if !std::mem::replace(has_had_focus, true) {
                widgets::focus_whole(&field, purpose);
            } else if !field.has_focus() {
                self.renaming = None;
            }
            if let Some(typed) = entered {
                live.project.edit_about(move |about| about.set_macro(index, &typed));
            }
            return;
        }
        let (rect, response) = ui.allocate_exact_size(vec2(width, 20.0), Sense::click());
        let (shown, ink) = if name.is_empty() { (fixed.as_str(), theme::FAINT) } else { (name, theme::TEXT) };
        if !name.is_empty() {
            let at = rect.left_center() + vec2(8.0, 0.0);
            ui.painter().text(at, Align2::CENTER_CENTER, index + 1, theme::bold(10.5), theme::ACCENT);
        }
        let label = widgets::clipped(ui, shown, width - 20.0, ink);
        ui.painter().galley(rect.left_center() + vec2(18.0, -label.size().y / 2.0), label, ink);
        let words = format!("{fixed}: {}", if name.is_empty() { "no name" } else { purpose });
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &words));
        let help = format!("{words}. The code reads it as knob({}). A double-click renames it.", index + 1);
        if response.on_hover_text(help).double_clicked() {
            self.renaming = Some((index, false));
        }
    }
}
