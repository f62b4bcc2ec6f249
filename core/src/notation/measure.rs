//! What can be known of a pattern without playing it, and the limits that keep reading it cheap.

use super::euclid::MOST_STEPS;
use super::tree::{Arithmetic, Branch, Node, Pattern, UNIT_WEIGHT};

/// The most steps, rests included, that a pattern may have in the average whole note.
pub const DENSITY: f64 = 1024.0;
/// The most values that a pattern may have at one time.
pub const LAYERS: usize = 16;
/// The same as [`DENSITY`] for a part, which the rest of the pattern may slow down.
const PART_DENSITY: f64 = 64.0 * DENSITY;
/// Reading recurses this deep on the audio thread.
const DEPTH: usize = 96;

/// The limit that a pattern is past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    /// It does not fit in a ring's buffer.
    Length,
    /// See [`DENSITY`].
    Density,
    /// See [`LAYERS`].
    Layers,
    /// Brackets, operators and functions within each other.
    Depth,
    /// The steps of `(hits, steps)`.
    EuclidSteps,
}

impl Excess {
    /// For the user.
    pub const fn message(self) -> &'static str {
        match self {
            Self::Length => "a pattern is limited to 1,024 steps, brackets and operators: split it up",
            Self::Density => "the pattern is too dense: the limit is 1,024 steps in a whole note",
            Self::Layers => "a pattern is limited to 16 layers at once",
            Self::Depth => "the pattern is nested too deeply: the limit is 32 brackets, and 96 with its operators",
            Self::EuclidSteps => "`(hits, steps)` is limited to 128 steps",
        }
    }
}

/// Upper bounds on what a pattern does.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    /// Steps in a cycle.
    pub density: f64,
    layers: usize,
    /// The range of its values, which is empty if `low` is above `high`.
    low: f64,
    high: f64,
}

impl Measure {
    const SILENCE: Self = Self { density: 0.0, layers: 1, low: f64::INFINITY, high: f64::NEG_INFINITY };

    /// Of two parts that never sound together.
    fn or(self, other: Self, density: f64) -> Self {
        let layers = self.layers.max(other.layers);
        Self { density, layers, low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Of a part that is read once for each value of an argument. A constant argument adds no steps of its own.
    fn under(self, argument: Self, factor: f64) -> Self {
        let changes = if argument.density > 1.0 { argument.density } else { 0.0 };
        let density = if self.density == 0.0 { 0.0 } else { self.density * factor.max(0.0) };
        Self { density: density * argument.layers as f64 + changes, layers: self.layers * argument.layers, ..self }
    }

    fn range_of(arithmetic: Arithmetic, a: Self, b: Self) -> (f64, f64) {
        match arithmetic {
            _ if a.low > a.high || b.low > b.high => (Self::SILENCE.low, Self::SILENCE.high),
            Arithmetic::Modulo => (b.low.min(0.0), b.high.max(0.0)),
            Arithmetic::Divide if b.low <= 0.0 && b.high >= 0.0 => (f64::NEG_INFINITY, f64::INFINITY),
            Arithmetic::Power if a.low < 0.0 => (f64::NEG_INFINITY, f64::INFINITY),
            // All the others are monotonic in each operand, so the extremes are at the corners.
            _ => {
                let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
                let values = corners.map(|(a, b)| arithmetic.apply(a, b)).into_iter();
                (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
            }
        }
    }
}

impl Pattern<'_> {
    pub(super) fn check(self) -> Result<(), Excess> {
        if self.measure(0)?.density > DENSITY { Err(Excess::Density) } else { Ok(()) }
    }

    /// Bounds on its values, or none if it is all rests.
    pub fn range(self) -> Option<(f64, f64)> {
        self.measure(0).ok().map(|measure| (measure.low, measure.high)).filter(|(low, high)| low <= high)
    }

    /// Whether it can have more than one value at a time.
    pub fn has_layers(self) -> bool {
        self.measure(0).is_ok_and(|measure| measure.layers > 1)
    }

    pub(super) fn measure(self, depth: usize) -> Result<Measure, Excess> {
        let measure = match self.node() {
            _ if depth > DEPTH => return Err(Excess::Depth),
            Node::Atom(atom) => {
                let value = atom.value.unwrap_or(0.0);
                return Ok(Measure { density: 1.0, layers: 1, low: value, high: value });
            }
            Node::Branch(branch) => self.measure_branch(branch, depth + 1)?,
        };
        if measure.layers > LAYERS {
            Err(Excess::Layers)
        } else if measure.density <= PART_DENSITY {
            Ok(measure)
        } else {
            Err(Excess::Density)
        }
    }

    fn measure_branch(self, branch: Branch, depth: usize) -> Result<Measure, Excess> {
        let fold = |join: fn(Measure, Measure) -> Measure, first: Measure| {
            self.children().try_fold(first, |all, child| Ok(join(all, child.measure(depth)?)))
        };
        let in_turn = || fold(|all, child| all.or(child, all.density + child.density.max(1.0)), Measure::SILENCE);
        let part = |index: usize| self.children().nth(index).unwrap_or_default().measure(depth);
        Ok(match branch {
            Branch::Stack => {
                let add = |all: Measure, child: Measure| Measure {
                    layers: all.layers + child.layers,
                    ..all.or(child, all.density + child.density)
                };
                let all = fold(add, Measure { layers: 0, ..Measure::SILENCE })?;
                Measure { layers: all.layers.max(1), ..all }
            }
            Branch::Sequence(_) => in_turn()?,
            Branch::Alternation(total) => {
                let all = in_turn()?;
                Measure { density: all.density * UNIT_WEIGHT as f64 / total.max(1) as f64, ..all }
            }
            Branch::Choice(_) => {
                fold(|all, child| all.or(child, all.density.max(child.density).max(1.0)), Measure::SILENCE)?
            }
            Branch::Weight(_) => part(0)?,
            Branch::Degrade(_) => part(0)?.under(part(1)?, 1.0),
            Branch::Late => part(0)?.under(part(1)?, 1.0),
            Branch::Reverse => in_turn()?,
            Branch::Repeat(times) => {
                let body = in_turn()?;
                Measure { density: body.density * times as f64, ..body }
            }
            Branch::Fast | Branch::Ply => {
                let factor = part(1)?;
                part(0)?.under(factor, if branch == Branch::Ply { factor.high.max(1.0) } else { factor.high })
            }
            Branch::Slow => {
                let factor = part(1)?;
                part(0)?.under(factor, if factor.high <= 0.0 { 0.0 } else { factor.low.max(0.0).recip() })
            }
            Branch::Euclid => {
                let steps = part(2)?;
                if steps.high > MOST_STEPS as f64 {
                    return Err(Excess::EuclidSteps);
                }
                let body = part(0)?;
                let body = Measure { density: steps.high.max(1.0) + (body.density - 1.0).max(0.0), ..body };
                body.under(part(1)?, 1.0).under(steps, 1.0).under(part(3)?, 1.0)
            }
            Branch::Combine(arithmetic) | Branch::CombineBack(arithmetic) => {
                let (steps, other) = (part(0)?, part(1)?);
                let (a, b) = if matches!(branch, Branch::Combine(_)) { (steps, other) } else { (other, steps) };
                let (low, high) = Measure::range_of(arithmetic, a, b);
                Measure { low, high, ..steps.under(other, 1.0) }
            }
        })
    }
}
