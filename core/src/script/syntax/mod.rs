//! From text to a tree. Rhai does the parsing; no other part of the language sees its types.

mod advice;
mod convert;
mod engine;
mod outline;
mod tokens;
mod tree;

use rhai::Token;

pub use advice::not_real_time;
pub use engine::TOO_DEEP;
pub use outline::{Outline, outline};
pub use tokens::{TokenKind, highlight};
pub use tree::{Arm, Case, Expr, Function, Node, Operator, Script};

use super::fault::{Error, Span};
use crate::limits::SNIPPET_BYTES;
use tokens::Tokens;

pub fn parse(text: &str, in_prelude: bool) -> Result<Script, Error> {
    let start = Span { in_prelude, ..Span::default() };
    if text.len() > SNIPPET_BYTES {
        return Err(start.error(format!("the code is longer than the limit of {} KiB", SNIPPET_BYTES >> 10)));
    }
    if text.is_empty() {
        return Ok(Script::default());
    }
    let tokens = Tokens::new(text, in_prelude);
    advice::check_tokens(&tokens)?;

    // Rhai rejects `if 1` and `[1, 2][0.5]` by their types. Such numbers pass its parser as names.
    let mut engine = engine::engine();
    let disguised = tokens.numbers_in_typed_places();
    #[expect(deprecated, reason = "Rhai marks its low-level interfaces this way; the version is pinned")]
    engine.on_parse_token(move |token, position, _| match tokens::number(&token) {
        Some(value) if disguised.binary_search(&position).is_ok() => {
            Token::Identifier(Box::new(format!("#{value}").into()))
        }
        _ => token,
    });
    let tree = engine.compile(&tokens.plain).map_err(|error| advice::explain(&error, &tokens))?;
    Ok(Script { text: text.into(), ..convert::script(&tree, &tokens)? })
}
