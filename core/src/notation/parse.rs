//! From the text of a pattern to its tree.
//!
//! From loosest to tightest: `,` stacks layers, `|` chooses, `.` groups, a space puts steps in a row, and the operators
//! after a step act on it from left to right.

use std::ops::Range;

use super::measure::{DENSITY, Excess};
use super::tree::{Arithmetic, Atom, Branch, UNIT_WEIGHT};
use super::words::{Slashes, first_word, index_after_bracket, number};
use super::write::Writer;
use crate::random::Random;

const BRACKETS: usize = 32;
/// The greatest `@` or `!` of one step. With it, the weights of the longest pattern still fit their field.
const HEAVIEST: f64 = 65_536.0;

/// What is wrong with a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// For the user.
    pub message: String,
    /// The bytes of the text that are at fault.
    pub bytes: Range<usize>,
}

type Parsed<T = ()> = Result<T, ParseError>;

/// Parses a pattern into its packed form. `complete` is shown each value with its spelling and its bytes, and may
/// fill in the rest of the atom. `seed` decides its chance.
pub fn parse(
    text: &str,
    slashes: Slashes,
    seed: Random,
    complete: &mut dyn FnMut(&mut Atom, &str, Range<usize>),
) -> Parsed<Vec<f64>> {
    let mut numbers = Vec::new();
    let out = Writer::new(&mut numbers);
    let mut parser = Parser {
        text,
        at: 0,
        slashes,
        seed,
        complete,
        out,
        depth: 0,
        argument_of: None,
        prefix: "",
        suffix: "",
        densest: 0..0,
    };
    parser.layers(false)?;
    if let Some(stray) = parser.peek() {
        return parser.fail_here(format!("this `{stray}` closes nothing"));
    }
    let bytes = if parser.densest.is_empty() { 0..text.len() } else { parser.densest };
    parser.out.finish().map_err(|excess| ParseError { message: excess.message().into(), bytes })?;
    Ok(numbers)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    slashes: Slashes,
    seed: Random,
    complete: &'a mut dyn FnMut(&mut Atom, &str, Range<usize>),
    out: Writer<'a>,
    depth: usize,
    /// The operator whose argument is being read, in which every word is a number.
    argument_of: Option<char>,
    /// What stands before each word within `hat:<0 1>`.
    prefix: &'a str,
    /// What stands after each word within `[kick hat]:2`.
    suffix: &'a str,
    /// The first operator that took its step past the limit on density, to blame if the whole is too.
    densest: Range<usize>,
}

impl<'a> Parser<'a> {
    /// The next character after any white space.
    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn next_word(&mut self) -> &'a str {
        self.peek();
        first_word(&self.text[self.at..], if self.argument_of.is_some() { Slashes::Slow } else { self.slashes })
    }

    fn fail<T>(&self, bytes: Range<usize>, message: impl Into<String>) -> Parsed<T> {
        Err(ParseError { message: message.into(), bytes })
    }

    fn fail_here<T>(&self, message: impl Into<String>) -> Parsed<T> {
        self.fail(self.at..self.at + self.text[self.at..].chars().next().map_or(0, char::len_utf8), message)
    }

    fn write(&mut self, act: impl FnOnce(&mut Writer) -> Result<(), Excess>) -> Parsed {
        act(&mut self.out).or_else(|excess| self.fail_here(excess.message()))
    }

    /// Closes a branch that the text from `from` on asked for, and holds it to the limits.
    fn close(&mut self, start: usize, branch: Branch, from: usize) -> Parsed {
        let bytes = from..self.at;
        let measure = self.out.close(start, branch).and_then(|()| self.out.since(start).measure(0));
        let measure = measure.or_else(|excess| self.fail(bytes.clone(), excess.message()))?;
        if measure.density > DENSITY && self.densest.is_empty() {
            self.densest = bytes;
        }
        Ok(())
    }

    /// The key of a stream of chance. It goes by the text that it acts on, so that edits elsewhere do not move it.
    fn key(&self, from: usize) -> u64 {
        self.seed.fork_text(self.text[from..self.at].trim()).bits()
    }

    /// `a, b`. With `alternates` each step takes a cycle. It gives the weight of the first layer.
    fn layers(&mut self, alternates: bool) -> Parsed<u64> {
        let (start, from) = (self.out.position(), self.at);
        let first = self.choices(alternates)?;
        let mut stacked = false;
        while self.take(',') {
            self.choices(alternates)?;
            stacked = true;
        }
        if stacked {
            self.close(start, Branch::Stack, from)?;
        }
        Ok(first)
    }

    /// `a | b`
    fn choices(&mut self, alternates: bool) -> Parsed<u64> {
        let (start, from) = (self.out.position(), self.at);
        let first = self.groups(alternates)?;
        let mut chooses = false;
        while self.take('|') {
            self.groups(alternates)?;
            chooses = true;
        }
        if chooses {
            self.close(start, Branch::Choice(self.key(from)), from)?;
        }
        Ok(first)
    }

    /// `a b . c d e`
    fn groups(&mut self, alternates: bool) -> Parsed<u64> {
        let start = self.out.position();
        let (mut count, mut total) = self.steps()?;
        if self.next_word() == "." {
            self.join(start, count, total, false)?;
            count = 1;
            while self.next_word() == "." {
                self.at += 1;
                let group = self.out.position();
                let (steps, weight) = self.steps()?;
                self.join(group, steps, weight, false)?;
                count += 1;
            }
            total = count as u64 * UNIT_WEIGHT;
        }
        self.join(start, count, total, alternates)?;
        Ok(total)
    }

    fn join(&mut self, start: usize, count: usize, total: u64, alternates: bool) -> Parsed {
        match count {
            0 => self.write(|out| out.rest()),
            1 if total == UNIT_WEIGHT => Ok(()),
            _ if alternates => self.write(|out| out.close(start, Branch::Alternation(total))),
            _ => self.write(|out| out.close(start, Branch::Sequence(total))),
        }
    }

    /// `a b c`: how many there are, and their weight.
    fn steps(&mut self) -> Parsed<(usize, u64)> {
        let (mut count, mut total) = (0, 0);
        while self.peek().is_some_and(|next| !",|]>})".contains(next)) && self.next_word() != "." {
            let start = self.out.position();
            let weight = self.step()?;
            if weight != UNIT_WEIGHT {
                self.write(|out| out.close(start, Branch::Weight(weight)))?;
            }
            count += 1;
            total += weight;
        }
        Ok((count, total))
    }

    /// A step with its operators. It gives its weight.
    fn step(&mut self) -> Parsed<u64> {
        let (start, step_from) = (self.out.position(), self.at);
        self.term()?;
        let (mut weight, mut repeats) = (1.0, 1.0);
        while let Some(operator) = self.peek().filter(|next| "*/@_!?(".contains(*next)) {
            let from = self.at;
            self.at += 1;
            match operator {
                '*' | '/' => {
                    let argument = self.out.position();
                    self.argument(operator, Self::term)?;
                    let least = self.out.since(argument).range().map_or(1.0, |(low, _)| low);
                    if least < 0.0 || least == 0.0 && operator == '/' {
                        return self.fail(from..self.at, format!("`{operator}` needs a number above 0"));
                    }
                    self.close(start, if operator == '*' { Branch::Fast } else { Branch::Slow }, from)?;
                }
                '?' => {
                    let key = self.key(step_from);
                    let probability = self.amount(from, 0.5, 0.0..=1.0, "`?` takes a probability from 0 to 1")?;
                    self.write(|out| out.atom(Atom::number(probability)))?;
                    self.close(start, Branch::Degrade(key), from)?;
                }
                '(' => self.euclid(start, from)?,
                '!' => {
                    // All the `!` in a row add up to one count.
                    let mut times = 1.0;
                    self.at = from;
                    while self.take('!') {
                        times += self.amount(from, 2.0, 1.0..=HEAVIEST, "`!` takes a count from 1 to 65,536")? - 1.0;
                    }
                    if times.fract() != 0.0 {
                        return self.fail(from..self.at, "`!` takes a whole number: `*` takes any");
                    }
                    repeats *= times;
                    weight = repeats;
                    self.close(start, Branch::Repeat(times as u64), from)?;
                }
                _ => {
                    weight += self.amount(from, 2.0, 1e-6..=HEAVIEST, "`@` takes a weight above 0, up to 65,536")? - 1.0
                }
            }
            if !(1e-7..=HEAVIEST).contains(&weight) {
                return self.fail(from..self.at, "the weight of a step is above 0, up to 65,536");
            }
        }
        Ok(((weight * UNIT_WEIGHT as f64).round() as u64).max(1))
    }

    /// The number that follows an operator at once, if there is one.
    fn amount(&mut self, from: usize, default: f64, range: std::ops::RangeInclusive<f64>, rule: &str) -> Parsed<f64> {
        let word = first_word(&self.text[self.at..], Slashes::Slow);
        self.at += word.len();
        let amount = if word.is_empty() { Some(default) } else { number(word) };
        amount.filter(|amount| range.contains(amount)).map_or_else(|| self.fail(from..self.at, rule), Ok)
    }

    fn argument<T>(&mut self, operator: char, read: fn(&mut Self) -> Parsed<T>) -> Parsed {
        if self.peek().is_none_or(|next| !"[<{~".contains(next)) && self.next_word().is_empty() {
            return self.fail_here(format!("a number is missing after `{operator}`"));
        }
        let outer = self.argument_of.replace(operator);
        read(self)?;
        self.argument_of = outer;
        Ok(())
    }

    /// `(hits, steps, rotation)`, after its opening bracket.
    fn euclid(&mut self, start: usize, from: usize) -> Parsed {
        const FORM: &str = "write `(hits, steps)` or `(hits, steps, rotation)`, as in `kick(3,8)`";
        self.enter(from)?;
        self.argument('(', Self::step)?;
        if !self.take(',') {
            return self.fail_here(FORM);
        }
        self.argument(',', Self::step)?;
        if self.take(',') {
            self.argument(',', Self::step)?;
        } else {
            self.write(|out| out.atom(Atom::number(0.0)))?;
        }
        self.leave(from, ')')?;
        self.close(start, Branch::Euclid, from)
    }

    fn enter(&mut self, from: usize) -> Parsed {
        self.depth += 1;
        if self.depth > BRACKETS { self.fail(from..from + 1, Excess::Depth.message()) } else { Ok(()) }
    }

    fn leave(&mut self, from: usize, closing: char) -> Parsed {
        let opening = &self.text[from..=from];
        self.depth -= 1;
        match self.peek() {
            _ if self.take(closing) => Ok(()),
            Some(other) => self.fail_here(format!("`{closing}` is needed to close the `{opening}`, not `{other}`")),
            None => self.fail(from..from + 1, format!("this `{opening}` is never closed: add `{closing}`")),
        }
    }

    /// A word, a rest or a bracket.
    fn term(&mut self) -> Parsed {
        let word = self.next_word();
        let (start, from) = (self.out.position(), self.at);
        let closing = match self.peek() {
            Some('[') => ']',
            Some('<') => '>',
            Some('{') => '}',
            Some(rest) if rest == '~' || word == "-" => {
                self.at += 1;
                return self.write(|out| out.rest());
            }
            _ if word.starts_with(':') => return self.fail_here("an index follows a name at once, as in `hat:2`"),
            _ if !word.is_empty() => return self.word(word),
            Some(operator @ ('*' | '/' | '@' | '_' | '!' | '?' | '(')) => {
                return self.fail_here(format!("`{operator}` needs a step before it"));
            }
            Some('%') => return self.fail_here("`%` follows braces, as in `{a b c}%4`"),
            other => return self.fail_here(format!("{:?} has no meaning in a pattern", other.unwrap_or(' '))),
        };
        self.at += 1;
        self.enter(from)?;
        let index = index_after_bracket(&self.text[from..]);
        let outer = self.suffix;
        if !index.is_empty() {
            self.suffix = index;
        }
        let weight = self.layers(closing != ']')?;
        self.leave(from, closing)?;
        self.suffix = outer;
        if self.text[self.at..].starts_with(index) {
            self.at += index.len();
        }
        if closing == '}' {
            // Each layer takes one step at a time, at the pace of the first unless `%` sets one.
            if self.take('%') {
                self.enter(from)?;
                self.argument('%', Self::term)?;
                self.depth -= 1;
            } else {
                self.write(|out| out.atom(Atom::number(weight as f64 / UNIT_WEIGHT as f64)))?;
            }
            self.close(start, Branch::Fast, from)?;
        }
        Ok(())
    }

    fn word(&mut self, word: &'a str) -> Parsed {
        let (start, from) = (self.out.position(), self.at);
        self.at += word.len();
        if word.ends_with(':') && self.argument_of.is_none() && self.text[self.at..].starts_with(['<', '[', '{']) {
            let outer = std::mem::replace(&mut self.prefix, word);
            self.write(|out| out.atom(Atom::number(0.0)))?;
            self.term()?;
            self.prefix = outer;
            return self.close(start, Branch::Combine(Arithmetic::Replace), from);
        } else if word == ".." {
            return self.fail(from..self.at, "`..` stands between two numbers, as in `0 .. 7`");
        }
        let end = self.at;
        if self.next_word() != ".." {
            self.at = end;
            return self.value(word, from..end);
        }
        self.at += 2;
        let last = self.next_word();
        self.at += last.len();
        let Some((first, last)) = number(word).zip(number(last)) else {
            return self.fail(from..self.at, "`..` stands between two numbers, as in `0 .. 7`");
        };
        let count = ((last - first).abs() as usize).saturating_add(1);
        for step in 0..count {
            self.value(&(first + (step as f64).copysign(last - first)).to_string(), from..self.at)?;
        }
        self.join(start, count, count as u64 * UNIT_WEIGHT, false)
    }

    fn value(&mut self, word: &str, bytes: Range<usize>) -> Parsed {
        let spelling = if self.argument_of.is_some() { word.into() } else { [self.prefix, word, self.suffix].concat() };
        let mut atom = Atom { value: number(&spelling), ..Atom::default() };
        match self.argument_of {
            Some(operator) if atom.value.is_none() => {
                return self.fail(bytes, format!("a number is needed after `{operator}`, not a word"));
            }
            Some(_) => {}
            None => (self.complete)(&mut atom, &spelling, bytes.clone()),
        }
        self.out.atom(atom).or_else(|excess| self.fail(bytes, excess.message()))
    }
}
