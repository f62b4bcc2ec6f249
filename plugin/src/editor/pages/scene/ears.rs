//! The part of the Scene page that says how the listener hears.

use egui::{Label, Ui};
use wavefolk_core::scene::{Choice, Layout};

use super::form::Form;
use crate::editor::pages::browser::Purpose;
use crate::editor::theme;
use crate::editor::widgets::{self, field};

/// `form` is that of `[listener]`.
pub fn show(ui: &mut Ui, form: &Form<'_>) -> Option<Purpose> {
    let listener = &form.live.scene().listener;
    // All of them do not fit on one line.
    for (label, is_spherical) in [("Layout", false), ("", true)] {
        let all = Layout::ALL.iter().filter(|(_, layout)| layout.can_use_headphones() == is_spherical);
        let (options, mut chosen) = (Vec::from_iter(all.map(|&(name, layout)| (layout, name))), listener.layout);
        if field(ui, label, |ui| widgets::choices(ui, &mut chosen, &options)) {
            form.set("layout", chosen.name());
        }
    }
    if listener.layout == Layout::Stereo {
        form.number(ui, "Spacing", listener.spacing, 0.0..=1.0, " m between the ears; 0 is safe in mono");
    }
    if listener.layout != Layout::Binaural && listener.hrtf.is_none() {
        return None;
    }
    field(ui, "HRTF", |ui| {
        let path = listener.hrtf.as_ref().map(|(path, _)| path);
        ui.spacing_mut().item_spacing.x = 2.0;
        if widgets::choice(ui, "built-in", path.is_none()).clicked() && path.is_some() {
            form.set("hrtf", "");
        }
        let browses = widgets::choice(ui, "SOFA file…", path.is_some()).clicked();
        if let Some(path) = path {
            ui.add_space(6.0);
            ui.add(Label::new(theme::dim(path)).truncate());
        }
        browses.then_some(Purpose::Ears)
    })
}
