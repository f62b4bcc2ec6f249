//! Patterns as values: from texts, through arithmetic, into arguments and down to numbers.
//!
//! Every text that can become a pattern is parsed now. Its words are texts of the program, and take the same flows to
//! the domain in which they are looked up.

use std::ops::Range;

use super::flows::PatternSite;
use super::names::NUMBER;
use super::state::Compiler;
use super::value::{Kind, Type, Value};
use crate::harmony::note_named;
use crate::notation::{self, Arithmetic, Mark, Slashes};
use crate::problem::Place;
use crate::script::fault::Span;
use crate::script::op::{Op, RingOp};
use crate::script::param::{Param, Patterns, Takes};
use crate::script::resolver::NOW;
use crate::script::ring::{Ring, Shape};
use crate::script::standard;
use crate::script::syntax::Operator;

/// Where each byte of a text is in the code. The two differ by the quotes, and by any escapes.
struct Spelling {
    /// For each byte of the text and for its end: the offset in the code, and the place.
    bytes: Vec<(usize, Place)>,
    in_prelude: bool,
}

impl Spelling {
    fn new(text: &str, code: &str, literal: Span) -> Self {
        let start = literal.offset as usize;
        let mut place = literal.place;
        let mut is_escaped = false;
        let typed = code.get(start..).unwrap_or_default().char_indices().take(literal.length as usize);
        let typed = typed.filter_map(|(offset, character)| {
            let here = place;
            let next_line = Place { line: here.line + 1, column: 1 };
            place = if character == '\n' { next_line } else { Place { column: here.column + 1, ..here } };
            let is_plain = !std::mem::replace(&mut is_escaped, character == '\\') && offset > 0;
            is_plain.then_some((character, start + offset, here))
        });
        let mut typed = typed.filter(|(character, ..)| !character.is_whitespace());
        let mut next = (start, literal.place);
        let mut bytes = Vec::with_capacity(text.len() + 1);
        for character in text.chars() {
            let found = (!character.is_whitespace()).then(|| typed.find(|(other, ..)| *other == character)).flatten();
            let (offset, place) = found.map_or(next, |(_, offset, place)| (offset, place));
            bytes.extend((0..character.len_utf8()).map(|byte| (offset + byte, place)));
            if found.is_some() {
                next = (offset + character.len_utf8(), Place { column: place.column + 1, ..place });
            }
        }
        bytes.push(next);
        Self { bytes, in_prelude: literal.in_prelude }
    }

    fn span(&self, bytes: &Range<usize>) -> Span {
        let (offset, place) = self.bytes[bytes.start];
        Span { place, length: bytes.len().max(1) as u32, offset: offset as u32, in_prelude: self.in_prelude }
    }

    fn mark(&self, bytes: &Range<usize>) -> Mark {
        Mark::new(self.bytes[bytes.start].0..self.bytes[bytes.end - 1].0 + 1, self.in_prelude)
    }
}

impl Compiler<'_> {
    /// The pattern in a literal, and the flow of its words.
    fn parse(&mut self, key: usize, literal: Span, slashes: Slashes) -> Option<(Ring, usize)> {
        let text = self.names.texts[key].clone();
        let Self { job, .. } = *self;
        let (script, seed) = if literal.in_prelude { (job.prelude, job.prelude_seed) } else { (job.snippet, job.seed) };
        let spelling = Spelling::new(&text, &script.text, literal);
        let mut flows = Vec::new();
        let parsed = notation::parse(&text, slashes, seed, &mut |atom, word, bytes| {
            let word_value = self.names.literal(word, spelling.span(&bytes));
            flows.push(word_value.flow);
            atom.word = word_value.as_constant().unwrap_or(0.0) as u16;
            atom.mark = spelling.mark(&bytes);
            if atom.value.is_none() {
                atom.value = note_named(word);
                atom.named = atom.value.is_some();
            }
        });
        self.spend(text.len() / 4 + 8 * flows.len());
        match parsed {
            Ok(numbers) => {
                let mut ring = Ring { shape: Shape::Pattern, ..Ring::default() };
                ring.values.extend(numbers);
                Some((ring, self.names.merge(flows.into_iter())))
            }
            Err(error) => {
                self.error_at(spelling.span(&error.bytes), error.message);
                None
            }
        }
    }

    /// The pattern that a text spells. Any other value stays as it is.
    fn pattern_of(&mut self, text: Value, span: Span, slashes: Slashes) -> Value {
        if text.ty != Type::TEXT {
            return text;
        } else if let Some(key) = text.as_constant() {
            let (literals, work) = self.names.literals(text.flow);
            self.spend(work);
            let literal = literals.iter().find(|(other, _)| *other == key as usize).map_or(span, |(_, span)| *span);
            let Some((ring, flow)) = self.parse(key as usize, literal, slashes) else { return Value::UNKNOWN };
            return Value { flow, ..self.out.constant_ring(Kind::Pattern, ring) };
        }
        let (table, words) = (self.out.code.patterns.len(), self.names.variable());
        self.out.code.patterns.push(Vec::new());
        self.names.pattern_sites.push(PatternSite { table, slashes, texts: text.flow, words });
        let table = self.out.narrow(table);
        Value {
            flow: words,
            ..self.out.produce("", Type::PATTERN, [text], |out, [a]| Op::Ring(RingOp::Parsed { table, out, a }))
        }
    }

    /// Parses each literal that can be chosen as a pattern while running, now that all assignments are known.
    pub(super) fn parse_remaining_texts(&mut self) {
        for site in std::mem::take(&mut self.names.pattern_sites) {
            let (mut literals, work) = self.names.literals(site.texts);
            literals.sort_by_key(|(key, _)| *key);
            literals.dedup_by_key(|(key, _)| *key);
            for (key, literal) in literals {
                if !self.spend(work / 64) {
                    return;
                } else if let Some((ring, flow)) = self.parse(key, literal, site.slashes) {
                    self.names.feed(site.words, flow);
                    self.out.code.patterns[site.table].push((key, ring));
                }
            }
            self.spend(work);
        }
    }

    /// The value of a pattern at the song's position. Any other value stays as it is.
    pub(super) fn now(&mut self, value: Value, span: Span) -> Value {
        if value.ty != Type::PATTERN {
            return value;
        }
        match self.job.table.named(NOW).next() {
            Some(row) => self.invoke(row, vec![(value, span)], None),
            None => self.error_at(span, "a pattern is no number here, where the song has no position"),
        }
    }

    /// An argument that is a pattern or is to become one, in the form that its parameter takes. Its words are
    /// looked up if the call `is_final`, and does not just make another pattern of it.
    pub(super) fn pass_pattern(&mut self, param: Param, value: Value, span: Span, is_final: bool) -> Option<Value> {
        let is_pattern = match (value.ty, param.takes, value.as_constant()) {
            _ if param.patterns == Patterns::AsNumbers => false,
            (Type::Ring(Kind::Text), Takes::Ring, _) => return Some(self.named(NUMBER, value, false, None)),
            (Type::TEXT, Takes::Names(domain), key) if param.patterns == Patterns::UnlessName => match key {
                Some(key) => {
                    !notation::is_one_word(&self.names.texts[key as usize])
                        && self.resolve_key(domain, key as usize).is_err()
                }
                None => self.hints.patterned.contains(&(self.instance().path, span)),
            },
            (ty, ..) => ty == Type::TEXT || ty == Type::PATTERN,
        };
        if !is_pattern {
            return None;
        }
        let pattern = self.pattern_of(value, span, if param.is_length() { Slashes::Divide } else { Slashes::Slow });
        Some(match param.takes {
            _ if pattern.is_unknown() => pattern,
            _ if param.patterns == Patterns::Now => self.now(pattern, span),
            Takes::Names(domain) => self.named(domain, pattern, param.numbered, None),
            Takes::Pattern if !is_final => pattern,
            _ => {
                self.expect_names(NUMBER, pattern, false, None);
                pattern
            }
        })
    }

    /// Arithmetic with a pattern on either side gives a pattern.
    pub(super) fn combine_patterns(&mut self, operator: Operator, a: Value, b: Value) -> Option<Value> {
        let arithmetic = match operator {
            _ if a.ty != Type::PATTERN && b.ty != Type::PATTERN => return None,
            Operator::Add => Arithmetic::Add,
            Operator::Subtract => Arithmetic::Subtract,
            Operator::Multiply => Arithmetic::Multiply,
            Operator::Divide => Arithmetic::Divide,
            Operator::Modulo => Arithmetic::Modulo,
            Operator::Power => Arithmetic::Power,
            _ => return None,
        };
        let here = self.out.here;
        let [a, b] = [a, b].map(|value| match value.ty {
            Type::Unknown => value,
            Type::TEXT | Type::PATTERN => {
                let pattern = self.pattern_of(value, here, Slashes::Slow);
                self.expect_names(NUMBER, pattern, false, None);
                pattern
            }
            _ if self.out.ring_of(value).is_some_and(|ring| ring.shape == Shape::Ring) => {
                self.error("a ring has no time of its own: make it a pattern with `.per(length)`")
            }
            _ => self.number(value, here),
        });
        Some(self.apply(&standard::COMBINE, &[a, b, Value::number(arithmetic.code())]))
    }

    /// The number that stands for a pattern as an element of a ring.
    pub(super) fn pattern_row(&mut self, value: Value, span: Span) -> Value {
        let pattern = self.pattern_of(value, span, Slashes::Slow);
        match pattern.ty {
            Type::Unknown => pattern,
            Type::PATTERN | Type::NUMBER => self.file_away(pattern, span, Kind::PatternRow),
            ty => self.error_at(span, format!("a ring cannot hold both a pattern and {ty}")),
        }
    }
}
