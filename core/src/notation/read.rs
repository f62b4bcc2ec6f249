//! Reads a pattern at one position: what sounds there, and how long that stays so.
//!
//! The walk goes down the one path that holds the position. It carries an exact map from each node's own cycles to the
//! song, so starts and lengths are exact. The position itself only picks the path.

use super::euclid::{MOST_STEPS, is_hit};
use super::fraction::Fraction;
use super::measure::LAYERS;
use super::tree::{Arithmetic, Atom, Branch, Mark, Node, Pattern, UNIT_WEIGHT};
use crate::random::Random;

/// Whole notes within which two positions are the same: far under a frame, and far over a rounding error.
const SAME: f64 = 2.5e-8;
/// The values of arguments wait under those of the pattern that they act on, one more for each nested argument.
const CAPACITY: usize = 2 * LAYERS;

/// One step of a pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    start: Fraction,
    length: Fraction,
    /// It is finite.
    pub value: f64,
    /// See [`Atom::named`].
    pub named: bool,
    /// Where it is written.
    pub mark: Mark,
}

impl Event {
    const BLANK: Self =
        Self { start: Fraction::ZERO, length: Fraction::ZERO, value: 0.0, named: false, mark: Mark::NONE };

    /// In whole notes from the start of the song.
    pub fn start(&self) -> f64 {
        self.start.to_f64()
    }

    /// In whole notes. It may reach past the next step, as the first of `a/2 b` does.
    pub fn length(&self) -> f64 {
        self.length.to_f64()
    }

    /// Whether this position is its onset.
    pub fn starts_at(&self, position: f64) -> bool {
        (self.start() - position).abs() <= SAME
    }
}

/// What a pattern holds at one position.
#[derive(Clone, Debug)]
pub struct Reading {
    position: f64,
    chance: Random,
    until: f64,
    count: usize,
    events: [Event; CAPACITY],
}

impl Pattern<'_> {
    /// What sounds at a position in whole notes. One that is a rounding error short of a step counts as that step.
    /// `chance` decides `?` and `|`, together with each step's place in the song.
    pub fn read(self, position: f64, chance: Random) -> Reading {
        let mut reading = Reading {
            position: position + SAME,
            chance,
            until: f64::INFINITY,
            count: 0,
            events: [Event::BLANK; CAPACITY],
        };
        reading.walk(self, Cycles { origin: Fraction::ZERO, length: Fraction::ONE });
        reading
    }

    /// The first position at or after this one where a step or a rest starts, or infinity.
    pub fn next_step(self, position: f64, chance: Random) -> f64 {
        self.read(position - 2.0 * SAME, chance).until
    }
}

/// Where the cycles of a node lie in the song. Under `rev` their length is negative.
#[derive(Clone, Copy)]
struct Cycles {
    origin: Fraction,
    length: Fraction,
}

impl Cycles {
    fn start_of(self, cycle: Fraction) -> Fraction {
        self.origin + cycle * self.length
    }

    fn times(self, factor: Fraction) -> Self {
        Self { length: self.length * factor, ..self }
    }
}

/// One weight over another. Most are whole, and then need no search for their common factor.
fn share(part: u64, total: u64) -> Fraction {
    if part.is_multiple_of(UNIT_WEIGHT) && total.is_multiple_of(UNIT_WEIGHT) {
        Fraction::new((part / UNIT_WEIGHT) as i64, (total / UNIT_WEIGHT) as i64)
    } else {
        Fraction::new(part as i64, total as i64)
    }
}

impl Reading {
    /// One for each layer, or none in a rest.
    pub fn events(&self) -> &[Event] {
        &self.events[..self.count]
    }

    /// The step that started last, or the first such layer.
    pub fn latest(&self) -> Option<&Event> {
        self.events().iter().reduce(|latest, event| if event.start() > latest.start() { event } else { latest })
    }

    /// Whether a step starts at the position that was read.
    pub fn has_onset_at(&self, position: f64) -> bool {
        self.events().iter().any(|event| event.starts_at(position))
    }

    /// Where the next step or rest starts, or infinity.
    pub fn until(&self) -> f64 {
        self.until
    }

    /// The cycle that holds the position, and how far through it that is.
    fn locate(&self, cycles: Cycles) -> (Fraction, f64) {
        let local = (self.position - cycles.origin.to_f64()) / cycles.length.to_f64();
        (Fraction::whole(local.floor() as i64), local - local.floor())
    }

    /// Notes that something changes at the end of a stretch, and gives the stretch with a positive length.
    fn span(&mut self, start: Fraction, length: Fraction) -> (Fraction, Fraction) {
        let (start, length) = if length.is_negative() { (start + length, -length) } else { (start, length) };
        let end = start.to_f64() + length.to_f64();
        if end > self.position {
            self.until = self.until.min(end);
        }
        (start, length)
    }

    fn push(&mut self, event: Event) {
        if let Some(place) = self.events.get_mut(self.count).filter(|_| event.value.is_finite()) {
            *place = event;
            self.count += 1;
        }
    }

    fn draw(&self, key: u64, start: Fraction) -> Random {
        self.chance.fork(key).fork(start.to_f64().to_bits())
    }

    /// Adds the events of a node.
    fn walk(&mut self, node: Pattern<'_>, cycles: Cycles) {
        match node.node() {
            Node::Atom(atom) => self.atom(atom, cycles),
            Node::Branch(branch) => self.branch(branch, node, cycles),
        }
    }

    fn atom(&mut self, Atom { value, named, mark, .. }: Atom, cycles: Cycles) {
        let (start, length) = self.span(cycles.start_of(self.locate(cycles).0), cycles.length);
        self.push(Event { start, length, value: value.unwrap_or(0.0), named, mark });
    }

    fn branch(&mut self, branch: Branch, node: Pattern<'_>, cycles: Cycles) {
        let [body, argument] = if branch.has_no_arguments() { [Pattern::default(); 2] } else { node.parts() };
        match branch {
            Branch::Stack | Branch::Weight(_) => node.children().for_each(|child| self.walk(child, cycles)),
            Branch::Sequence(total) => self.sequence(node, total, cycles),
            Branch::Alternation(total) => {
                self.sequence(node, total, cycles.times(share(total, UNIT_WEIGHT)));
            }
            Branch::Repeat(times) => {
                let (cycle, within) = self.locate(cycles);
                let turn = ((within * times as f64) as u64).min(times.saturating_sub(1));
                self.squeeze(node.parts::<1>()[0], cycles, cycle, [turn, 1, times]);
            }
            Branch::Choice(key) => {
                let (start, _) = self.span(cycles.start_of(self.locate(cycles).0), cycles.length);
                let chosen = self.draw(key, start).below(node.children().count());
                self.walk(node.children().nth(chosen).unwrap_or_default(), cycles);
            }
            Branch::Reverse => {
                let start = cycles.start_of(self.locate(cycles).0);
                self.span(start, cycles.length);
                let origin = start + start + cycles.length - cycles.origin;
                self.walk(node.parts::<1>()[0], Cycles { origin, length: -cycles.length });
            }
            Branch::Fast | Branch::Slow => self.for_each(argument, cycles, &mut |this, factor| {
                let factor = Fraction::near(factor.value);
                if factor.to_f64() > 0.0 {
                    this.walk(body, cycles.times(if branch == Branch::Fast { factor.inverse() } else { factor }));
                }
            }),
            Branch::Late => self.for_each(argument, cycles, &mut |this, length| {
                this.walk(body, Cycles { origin: cycles.start_of(Fraction::near(length.value)), ..cycles });
            }),
            Branch::Degrade(key) => self.for_each(argument, cycles, &mut |this, probability| {
                this.for_each_step(body, cycles, &mut |this, event| {
                    if this.draw(key, event.start).unit() >= probability.value {
                        this.push(event);
                    }
                });
            }),
            Branch::Ply => self.for_each(argument, cycles, &mut |this, times| {
                this.for_each_step(body, cycles, &mut |this, event| this.ply(event, times.value));
            }),
            Branch::Euclid => self.euclid(node, cycles),
            Branch::Combine(arithmetic) => self.combine(node, cycles, arithmetic, false),
            Branch::CombineBack(arithmetic) => self.combine(node, cycles, arithmetic, true),
        }
    }

    fn sequence(&mut self, node: Pattern<'_>, total: u64, cycles: Cycles) {
        let (cycle, within) = self.locate(cycles);
        let wanted = ((within * total as f64) as u64).min(total.saturating_sub(1));
        let mut before = 0;
        for child in node.children() {
            if wanted < before + child.weight() {
                return self.squeeze(child, cycles, cycle, [before, child.weight(), total]);
            }
            before += child.weight();
        }
    }

    /// Fits one cycle of a child into a share of the same cycle of its parent.
    fn squeeze(&mut self, child: Pattern<'_>, cycles: Cycles, cycle: Fraction, [before, weight, total]: [u64; 3]) {
        let start = cycles.start_of(cycle + share(before, total));
        let length = cycles.length * share(weight, total);
        let span = self.span(start, length);
        match child.node() {
            Node::Atom(Atom { value, named, mark, .. }) => {
                self.push(Event { start: span.0, length: span.1, value: value.unwrap_or(0.0), named, mark });
            }
            Node::Branch(branch) => self.branch(branch, child, Cycles { origin: start - cycle * length, length }),
        }
    }

    /// Puts in the place of each event of a node those that `act` adds.
    fn for_each_step(&mut self, node: Pattern<'_>, cycles: Cycles, act: &mut dyn FnMut(&mut Self, Event)) {
        let first = self.count;
        self.walk(node, cycles);
        // The events are taken from the front one by one, so that only those still waiting take up places.
        for _ in first..self.count {
            let event = self.events[first];
            self.events.copy_within(first + 1..self.count, first);
            self.count -= 1;
            act(self, event);
        }
    }

    /// The same for an argument, of which only the value counts. A constant one has no steps.
    fn for_each(&mut self, argument: Pattern<'_>, cycles: Cycles, act: &mut dyn FnMut(&mut Self, Event)) {
        match argument.node() {
            Node::Atom(Atom { value, named, mark, .. }) => {
                act(self, Event { value: value.unwrap_or(0.0), named, mark, ..Event::BLANK });
            }
            Node::Branch(_) => self.for_each_step(argument, cycles, act),
        }
    }

    fn ply(&mut self, event: Event, times: f64) {
        let times = Fraction::near(times);
        if times.to_f64() > 0.0 {
            let turns = Cycles { origin: event.start, length: event.length * times.inverse() };
            let (start, length) = self.span(turns.start_of(self.locate(turns).0), turns.length);
            self.push(Event { start, length, ..event });
        }
    }

    /// The rhythm gives the steps, and each takes the value that its body has at that time.
    fn euclid(&mut self, node: Pattern<'_>, cycles: Cycles) {
        let [body, hits, steps, rotation] = node.parts();
        let (cycle, within) = self.locate(cycles);
        self.for_each(hits, cycles, &mut |this, hits| {
            this.for_each(steps, cycles, &mut |this, steps| {
                let steps = (steps.value as usize).min(MOST_STEPS) as i64;
                if steps == 0 {
                    return;
                }
                let step = ((within * steps as f64) as i64).min(steps - 1);
                let start = cycles.start_of(cycle + Fraction::new(step, steps));
                let (start, length) = this.span(start, cycles.length * Fraction::new(1, steps));
                this.for_each(rotation, cycles, &mut |this, rotation| {
                    let turned = (step - rotation.value as i64 % steps).rem_euclid(steps);
                    if is_hit(hits.value as i64, steps as usize, turned as usize) {
                        this.for_each(body, cycles, &mut |this, event| this.push(Event { start, length, ..event }));
                    }
                });
            });
        });
    }

    fn combine(&mut self, node: Pattern<'_>, cycles: Cycles, arithmetic: Arithmetic, backwards: bool) {
        let [steps, other] = node.parts();
        self.for_each_step(steps, cycles, &mut |this, event| {
            this.for_each(other, cycles, &mut |this, other| {
                let (a, b) = if backwards { (other.value, event.value) } else { (event.value, other.value) };
                let mark = if event.mark == Mark::NONE { other.mark } else { event.mark };
                this.push(Event { value: arithmetic.apply(a, b), named: event.named || other.named, mark, ..event });
            });
        });
    }
}
