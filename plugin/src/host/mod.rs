//! The plugin as a host sees it.

mod formats;
mod guard;
mod layouts;
mod state;
#[cfg(test)]
mod tests;
mod vstpreset;
mod workers;

use std::cell::Cell;
use std::sync::Arc;

use nice_plug::prelude::*;
use wavefolk_core::engine::{Setup, Stems};

pub use vstpreset::vstpreset;
pub use workers::Workers;

use crate::audio::{AudioProcessor, Callback, MarkReader};
use crate::editor;
use crate::project::Project;

thread_local! {
    /// The framework makes the plugin with no arguments, so whoever asks it for one leaves the plugin here first.
    static NEXT: Cell<Option<Wavefolk>> = const { Cell::new(None) };
}

/// Makes the next instance on this thread play this project, with or without an editor.
pub fn prepare(project: Arc<Project>, has_editor: bool) {
    hand_over(Wavefolk::new(project, has_editor, MarkReader::default()));
}

fn hand_over(plugin: Wavefolk) {
    NEXT.set(Some(plugin));
}

/// One instance of the plugin.
pub struct Wavefolk {
    project: Arc<Project>,
    has_editor: bool,
    _workers: Workers,
    callback: Callback,
}

impl Wavefolk {
    fn new(project: Arc<Project>, has_editor: bool, marks: MarkReader) -> Self {
        let mut workers = Workers::start(&project);
        if let Some(folder) = dirs::data_dir() {
            workers.keep_backups(folder.join("wavefolk").join("recovery"));
            project.set_user_folder(folder.join("wavefolk"));
        }
        Self { _workers: workers, project, has_editor, callback: Callback::new(marks) }
    }
}

impl Default for Wavefolk {
    fn default() -> Self {
        NEXT.take().unwrap_or_else(|| Self::new(Project::new(), true, MarkReader::default()))
    }
}

impl Plugin for Wavefolk {
    const NAME: &'static str = "Wavefolk";
    const VENDOR: &'static str = "Wavefolk";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = layouts::FRAMEWORK_LAYOUTS;
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = AudioProcessor::MIDI_CAPACITY;

    type Editor = editor::Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.project.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.has_editor.then(|| editor::Window::new(self.project.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::complete(state);
    }

    fn activate(&mut self, layout: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        let channels = layout.main_output_channels.map_or(0, |channels| channels.get() as usize);
        let stems = if layout.aux_output_ports.is_empty() { Stems::None } else { Stems::Outputs };
        let setup = Setup { sample_rate: config.sample_rate.into(), channels, stems };
        let make_processor = || self.project.guard("engine", || self.project.processor(setup));
        self.callback.activate(config.max_buffer_size as usize, make_processor)
    }

    fn reset(&mut self) {
        self.callback.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        self.callback.process(buffer, aux, context)
    }
}
