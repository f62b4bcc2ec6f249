//! Reading and rewriting code by its tokens alone, so that it need not compile.

mod statements;
mod texts;

pub use statements::{Statement, Symbol, mentions, statements};
pub use texts::{rename_agents, rename_sounds};
