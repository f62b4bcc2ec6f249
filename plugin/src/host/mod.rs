//! The plugin as a host sees it.

mod formats;
mod midi;
mod state;
#[cfg(test)]
mod tests;
mod ticks;
mod timeline;
mod vstpreset;
mod workers;

use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;
use wavefolk_core::engine::Setup;

pub use vstpreset::vstpreset;
pub use workers::Workers;

use crate::editor;
use crate::studio::{Player, Studio};
use midi::{Inbox, Outbox};
use ticks::Unrounder;
use timeline::Timeline;

/// The framework makes the plugin with no arguments, so the standalone leaves its studio here.
static PREPARED: Mutex<Option<(Arc<Studio>, bool)>> = Mutex::new(None);

/// Makes the next instance play this studio, with or without an editor.
pub fn prepare(studio: Arc<Studio>, has_editor: bool) {
    if let Ok(mut prepared) = PREPARED.lock() {
        *prepared = Some((studio, has_editor));
    }
}

pub struct Wavefolk {
    studio: Arc<Studio>,
    has_editor: bool,
    _workers: Workers,
    player: Option<Player>,
    timeline: Timeline,
    unrounder: Unrounder,
    inbox: Inbox,
    outbox: Outbox,
    /// Both inputs, mixed to mono.
    sidechain: Vec<f32>,
}

impl Default for Wavefolk {
    fn default() -> Self {
        let prepared = PREPARED.lock().ok().and_then(|mut prepared| prepared.take());
        let (studio, has_editor) = prepared.unwrap_or_else(|| (Studio::new(), true));
        Self {
            _workers: Workers::start(&studio),
            studio,
            has_editor,
            player: None,
            timeline: Timeline::default(),
            unrounder: Unrounder::default(),
            inbox: Inbox::new(),
            outbox: Outbox::default(),
            sidechain: Vec::new(),
        }
    }
}

/// Some hosts feed an instrument through its main input, and others only through a sidechain, so there are both.
/// The framework also needs the main one: without it, it reads past the end of a VST3 host's list of buses.
const fn layout(name: &'static str, ears: u32) -> AudioIOLayout {
    const STEREO: NonZeroU32 = new_nonzero_u32(2);
    AudioIOLayout {
        main_input_channels: Some(STEREO),
        main_output_channels: NonZeroU32::new(ears),
        aux_input_ports: &[STEREO],
        aux_output_ports: &[],
        names: PortNames { layout: Some(name), aux_inputs: &["Sidechain"], ..PortNames::const_default() },
    }
}

impl Plugin for Wavefolk {
    const NAME: &'static str = "Wavefolk";
    const VENDOR: &'static str = "Wavefolk";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // CLAP hosts remember a layout by its position, so new ones go at the end.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout("Stereo", 2), layout("Quad", 4), layout("Octo", 8)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = Player::MIDI_CAPACITY;

    type Editor = editor::Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.studio.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.has_editor.then(|| editor::Window::new(self.studio.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::complete(state);
    }

    fn activate(&mut self, layout: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        let channels = layout.main_output_channels.map_or(0, |channels| channels.get() as usize);
        let setup = Setup { sample_rate: config.sample_rate.into(), channels };
        self.sidechain.resize(config.max_buffer_size as usize, 0.0);
        // The old player goes first, since it may hold much memory.
        self.player = None;
        self.outbox.release_all();
        self.player = self.studio.guard("engine", || self.studio.player(setup));
        self.player.is_some()
    }

    fn reset(&mut self) {
        self.timeline = Timeline::new(self.sidechain.len());
        if let Some(player) = &mut self.player {
            player.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(player) = &mut self.player else { return ProcessStatus::Error("the plugin is not active") };
        let frames = buffer.samples().min(self.sidechain.len());
        let sidechain = &mut self.sidechain[..frames];
        sidechain.fill(0.0);
        // The framework has copied the main input into the first two outputs.
        for port in [&*buffer].into_iter().chain(aux.inputs.first()) {
            for channel in port.as_slice_immutable().iter().take(2) {
                sidechain.iter_mut().zip(channel.iter()).for_each(|(sum, sample)| *sum += 0.5 * sample);
            }
        }

        let output = buffer.as_slice();
        let transport =
            self.timeline.read(context.plugin_api(), context.transport(), output.first().map_or(&[], |first| first));
        let transport = self.unrounder.refine(transport, frames, context.transport().sample_rate.into());
        let midi = self.inbox.fill(std::iter::from_fn(|| context.next_event()));
        let mut host = |event| context.try_send_event(event).is_ok();
        self.outbox.pay_debts(&mut host);
        let mut send = |frame, message| self.outbox.send(frame, message, &mut host);
        if !player.process(transport, sidechain, midi, output, &mut send) {
            self.outbox.release_all();
        }
        // Agents sound with no input and no notes, so the host must never put the plugin to sleep.
        ProcessStatus::KeepAlive
    }
}
