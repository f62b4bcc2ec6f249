//! The units, as nodes. Whatever turns hertz and milliseconds into coefficients is ordinary arithmetic, so it is folded,
//! shared and lifted like the user's own.

use super::graph::{Graph, ONE, RATE, ZERO};
use super::lower::{Lowered, Lowering, hash};
use super::node::{Id, Kind, Path};
use super::request::Named;
use super::value::Value;
use crate::dsp::svf::{self, Mode};
use crate::patch::{Curve, Formula, Input, Op, RAMP, Unit};
use crate::script::syntax::Node;

/// The seconds of the longest delay.
const LONGEST_DELAY: f64 = 10.0;
/// Those of a line whose time has no known bound within that.
const OPEN_DELAY: f64 = 2.0;

/// The milliseconds of an envelope's shortest attack, and of its shortest decay and release.
const SHORTEST_ATTACK: f64 = 0.1;
const SHORTEST_FALL: f64 = 1.0;

impl Graph {
    fn unit(&mut self, unit: Unit, operands: &[Id], path: Path) -> Id {
        // A filter goes on from one of any mode.
        self.stateful(Kind::Op(Op::Unit(unit)), hash(std::mem::discriminant(&unit)), operands, path)
    }

    fn stateful(&mut self, kind: Kind, state: u64, operands: &[Id], path: Path) -> Id {
        self.push(kind, operands, Some((path, state)))
    }

    /// Hertz as cycles per frame, between bounds.
    fn per_frame(&mut self, hz: Id, bounds: [f64; 2]) -> Id {
        let frame = self.formula(Formula::Divide, &[ONE, RATE]);
        let cycles = self.formula(Formula::Multiply, &[hz, frame]);
        self.with(Formula::Clamp, cycles, &bounds)
    }

    /// The share of `whole` that one frame is of some milliseconds.
    fn share_per_frame(&mut self, milliseconds: Id, shortest: f64, whole: f64) -> Id {
        let whole = self.constant(whole * 1e3);
        let frame = self.formula(Formula::Divide, &[whole, RATE]);
        let milliseconds = self.with(Formula::Max, milliseconds, &[shortest]);
        self.formula(Formula::Divide, &[frame, milliseconds])
    }

    fn oscillator(&mut self, name: &str, hz: Id, width: Id, path: Path) -> Id {
        let step = self.per_frame(hz, [-0.499, 0.499]);
        let phase = self.unit(if name == "phasor" { Unit::Ramp } else { Unit::Phase }, &[step], path);
        let wave = |graph: &mut Self, unit, phase| graph.shared(Kind::Op(Op::Unit(unit)), &[phase, step]);
        match name {
            "phasor" => phase,
            "sine" => self.with(Formula::Sine, phase, &[1.0, 0.0]),
            "saw" => wave(self, Unit::Saw, phase),
            "triangle" => wave(self, Unit::Triangle, phase),
            _ => {
                let width = self.with(Formula::Clamp, width, &[0.0, 1.0]);
                let back = self.constant(-1.0);
                let later = self.formula(Formula::Wrap, &[width, back, phase]);
                let edges = [wave(self, Unit::Saw, phase), wave(self, Unit::Saw, later)];
                let centred = self.formula(Formula::Subtract, &edges);
                let mean = self.with(Formula::MultiplyAdd, width, &[2.0, -1.0]);
                let pulse = self.formula(Formula::Add, &[centred, mean]);
                self.nodes[pulse].bounds = [-1.5, 1.5];
                pulse
            }
        }
    }

    fn filter(&mut self, unit: Unit, [sound, hz, resonance]: [Id; 3], path: Path) -> Id {
        let cycles = self.per_frame(hz, [0.0, 0.49]);
        let cutoff = self.shared(Kind::Op(Op::Unit(Unit::Warp)), &[cycles]);
        let shape = if unit == Unit::Ladder {
            let resonance = self.with(Formula::Clamp, resonance, &[0.0, 1.2]);
            self.with(Formula::Multiply, resonance, &[4.0])
        } else {
            let resonance = self.with(Formula::Clamp, resonance, &[0.0, 1.0]);
            let [flat, sharp] = [0.0, 1.0].map(|resonance| f64::from(svf::damping(resonance)));
            self.with(Formula::MultiplyAdd, resonance, &[sharp - flat, flat])
        };
        self.unit(unit, &[sound, cutoff, shape], path)
    }

    /// The share of the way that a one-pole smoother with this time constant goes in a frame, 1 - e^-z. By way of
    /// tanh(z / 2) it keeps its digits however long the time is.
    fn approach(&mut self, milliseconds: Id) -> Id {
        let half = self.share_per_frame(milliseconds, 1e-6, 0.5);
        let tanh = self.formula(Formula::Tanh, &[half]);
        let below = self.with(Formula::MultiplyAdd, tanh, &[0.5, 0.5]);
        self.formula(Formula::Divide, &[tanh, below])
    }

    fn delayed(&mut self, sound: Id, seconds: Id, path: Path) -> Result<Id, String> {
        let [least, most] = self.nodes[seconds].bounds;
        if least > LONGEST_DELAY {
            return Err(format!("a delay is limited to {LONGEST_DELAY} seconds: is this in milliseconds or samples?"));
        }
        let longest = match most {
            ..=LONGEST_DELAY => most.max(0.0),
            _ if least > OPEN_DELAY || most.is_finite() => LONGEST_DELAY,
            _ => OPEN_DELAY,
        };
        let seconds = self.with(Formula::Clamp, seconds, &[0.0, longest]);
        let frames = self.formula(Formula::Multiply, &[seconds, RATE]);
        Ok(self.stateful(Kind::Delay(longest.to_bits()), hash("delay"), &[sound, frames], path))
    }
}

impl Lowering<'_, '_> {
    /// A call that matches a row of [`UNITS`](crate::patch::UNITS).
    pub fn unit(&mut self, name: &str, values: &[Value], arguments: &[Node], call: &Node) -> Lowered<Id> {
        let path = self.path(name, call);
        let named = match name {
            "read" => Some(Named::Sample),
            "output" => Some(Named::Agent),
            _ => None,
        };
        let mut numbers = [self.graph.constant(0.5); 5];
        for ((number, value), argument) in numbers.iter_mut().zip(values).zip(arguments).skip(named.iter().len()) {
            *number = self.number(value, argument.span)?;
        }
        let [a, b, c, d, e] = numbers;
        let graph = &mut self.graph;
        if let Some(named) = named {
            let Value::Text(text) = &values[0] else {
                return Err(arguments[0].span.error(values[0].is_not("a name in quotes")));
            };
            let number = (self.resolver)(named, text).map_err(|message| arguments[0].span.error(message))?;
            return Ok(match named {
                Named::Sample => graph.stateful(Kind::Read(number), hash("read"), &[b], path),
                Named::Agent => graph.shared(Kind::Input(Input::Output(number)), &[]),
            });
        }
        Ok(match name {
            "sine" | "saw" | "square" | "pulse" | "triangle" | "phasor" => graph.oscillator(name, a, b, path),
            "noise" => {
                // The same power per hertz at any sample rate.
                let power = graph.with(Formula::Divide, RATE, &[48e3]);
                let amplitude = graph.formula(Formula::Sqrt, &[power]);
                graph.unit(Unit::Noise, &[amplitude], path)
            }
            "adsr" => {
                let [attack, decay, release] =
                    [(b, SHORTEST_ATTACK), (c, SHORTEST_FALL), (e, SHORTEST_FALL)].map(|part| {
                        let share = graph.share_per_frame(part.0, part.1, RAMP.into());
                        graph.with(Formula::Min, share, &[RAMP.into()])
                    });
                let sustain = graph.with(Formula::Clamp, d, &[0.0, 1.0]);
                graph.unit(Unit::Envelope, &[a, attack, decay, sustain, release], path)
            }
            "lowpass" => graph.filter(Unit::Filter(Mode::Low), [a, b, c], path),
            "highpass" => graph.filter(Unit::Filter(Mode::High), [a, b, c], path),
            "bandpass" => graph.filter(Unit::Filter(Mode::Band), [a, b, c], path),
            "ladder" => graph.filter(Unit::Ladder, [a, b, c], path),
            "delayed" => graph.delayed(a, b, path).map_err(|message| arguments[1].span.error(message))?,
            "follow" => {
                let operands = [a, graph.approach(b), graph.approach(c)];
                graph.unit(Unit::Follow, &operands, path)
            }
            "latch" => graph.unit(Unit::Latch, &[a, b], path),
            "saturate" | "wavefold" | "staircase" => {
                let curve = match name {
                    "saturate" => Curve::Saturate,
                    "wavefold" => Curve::Fold,
                    _ => Curve::Round,
                };
                let operands = if values.len() == 1 { [a, ONE, ONE, ZERO] } else { [a, b, c, d] };
                graph.stateful(Kind::Op(Op::Shape(curve)), hash("shaper"), &operands, path)
            }
            "cell" => graph.shared(Kind::Op(Op::Cell), &[a, b]),
            _ => return Err(call.span.error(format!("there is no unit `{name}`"))),
        })
    }
}
