//! Turns texts, and the words of patterns, into the numbers of the synths, samples and the like that they name.

use super::flows::NameSite;
use super::state::{Compiler, ERRORS};
use super::value::{Kind, Type, Value};
use crate::harmony::{Chord, note_named};
use crate::notation;
use crate::script::fault::Span;
use crate::script::op::{Op, RingOp};
use crate::script::program::Domain;
use crate::script::ring::Ring;

/// The one domain that the language resolves by itself: numbers and the names of notes.
pub const NUMBER: &str = "number";

fn number_named(name: &str) -> Result<f64, String> {
    notation::number(name).or_else(|| note_named(name)).ok_or_else(|| match name.split_once(':') {
        Some((front, _)) if number_named(front).is_ok() => format!("{name:?} has an index, which only a sample takes"),
        _ if name.parse::<Chord>().is_ok() => format!("{name:?} is a chord and no note: write it in `.chords`"),
        _ => format!("{name:?} is neither a number nor a note such as c4, eb2 or f#3"),
    })
}

impl Compiler<'_> {
    /// Asks the resolver, once for each name.
    pub(super) fn resolve(&mut self, domain: &'static str, name: &str) -> Result<f64, String> {
        self.spend(1 + name.len() / 64);
        if domain == NUMBER {
            return number_named(name);
        } else if let Some(known) = self.hints.resolved.get(&(domain, name.to_owned())) {
            return known.clone();
        }
        let answer = (self.resolver)(domain, name).and_then(|number| {
            if number.is_finite() { Ok(number) } else { Err(format!("there is no {domain} \"{name}\"")) }
        });
        // To refuse a name, a resolver searches for the nearest.
        self.spend(if answer.is_err() { 5_000 } else { 0 });
        self.hints.resolved.insert((domain, name.into()), answer.clone());
        answer
    }

    /// Has every text that can be in a value checked against a domain, at the end of the walk. It gives the index of
    /// that domain.
    pub(super) fn expect_names(
        &mut self,
        domain: &'static str,
        value: Value,
        numbered: bool,
        or_pattern: Option<(u64, Span)>,
    ) -> usize {
        let domains = &mut self.out.code.domains;
        let index = domains.iter().position(|known| known.name == domain).unwrap_or_else(|| {
            domains.push(Domain { name: domain, by_text: Vec::new(), reached: Vec::new() });
            domains.len() - 1
        });
        let only = self.out.ring_of(value).map(Ring::text_keys);
        let reachable = self.out.reachable;
        self.names.sites.push(NameSite { domain: index, flow: value.flow, reachable, only, numbered, or_pattern });
        index
    }

    /// The numbers that a text, a ring of texts or the words of a pattern name. See [`NameSite`] for the rest.
    pub(super) fn named(
        &mut self,
        domain: &'static str,
        value: Value,
        numbered: bool,
        or_pattern: Option<(u64, Span)>,
    ) -> Value {
        let texts = self.out.lift(value);
        let index = self.expect_names(domain, texts, numbered, or_pattern);
        let kind = if value.ty == Type::PATTERN { Kind::Pattern } else { Kind::Number };
        let numbers = match self.out.ring_of(texts).cloned() {
            Some(ring) => {
                let is_pattern = ring.pattern().is_some();
                let mut numbers = Ring::default();
                // A name that does not resolve is reported with the others, at its literal.
                let mut resolve = |key| self.resolve_key(domain, key).ok().or((!is_pattern).then_some(0.0));
                if let Err(refusal) = numbers.resolve(&ring, &mut resolve) {
                    return self.error(refusal.to_string());
                }
                self.out.constant_ring(kind, numbers)
            }
            None => {
                let op = |out, [ring]: [_; 1]| Op::Ring(RingOp::Resolve { domain: index as u8, out, ring });
                let numbers = self.out.produce(domain, Type::Ring(kind), [texts], op);
                // An atom takes a second number if its value is large.
                let longest = value.longest * if kind == Kind::Pattern { 2 } else { 1 };
                Value { longest: longest.min(numbers.longest), ..numbers }
            }
        };
        if value.ty.is_ring() { numbers } else { self.single(numbers, self.out.here) }
    }

    /// Whether a value is one constant word that is a name in a domain, or that can be nothing else.
    pub(super) fn is_lone_name(&mut self, domain: &'static str, value: Value) -> bool {
        let Some(key) = value.as_constant().filter(|_| value.ty == Type::TEXT) else { return false };
        let text = self.names.texts[key as usize].clone();
        let is_no_number = notation::number(&text).is_none();
        is_no_number
            && (self.resolve(domain, &text).is_ok() || notation::is_one_word(&text) && note_named(&text).is_none())
    }

    pub(super) fn resolve_key(&mut self, domain: &'static str, key: usize) -> Result<f64, String> {
        let text = self.names.texts.get(key).cloned().unwrap_or_default();
        self.resolve(domain, &text)
    }

    /// Resolves each literal that can reach an argument, now that all assignments are known.
    pub(super) fn resolve_remaining_names(&mut self) {
        for site in std::mem::take(&mut self.names.sites) {
            let (literals, work) = self.names.literals(site.flow);
            let work = work + literals.len() * (site.only.as_ref().map_or(0, Vec::len) / 64);
            if self.errors.len() == ERRORS || !self.spend(work) {
                return;
            }
            for (key, span) in literals {
                if site.only.as_ref().is_none_or(|keys| keys.contains(&(key as f64))) && self.errors.len() < ERRORS {
                    self.reach(&site, key, span);
                }
            }
        }
    }

    fn reach(&mut self, site: &NameSite, key: usize, span: Span) {
        let answer = self.resolve_key(self.out.code.domains[site.domain].name, key);
        let text = &self.names.texts[key];
        match (answer, site.or_pattern) {
            // `let name = "";` only declares a variable.
            (Err(_), _) if key == 0 && site.only.is_none() => {}
            (Err(_), _) if site.numbered && notation::number(text).is_some() => {}
            (Err(_), Some(place)) if !notation::is_one_word(text) => {
                self.hints.grew |= self.hints.patterned.insert(place)
            }
            (Err(message), _) => drop(self.error_at(span, message)),
            (Ok(number), _) if site.reachable => {
                let domain = &mut self.out.code.domains[site.domain];
                domain.by_text.resize(self.names.texts.len(), None);
                if domain.by_text[key].replace(number).is_none() && !domain.reached.contains(&number) {
                    domain.reached.push(number);
                }
            }
            (Ok(_), _) => {}
        }
    }
}
