//! How the keys that sound are being played. Notes read it as they start and once in each chunk, so however many
//! messages a controller sends, they queue nothing, and a note starts as it is bent on its own frame.

/// The keys that can sound at once: one for each MIDI note, and more for a note that is down on several channels. A key's
/// place among them is the number by which it holds its notes.
pub const KEYS: usize = 160;
/// MIDI's channels.
pub const CHANNELS: usize = 16;

/// What belongs to one key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    /// Counts the presses of all keys, so that a note that rings on does not follow a later press.
    pub press: u64,
    /// The channel whose wheel bends it.
    pub wheel: u8,
    /// Whether only the pedal holds it.
    pub is_pedalled: bool,
    /// Semitones, beside those of the wheel.
    pub bend: f32,
    /// From 0 to 1.
    pub pressure: f32,
    /// From 0 to 1.
    pub timbre: f32,
    /// A factor on its level.
    pub volume: f32,
}

impl Touch {
    /// That of a key about which nothing has been said.
    pub const PLAIN: Self =
        Self { press: 0, wheel: 0, is_pedalled: false, bend: 0.0, pressure: 0.0, timbre: 0.5, volume: 1.0 };
}

/// The pitch wheel of one channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wheel {
    /// From -1 to 1.
    pub position: f32,
    /// The semitones at either end.
    pub range: f32,
}

/// Every key's touch, and every wheel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touches {
    /// By the key's place.
    pub keys: [Touch; KEYS],
    /// By channel.
    pub wheels: [Wheel; CHANNELS],
}

impl Touches {
    /// Before any MIDI has come.
    pub const PLAIN: Self =
        Self { keys: [Touch::PLAIN; KEYS], wheels: [Wheel { position: 0.0, range: 0.0 }; CHANNELS] };

    /// The semitones by which a key is bent. A `range` takes the place of the wheel's own.
    #[inline]
    pub fn semitones(&self, touch: &Touch, range: Option<f32>) -> f32 {
        let wheel = self.wheels[usize::from(touch.wheel) % CHANNELS];
        touch.bend + wheel.position * range.unwrap_or(wheel.range)
    }
}
