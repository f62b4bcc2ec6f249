//! A control as the plugin framework holds it.

use std::sync::{Arc, Mutex};

use nice_plug::prelude::{Enum, EnumParam, FloatParam, FloatRange, Param, ParamPtr, ParamSetter};

use super::Control;

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Clock {
    #[id = "host"]
    Host,
    #[id = "free"]
    Free,
}

/// One step of moving a parameter, as a host wants to hear of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin,
    /// To this position, from 0 to 1.
    Move(f32),
    End,
}

pub enum Parameter {
    Fader(FloatParam),
    Switch(EnumParam<Clock>),
}

impl Parameter {
    /// `moved` is called, on any thread, whenever the host changes the value. Any `purpose` follows the value's text.
    pub fn new(
        control: Control,
        default: f32,
        purpose: Arc<Mutex<String>>,
        moved: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let (min, max) = control.range().into_inner();
        let range = match control {
            Control::Clock => {
                return Self::Switch(
                    EnumParam::new(control.name(), Clock::Host).with_callback(Arc::new(move |_| moved())),
                );
            }
            // Like a mixer's fader: 0 dB three quarters of the way up.
            Control::Master | Control::Volume(_) => FloatRange::Skewed { min, max, factor: 2.0 },
            // A factor of 1 in the middle.
            Control::SoundSpeed => FloatRange::Skewed { min, max, factor: 0.5f32.log((1.0 - min) / (max - min)) },
            _ => FloatRange::Linear { min, max },
        };
        let text = move |value| match purpose.lock() {
            Ok(purpose) if !purpose.is_empty() => format!("{} ({purpose})", control.figure(value)),
            _ => control.figure(value),
        };
        let fader = FloatParam::new(control.name(), default, range)
            .with_unit(control.unit())
            .with_value_to_string(Arc::new(text))
            .with_string_to_value(Arc::new(move |text| control.parse(text.split('(').next()?)))
            .with_callback(Arc::new(move |_| moved()));
        // A host that hands the default back must hit exactly 1, or every travel time shifts a little.
        Self::Fader(if control == Control::SoundSpeed { fader.with_step_size(1.0 / 16384.0) } else { fader })
    }

    /// With the host's modulation.
    pub fn value(&self) -> f32 {
        match self {
            Self::Fader(fader) => fader.value(),
            Self::Switch(switch) => f32::from(switch.value() == Clock::Free),
        }
    }

    /// Where the host has put it, from 0 to 1, without modulation.
    pub fn stored_position(&self) -> f32 {
        match self {
            Self::Fader(fader) => fader.unmodulated_normalized_value(),
            Self::Switch(switch) => switch.unmodulated_normalized_value(),
        }
    }

    pub fn position(&self, value: f32) -> f32 {
        match self {
            Self::Fader(fader) => fader.preview_normalized(value),
            Self::Switch(_) => value.round(),
        }
    }

    pub fn value_at(&self, position: f32) -> f32 {
        match self {
            Self::Fader(fader) => fader.preview_plain(position),
            Self::Switch(_) => position.round(),
        }
    }

    pub fn pointer(&self) -> ParamPtr {
        match self {
            Self::Fader(fader) => fader.as_ptr(),
            Self::Switch(switch) => switch.as_ptr(),
        }
    }

    pub fn tell(&self, host: &ParamSetter, gesture: Gesture) {
        match self {
            Self::Fader(fader) => gesture.tell(host, fader),
            Self::Switch(switch) => gesture.tell(host, switch),
        }
    }
}

impl Gesture {
    pub fn whole(position: f32) -> [Self; 3] {
        [Self::Begin, Self::Move(position), Self::End]
    }

    pub fn tell(self, host: &ParamSetter, parameter: &impl Param) {
        match self {
            Self::Begin => host.begin_set_parameter(parameter),
            Self::Move(position) => host.set_parameter_normalized(parameter, position),
            Self::End => host.end_set_parameter(parameter),
        }
    }
}
