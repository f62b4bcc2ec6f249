//! What the right-hand column shows.

mod browser;
mod export;
mod library;
mod reference;
mod samples;
mod scene;
mod setup;
mod waveform;

use std::path::Path;

use egui::Ui;
use wavefolk_core::samples::Take;
use wavefolk_core::scene::{Section, TerrainSource};

use super::code::{self, Sheets, Tools};
use super::live::Live;
use super::session::{EditorSession, Page};
use browser::{Browser, Purpose};
use export::ExportPage;
use library::Library;
use reference::Reference;
use samples::Samples;
use setup::Setup;

#[derive(Default)]
pub struct Pages {
    pub code_tools: Tools,
    export: ExportPage,
    library: Library,
    reference: Reference,
    samples: Samples,
    setup: Setup,
    /// It covers the page that opened it.
    browser: Option<(Page, Browser)>,
    /// Where the last browser was.
    folder: Option<std::path::PathBuf>,
}

impl Pages {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        self.export.poll(live, session.page == Page::Export);
        self.browser.take_if(|(page, _)| *page != session.page);
        if let Some((_, browser)) = &mut self.browser {
            let take = self.samples.take_to_save.as_deref();
            if browser.show(ui, |purpose, path| choose(live, purpose, path, take, &mut self.export)) {
                self.folder = self.browser.take().map(|(_, browser)| browser.folder);
            }
            return;
        }
        let mut wanted = None;
        match session.page {
            Page::Code => code::show(ui, live, session, sheets, &mut self.code_tools),
            Page::Scene => wanted = scene::show(ui, live, session),
            Page::Samples => wanted = self.samples.show(ui, live),
            Page::Library => wanted = self.library.show(ui, live, session),
            Page::Export => wanted = self.export.show(ui, live),
            Page::Reference => self.reference.show(ui, live, session, sheets),
            Page::Setup => self.setup.show(ui, live, &mut session.settings),
        }
        match wanted {
            Some(Purpose::Save) => self.save(live, session),
            Some(purpose) => self.browse(live, session, purpose),
            None => {}
        }
    }

    /// Saves to the scene's file, or asks for one.
    pub fn save(&mut self, live: &Live<'_>, session: &mut EditorSession) {
        match live.project.file() {
            Some(file) => live.project.save(&file).unwrap_or_else(|error| live.project.notify(error)),
            None => self.browse(live, session, Purpose::SaveAs),
        }
    }

    /// Loads the next preset, or with -1 the previous one.
    pub fn step_preset(&mut self, live: &Live<'_>, session: &EditorSession, by: isize) {
        self.library.step(live, by, session.page == Page::Library);
    }

    pub fn locate_samples(&mut self, live: &Live<'_>, session: &mut EditorSession) {
        self.browse(live, session, Purpose::Locate);
    }

    fn browse(&mut self, live: &Live<'_>, session: &mut EditorSession, purpose: Purpose) {
        let file = live.project.file();
        let folder = self.folder.clone().or_else(|| Some(file.as_ref()?.parent()?.to_owned()));
        let folder = if purpose == Purpose::ExportFolder { Some(self.export.folder(live)) } else { folder };
        let name = file
            .as_deref()
            .and_then(Path::file_stem)
            .map_or(live.scene().name.as_str().into(), |stem| stem.to_string_lossy());
        let take = self.samples.take_to_save.as_ref().filter(|_| purpose == Purpose::SaveTake);
        let name = take.map_or(name, |take| take.sample.name.as_str().into());
        self.browser = Some((session.page, Browser::new(purpose, folder, &name)));
        session.settings.stage = false;
    }
}

fn choose(
    live: &Live<'_>,
    purpose: Purpose,
    path: &Path,
    take: Option<&Take>,
    export: &mut ExportPage,
) -> Result<(), String> {
    let project = live.project;
    match purpose {
        Purpose::Open => project.open(path),
        Purpose::Save | Purpose::SaveAs => project.save(path)?,
        Purpose::Locate => project.locate(path),
        Purpose::SampleFile | Purpose::SampleFolder => {
            project.written(path)?;
            project.add_samples(path);
        }
        Purpose::ExportFolder => export.folder = Some(path.to_owned()),
        Purpose::Collect => project.collect(path),
        Purpose::SaveTake => {
            let take = take.ok_or("This take is gone.")?;
            take.save(path).map_err(|error| format!("Cannot save {}: {error}", path.display()))?;
        }
        Purpose::Grid => project.replace_terrain(TerrainSource::File(project.written(path)?)),
        Purpose::Samples => project.replace_terrain(TerrainSource::Samples(project.written(path)?)),
        Purpose::Ears => {
            let path = project.written(path)?;
            project.edit(move |document| document.set_path(Section::Listener, "hrtf", &path));
        }
    }
    Ok(())
}
