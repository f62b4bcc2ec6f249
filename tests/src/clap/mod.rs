//! A small CLAP host.

mod events;
mod process;
mod window;

use std::sync::Mutex;

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

pub use events::{Input, Note, NoteExpressionType, Position};
pub use process::{Block, Take};
use window::{Host, MainThread};

use crate::built::{Built, FOLLOWED};
use crate::desktop::wait_until;
use crate::plugin::Plugin;
use crate::state::State;

pub const LONGEST_BLOCK: usize = 8192;

/// The library is loaded once and stays, as in a DAW.
static ENTRY: Mutex<Option<PluginEntry>> = Mutex::new(None);

pub struct Clap {
    processor: Option<StartedPluginAudioProcessor<Host>>,
    pub instance: PluginInstance<Host>,
    pub sample_rate: f64,
    ears: usize,
    /// The channels of the main input.
    main_inputs: usize,
    /// How many further stereo outputs the host supplies. Their channels follow those of the main one in a take.
    pub stems: usize,
    /// How many of the two input ports the host supplies.
    pub input_ports: usize,
    /// All that has come out since the last [`Clap::take`].
    heard: Take,
    /// Is called just before and just after the plugin's own process call.
    pub around_process: fn(bool),
}

impl Clap {
    /// An instance of the first plugin that is not yet active.
    pub fn new(built: &Built) -> Self {
        Self::of(built, Plugin::Instrument)
    }

    pub fn of(built: &Built, plugin: Plugin) -> Self {
        // SAFETY: the library is this project's own plugin.
        let load = || unsafe { PluginEntry::load(built.clap()) }.unwrap();
        let entry = ENTRY.lock().unwrap().get_or_insert_with(load).clone();
        let host = HostInfo::new("Wavefolk's tests", "Wavefolk", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| Host::default(), |shared| MainThread(shared), &entry, plugin.clap_id(), &host)
                .unwrap();
        Self {
            processor: None,
            instance,
            sample_rate: 0.0,
            ears: 2,
            main_inputs: 2,
            stems: if plugin == Plugin::Stems { 16 } else { 0 },
            input_ports: 2,
            heard: Take::default(),
            around_process: |_| {},
        }
    }

    /// An instance that has loaded a state and is active at 48 kHz.
    pub fn playing(built: &Built, state: &State) -> Self {
        Self::new(built).with(state)
    }

    /// Loads a state, and activates it at 48 kHz.
    pub fn with(mut self, state: &State) -> Self {
        self.load(state);
        self.activate(48_000.0);
        self
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().expect("the plugin has the extension")
    }

    pub fn activate(&mut self, sample_rate: f64) {
        self.deactivate();
        let configuration =
            PluginAudioConfiguration { sample_rate, min_frames_count: 1, max_frames_count: LONGEST_BLOCK as u32 };
        self.processor = Some(self.instance.activate(|_, _| (), configuration).unwrap().start_processing().unwrap());
        self.sample_rate = sample_rate;
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    pub fn processor(&mut self) -> &mut StartedPluginAudioProcessor<Host> {
        self.processor.as_mut().expect("the plugin is active")
    }

    pub fn reset(&mut self) {
        self.processor().reset();
    }

    pub fn select_layout(&mut self, name: &str) {
        let (layouts, plugin) = (self.extension::<PluginAudioPortsConfig>(), self.instance.plugin_handle());
        let named = |index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let layout = layouts.get(&plugin, index, &mut buffer).filter(|layout| layout.name == name.as_bytes())?;
            Some((layout.id, layout.main_input?.channel_count, layout.main_output?.channel_count))
        };
        let (id, inputs, ears) = (0..layouts.count(&plugin)).find_map(named).expect("the plugin has the layout");
        layouts.select(&plugin, id).unwrap();
        (self.main_inputs, self.ears) = (inputs as usize, ears as usize);
    }

    /// In CLAP the framework puts the length before its JSON.
    pub fn load(&mut self, state: &State) {
        let json = state.0.to_string();
        assert!(self.load_bytes(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()));
    }

    pub fn load_bytes(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }

    pub fn save(&mut self) -> State {
        State::parse(&self.save_bytes()[8..])
    }

    /// Whether the plugin has marked the project as changed, after a turn of the host's main loop.
    pub fn is_dirty(&mut self) -> bool {
        self.instance.call_on_main_thread_callback();
        self.instance.access_shared_handler(|host| *host.dirty.lock().unwrap())
    }

    pub fn save_bytes(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    /// Saves the file of [`Built::following`], and waits until the plugin has run it.
    pub fn rewrite(&mut self, built: &Built, scene: &str) {
        built.write(FOLLOWED, scene);
        wait_until("the file is run", || self.save().session()["scene"] == scene);
    }

    pub fn parameters(&mut self) -> Vec<(String, ClapId)> {
        let (parameters, plugin) = (self.extension::<PluginParams>(), self.instance.plugin_handle());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = parameters.get_info(&plugin, index, &mut buffer).unwrap();
            (String::from_utf8_lossy(info.name).into_owned(), info.id)
        };
        (0..parameters.count(&plugin)).map(describe).collect()
    }

    pub fn parameter(&mut self, name: &str) -> ClapId {
        self.parameters().into_iter().find(|(known, _)| known == name).expect("the plugin has the parameter").1
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.deactivate();
    }
}
