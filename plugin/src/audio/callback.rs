//! The audio callback: from the framework's buffers, transport and events to the processor's.

use nice_plug::prelude::{AuxiliaryBuffers, Buffer, Plugin, ProcessContext, ProcessStatus};
use wavefolk_core::limits::{INPUTS, OUTPUTS};

use super::midi::{MidiInput, MidiOutput};
use super::processor::{AudioProcessor, Outputs};
use super::transport::{MarkReader, TransportRepair};

/// All that the plugin's `process` needs.
pub struct Callback {
    /// `None` until the host activates the plugin.
    processor: Option<AudioProcessor>,
    transport: TransportRepair,
    midi_input: MidiInput,
    midi_output: MidiOutput,
    /// Both inputs mixed to mono, and then a copy of each channel, since the output overwrites the main input.
    inputs: [Vec<f32>; 1 + INPUTS],
}

impl Callback {
    /// It is silent until it is activated.
    pub fn new(marks: MarkReader) -> Self {
        Self {
            processor: None,
            transport: TransportRepair::new(marks),
            midi_input: MidiInput::default(),
            midi_output: MidiOutput::default(),
            inputs: Default::default(),
        }
    }

    /// Prepares for blocks of up to `longest` frames, off the audio thread. Says whether there is a processor.
    pub fn activate(&mut self, longest: usize, make_processor: impl FnOnce() -> Option<AudioProcessor>) -> bool {
        self.inputs.iter_mut().for_each(|channel| channel.resize(longest, 0.0));
        // The old processor goes first, since it may hold much memory.
        self.processor = None;
        self.midi_input.reset();
        self.midi_output.release_all();
        self.processor = make_processor();
        self.processor.is_some()
    }

    /// Cuts all sound and lifts all keys before the next block, and keeps the scene.
    pub fn reset(&mut self) {
        self.transport.reset();
        self.midi_input.reset();
        if let Some(processor) = &mut self.processor {
            processor.reset();
        }
    }

    /// Makes one block, or one part of a block that the framework has split.
    pub fn process<P: Plugin<SysExMessage = ()>>(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<P>,
    ) -> ProcessStatus {
        let Some(processor) = &mut self.processor else { return ProcessStatus::Error("the plugin is not active") };
        let frames = buffer.samples().min(self.inputs[0].len());
        // The framework has copied the main input into the first two outputs.
        let ports = [&*buffer].into_iter().chain(aux.inputs.first());
        let [mix, copies @ ..] = &mut self.inputs;
        mix[..frames].fill(0.0);
        for (copy, channel) in copies.iter_mut().zip(ports.flat_map(|port| port.as_slice_immutable().iter().take(2))) {
            copy[..frames].copy_from_slice(&channel[..frames]);
            mix.iter_mut().zip(&copy[..frames]).for_each(|(sum, sample)| *sum += 0.5 * sample);
        }
        let inputs = self.inputs.each_ref().map(|channel| &channel[..frames]);

        let mut stems: [&mut [f32]; 2 * OUTPUTS] = Default::default();
        for (index, (pair, port)) in stems.chunks_mut(2).zip(aux.outputs.iter_mut()).enumerate() {
            if processor.is_connected(index) {
                pair.iter_mut().zip(port.as_slice()).for_each(|(stem, channel)| *stem = channel);
            }
        }
        let outputs = Outputs { main: buffer.as_slice(), stems: &mut stems };
        let transport = self.transport.read(context.plugin_api(), context.transport(), frames);
        processor.offline = self.transport.is_offline();
        let midi = self.midi_input.fill(std::iter::from_fn(|| context.next_event()));
        let mut host = |event| context.try_send_event(event).is_ok();
        self.midi_output.retry_note_offs(&mut host);
        let mut send = |frame, message| self.midi_output.send(frame, message, &mut host);
        if !processor.process(transport, &inputs, midi, outputs, &mut send) {
            self.midi_output.release_all();
        }
        // Agents sound with no input and no notes, so the host must never put the plugin to sleep.
        ProcessStatus::KeepAlive
    }
}
