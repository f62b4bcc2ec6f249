//! The host's output buffers, and how the buses get into them.

use crate::chunk::{Chunk, Span};
use crate::host::{Routing, Setup, Stems};
use crate::render::Buses;

/// The outputs of one block.
pub(super) struct Outputs<'a, 'm, 's> {
    main: &'a mut [&'m mut [f32]],
    /// The channels of each stem in turn.
    stems: &'a mut [&'s mut [f32]],
    /// How many each stem has.
    channels: usize,
    /// A bit for each stem whose buffers the host has given.
    connected: u32,
    pub frames: usize,
}

impl<'a, 'm, 's> Outputs<'a, 'm, 's> {
    pub fn new(main: &'a mut [&'m mut [f32]], stems: &'a mut [&'s mut [f32]], setup: Setup) -> Self {
        let frames = main.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let channels = setup.channels.max(1);
        let is_whole = |stem: &[&mut [f32]]| stem.iter().all(|channel| channel.len() >= frames.max(1));
        let given = stems.chunks_exact(channels).take(setup.stems.count()).enumerate();
        let connected = given.fold(0, |all, (number, stem)| all | u32::from(is_whole(stem)) << number);
        Self { main, stems, channels, connected, frames }
    }

    pub fn routing(&self, stems: Stems) -> Routing {
        match stems {
            Stems::None => Routing::Main,
            Stems::Outputs => Routing::Outputs(self.connected),
            Stems::Agents => Routing::Slots,
        }
    }

    /// Writes silence to so many frames from `at` on.
    pub fn clear(&mut self, at: usize, frames: usize) {
        copy(&[], &(0..frames), self.main, at);
        self.connected().for_each(|(_, output)| copy(&[], &(0..frames), output, at));
    }

    /// Writes a span of every bus to the frames from `at` on.
    pub fn write(&mut self, buses: &mut Buses, span: &Span, at: usize) {
        copy(buses.main(span), span, self.main, at);
        self.connected().for_each(|(number, output)| copy(buses.stems()[number].sound(), span, output, at));
    }

    fn connected(&mut self) -> impl Iterator<Item = (usize, &mut [&'s mut [f32]])> {
        let (connected, stems) = (self.connected, self.stems.chunks_exact_mut(self.channels));
        stems.take(u32::BITS as usize).enumerate().filter(move |(number, _)| connected >> number & 1 == 1)
    }
}

/// A mono bus goes to every channel. A channel that the bus lacks is silent.
fn copy(bus: &[Chunk], span: &Span, output: &mut [&mut [f32]], at: usize) {
    for (index, channel) in output.iter_mut().enumerate() {
        let channel = &mut channel[at..][..span.len()];
        match bus.get(if bus.len() == 1 { 0 } else { index }) {
            Some(ear) => channel.copy_from_slice(&ear[span.clone()]),
            None => channel.fill(0.0),
        }
    }
}
