//! Syntax errors, in words that say what to write.

use rhai::{LexError, ParseError, ParseErrorType, Token};

use super::engine::TOO_DEEP;
use super::tokens::{Tokens, nesting, number};
use crate::script::fault::Error;

/// The message for something that Rhai has and that cannot run on the audio thread.
pub fn not_real_time(what: &str, instead: &str) -> String {
    format!("{what} cannot run in real time: {instead}")
}

/// Finds the mistakes that show in the tokens alone, for which the parser's own messages would mislead.
pub fn check_tokens(tokens: &Tokens) -> Result<(), Error> {
    for (index, lexeme) in tokens.list.iter().enumerate() {
        let spelling = tokens.spelling(index);
        let next = tokens.list.get(index + 1).filter(|next| next.bytes.start == lexeme.bytes.end);
        let message = match &lexeme.token {
            Token::Period if next.is_some_and(|next| number(&next.token).is_some()) => {
                format!("a number needs a digit before its point: write `0.{}`", tokens.spelling(index + 1))
            }
            Token::SemiColon if tokens.starts_method(index + 1) => {
                "this `;` ends the chain, but a `.` follows: keep only the `;` at the very end".into()
            }
            Token::For if tokens.spelling(index + 1) == "(" && tokens.spelling(index + 3) != "," => {
                "a loop is written `for k in 0..8 { }`, or `for item in ring { }`".into()
            }
            Token::InterpolatedString(_) => not_real_time("building strings", "print each value by itself"),
            Token::MapStart => not_real_time("maps", "use variables, rings or `mem.NAME`"),
            Token::Import | Token::Export => not_real_time("modules", "put what snippets share in the prelude"),
            Token::Try => not_real_time("`try`", "test with `if` first"),
            Token::DoubleQuestion => "every variable has a value, so there is no `??`: `mem` starts at 0".into(),
            Token::Reserved(symbol) => match symbol.as_str() {
                "++" => "there is no `++`: write `+= 1`".into(),
                "--" => "there is no `--`: write `-= 1`".into(),
                "#" => "a comment starts with `//`".into(),
                "?" => "there is no `? :`: write `if test { a } else { b }`".into(),
                "===" | "!==" => format!("there is no `{symbol}`: write `{}`", &symbol[..2]),
                "<-" => "put a space between `<` and `-`".into(),
                _ => continue,
            },
            Token::LexError(error) => match &**error {
                LexError::UnterminatedString => "this text has no closing quote".into(),
                LexError::MalformedChar(text) => format!("text takes double quotes: write \"{text}\""),
                LexError::UnexpectedInput(_) if !spelling.is_ascii() => {
                    let character = spelling.chars().find(|character| !character.is_ascii()).unwrap_or_default();
                    format!("the character `{character}` (U+{:04X}) has no meaning in code", u32::from(character))
                }
                other => sentence(other),
            },
            _ => continue,
        };
        return Err(tokens.span(index).error(message));
    }
    Ok(())
}

pub fn explain(error: &ParseError, tokens: &Tokens) -> Error {
    let index = tokens.find(error.position());
    let (here, word) = (tokens.span(index), tokens.spelling(index));
    let at_end = tokens.is_past_end(error.position()) || *error.err_type() == ParseErrorType::UnexpectedEOF;
    let message = match error.err_type() {
        ParseErrorType::ExprTooDeep => TOO_DEEP.into(),
        ParseErrorType::MissingToken(..) if matches!(word, "and" | "or") => {
            "write `&&` for and, and `||` for or".into()
        }
        ParseErrorType::MissingToken(token, _) if token == ";" && index > 0 && !at_end => {
            let (before, previous) = (tokens.span(index - 1), tokens.spelling(index - 1));
            return match previous {
                _ if nesting(&tokens.list[index].token) < 0 => here.error(format!("this `{word}` closes nothing")),
                "function" | "def" | "func" => before.error("a function starts with `fn`"),
                "mut" => before.error("every `let` can change: leave out `mut`"),
                "elif" | "elsif" | "elseif" => before.error("write `else if`"),
                "ring" | "int" | "float" if before.place.line == here.place.line => {
                    before.error(format!("a variable starts with `let`: write `let {word} = ...;`"))
                }
                _ if before.place.line < here.place.line => {
                    before.error("missing `;`: write one at the end of this line")
                }
                _ => here.error(format!("missing `;` or an operator between `{previous}` and `{word}`")),
            };
        }
        ParseErrorType::MissingToken(..) | ParseErrorType::UnexpectedEOF
            if (at_end || word == ";")
                && let Some(open) = unclosed(tokens, if at_end { tokens.list.len() } else { index }) =>
        {
            return tokens.span(open).error(format!("this `{}` is never closed", tokens.spelling(open)));
        }
        ParseErrorType::MissingToken(token, _) if token == "," && index > 0 => match tokens.list[index].token {
            Token::RightParen | Token::RightBracket | Token::RightBrace
                if let Some(open) = innermost(tokens, index) =>
            {
                return tokens
                    .span(open)
                    .error(format!("this `{}` is not closed before `{word}`", tokens.spelling(open)));
            }
            _ => format!("missing `,` or an operator between `{}` and `{word}`", tokens.spelling(index - 1)),
        },
        ParseErrorType::MissingToken(token, _) if token == "{" => {
            "missing `{`: a body always stands in braces, as in `if x > 3 { vx = -1; }`".into()
        }
        ParseErrorType::BadInput(LexError::ImproperSymbol(symbol, _)) if symbol == "=" => {
            "`=` assigns: write `==` to compare".into()
        }
        ParseErrorType::BadInput(LexError::UnexpectedInput(_)) if matches!(word, "|" | "||") => {
            not_real_time("closures", "write a `for` loop, or a function with `fn`")
        }
        ParseErrorType::BadInput(LexError::UnexpectedInput(_)) => format!("a value is needed here, not `{word}`"),
        ParseErrorType::UnexpectedEOF => "the code ends too early: something must follow this".into(),
        ParseErrorType::Reserved(word) if word == "var" => "`var` is a reserved word: write `let`".into(),
        ParseErrorType::Reserved(word) if rhai::is_valid_identifier(word) => {
            format!("`{word}` is a reserved word: choose another name, such as `my_{word}`")
        }
        ParseErrorType::AssignmentToConstant(name) if !name.is_empty() => {
            format!("`{name}` is a constant: declare it with `let` to change it")
        }
        other => sentence(other),
    };
    here.error(message)
}

/// The innermost bracket that is open before the token at `end`.
fn innermost(tokens: &Tokens, end: usize) -> Option<usize> {
    let mut depth = 0;
    (0..end).rev().find(|&index| {
        depth += nesting(&tokens.list[index].token);
        depth > 0
    })
}

/// The same, if it should have been closed by then. A brace may well be open before a `;`.
fn unclosed(tokens: &Tokens, end: usize) -> Option<usize> {
    innermost(tokens, end).filter(|&open| end == tokens.list.len() || tokens.list[open].token != Token::LeftBrace)
}

/// One of Rhai's messages, in the style of ours.
fn sentence(message: &impl ToString) -> String {
    let mut message = message.to_string().replace('\'', "`");
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    message
}
