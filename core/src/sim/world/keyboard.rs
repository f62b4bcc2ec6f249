//! The state of the host's MIDI input, over all channels.

#[derive(Clone, Copy, Debug)]
pub struct Keyboard {
    /// For each note, a bit per channel that holds it.
    held: [u16; 128],
    controllers: [f32; 128],
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { held: [0; 128], controllers: [0.0; 128] }
    }
}

impl Keyboard {
    pub fn set_key(&mut self, channel: u8, note: u8, down: bool) {
        let (held, bit) = (&mut self.held[usize::from(note & 127)], 1 << (channel & 15));
        *held = if down { *held | bit } else { *held & !bit };
    }

    pub fn set_controller(&mut self, number: u8, value: f32) {
        self.controllers[usize::from(number & 127)] = if value > 0.0 { value.min(1.0) } else { 0.0 };
    }

    pub fn lift_all(&mut self) {
        self.held = [0; 128];
    }

    pub fn is_down(&self, note: u8) -> bool {
        self.held[usize::from(note & 127)] != 0
    }

    /// The held notes, lowest first.
    pub fn keys(&self) -> impl Iterator<Item = u8> {
        (0..128).filter(|note| self.is_down(*note))
    }

    pub fn controller(&self, number: usize) -> Option<f32> {
        self.controllers.get(number).copied()
    }
}
