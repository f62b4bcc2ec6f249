//! The state of the host's MIDI input, over all channels.

/// The keys that are down, and the controllers.
#[derive(Clone, Copy, Debug)]
pub struct Keyboard {
    /// For each note, a bit per channel that holds it.
    held: [u16; 128],
    /// Of each note's latest press.
    velocities: [f32; 128],
    /// A bit for each held note that no voice has been given yet.
    unplayed: u128,
    controllers: [f32; 128],
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { held: [0; 128], velocities: [0.0; 128], unplayed: 0, controllers: [0.0; 128] }
    }
}

impl Keyboard {
    /// A key goes down. With `waits`, it is kept for [`Keyboard::take_unplayed`].
    pub fn press(&mut self, channel: u8, note: u8, velocity: f32, waits: bool) {
        self.held[usize::from(note & 127)] |= 1 << (channel & 15);
        self.velocities[usize::from(note & 127)] = velocity;
        self.unplayed |= u128::from(waits) << (note & 127);
    }

    /// A key goes up.
    pub fn lift(&mut self, channel: u8, note: u8) {
        self.held[usize::from(note & 127)] &= !(1 << (channel & 15));
        self.unplayed &= !(u128::from(!self.is_down(note)) << (note & 127));
    }

    /// All keys go up.
    pub fn lift_all(&mut self) {
        (self.held, self.unplayed) = ([0; 128], 0);
    }

    /// Has every held key played again.
    pub fn replay_held(&mut self) {
        self.unplayed = self.keys().map(|note| 1 << note).sum();
    }

    /// Whether a key waits to be played.
    #[inline]
    pub fn has_unplayed(&self) -> bool {
        self.unplayed != 0
    }

    /// The channel and the note of the lowest key that waits to be played.
    pub fn take_unplayed(&mut self) -> Option<(u8, u8)> {
        let note = self.has_unplayed().then_some(self.unplayed.trailing_zeros() as u8)?;
        self.unplayed &= self.unplayed - 1;
        Some((self.held[usize::from(note)].trailing_zeros() as u8, note))
    }

    /// From 0 to 1.
    pub fn velocity(&self, note: u8) -> f32 {
        self.velocities[usize::from(note & 127)]
    }

    /// On any channel.
    pub fn is_down(&self, note: u8) -> bool {
        self.held[usize::from(note & 127)] != 0
    }

    /// Whether any key is.
    pub fn any_down(&self) -> bool {
        self.held != [0; 128]
    }

    /// The held notes, lowest first.
    pub fn keys(&self) -> impl Iterator<Item = u8> {
        (0..128).filter(|note| self.is_down(*note))
    }

    /// Keeps a value from 0 to 1.
    pub fn set_controller(&mut self, number: u8, value: f32) {
        self.controllers[usize::from(number & 127)] = if value > 0.0 { value.min(1.0) } else { 0.0 };
    }

    /// None if there is no such controller.
    pub fn controller(&self, number: usize) -> Option<f32> {
        self.controllers.get(number).copied()
    }
}
