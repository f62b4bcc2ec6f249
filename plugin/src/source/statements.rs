//! The top level of a snippet: what it defines, and which names it mentions.

use std::collections::BTreeSet;
use std::ops::Range;

use wavefolk_core::script::{TokenKind, highlight};

/// A name. Functions and constants do not hide each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol<'a> {
    pub name: &'a str,
    pub is_function: bool,
}

#[derive(Clone, Debug)]
pub struct Statement<'a> {
    /// For a `fn` or a `const`, its name and the offset of that.
    pub defines: Option<(Symbol<'a>, usize)>,
    /// With the comment lines just above it, and a comment that ends its last line.
    pub text: &'a str,
    /// Without the comments.
    pub tokens: Vec<&'a str>,
}

impl<'a> Statement<'a> {
    pub fn symbol(&self) -> Option<Symbol<'a>> {
        self.defines.map(|(symbol, _)| symbol)
    }

    /// Those of a function.
    pub fn parameters(&self) -> Vec<&'a str> {
        let list = self.tokens.iter().skip(2).take_while(|token| !token.ends_with(')'));
        list.copied().filter(|token| !matches!(*token, "(" | ",")).collect()
    }

    /// Whether another can follow. The last statement of a text needs no semicolon.
    pub fn is_closed(&self) -> bool {
        let is_constant = self.symbol().is_some_and(|symbol| !symbol.is_function);
        self.tokens.last().is_some_and(|last| *last == ";" || *last == "}" && !is_constant)
    }
}

fn code_tokens(text: &str) -> Vec<(Range<usize>, TokenKind)> {
    highlight(text).filter(|(_, kind)| *kind != TokenKind::Comment).collect()
}

/// In order. Statements that need no semicolon, such as an `if`, run on to the next one that has.
pub fn statements(text: &str) -> Vec<Statement<'_>> {
    let tokens = code_tokens(text);
    let spelling = |index: usize| tokens.get(index).map_or("", |(bytes, _)| &text[bytes.clone()]);
    let (mut found, mut first, mut depth) = (Vec::new(), 0, 0usize);
    for (index, (_, kind)) in tokens.iter().enumerate() {
        let token = spelling(index);
        if *kind == TokenKind::Bracket {
            depth += usize::from(token.contains(['(', '[', '{']));
            depth = depth.saturating_sub(usize::from(token.contains([')', ']', '}'])));
        }
        let is_last = depth == 0 && (token == ";" || token == "}" && spelling(first) == "fn");
        // A `fn` stands only at the top level, so it also ends what a missing bracket has left open.
        let next_defines = spelling(index + 1) == "fn" || depth == 0 && spelling(index + 1) == "const";
        if is_last || next_defines || index + 1 == tokens.len() {
            let name = tokens.get(first + 1).filter(|(_, kind)| *kind == TokenKind::Name);
            let symbol = Symbol { name: spelling(first + 1), is_function: spelling(first) == "fn" };
            let defines = name.filter(|_| matches!(spelling(first), "fn" | "const")).map(|(at, _)| (symbol, at.start));
            let after = first.checked_sub(1).map_or(0, |previous| tokens[previous].0.end);
            let bytes = with_comments(text, after, tokens[first].0.start..tokens[index].0.end);
            found.push(Statement { defines, text: &text[bytes], tokens: (first..=index).map(spelling).collect() });
            (first, depth) = (index + 1, 0);
        }
    }
    found
}

/// The code before `bytes` ends at `after`.
fn with_comments(text: &str, after: usize, bytes: Range<usize>) -> Range<usize> {
    let mut start = bytes.start;
    // The first of these lines may end the statement before, and the last is the margin of this one.
    let lines = Vec::from_iter(text[after..start].split('\n'));
    let above = lines.get(usize::from(after > 0)..lines.len() - 1).unwrap_or_default();
    let comments = above.iter().rev().take_while(|line| line.trim_start().starts_with("//") && !line.contains("*/"));
    if let length @ 1.. = comments.map(|line| line.len() + 1).sum::<usize>() {
        start -= length + lines[lines.len() - 1].len();
    }
    let rest = text[bytes.end..].split('\n').next().unwrap_or_default();
    start..bytes.end + if rest.trim_start().starts_with("//") { rest.len() } else { 0 }
}

/// Every name that may stand for a `fn` or a `const`. A word in quotes counts, since that is how a synth is named.
pub fn mentions(text: &str) -> BTreeSet<Symbol<'_>> {
    let tokens = code_tokens(text);
    let spelling = |index: usize| tokens.get(index).map_or("", |(bytes, _)| &text[bytes.clone()]);
    let mut found = BTreeSet::new();
    for (index, (_, kind)) in tokens.iter().enumerate() {
        let (name, is_function) = (spelling(index), spelling(index + 1).starts_with('('));
        if *kind == TokenKind::Text {
            let words = name.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            found.extend(words.map(|name| Symbol { name, is_function: true }));
        } else if *kind == TokenKind::Name && (is_function || index == 0 || spelling(index - 1) != ".") {
            found.insert(Symbol { name, is_function });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_come_with_their_comments_even_in_broken_code() {
        let text = "// stray\n\n// Roots.\nconst A = [1; 2]; // each bar\nif A { scale(\"fn x\"); }\n\
                    // Soft.\n  fn soft(a, b) { const INNER = 1; a }\nfn open() { (\nfn last() {} const B = if A { 1 }";
        let found = statements(text);
        let names = Vec::from_iter(found.iter().map(|it| it.symbol().map_or("", |symbol| symbol.name)));
        assert_eq!(names, ["A", "", "soft", "open", "last", "B"]);
        assert_eq!(found[0].text, "// Roots.\nconst A = [1; 2]; // each bar");
        assert_eq!(found[2].text, "// Soft.\n  fn soft(a, b) { const INNER = 1; a }");
        assert_eq!((found[2].parameters(), found[4].parameters()), (vec!["a", "b"], vec![]));
        assert!(found[0].is_closed() && found[2].is_closed() && !found[5].is_closed());
    }

    #[test]
    fn a_call_or_a_text_mentions_a_function_and_a_field_mentions_nothing() {
        let found = mentions("synth(\"<acid saw>\").tight(ROOT + mem.LAST); // UNSAID");
        let has = |name, is_function| found.contains(&Symbol { name, is_function });
        assert!(has("acid", true) && has("tight", true) && has("ROOT", false));
        assert!(!has("LAST", false) && !has("UNSAID", false) && !has("ROOT", true));
    }
}
