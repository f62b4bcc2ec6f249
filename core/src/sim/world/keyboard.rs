//! The state of the host's MIDI input: which keys sound, and how they are played.
//!
//! A key *sounds* while it is down or the pedal holds it. It goes by its place in the table, which is its note unless that
//! is sounding on another channel.

use super::channels::{Channels, MEMBER_RANGE, TIMBRE};
use crate::host::{Expression, Midi};
use crate::protocol::{CHANNELS, KEYS, Touch, Touches, Wheel};

const NOTES: usize = 128;
/// The most semitones by which a host can tune a note, and the most that it can raise its level by.
const WIDEST_TUNING: f32 = 120.0;
const LOUDEST: f32 = 4.0;

/// How a scene takes its keys.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeyRules {
    /// Whether a note on two channels is two keys. In a zone of MPE it always is.
    pub separates_channels: bool,
    /// Whether the pedal holds keys.
    pub sustains: bool,
    /// Whether the input is MPE even if the controller has not said so.
    pub assumes_mpe: bool,
}

/// One key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Key {
    /// Its MIDI note.
    pub note: u8,
    /// Of its latest press, from 0.
    pub channel: u8,
    /// From 0 to 1.
    pub velocity: f32,
    /// A bit for each channel on which it is down, and for each on which the pedal holds it.
    down: u16,
    pedalled: u16,
    /// Whether its notes are yet to be ended, and whether they are yet to be started.
    is_live: bool,
    waits: bool,
    /// How many more times it was struck while it waited.
    repeats: u8,
    /// Semitones from the host's note expression, and from its member channel.
    tuning: f32,
    slide: f32,
}

impl Key {
    fn sounds(&self) -> bool {
        self.down | self.pedalled != 0
    }

    /// Whether a finger holds it.
    pub fn is_down(&self) -> bool {
        self.down != 0
    }

    /// Whether it is yet to be given to a voice.
    pub fn waits(&self) -> bool {
        self.waits
    }
}

/// Whose touch a copy reads.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Finger {
    /// That of the whole keyboard.
    #[default]
    Any,
    /// That of the key in this place.
    On(u8),
    /// That of a key, as it was when it ended.
    Lifted(Touch),
}

/// What the editor shows of the keyboard.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct KeysView {
    /// A bit for each note that is down.
    pub down: u128,
    /// A bit for each note that sounds, with those that the pedal holds.
    pub sounding: u128,
    /// Whether a pedal is down.
    pub pedal: bool,
    /// From -1 to 1.
    pub bend: f32,
    /// From 0 to 1.
    pub pressure: f32,
    /// Whether the input is taken as MPE.
    pub is_mpe: bool,
}

/// The keys, the channels and the controllers.
#[derive(Clone, Copy, Debug)]
pub struct Keyboard {
    keys: [Key; KEYS],
    channels: Channels,
    /// The latest value of each on any channel.
    controllers: [f32; 128],
    rules: KeyRules,
    presses: u64,
    /// The rest follows from the above: see [`Keyboard::refresh`].
    touches: Touches,
    overall: Touch,
    sounding: u128,
    has_waiting: bool,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            keys: [Key::default(); KEYS],
            channels: Channels::default(),
            controllers: [0.0; 128],
            rules: KeyRules::default(),
            presses: 0,
            touches: Touches::PLAIN,
            overall: Touch::PLAIN,
            sounding: 0,
            has_waiting: false,
        }
    }
}

/// What is not a number is the value nearest to 0.
fn within(value: f32, low: f32, high: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(low, high) }
}

impl Keyboard {
    /// Takes the rules for the messages to come.
    pub fn follow(&mut self, rules: KeyRules) {
        (self.rules, self.channels.assumes_mpe) = (rules, rules.assumes_mpe);
    }

    /// One with nothing played, and this one's zones and ranges, which a controller tells only once.
    pub fn at_rest(&self) -> Self {
        let mut rest = Self { channels: self.channels, rules: self.rules, ..Self::default() };
        rest.reset_controls(u16::MAX);
        rest
    }

    /// Ends a note that only the pedal holds, so that it can be struck again.
    pub fn damp(&mut self, channel: u8, note: u8) {
        let zone = self.channels.with_members(self.channels.master(channel));
        self.keys.iter_mut().filter(|key| key.note == note).for_each(|key| key.pedalled &= !zone);
        self.refresh();
    }

    /// A key goes down, and gets a place. With `waits`, it is kept for [`Keyboard::take_waiting`].
    pub fn press(&mut self, channel: u8, note: u8, velocity: f32, waits: bool) -> u8 {
        let place = self.place_for(channel, note);
        let (Key { down, pedalled, waits: waited, repeats, .. }, own) =
            (self.keys[place], self.channels.all[usize::from(channel)]);
        let (down, velocity) = (down | 1 << channel, velocity.min(1.0));
        let repeats = if waits && waited && self.rules.separates_channels { repeats.saturating_add(1) } else { 0 };
        self.keys[place] =
            Key { note, channel, velocity, down, pedalled, is_live: true, waits, repeats, ..Key::default() };
        self.presses += 1;
        let (press, wheel) = (self.presses, self.channels.master(channel));
        self.touches.keys[place] = Touch { press, wheel, pressure: own.pressure, timbre: own.timbre, ..Touch::PLAIN };
        self.refresh();
        place as u8
    }

    /// With no place left, it shares that of its note.
    fn place_for(&self, channel: u8, note: u8) -> usize {
        let own = usize::from(note);
        let is_apart = self.rules.separates_channels || self.channels.has_zones();
        let is_same = |key: &Key| key.is_live && key.note == note && (key.channel == channel || !is_apart);
        let free = || [own].into_iter().chain(NOTES..KEYS).find(|place| !self.keys[*place].is_live);
        self.keys.iter().position(is_same).or_else(free).unwrap_or(own)
    }

    /// A key goes up. Gives its place, unless it is still down on another channel.
    pub fn lift(&mut self, channel: u8, note: u8) -> Option<u8> {
        let place = self.keys.iter().position(|key| key.note == note && key.down >> channel & 1 == 1)?;
        self.lift_where(place..place + 1, 1 << channel);
        (!self.keys[place].is_down()).then_some(place as u8)
    }

    fn lift_where(&mut self, places: std::ops::Range<usize>, channels: u16) {
        let pedals = if self.rules.sustains { self.channels.pedalled() } else { 0 };
        for key in &mut self.keys[places] {
            key.pedalled |= key.down & channels & pedals;
            key.down &= !channels;
        }
        self.refresh();
    }

    /// All keys end, whatever the pedal does.
    pub fn lift_all(&mut self) {
        self.keys.iter_mut().for_each(|key| key.down = 0);
        self.damp_all();
    }

    /// Ends the keys that only the pedal holds.
    pub fn damp_all(&mut self) {
        self.keys.iter_mut().for_each(|key| key.pedalled = 0);
        self.refresh();
    }

    /// Lets go of the pedals and the wheels of the channels with a bit in `channels`, and of their keys' pressure.
    pub fn reset_controls(&mut self, channels: u16) {
        self.channels.reset(channels);
        for (key, touch) in self.keys.iter().zip(&mut self.touches.keys) {
            if key.sounds() && channels >> key.channel & 1 == 1 {
                touch.pressure = 0.0;
            }
        }
        if self.rules.sustains && self.channels.pedalled() == 0 {
            self.controllers[usize::from(Midi::PEDAL)] = 0.0;
        }
        self.refresh();
    }

    /// Follows a controller. As MIDI has it, the pedal goes on holding through All Notes Off.
    pub fn control(&mut self, channel: u8, number: u8, value: f32) {
        let (zone, value) = (self.channels.with_members(channel), within(value, 0.0, 1.0));
        if number == Midi::ALL_NOTES_OFF || number == Midi::ALL_SOUND_OFF {
            self.lift_where(0..KEYS, zone);
        } else {
            self.controllers[usize::from(number & 127)] = value;
        }
        match number {
            Midi::ALL_SOUND_OFF => self.keys.iter_mut().for_each(|key| key.pedalled &= !zone),
            Midi::RESET_CONTROLLERS => self.reset_controls(zone),
            TIMBRE => {
                (self.channels.all[usize::from(channel)].timbre, self.overall.timbre) = (value, value);
                self.touch_channel(channel, |touch| touch.timbre = value);
            }
            _ => self.channels.control(channel, number, (value * 127.0).round() as u8),
        }
        self.refresh();
    }

    /// Follows a channel's bend.
    pub fn bend(&mut self, channel: u8, value: f32) {
        self.channels.all[usize::from(channel)].bend = within(value, -1.0, 1.0);
        self.overall.wheel = self.channels.master(channel);
        self.refresh();
    }

    /// Follows a channel's pressure.
    pub fn lean(&mut self, channel: u8, value: f32) {
        let value = within(value, 0.0, 1.0);
        self.channels.all[usize::from(channel)].pressure = value;
        self.touch_channel(channel, |touch| touch.pressure = value);
        self.refresh();
    }

    /// A member channel is free for the next note as soon as its key is up.
    fn touch_channel(&mut self, channel: u8, change: impl Fn(&mut Touch)) {
        let (zone, is_member) = (self.channels.with_members(channel), self.channels.is_member(channel));
        for (key, touch) in self.keys.iter().zip(&mut self.touches.keys) {
            if (key.down | if is_member { 0 } else { key.pedalled }) & zone != 0 {
                change(touch);
            }
        }
    }

    /// Follows what is said of one note.
    pub fn express(&mut self, channel: u8, note: u8, kind: Expression, value: f32) {
        let is_it = |key: &Key| key.note == note && (key.down | key.pedalled) >> channel & 1 == 1;
        let Some(place) = self.keys.iter().position(is_it) else { return };
        let touch = &mut self.touches.keys[place];
        match kind {
            Expression::Pressure => touch.pressure = within(value, 0.0, 1.0),
            Expression::Timbre => touch.timbre = within(value, 0.0, 1.0),
            Expression::Volume => touch.volume = within(value, 0.0, LOUDEST),
            Expression::Tuning => self.keys[place].tuning = within(value, -WIDEST_TUNING, WIDEST_TUNING),
        }
        self.refresh();
    }

    /// Works out what snippets and notes read, so that reading costs nothing.
    fn refresh(&mut self) {
        let channels = &self.channels;
        self.touches.wheels = std::array::from_fn(|channel| Wheel {
            position: channels.all[channel].bend,
            range: channels.range(channel as u8),
        });
        let plain = (0..CHANNELS).filter(|channel| !channels.is_member(*channel as u8));
        let pressure = plain.map(|channel| channels.all[channel].pressure).fold(0.0, f32::max);
        let mut overall = Touch { press: 0, bend: 0.0, pressure, ..self.overall };
        let pedals = channels.pedalled();
        (self.sounding, self.has_waiting) = (0, false);
        for (key, touch) in self.keys.iter_mut().zip(&mut self.touches.keys).filter(|(key, _)| key.is_live) {
            key.pedalled &= pedals;
            key.waits &= key.sounds();
            if key.is_down() && touch.wheel != key.channel {
                let Wheel { position, range } = self.touches.wheels[usize::from(key.channel)];
                key.slide = position * range;
            }
            (touch.bend, touch.is_pedalled) = (key.tuning + key.slide, !key.is_down());
            overall.pressure = overall.pressure.max(if key.is_down() { touch.pressure } else { 0.0 });
            if key.sounds() && touch.press > overall.press {
                overall = Touch { wheel: overall.wheel, pressure: overall.pressure, ..*touch };
            }
            self.sounding |= u128::from(key.sounds()) << key.note;
            self.has_waiting |= key.waits;
        }
        self.overall = overall;
    }

    /// The place of a key that has stopped sounding, and whose notes are now to end.
    pub fn take_ended(&mut self) -> Option<u8> {
        let place = self.keys.iter().position(|key| key.is_live && !key.sounds())?;
        self.keys[place].is_live = false;
        Some(place as u8)
    }

    /// Has every key that sounds played again.
    pub fn replay_held(&mut self) {
        self.keys.iter_mut().for_each(|key| key.waits = key.sounds());
        self.refresh();
    }

    /// Whether a key waits to be played.
    #[inline]
    pub fn has_unplayed(&self) -> bool {
        self.has_waiting
    }

    /// The first place of a key that waits to be played. Held on several channels, it counts to the lowest.
    #[inline]
    pub fn take_waiting(&mut self) -> Option<u8> {
        let place = self.has_waiting.then(|| self.keys.iter().position(Key::waits))??;
        let key = &mut self.keys[place];
        (key.waits, key.repeats) = (key.repeats > 0, key.repeats.saturating_sub(1));
        key.channel = (key.down | key.pedalled).trailing_zeros() as u8;
        if !self.channels.has_zones() {
            self.touches.keys[place].wheel = key.channel;
        }
        self.has_waiting = self.keys.iter().any(Key::waits);
        Some(place as u8)
    }

    /// The key in a place.
    pub fn key(&self, place: u8) -> &Key {
        &self.keys[usize::from(place)]
    }

    /// The places of the keys that sound.
    pub fn places(&self) -> impl Iterator<Item = u8> {
        (0..KEYS as u8).filter(|place| self.key(*place).sounds())
    }

    /// Whether a key comes in on a channel, or in that one's zone. With no channel, all do.
    pub fn is_on(&self, place: u8, channel: Option<u8>) -> bool {
        channel
            .is_none_or(|channel| channel == self.key(place).channel || channel == self.touch(Finger::On(place)).wheel)
    }

    /// The latest key that is down on a channel, or else the latest that the pedal holds there.
    pub fn latest(&self, channel: Option<u8>) -> Option<u8> {
        let rank = |place: &u8| (self.key(*place).is_down(), self.touch(Finger::On(*place)).press);
        self.places().filter(|place| self.is_on(*place, channel)).max_by_key(rank)
    }

    /// Whether any key sounds.
    pub fn any_down(&self) -> bool {
        self.sounding != 0
    }

    /// The notes that sound, lowest first.
    pub fn keys(&self) -> impl Iterator<Item = u8> {
        (0..NOTES as u8).filter(|note| self.sounding >> note & 1 == 1)
    }

    /// None if there is no such controller.
    pub fn controller(&self, number: usize) -> Option<f32> {
        self.controllers.get(number).copied()
    }

    /// The whole keyboard has the touch of its latest key, with the hardest pressure and the wheel that moved last.
    pub fn touch(&self, finger: Finger) -> Touch {
        match finger {
            Finger::Any => self.overall,
            Finger::On(place) => self.touches.keys[usize::from(place)],
            Finger::Lifted(touch) => touch,
        }
    }

    /// From -1 to 1: the wheel, and the key's own bend as a share of a member channel's usual range.
    pub fn bend_of(&self, finger: Finger) -> f32 {
        let touch = self.touch(finger);
        self.touches.semitones(&Touch { bend: touch.bend / MEMBER_RANGE, ..touch }, Some(1.0)).clamp(-1.0, 1.0)
    }

    /// What notes read.
    pub fn touches(&self) -> &Touches {
        &self.touches
    }

    /// What the editor shows.
    pub fn view(&self) -> KeysView {
        KeysView {
            down: self.keys.iter().fold(0, |notes, key| notes | u128::from(key.is_down()) << key.note),
            sounding: self.sounding,
            pedal: self.channels.pedalled() != 0,
            bend: self.bend_of(Finger::Any),
            pressure: self.overall.pressure,
            is_mpe: self.channels.has_zones(),
        }
    }
}
