//! Texts, and the names of synths, samples and the like that they stand for.
//!
//! A text is a key while running. To resolve every name while compiling, each value notes where its texts can come from:
//! a graph of flows that ends in the literals.

use std::collections::{HashMap, HashSet};

use super::Compiler;
use super::value::{At, Kind, Type, Value};
use crate::script::fault::Span;
use crate::script::op::{Op, RingOp};
use crate::script::program::Domain;
use crate::script::ring::Ring;

#[derive(Default)]
struct Flow {
    literal: Option<(usize, Span)>,
    sources: Vec<usize>,
}

/// An argument that names something.
pub struct Site {
    domain: usize,
    flow: usize,
    reachable: bool,
    /// Its keys, if it is constant.
    only: Option<Vec<f64>>,
}

pub struct Names {
    pub texts: Vec<String>,
    pub sites: Vec<Site>,
    keys: HashMap<String, usize>,
    /// The first has no texts.
    flows: Vec<Flow>,
}

impl Names {
    pub fn new() -> Self {
        let keys = HashMap::from([(String::new(), 0)]);
        Self { texts: vec![String::new()], sites: Vec::new(), keys, flows: vec![Flow::default()] }
    }

    pub fn literal(&mut self, text: &str, span: Span) -> Value {
        let key = self.keys.get(text).copied().unwrap_or_else(|| {
            self.keys.insert(text.into(), self.texts.len());
            self.texts.push(text.into());
            self.texts.len() - 1
        });
        self.flows.push(Flow { literal: Some((key, span)), sources: Vec::new() });
        Value { flow: self.flows.len() - 1, ..Value::new(Type::One(Kind::Text), At::Number(key as f64)) }
    }

    /// A flow for a variable, to be fed as it is assigned to.
    pub fn variable(&mut self) -> usize {
        self.flows.push(Flow::default());
        self.flows.len() - 1
    }

    pub fn feed(&mut self, flow: usize, source: usize) {
        if source != 0 {
            self.flows[flow].sources.push(source);
        }
    }

    pub fn merge(&mut self, sources: impl Iterator<Item = usize>) -> usize {
        let sources: Vec<usize> = sources.filter(|&source| source != 0).collect();
        if sources.len() < 2 {
            return sources.first().copied().unwrap_or(0);
        }
        self.flows.push(Flow { literal: None, sources });
        self.flows.len() - 1
    }
}

impl Compiler<'_> {
    /// Asks the resolver, once for each name.
    pub(super) fn resolve(&mut self, domain: &'static str, name: &str) -> Result<f64, String> {
        self.spend(1 + name.len() / 64);
        if let Some(known) = self.hints.resolved.get(&(domain, name.to_owned())) {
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

    /// The numbers that a text, or a ring of texts, names.
    pub(super) fn named(&mut self, domain: &'static str, value: Value) -> Value {
        let domains = &mut self.out.code.domains;
        let index = domains.iter().position(|known| known.name == domain).unwrap_or_else(|| {
            domains.push(Domain { name: domain, by_text: Vec::new(), reached: Vec::new() });
            domains.len() - 1
        });
        let texts = self.out.lift(value);
        let constant = self.out.ring_of(texts).cloned();
        let only = constant.as_ref().map(|ring| ring.values.to_vec());
        self.names.sites.push(Site { domain: index, flow: value.flow, reachable: self.out.reachable, only });

        let numbers = match constant {
            // A name that does not resolve is reported with the others, at its literal.
            Some(ring) => {
                let values =
                    ring.values.iter().map(|&key| self.resolve_key(domain, key as usize).unwrap_or(0.0)).collect();
                self.out.constant_ring(Kind::Number, Ring { values, ..ring })
            }
            None => self.out.produce(domain, Type::RING, [texts], |out, [ring]| {
                Op::Ring(RingOp::Resolve { domain: index as u8, out, ring })
            }),
        };
        if value.ty.is_ring() {
            Value { longest: value.longest, ..numbers }
        } else {
            self.single(numbers, self.out.here)
        }
    }

    fn resolve_key(&mut self, domain: &'static str, key: usize) -> Result<f64, String> {
        let text = self.names.texts.get(key).cloned().unwrap_or_default();
        self.resolve(domain, &text)
    }

    /// Resolves each literal that can reach an argument, now that all assignments are known.
    pub(super) fn resolve_remaining_names(&mut self) {
        for site in std::mem::take(&mut self.names.sites) {
            let mut waiting = vec![site.flow];
            let mut seen = HashSet::from([site.flow]);
            while let Some(flow) = waiting.pop() {
                let Flow { literal, sources } = &self.names.flows[flow];
                waiting.extend(sources.iter().rev().filter(|&&source| seen.insert(source)));
                let (literal, work) = (*literal, 1 + sources.len() + site.only.as_ref().map_or(0, Vec::len) / 64);
                if self.errors.len() == super::ERRORS || !self.spend(work) {
                    return;
                }
                match literal {
                    Some((key, span)) if site.only.as_ref().is_none_or(|keys| keys.contains(&(key as f64))) => {
                        self.reach(&site, key, span);
                    }
                    _ => {}
                }
            }
        }
    }

    fn reach(&mut self, site: &Site, key: usize, span: Span) {
        match self.resolve_key(self.out.code.domains[site.domain].name, key) {
            // `let name = "";` only declares a variable.
            Err(_) if key == 0 && site.only.is_none() => {}
            Err(message) => drop(self.error_at(span, message)),
            Ok(number) if site.reachable => {
                let domain = &mut self.out.code.domains[site.domain];
                domain.by_text.resize(self.names.texts.len(), None);
                if domain.by_text[key].replace(number).is_none() && !domain.reached.contains(&number) {
                    domain.reached.push(number);
                }
            }
            Ok(_) => {}
        }
    }
}
