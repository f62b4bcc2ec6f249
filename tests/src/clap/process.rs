//! Playing the plugin, and keeping what comes out.

use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use super::{Clap, Input, Note, Position};
use crate::audio::Audio;

/// Room for a block's output events, so that the host allocates nothing within the plugin's call.
const EVENTS: usize = 4096;

#[derive(Default)]
pub struct Block<'a> {
    pub frames: usize,
    pub position: Option<Position>,
    /// In order of their frame.
    pub events: &'a [(usize, Input)],
    /// For the main input and for the sidechain, on both channels. Silence follows where they end.
    pub inputs: [&'a [f32]; 2],
}

#[derive(Default)]
pub struct Take {
    pub audio: Audio,
    pub notes: Vec<Note>,
    /// The messages that are not notes.
    pub midi: Vec<[u8; 3]>,
    /// Each begin (true) and end of a gesture on a parameter.
    pub gestures: Vec<(Option<ClapId>, bool)>,
}

impl Clap {
    pub fn process(&mut self, block: Block<'_>) {
        let [main, sidechain] = block.inputs;
        self.process_channels(block, [main, main, sidechain, sidechain]);
    }

    /// With left and right of the main input and of the sidechain, in place of the block's own inputs.
    pub fn process_channels(&mut self, block: Block<'_>, channels: [&[f32]; 4]) {
        let padded = |input: &[f32]| input.iter().copied().chain(std::iter::repeat(0.0)).take(block.frames).collect();
        let mut inputs: [Vec<Vec<f32>>; 2] = [&channels[..self.main_inputs], &channels[2..]]
            .map(|port| port.iter().map(|channel| padded(channel)).collect());
        // A sample that the plugin fails to write shows.
        let mut outputs = vec![vec![f32::NAN; block.frames]; self.ears + 2 * self.stems];
        let (mut sent, mut received) = (EventBuffer::new(), EventBuffer::with_capacity(EVENTS));
        block.events.iter().for_each(|(frame, event)| event.push(*frame as u32, &mut sent));

        let (mut input_ports, mut output_ports) =
            (AudioPorts::with_capacity(4, 2), AudioPorts::with_capacity(outputs.len(), 1 + self.stems));
        let input =
            input_ports.with_input_buffers(inputs.iter_mut().take(self.input_ports).map(|port| AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_input_only(port.iter_mut().map(InputChannel::variable)),
            }));
        let (main, stems) = outputs.split_at_mut(self.ears);
        let ports = Vec::from_iter([main].into_iter().chain(stems.chunks_mut(2)));
        let mut output = output_ports.with_output_buffers(ports.into_iter().map(|port| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(port.iter_mut().map(Vec::as_mut_slice)),
        }));
        let transport = block.position.map(|position| position.event(0));
        let processor = self.processor.as_mut().expect("the plugin is active");
        (self.around_process)(true);
        let status = processor.process(
            &input,
            &mut output,
            &sent.as_input(),
            &mut received.as_output(),
            None,
            transport.as_ref(),
        );
        (self.around_process)(false);
        assert_eq!(status.unwrap(), ProcessStatus::Continue);

        self.heard.audio.resize(outputs.len(), Vec::new());
        let start = self.heard.audio[0].len();
        self.heard.notes.extend(received.iter().filter_map(|event| Note::of(event, start)));
        self.heard.midi.extend(received.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::Midi(midi) => Some(midi.data()),
            _ => None,
        }));
        self.heard.gestures.extend(received.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(begin) => Some((begin.param_id(), true)),
            CoreEventSpace::ParamGestureEnd(end) => Some((end.param_id(), false)),
            _ => None,
        }));
        self.heard.audio.iter_mut().zip(outputs).for_each(|(heard, output)| heard.extend(output));
    }

    /// Plays on from a position in blocks of one size, and gives the position after. Frames count from the first block.
    pub fn play(&mut self, whole: Block<'_>, size: usize) -> Option<Position> {
        let rate = self.sample_rate;
        let at = |frame| whole.position.map(|position| position.after(frame, rate));
        for start in (0..whole.frames).step_by(size) {
            let frames = size.min(whole.frames - start);
            let within = whole.events.iter().filter(|(frame, _)| (start..start + frames).contains(frame));
            let events: Vec<_> = within.map(|(frame, event)| (frame - start, *event)).collect();
            let inputs = whole.inputs.map(|input| input.get(start..).unwrap_or_default());
            self.process(Block { frames, position: at(start), events: &events, inputs });
        }
        at(whole.frames)
    }

    /// Plays so many seconds with no events, and gives the position after.
    pub fn run(&mut self, from: Position, seconds: f64) -> Position {
        let frames = (seconds * self.sample_rate).round() as usize;
        self.play(Block { frames, position: Some(from), ..Block::default() }, 512).unwrap()
    }

    /// So many seconds from the start at 120 bpm.
    pub fn bounce(&mut self, seconds: f64) -> Audio {
        self.take();
        self.run(Position::start(120.0), seconds);
        self.take().audio
    }

    pub fn take(&mut self) -> Take {
        std::mem::take(&mut self.heard)
    }
}
