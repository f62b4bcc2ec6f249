//! Moves a bounce through an export's stretch, block by block, as a host would.

use std::ops::Range;

use super::Export;
use crate::bounce::Bounce;
use crate::engine::{Event, Midi};
use crate::scene::{Locate, Scene};

/// Frames are counted from the start of the stretch, so those of the song before it are negative.
pub(super) struct Transport<'a> {
    pub bounce: &'a mut Bounce,
    input: &'a [Vec<f32>],
    keys: Vec<(i64, Midi)>,
    block: usize,
    /// The next frame.
    pub at: i64,
    /// All the frames that are played.
    pub whole: Range<i64>,
    stop: i64,
}

impl<'a> Transport<'a> {
    pub fn new(export: &'a Export, bounce: &'a mut Bounce, scene: &Scene) -> Self {
        let start = export.frames_in(export.seconds_in(export.from_bar - 1.0));
        let (frames, tail) = (export.frames_in(export.seconds), export.frames_in(export.tail));
        // The engine would chase the song in one call. Playing it from the top gives the same sound, shows its progress,
        // can be cancelled, and tells of the notes that are played early into the stretch.
        let before = if scene.world.locate == Locate::Chase { start } else { 0 };
        bounce.frame = (start - before) as u64;
        if tail > 0 {
            bounce.end_after(before + frames);
        }
        let keys = export.midi_input.up_to(export.seconds, export.sample_rate);
        let whole = -(before as i64)..(frames + tail) as i64;
        Self { bounce, input: &export.input, keys, block: export.block, at: whole.start, whole, stop: frames as i64 }
    }

    /// Whether it has played all.
    pub fn is_over(&self) -> bool {
        self.at == self.whole.end
    }

    /// Whether the MIDI input says All Sound Off, which acts only if something sounds.
    pub fn cuts_sound(&self) -> bool {
        self.keys.iter().any(|(_, midi)| matches!(midi, Midi::Control { number: Midi::ALL_SOUND_OFF, .. }))
    }

    /// Plays what is left on this thread.
    pub fn play_all(&mut self, receiver: &mut dyn Receiver) -> Result<(), String> {
        let mut buffers = receiver.buffers(self.block.min((self.whole.end - self.at) as usize));
        while !self.is_over() {
            let frames = self.play(&mut buffers, &mut |frame, event| receiver.event(frame, event));
            receiver.audio(frames, &mut buffers)?;
        }
        Ok(())
    }

    /// Plays the next block into the start of the buffers, and gives its frames. The mix comes first, and then the stems,
    /// which may be empty. A block is no longer than the buffers, and does not cross the start or the stop.
    pub fn play(&mut self, buffers: &mut [Vec<f32>], listen: &mut dyn FnMut(i64, &Event<'_>)) -> Range<i64> {
        let at = self.at;
        let edge = [0, self.stop].into_iter().find(|edge| *edge > at).unwrap_or(self.whole.end);
        let length = self.block.min(buffers[0].len()).min((edge - at) as usize);
        self.at += length as i64;

        let input = self.input.iter().filter(|_| at >= 0).map(|channel| channel.get(at as usize..).unwrap_or(&[]));
        let input = Vec::from_iter(input.map(|channel| &channel[..length.min(channel.len())]));
        let [first, last] = [at, self.at].map(|edge| self.keys.partition_point(|(frame, _)| *frame < edge));
        let midi = Vec::from_iter(self.keys[first..last].iter().map(|(frame, midi)| ((frame - at) as u32, *midi)));
        let mut channels = starts(buffers, length);
        let (mix, stems) = channels.split_at_mut(self.bounce.channels());
        self.bounce.playing = at < self.stop;
        self.bounce.render_stems(&input, &midi, mix, stems, &mut |event| listen(at + i64::from(event.frame), &event));
        at..self.at
    }
}

/// So many frames of each buffer. An empty one stays empty.
pub(super) fn starts(buffers: &mut [Vec<f32>], frames: usize) -> Vec<&mut [f32]> {
    buffers.iter_mut().map(|all| all.get_mut(..frames).unwrap_or_default()).collect()
}

/// Takes what an export plays, in order.
pub(super) trait Receiver {
    /// A buffer of so many frames for each channel of the mix, and then of the stems. Those of unwanted stems are empty.
    fn buffers(&self, frames: usize) -> Vec<Vec<f32>>;

    /// Something happened on a frame.
    fn event(&mut self, frame: i64, event: &Event<'_>);

    /// These frames are at the start of the buffers. An error ends the export.
    fn audio(&mut self, frames: Range<i64>, buffers: &mut [Vec<f32>]) -> Result<(), String>;
}
