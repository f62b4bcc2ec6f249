//! A strip for each agent, and the other host parameters.

use egui::{Color32, Popup, Sense, Ui, Vec2, WidgetInfo, vec2};
use wavefolk_core::limits::{MACROS, OUTPUTS};
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::{Agent, Section};

use super::live::Live;
use super::macros::ParameterRows;
use super::session::EditorSession;
use super::{code, load, silence, theme, widgets};
use crate::params::Control;
use crate::project::Project;
use crate::variant::Variant;

const HEAD: f32 = 38.0;
const STRIP: f32 = 24.0;

#[derive(Default)]
pub struct Mixer {
    macros: bool,
    parameters: ParameterRows,
    /// The slot whose strip was last brought into view, because its tab was opened.
    shown: Option<usize>,
    /// The agent whose name is being typed, and whether the field has had the keyboard yet.
    renaming: Option<(String, bool)>,
}

impl Mixer {
    /// Room for every strip, up to about a third of the column. Half a strip shows that there are more.
    pub fn height(&self, live: &Live<'_>, column: Vec2) -> f32 {
        let most = ((column.y * 0.33 - HEAD) / STRIP).floor() + 0.5;
        let strips = live.scene().agents.len() + usize::from(live.project.variant() == Variant::Effect);
        let strips = if self.macros { most } else { strips.max(2) as f32 + 0.25 };
        HEAD + STRIP * strips.min(most)
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) {
        ui.spacing_mut().item_spacing.y = 0.0;
        widgets::plate(Color32::TRANSPARENT, 10, 7)
            .show(ui, |ui| widgets::from_right(ui, |ui| self.head(ui, live, session)));
        egui::ScrollArea::vertical().id_salt(self.macros).auto_shrink(false).show(ui, |ui| {
            widgets::plate(Color32::TRANSPARENT, 10, 0).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(3.0, STRIP - ui.spacing().interact_size.y);
                let name_width = (ui.available_width() * 0.2).clamp(76.0, 130.0);
                if live.project.variant() == Variant::Effect {
                    widgets::from_right(ui, |ui| self.parameters.show(ui, live, session, Control::Mix));
                }
                if self.macros {
                    let others = [Control::ListenerX, Control::ListenerY, Control::SoundSpeed];
                    for control in (0..MACROS).map(Control::Macro).chain(others) {
                        widgets::from_right(ui, |ui| self.parameters.show(ui, live, session, control));
                    }
                } else {
                    for agent in &live.scene().agents {
                        ui.push_id(agent.slot, |ui| {
                            widgets::from_right(ui, |ui| self.strip(ui, live, session, agent, name_width));
                        });
                    }
                }
            });
        });
    }

    fn head(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) {
        let project = live.project;
        let add = ui.add_enabled(live.has_room(), egui::Button::new("Add agent"));
        if add.on_hover_text("Ctrl+T").on_disabled_hover_text("The scene has all the agents that it can hold").clicked()
        {
            live.add_agent(session, None);
            self.macros = false;
        }
        for (label, what) in [("Redo", project.redoable()), ("Undo", project.undoable())] {
            let Some(what) = what else { continue };
            if widgets::quiet(ui, label).accessible_name(&what).on_hover_text(what).clicked() {
                if label == "Undo" { project.undo() } else { project.redo() }
            }
        }
        widgets::rest(ui, |ui| widgets::choices(ui, &mut self.macros, &[(false, "Agents"), (true, "Macros")]));
    }

    fn strip(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, agent: &Agent, name_width: f32) {
        let (project, name, slot) = (live.project, &agent.name, agent.slot);
        let (owner, control) = (Owner::Agent(name.clone()), Control::Volume(slot));
        let state = live.state_of(&owner);
        widgets::control_menu(ui, project, control, name, |ui| {
            ui.separator();
            if ui.button("Rename").clicked() {
                self.renaming = Some((name.clone(), false));
            }
            code::agent_menu(ui, live, session, name);
            if ui.button("Delete").clicked() {
                project.remove_agent(name);
            }
        });
        if project.variant() == Variant::Stems {
            output(ui, project, agent);
        }
        let (muted, soloed) = (project.muted(slot), project.soloed(slot));
        if widgets::key(ui, "S", &format!("Solo {name}"), soloed.then_some(theme::ACCENT)).clicked() {
            project.set_soloed(slot, !soloed);
        }
        if widgets::key(ui, "M", &format!("Mute {name}"), muted.then_some(theme::WARNING)).clicked() {
            project.set_muted(slot, !muted);
        }
        load::share(ui, live, name);
        if state.stopped {
            widgets::figure(ui, "stopped", theme::ERROR).on_hover_text("An error has stopped this agent: see its tab");
        } else if state.yielding {
            widgets::figure(ui, "overload", theme::WARNING).on_hover_text("This agent skips ticks so that others play");
        } else {
            widgets::readout(ui, project, control);
        }
        widgets::rest(ui, |ui| {
            self.name(ui, live, session, agent, name_width);
            let fader = ui.available_rect_before_wrap();
            widgets::fader(ui, project, session, control, Some(state.peak), theme::hue(slot));
            silence::show(ui, fader, live, agent);
        });
    }

    fn name(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, agent: &Agent, width: f32) {
        let (name, owner) = (&agent.name, Owner::Agent(agent.name.clone()));
        if let Some((_, focused)) = self.renaming.as_mut().filter(|(renaming, _)| renaming == name) {
            let (field, entered) = widgets::entry(ui, "New name", name, width);
            if !std::mem::replace(focused, true) {
                widgets::focus_whole(&field, name);
            } else if !field.has_focus() {
                self.renaming = None;
            }
            if let Some(new_name) = entered {
                let new_name = new_name.trim();
                live.project.rename_agent(name, new_name);
                let is_free = live.scene().agents.iter().all(|other| other.name != new_name);
                session.awaited = (session.settings.tab == owner && is_free).then(|| new_name.to_owned());
            }
            return;
        }
        let (rect, response) = ui.allocate_exact_size(vec2(width, 20.0), Sense::click());
        let chosen = session.settings.tab == owner || response.hovered();
        if session.settings.tab == owner && self.shown.replace(agent.slot) != Some(agent.slot) {
            ui.scroll_to_rect_animation(rect.expand(4.0), None, egui::style::ScrollAnimation::none());
        }
        ui.painter().circle_filled(rect.left_center() + vec2(8.0, 0.0), 3.5, theme::hue(agent.slot));
        let label = widgets::clipped(ui, name, width - 18.0, if chosen { theme::TEXT } else { theme::DIM });
        ui.painter().galley(rect.left_center() + vec2(18.0, -label.size().y / 2.0), label, theme::TEXT);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, format!("{name} strip")));
        if response.double_clicked() {
            self.renaming = Some((name.clone(), false));
        } else if response.clicked() {
            session.open(owner);
        }
    }
}

/// The button that shows and chooses where an agent leaves the plugin.
fn output(ui: &mut Ui, project: &Project, agent: &Agent) {
    let describe = |output: Option<usize>| match output {
        None => "Main".to_owned(),
        Some(output) if project.params.is_connected(output) => format!("Out {}", output + 1),
        Some(output) => format!("Out {} (off in the host, so it plays in Main)", output + 1),
    };
    let face = agent.output.map_or("Main".into(), |output| format!("Out {}", output + 1));
    let is_heard_there = agent.output.is_none_or(|output| project.params.is_connected(output));
    let face = egui::RichText::new(face).font(theme::bold(10.5));
    let face = if is_heard_there { face.color(theme::DIM) } else { face.color(theme::WARNING).strikethrough() };
    let button = ui.add_sized([44.0, 20.0], egui::Button::new(face).frame(false));
    let button = button.accessible_name(format!("{} output", agent.name)).on_hover_text(describe(agent.output));
    Popup::menu(&button).show(|ui| {
        egui::ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            for output in [None].into_iter().chain((0..OUTPUTS).map(Some)) {
                if ui.selectable_label(agent.output == output, describe(output)).clicked() {
                    let name = agent.name.clone();
                    project.edit(move |document| match output {
                        Some(output) => document.set(Section::Agent(&name), "output", output as i64 + 1),
                        None => document.set(Section::Agent(&name), "output", "main"),
                    });
                }
            }
        });
    });
}
