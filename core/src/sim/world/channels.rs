//! What each MIDI channel has been told: its wheel and pedal, its range of bend, and its part in a zone of MPE.
//!
//! In MPE a *zone* is a master channel, 1 or 16, and the *member* channels next to it. Each note gets a member channel of
//! its own, whose messages are then that note's alone. Those on the master channel are for the whole zone.

use crate::host::Midi;
use crate::protocol::{CHANNELS, Touch};

/// Semitones at either end of a wheel, and of a member channel's bend.
const WHEEL_RANGE: f32 = 2.0;
pub const MEMBER_RANGE: f32 = 48.0;

/// The controller that MPE uses for timbre.
pub const TIMBRE: u8 = 74;
/// The controllers that choose a registered or an unregistered parameter, and those that set it.
const REGISTERED_COARSE: u8 = 101;
const REGISTERED_FINE: u8 = 100;
const UNREGISTERED: [u8; 2] = [99, 98];
const DATA_COARSE: u8 = 6;
const DATA_FINE: u8 = 38;
/// Registered parameters.
const BEND_RANGE: [u8; 2] = [0, 0];
const ZONE_SIZE: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];

const LAST: u8 = CHANNELS as u8 - 1;

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub bend: f32,
    pub pressure: f32,
    pub timbre: f32,
    pedal: bool,
    parameter: [u8; 2],
    /// In semitones, once it has been set.
    range: Option<f32>,
}

impl Channel {
    const PLAIN: Self = Self {
        bend: 0.0,
        pressure: 0.0,
        timbre: Touch::PLAIN.timbre,
        pedal: false,
        parameter: NO_PARAMETER,
        range: None,
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Channels {
    pub all: [Channel; CHANNELS],
    /// How many members the lower and the upper zone have.
    zones: [u8; 2],
    /// Whether all channels are one lower zone unless the controller has said otherwise.
    pub assumes_mpe: bool,
}

impl Default for Channels {
    fn default() -> Self {
        Self { all: [Channel::PLAIN; CHANNELS], zones: [0; 2], assumes_mpe: false }
    }
}

impl Channels {
    pub fn has_zones(&self) -> bool {
        self.assumes_mpe || self.zones != [0; 2]
    }

    /// The master of a member channel. Any other channel is its own.
    pub fn master(&self, channel: u8) -> u8 {
        let [lower, upper] = if self.assumes_mpe && self.zones == [0; 2] { [LAST, 0] } else { self.zones };
        match channel {
            _ if upper == LAST => LAST,
            _ if channel <= lower => 0,
            _ if channel >= LAST - upper => LAST,
            _ => channel,
        }
    }

    pub fn is_member(&self, channel: u8) -> bool {
        self.master(channel) != channel
    }

    /// A bit for a channel, and one for each of its members.
    pub fn with_members(&self, master: u8) -> u16 {
        mask(|channel| channel == master || self.master(channel) == master)
    }

    /// A bit for each channel whose keys a pedal holds.
    pub fn pedalled(&self) -> u16 {
        mask(|channel| [channel, self.master(channel)].iter().any(|it| self.all[usize::from(*it)].pedal))
    }

    /// The semitones at either end of its bend.
    pub fn range(&self, channel: u8) -> f32 {
        self.all[usize::from(channel)].range.unwrap_or(if self.is_member(channel) { MEMBER_RANGE } else { WHEEL_RANGE })
    }

    /// Follows a controller, whose value is from 0 to 127.
    pub fn control(&mut self, channel: u8, number: u8, value: u8) {
        let own = &mut self.all[usize::from(channel)];
        match (number, own.parameter) {
            (Midi::PEDAL, _) => own.pedal = value >= 64,
            (REGISTERED_COARSE, _) => own.parameter[0] = value,
            (REGISTERED_FINE, _) => own.parameter[1] = value,
            _ if UNREGISTERED.contains(&number) => own.parameter = NO_PARAMETER,
            (DATA_COARSE, BEND_RANGE) => self.set_range(channel, value.into()),
            (DATA_FINE, BEND_RANGE) => {
                self.set_range(channel, self.range(channel).floor() + f32::from(value.min(99)) / 100.0)
            }
            (DATA_COARSE, ZONE_SIZE) if channel == 0 || channel == LAST => self.set_zone(channel, value.min(LAST)),
            _ => {}
        }
    }

    /// Lets go of the wheels and pedals of the channels with a bit in `channels`. Ranges and zones stay.
    pub fn reset(&mut self, channels: u16) {
        for (_, own) in self.all.iter_mut().enumerate().filter(|(channel, _)| channels >> channel & 1 == 1) {
            *own = Channel { range: own.range, ..Channel::PLAIN };
        }
    }

    /// All members of a zone have one range.
    fn set_range(&mut self, channel: u8, semitones: f32) {
        for other in 0..=LAST {
            let is_fellow =
                self.is_member(channel) && self.is_member(other) && self.master(other) == self.master(channel);
            if other == channel || is_fellow {
                self.all[usize::from(other)].range = Some(semitones);
            }
        }
    }

    /// The other zone makes way, and this one's ranges go back to the usual ones.
    fn set_zone(&mut self, master: u8, members: u8) {
        let (zone, before) = (usize::from(master == LAST), self.with_members(master));
        self.zones[zone] = members;
        if members > 0 {
            self.zones[1 - zone] = self.zones[1 - zone].min((LAST - 1).saturating_sub(members));
        }
        let touched = self.with_members(master) | if members == 0 { before } else { 0 };
        for (_, own) in self.all.iter_mut().enumerate().filter(|(channel, _)| touched >> channel & 1 == 1) {
            own.range = None;
        }
    }
}

fn mask(has: impl Fn(u8) -> bool) -> u16 {
    (0..=LAST).filter(|channel| has(*channel)).map(|channel| 1 << channel).sum()
}
