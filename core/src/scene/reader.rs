//! Typed values out of a TOML tree. A bad value is noted with its place, and reads as absent.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};

use toml_edit::{Item, TableLike, Value};

use super::text::excerpt;
use super::{Choice, Code};
use crate::limits;
use crate::problem::{Place, Problem, nearest};

/// A file with more problems than this is no scene, and each place costs a pass over the text.
const MOST_PROBLEMS: usize = 50;

/// Every table, as messages name it, with its keys.
const KEYS: &[(&str, &[&str])] = &[
    (
        TOP,
        &[
            "format",
            "name",
            "about",
            "seed",
            "scale",
            "tuning",
            "transpose",
            "tempo",
            "macros",
            "prelude",
            "world",
            "terrain",
            "samples",
            "law",
            "room",
            "listener",
            "agent",
        ],
    ),
    ("[world]", &["width", "height", "cell", "edges", "rate", "locate"]),
    ("[terrain]", &["code", "file", "samples", "heap", "slice", "walls", "reflect", "paint"]),
    ("[law]", &["kind", "speed", "rolloff", "absorption", "on_beat", "quality"]),
    ("[room]", &["absorption", "floor", "ceiling", "order", "tail"]),
    ("[listener]", &["x", "y", "z", "heading", "layout", "spacing", "hrtf", "code"]),
    (AGENT, &["name", "x", "y", "z", "count", "pool", "slot", "output", "volume", "code"]),
];
pub const TOP: &str = "the top of the file";
pub const AGENT: &str = "[[agent]]";

pub type Span = Option<Range<usize>>;

pub struct Reader<'a> {
    text: &'a str,
    problems: RefCell<Vec<Problem>>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, problems: RefCell::default() }
    }

    pub fn finish<T>(self, value: T) -> Result<T, Vec<Problem>> {
        let mut problems = self.problems.into_inner();
        problems.sort_by_key(|problem| problem.place);
        if problems.is_empty() { Ok(value) } else { Err(problems) }
    }

    pub fn place(&self, span: Span) -> Place {
        Place::of(self.text, span.map_or(0, |span| span.start))
    }

    pub fn refuse<T>(&self, span: Span, message: impl Into<String>) -> Option<T> {
        self.note(span, message);
        None
    }

    pub fn note(&self, span: Span, message: impl Into<String>) {
        if !self.is_full() {
            self.problems.borrow_mut().push(Problem::new(self.place(span), message));
        }
    }

    fn is_full(&self) -> bool {
        self.problems.borrow().len() >= MOST_PROBLEMS
    }

    fn raw(&self, span: Span) -> &'a str {
        span.and_then(|span| self.text.get(span)).unwrap_or_default()
    }

    pub fn expected<T>(&self, span: Span, key: &str, what: &str) -> Option<T> {
        let found = excerpt(self.raw(span.clone()));
        self.refuse(span, format!("`{key}` must be {what}, not {}", if found.is_empty() { "a table" } else { &found }))
    }

    /// Names the unknown keys of a table, and gives access to the others.
    pub fn table(&'a self, title: &str, table: Option<&'a dyn TableLike>) -> Fields<'a> {
        let known = KEYS.iter().find(|(name, _)| *name == title).map_or(&[][..], |(_, keys)| keys);
        let fields = Fields { reader: self, table };
        let unknown = table.iter().flat_map(|table| table.iter()).filter(|(key, _)| !known.contains(key));
        for (key, _) in unknown.take_while(|_| !self.is_full()) {
            let shown = excerpt(key);
            let home = KEYS.iter().find(|(_, keys)| keys.contains(&key));
            let advice = match (home, nearest(&shown, known.iter().copied())) {
                (Some((home, _)), Some(near)) => format!("did you mean `{near}`? `{key}` belongs in {home}"),
                (Some((home, _)), None) => format!("it belongs in {home}"),
                (None, Some(near)) => format!("did you mean `{near}`?"),
                (None, None) => format!("the keys here are {}", known.join(", ")),
            };
            let within = if title == TOP { String::new() } else { format!(" in {title}") };
            self.note(fields.key_span(key), format!("unknown key `{shown}`{within}: {advice}"));
        }
        fields
    }

    pub fn number(&self, key: &str, value: &Value, range: RangeInclusive<f64>) -> Option<f64> {
        number(value).filter(|number| range.contains(number)).or_else(|| {
            self.expected(value.span(), key, &format!("a number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn whole(&self, key: &str, value: &Value, range: RangeInclusive<usize>) -> Option<usize> {
        let (low, high) = range.into_inner();
        match number(value).filter(|number| number.fract() == 0.0) {
            Some(number) if (low as f64..=high as f64).contains(&number) => Some(number as usize),
            _ => self.expected(value.span(), key, &format!("a whole number from {low} to the limit of {high}")),
        }
    }
}

pub fn number(value: &Value) -> Option<f64> {
    value.as_float().or_else(|| value.as_integer().map(|integer| integer as f64))
}

/// The values of one table, which may be absent.
pub struct Fields<'a> {
    pub reader: &'a Reader<'a>,
    table: Option<&'a dyn TableLike>,
}

impl<'a> Fields<'a> {
    pub fn item(&self, key: &str) -> Option<&'a Item> {
        self.table?.get(key)
    }

    pub fn span(&self, key: &str) -> Span {
        self.item(key)?.span().or_else(|| self.key_span(key))
    }

    pub fn key_span(&self, key: &str) -> Span {
        self.table?.key(key)?.span()
    }

    pub fn table(&self, key: &str) -> Fields<'a> {
        let title = format!("[{key}]");
        let table = self.item(key).and_then(|item| {
            let refuse = || self.reader.refuse(self.key_span(key), format!("`{key}` is a table: write {title}"));
            item.as_table_like().or_else(refuse)
        });
        self.reader.table(&title, table)
    }

    pub fn value(&self, key: &str) -> Option<&'a Value> {
        let refuse = || self.reader.refuse(self.key_span(key), format!("`{key}` is not a table: write {key} = ..."));
        self.item(key)?.as_value().or_else(refuse)
    }

    /// The value as `convert` reads it, where `what` says what that takes.
    pub fn get<T>(&self, key: &str, what: &str, convert: impl FnOnce(&'a Value) -> Option<T>) -> Option<T> {
        let value = self.value(key)?;
        convert(value).or_else(|| self.reader.expected(value.span(), key, what))
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.reader.number(key, self.value(key)?, range)
    }

    pub fn whole(&self, key: &str, range: RangeInclusive<usize>) -> Option<usize> {
        self.reader.whole(key, self.value(key)?, range)
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.get(key, "text in quotes", Value::as_str)
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key, "true or false", |value| value.as_bool().or_else(|| value.as_str()?.to_lowercase().parse().ok()))
    }

    pub fn choice<T: Choice>(&self, key: &str) -> Option<T> {
        let names = Vec::from_iter(T::ALL.iter().map(|(name, _)| format!("\"{name}\"")));
        self.get(key, &format!("one of {}", names.join(", ")), |value| T::named(value.as_str()?))
    }

    pub fn code(&self, key: &str) -> Option<Code> {
        let (text, span) = (self.text(key)?, self.span(key));
        if text.len() > limits::SNIPPET_BYTES {
            let message = format!("this snippet is longer than the limit of {} KiB", limits::SNIPPET_BYTES >> 10);
            return self.reader.refuse(span, message);
        }
        Some(Code::quoted(text, self.reader.raw(span.clone()), self.reader.place(span)))
    }
}
