//! The settings of the scene file, as a form. Each change is written into the file's text, and runs.

mod ears;
mod form;
mod room;

use egui::{ComboBox, Label, Ui};
use wavefolk_core::compile::upgrade_notes;
use wavefolk_core::limits;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::{Code, FORMAT, Locate, Scalar, Scale, Section, TerrainSource};

use super::browser::Purpose;
use crate::editor::live::Live;
use crate::editor::session::EditorSession;
use crate::editor::theme;
use crate::editor::widgets::{self, field, section};
use crate::project::About;
use form::Form;

const FIRST_FORMULA: &str = "sin(x * 0.4) * cos(y * 0.3)";
const FIRST_HEAP: &str = "ORG PSHL 60 NOTE JMP 1";

type Entry = fn(&mut Ui, &str, &str, f32) -> (egui::Response, Option<String>);

pub fn show(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) -> Option<Purpose> {
    let scene = live.scene();
    let form = |section| Form { live, section, agent: None };
    let mut wanted = None;
    widgets::page(ui, "scene", |ui| {
        section(ui, "Scene");
        top(ui, &form(Section::Top));
        format(ui, &form(Section::Top));

        section(ui, "Terrain");
        wanted = terrain(ui, &form(Section::Terrain), session);

        section(ui, "World");
        let (world, field) = (form(Section::World), live.terrain().field());
        let sized_here = matches!(scene.terrain.source, TerrainSource::Zeros | TerrainSource::Code(_));
        ui.add_enabled_ui(sized_here, |ui| {
            world.whole(ui, "Width", field.width(), 1..=limits::TERRAIN_SIDE, " cells");
            world.whole(ui, "Height", field.height(), 1..=limits::TERRAIN_SIDE, " cells");
        });
        world.number(ui, "Cell", scene.world.cell, 0.001..=1000.0, " m");
        world.choice(ui, "Edges", scene.world.edges);
        world.number(ui, "Rate", scene.world.rate, 0.1..=limits::RATE, " ticks/s");
        world.choice(ui, "Locate", scene.world.locate);
        let unknown = live.playing.score.unknown_to_a_chase();
        if scene.world.locate == Locate::Chase && !unknown.is_empty() {
            let text = format!(
                "This scene depends on {}. A chase takes the macros as they are now, with no MIDI and no input.",
                unknown.join(" and ")
            );
            widgets::field(ui, "", |ui| ui.add(Label::new(theme::dim(&text)).wrap()));
        }

        section(ui, "Room");
        room::show(ui, &form(Section::Room));

        section(ui, "Law");
        let law = form(Section::Law);
        law.choice(ui, "Kind", scene.law.kind);
        law.number(ui, "Speed", scene.law.speed, 0.1..=100_000.0, " m/s");
        law.number(ui, "Rolloff", scene.law.rolloff, 0.0..=16.0, "");
        law.number(ui, "Absorption", scene.law.absorption, 0.0..=1000.0, "");
        law.flag(ui, "On beat", scene.law.on_beat, "Hits arrive on the beat");
        law.choice(ui, "Quality", scene.law.quality);

        section(ui, "Listener");
        let listener = form(Section::Listener);
        listener.height(ui, "Ear height", scene.listener.start.z);
        listener.number(ui, "Heading", scene.listener.heading, -360.0..=360.0, "°");
        wanted = wanted.or(ears::show(ui, &listener));

        if let Some(agent) = scene.agents.iter().find(|agent| session.settings.tab == Owner::Agent(agent.name.clone()))
        {
            section(ui, &format!("Agent: {}", agent.name));
            let copies = Form { agent: Some(&agent.name), ..form(Section::Top) };
            copies.whole(ui, "Count", agent.count, 1..=agent.pool.unwrap_or(limits::COPIES), " copies");
            copies.height(ui, "Start height", agent.start.z);
        }
    });
    wanted
}

fn top(ui: &mut Ui, form: &Form<'_>) {
    let scene = form.live.scene();
    let about = About::read(&scene.about);
    let mut typed = |label, text: &str, entry: Entry| {
        field(ui, label, |ui| entry(ui, label, text, ui.available_width().min(440.0)).1)
    };
    if let Some(name) = typed("Name", &scene.name, widgets::entry) {
        form.set("name", name);
    }
    if let Some(text) = typed("About", &about.description, widgets::paragraph) {
        form.live.project.edit_about(move |about| about.set_description(&text));
    }
    if let Some(text) = typed("Tags", &about.tags.join(", "), widgets::entry) {
        form.live.project.edit_about(move |about| about.set_tags(&text));
    }
    field(ui, "Scale", |ui| {
        let (name, tonic) = (scene.scale.name(), Scale::TONICS[scene.scale.tonic()]);
        let chosen =
            (pick(ui, "Scale", name, Scale::names(), 160.0), pick(ui, "Tonic", tonic, Scale::TONICS.into_iter(), 50.0));
        if chosen != (name, tonic) {
            form.set("scale", format!("{} {}", chosen.0, chosen.1));
        }
    });
    field(ui, "Tuning", |ui| {
        let path = scene.tuning.as_ref().map_or("", |(path, _)| path);
        let (entry, typed) = widgets::entry(ui, "Tuning", path, 220.0);
        entry.on_hover_text("A Scala file, or empty");
        if let Some(path) = typed {
            form.set("tuning", path);
        }
    });
    form.number(ui, "Transpose", scene.transpose, -48.0..=48.0, " semitones");
    form.number(ui, "Tempo", scene.tempo, 1.0..=1000.0, " bpm with no host");
    field(ui, "Seed", |ui| {
        if let Some(seed) = widgets::entry(ui, "Seed", &scene.seed.to_string(), 90.0).1 {
            // Text that is no number is passed on, for the scene's reader to say what a seed is.
            form.set("seed", seed.trim().parse::<u64>().map_or(Scalar::from(seed), Scalar::from));
        }
        if ui.button("Next seed").clicked() {
            form.set("seed", scene.seed.wrapping_add(1));
        }
    });
}

/// Offers to move an old scene to the newest format, and says what that would change.
fn format(ui: &mut Ui, form: &Form<'_>) {
    let playing = &form.live.playing;
    if playing.scene.settings.is_newest() {
        return;
    }
    field(ui, "Format", |ui| {
        ui.vertical(|ui| {
            if ui.button(format!("Upgrade to format {FORMAT}")).clicked() {
                form.set("format", FORMAT as u64);
            }
            for note in upgrade_notes(&playing.score, &playing.text) {
                ui.add(Label::new(theme::dim(format!("• {}", note.replace('`', ""))).small()).wrap());
            }
        })
    });
}

fn pick(
    ui: &mut Ui,
    name: &str,
    mut chosen: &'static str,
    all: impl Iterator<Item = &'static str>,
    width: f32,
) -> &'static str {
    let menu = ComboBox::from_id_salt(name).selected_text(chosen).width(width).height(320.0).show_ui(ui, |ui| {
        widgets::roomy_menu(ui);
        all.for_each(|option| _ = ui.selectable_value(&mut chosen, option, option));
    });
    menu.response.accessible_name(name);
    chosen
}

fn terrain(ui: &mut Ui, form: &Form<'_>, session: &mut EditorSession) -> Option<Purpose> {
    let (live, settings) = (form.live, &form.live.scene().terrain);
    let (mut wanted, source) = (None, &settings.source);
    field(ui, "Source", |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let coded = [
            ("code", TerrainSource::Code(Code::new(FIRST_FORMULA))),
            ("heap", TerrainSource::Heap(Code::new(FIRST_HEAP))),
        ];
        for (label, other) in [("none", TerrainSource::Zeros)].into_iter().chain(coded) {
            let current = std::mem::discriminant(source) == std::mem::discriminant(&other);
            if widgets::choice(ui, label, current).clicked() && !current {
                live.project.replace_terrain(other);
            }
        }
        let files = [
            ("file…", Purpose::Grid, matches!(source, TerrainSource::File(_))),
            ("samples…", Purpose::Samples, matches!(source, TerrainSource::Samples(_))),
        ];
        for (label, purpose, current) in files {
            wanted = wanted.or(widgets::choice(ui, label, current).clicked().then_some(purpose));
        }
    });
    match source {
        TerrainSource::Zeros => {}
        TerrainSource::Code(_) | TerrainSource::Heap(_) => {
            if field(ui, "", |ui| ui.button("Edit the terrain's code").clicked()) {
                session.open(Owner::Terrain);
            }
        }
        TerrainSource::File(path) | TerrainSource::Samples(path) => field(ui, "", |ui| {
            if ui.button("Reload").on_hover_text("Read the files again").clicked() {
                live.project.reload_terrain();
            }
            if matches!(source, TerrainSource::Samples(_))
                && ui
                    .button("Rearrange")
                    .on_hover_text("Lay the samples out afresh, without the missing ones")
                    .clicked()
            {
                live.project.rearrange_samples();
            }
            ui.add(Label::new(theme::dim(path)).truncate());
        }),
    }
    if matches!(source, TerrainSource::Samples(_)) {
        form.flag(ui, "Slice", settings.slice, "Cut long files at their onsets");
    }
    form.flag(ui, "Walls", settings.walls, "Cells above 0.5 stop agents and sound");
    form.flag(ui, "Reflect", settings.reflect, "Cells above 0.5 give echoes");
    wanted
}
