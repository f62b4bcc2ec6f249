//! Where the texts in a value can come from.
//!
//! A text is a key while running. To resolve every name while compiling, each value notes where its texts can come from:
//! a graph of flows that ends in the literals.

use std::collections::{HashMap, HashSet};

use super::value::{At, Kind, Type, Value};
use crate::notation::Slashes;
use crate::script::fault::Span;

#[derive(Default)]
struct Flow {
    literal: Option<(usize, Span)>,
    sources: Vec<usize>,
}

/// An argument that names something.
pub struct NameSite {
    pub domain: usize,
    pub flow: usize,
    pub reachable: bool,
    /// Its keys, if it is constant.
    pub only: Option<Vec<f64>>,
    /// Whether a word that is a number may stand for itself.
    pub numbered: bool,
    /// Its place in the code, if it is to become a pattern when one of its texts proves to be no name.
    pub or_pattern: Option<(u64, Span)>,
}

/// An argument whose text is chosen while running, and is a pattern.
pub struct PatternSite {
    /// Its index among the code's tables of patterns.
    pub table: usize,
    pub slashes: Slashes,
    /// The flow of its texts, and that of the words in them.
    pub texts: usize,
    pub words: usize,
}

pub struct Names {
    pub texts: Vec<String>,
    pub sites: Vec<NameSite>,
    pub pattern_sites: Vec<PatternSite>,
    keys: HashMap<String, usize>,
    /// The first has no texts.
    flows: Vec<Flow>,
}

impl Names {
    pub fn new() -> Self {
        let keys = HashMap::from([(String::new(), 0)]);
        Self {
            texts: vec![String::new()],
            sites: Vec::new(),
            pattern_sites: Vec::new(),
            keys,
            flows: vec![Flow::default()],
        }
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

    /// The key and the place of each literal that a flow starts from, and the work that it took to find them.
    pub fn literals(&self, flow: usize) -> (Vec<(usize, Span)>, usize) {
        let (mut found, mut work) = (Vec::new(), 0);
        let mut waiting = vec![flow];
        let mut seen = HashSet::from([flow]);
        while let Some(flow) = waiting.pop() {
            let Flow { literal, sources } = &self.flows[flow];
            waiting.extend(sources.iter().rev().filter(|&&source| seen.insert(source)));
            found.extend(*literal);
            work += 1 + sources.len();
        }
        (found, work)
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
