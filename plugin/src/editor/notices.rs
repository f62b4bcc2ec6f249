//! What the user has to know: faults, slow work, and why there is no sound.

use std::time::Duration;

use egui::{Align2, Color32, Id, Label, ProgressBar, Rect, RichText, Ui, vec2};
use wavefolk_core::problem::{Owner, Place, Problem};
use wavefolk_core::scene::Choice;

use super::live::{Live, title};
use super::{load, theme, widgets};
use crate::params::Control;
use crate::project::Project;
use crate::variant::Variant;

/// Quicker work shows no progress, which would only flicker.
const SLOW: Duration = Duration::from_millis(250);

/// `locate` is called when the user wants to find missing samples.
pub fn banners(ui: &mut Ui, live: &Live<'_>, locate: impl FnOnce()) {
    let project = live.project;
    let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.y, 0.0);
    if let Some(progress) = project.progress().filter(|progress| progress.elapsed > SLOW) {
        let stage = if progress.stage.is_empty() { "Compiling" } else { &progress.stage };
        banner(ui, theme::ACCENT, &[stage.to_owned()], |ui| {
            if ui.button("Cancel").clicked() {
                project.cancel();
            }
            ui.add(ProgressBar::new(progress.fraction).desired_width(110.0).desired_height(6.0).fill(theme::ACCENT));
        });
    }

    let notices = project.notices();
    if !notices.is_empty() {
        banner(ui, theme::WARNING, &notices, |ui| {
            if ui.button("Dismiss").clicked() {
                project.dismiss();
            }
        });
    }

    let own = live.playing.score.library().files().iter().filter(|file| file.path.is_none()).count();
    let missing = own + live.terrain().portraits().iter().filter(|portrait| portrait.missing).count();
    let samples =
        (missing > 0).then(|| format!("Samples missing: {missing} of {}.", live.playing.score.samples().len()));
    let ears = live.playing.score.lacks_ears().then(|| "The SOFA file is missing.".to_owned());
    let texts = Vec::from_iter(samples.into_iter().chain(ears));
    if !texts.is_empty() {
        banner(ui, theme::WARNING, &texts, |ui| {
            if ui.button("Locate…").clicked() {
                locate();
            }
        });
    }

    // A problem in a snippet shows in its tab.
    let owners = live.owners();
    let homeless = |problem: &&Problem| problem.snippet.as_ref().is_none_or(|(owner, _)| !owners.contains(owner));
    let problems = Vec::from_iter(live.problems.iter().filter(homeless).map(|problem| match &problem.file {
        Some(file) => format!("{}:{problem}", file.display()),
        None => problem.message.clone(),
    }));
    if !problems.is_empty() {
        banner(ui, theme::ERROR, &problems, |_| {});
    }

    let warnings = Vec::from_iter(project.warnings().iter().map(|warning| match &warning.snippet {
        Some((owner, place)) if *place != Place::START => {
            format!("{}, line {}: {}", title(owner), place.line, warning.message)
        }
        _ => warning.message.clone(),
    }));
    if !warnings.is_empty() {
        banner(ui, theme::WARNING, &warnings, |ui| {
            if ui.button("Ignore").clicked() {
                project.dismiss_warnings();
            }
        });
    }

    if let Some(text) = narrow_output(live) {
        let ignored = Id::unique(&text);
        if ui.data(|data| data.get_temp::<bool>(ignored).is_none()) {
            banner(ui, theme::WARNING, &[text], |ui| {
                if ui.button("Ignore").clicked() {
                    ui.data_mut(|data| data.insert_temp(ignored, true));
                }
            });
        }
    }

    if let Some(overload) = load::overload(ui, live) {
        banner(ui, theme::WARNING, std::slice::from_ref(&overload.message), |ui| {
            if ui.button("Ignore").clicked() {
                load::ignore(ui, overload);
            }
        });
    }
    if let Some(shedding) = load::shedding(live) {
        banner(ui, theme::WARNING, &[shedding], |_| {});
    }

    let yielding = |owner: &&Owner| live.state_of(owner).yielding;
    let yielding = Vec::from_iter(owners.iter().filter(yielding).map(title));
    if !yielding.is_empty() {
        banner(ui, theme::WARNING, &[format!("Overload: ticks are skipped for {}.", yielding.join(", "))], |_| {});
    }
    ui.spacing_mut().item_spacing.y = gap;
}

/// What plays in place of the scene's layout, if the host's bus is too narrow for that.
fn narrow_output(live: &Live<'_>) -> Option<String> {
    let (layout, channels) = (live.scene().listener.layout, live.project.setup()?.channels);
    let (name, ears, heard) = (layout.name(), layout.ears(), layout.heard_on(channels).name());
    (ears > channels).then(|| {
        format!("The layout \"{name}\" needs {ears} channels, and the plugin's output has {channels} here. It plays as \"{heard}\".")
    })
}

fn banner(ui: &mut Ui, colour: Color32, lines: &[String], buttons: impl FnOnce(&mut Ui)) {
    widgets::plate(theme::PAPER.lerp_to_gamma(colour, 0.13), 12, 6).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                buttons(ui);
                ui.vertical(|ui| {
                    let area = egui::ScrollArea::vertical().id_salt(&lines[0]).auto_shrink([false, true]);
                    area.max_height(72.0).min_scrolled_height(72.0).show(ui, |ui| {
                        ui.add_space(3.0);
                        ui.add(Label::new(RichText::new(lines.join("\n")).color(colour)).wrap());
                    });
                });
            });
        });
    });
}

/// Says, at the foot of `over`, why nothing sounds.
pub fn silence(ui: &Ui, over: Rect, live: &Live<'_>) {
    let following = live.project.value(Control::Clock) < 0.5;
    let passes_input = live.project.variant() == Variant::Effect;
    let stopped = live.running && !live.snapshot.playing && live.snapshot.age > 0.0 && following && !passes_input;
    let text = match () {
        () if !live.running => "The host is not running this plugin's audio.",
        () if stopped => "Stopped. Press play in the host, or",
        () if live.scene().agents.is_empty() && live.snapshot.age > 0.0 => "Double-click to add an agent.",
        () => return,
    };
    let area = egui::Area::new(Id::unique("silence")).pivot(Align2::CENTER_BOTTOM).movable(false);
    area.fixed_pos(over.center_bottom() - vec2(0.0, 10.0)).show(ui.ctx(), |ui| {
        let plate = widgets::plate(theme::PANEL.gamma_multiply(0.95), 10, 6);
        plate.corner_radius(8.0).stroke((1.0, theme::LINE)).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.add(Label::new(text).extend());
                if stopped && widgets::primary(ui, "Run free").on_hover_text("Set Clock to Free").clicked() {
                    live.project.set(Control::Clock, 1.0);
                }
            });
        });
    });
}

/// All that is drawn after a panic. True when the user wants the editor back.
pub fn failure(ui: &Ui, project: &Project) -> bool {
    let modal = egui::Modal::new(Id::unique("failure")).backdrop_color(theme::NIGHT);
    let shown = modal.show(ui.ctx(), |ui| {
        ui.set_max_width(420.0);
        ui.heading("The editor has hit a fault");
        ui.label("The sound goes on, and your code is safe.");
        ui.label(theme::dim(project.notices().pop().unwrap_or_default()));
        widgets::primary(ui, "Reopen the editor").clicked()
    });
    shown.inner
}
