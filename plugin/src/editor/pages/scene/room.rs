//! The Scene page's controls for the room.

use egui::Ui;
use wavefolk_core::scene::RoomSettings;

use super::form::Form;
use crate::editor::widgets::field;

const BANDS: [&str; 3] = ["Lows", "Mids", "Highs"];

pub fn show(ui: &mut Ui, form: &Form<'_>) {
    let (project, room) = (form.live.project, form.live.scene().room);
    let mut enclosed = room.is_some();
    if field(ui, "Room", |ui| ui.checkbox(&mut enclosed, "The world's edges are walls, with echoes").changed()) {
        project.edit(move |document| {
            if enclosed {
                return document.add_room();
            }
            document.remove_room();
            Ok(())
        });
    }
    let Some(room) = room else { return };
    if let Some(absorption) = absorption(ui, room.absorption) {
        project.edit(move |document| document.set_absorption(absorption));
    }
    form.number(ui, "Floor", room.floor, 0.0..=1000.0, " m below z = 0");
    form.number(ui, "Ceiling", room.ceiling, 0.0..=1000.0, " m above");
    form.whole(ui, "Order", room.order, 0..=RoomSettings::HIGHEST_ORDER, " reflections are traced");
    form.flag(ui, "Tail", room.tail, "Reverberation follows the echoes");
}

/// One share for all bands, or one for each. Gives the new shares when they have been changed.
fn absorption(ui: &mut Ui, shares: [f64; 3]) -> Option<[f64; 3]> {
    let share = |ui: &mut Ui, label: &str, value: f64, unit: &str| {
        Form::drag(ui, label, value, |drag| drag.range(0.0..=1.0).speed(0.005).max_decimals(2), unit)
    };
    let (id, is_flat) = (ui.make_persistent_id("by band"), shares == [shares[1]; 3]);
    let mut by_band = !is_flat || ui.data(|data| data.get_temp(id)).unwrap_or(false);
    let mut changed = None;
    if by_band {
        for (band, label) in BANDS.into_iter().enumerate() {
            if let Some(value) = share(ui, label, shares[band], "absorbed at a surface") {
                changed = Some(std::array::from_fn(|other| if other == band { value } else { shares[other] }));
            }
        }
    } else {
        changed = share(ui, "Absorbed", shares[1], "of the energy, at a surface").map(|value| [value; 3]);
    }
    if field(ui, "", |ui| ui.checkbox(&mut by_band, "By band").changed()) {
        ui.data_mut(|data| data.insert_temp(id, by_band));
        changed = (!is_flat).then_some([shares[1]; 3]);
    }
    changed
}
