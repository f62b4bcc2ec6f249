//! From a scene's text to a TOML tree, within bounds that keep any input quick and small.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::text;
use crate::limits;
use crate::problem::{Place, Problem};

/// A tree takes up to a kilobyte for a token, so the file's size alone does not bound it.
const TOKENS: usize = 250_000;
/// A scene needs 3.
const DEPTH: usize = 8;

pub type Tree = toml_edit::Document<String>;

pub fn parse(text: &str) -> Result<Tree, Problem> {
    if text.len() > limits::SCENE_BYTES {
        let message = format!("the scene is larger than the limit of {} MiB", limits::SCENE_BYTES >> 20);
        return Err(Problem::new(Place::START, message));
    }
    let text = vet(&text::tidy(text))?;
    Tree::parse(text.clone()).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let at_fault = text.get(span.clone()).unwrap_or_default();
        let line = text[..text.floor_char_boundary(span.start)].rsplit('\n').next().unwrap_or_default();
        let has = |marks: &[char]| at_fault.contains(marks) || line.contains(marks);
        let hint = if at_fault.contains(['“', '”', '‘', '’']) {
            " (write straight quotes in place of curly ones)".to_owned()
        } else if line.starts_with("```") {
            " (this line is a Markdown fence: remove it, and the one that ends the scene)".to_owned()
        } else if has(&['\u{a0}', '\u{202f}']) {
            " (this line has a no-break space: write a plain one)".to_owned()
        } else if line.ends_with("\"\"") && !line.ends_with("\"\"\"") {
            " (a pasted path may have brought quotes of its own: one pair is enough)".to_owned()
        } else if ["escape", "unicode", "hex"].iter().any(|word| error.message().contains(word)) {
            " (between double quotes a backslash starts an escape: double it, or use single quotes)".to_owned()
        } else if error.message().contains("mantissa") {
            " (a number needs a digit on both sides of its point, as in 0.3)".to_owned()
        } else if error.message().contains("duplicate") {
            format!(" `{}`", text::excerpt(at_fault))
        } else {
            String::new()
        };
        Problem::new(Place::of(&text, span.start), format!("{}{hint}", error.message().replace('\n', ", ")))
    })
}

/// Checks the bounds, and gives the text with its Windows paths and its `True` mended. Every place stays where it was.
fn vet(text: &str) -> Result<String, Problem> {
    let mut mended = String::with_capacity(text.len());
    let (mut tokens, mut depth, mut dots, mut before) = (0, 0usize, 0, ["", ""]);
    // Every value of `[samples]` is a path, up to the token that ends the table.
    let mut paths_until = None;
    for token in Source::new(text).lex() {
        let span = token.span();
        let raw = &text[span.start()..span.end()];
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => depth = depth.saturating_sub(1),
            TokenKind::Dot => dots += 1,
            TokenKind::Equals | TokenKind::Comma | TokenKind::Newline => dots = 0,
            _ => {}
        }
        paths_until = match (before, raw) {
            (["[", "samples"], "]") => Some(TokenKind::LeftSquareBracket),
            (["samples", "="], "{") => Some(TokenKind::RightCurlyBracket),
            ([_, "samples"], ".") => Some(TokenKind::Newline),
            _ => paths_until.filter(|end| *end != token.kind()),
        };
        let is_path = matches!(before, ["file" | "samples" | "tuning" | "hrtf", "="])
            || paths_until.is_some() && before[1] == "=";
        if token.kind() == TokenKind::BasicString && is_path && is_typed_path(raw) {
            mended += &raw.replace('\\', "/");
        } else if before[1] == "=" && ["true", "false"].iter().any(|truth| raw.eq_ignore_ascii_case(truth)) {
            mended += &raw.to_ascii_lowercase();
        } else {
            mended += raw;
        }
        if !matches!(token.kind(), TokenKind::Whitespace | TokenKind::Newline | TokenKind::Comment) {
            (tokens, before) = (tokens + 1, [before[1], raw]);
        }
        let message = match () {
            () if depth > DEPTH => format!("brackets are nested deeper than the limit of {DEPTH}"),
            () if dots > DEPTH => format!("this has more dots than the limit of {DEPTH}: text goes in quotes"),
            () if tokens > TOKENS => format!("the scene has more keys and values than the limit of {TOKENS} tokens"),
            () => continue,
        };
        return Err(Problem::new(Place::of(text, span.start()), message));
    }
    Ok(mended)
}

/// Whether a quoted path has backslashes that its writer meant as they stand, as in `"grids\new.txt"`.
fn is_typed_path(raw: &str) -> bool {
    let is_code = |digits: Option<&str>| digits.is_some_and(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()));
    let single = raw.replace("\\\\", "");
    // A folder's last backslash seems to escape the closing quote, as in `"kit\"`.
    let is_closed = single.replace("\\\"", "").matches('"').count() == 2;
    single.split('\\').skip(1).any(|after| match after.bytes().next() {
        Some(b'"') => !is_closed,
        Some(b'u') => !is_code(after.get(1..5)),
        Some(b'U') => !is_code(after.get(1..9)),
        _ => true,
    })
}
