//! From the text of a snippet to its program.

use std::thread;

use super::builtin::{Builtin, Doc};
use super::compiler::{self, Goal, Table};
use super::fault::{Error, Span};
use super::program::Program;
use super::resolver::Resolver;
use super::syntax;
use crate::random::Random;

/// Parsing and lowering both recurse, so they get a stack of their own and nothing depends on the caller's. Only the
/// part that they use is ever touched.
const STACK_BYTES: usize = 32 << 20;

/// All that a program depends on, beside its built-ins and its names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Source<'a> {
    /// The snippet.
    pub code: &'a str,
    /// Constants and functions. Beyond their syntax, those that the code does not use are not checked.
    pub prelude: &'a str,
    /// The stream of `random` and `shuffle`.
    pub seed: Random,
    /// The same, for the prelude's constants.
    pub prelude_seed: Random,
    /// Whether the code must end in a number, for [`Machine::result`](super::Machine::result).
    pub formula: bool,
}

/// Compiles a snippet. Maths and the ring functions are always there, beside the rows of `library`.
pub fn compile<C, N>(
    source: Source,
    library: &[&[Builtin<C, N>]],
    resolver: &mut Resolver,
) -> Result<Program<C>, Vec<Error>> {
    build(source, if source.formula { Goal::Formula } else { Goal::Snippet }, library, resolver)
}

/// Checks all of a prelude, as far as that can be done without the arguments of its functions.
pub fn check_prelude<C, N>(
    prelude: &str,
    library: &[&[Builtin<C, N>]],
    resolver: &mut Resolver,
) -> Result<(), Vec<Error>> {
    build(Source { prelude, ..Source::default() }, Goal::Prelude, library, resolver).map(drop)
}

/// The built-ins that every snippet has.
pub fn standard() -> impl Iterator<Item = &'static Doc> {
    super::standard::rows().map(|row| &row.doc)
}

fn build<C, N>(
    source: Source,
    goal: Goal,
    library: &[&[Builtin<C, N>]],
    resolver: &mut Resolver,
) -> Result<Program<C>, Vec<Error>> {
    let (table, hosts) = Table::new(library);
    let work = || {
        let prelude = &syntax::parse(source.prelude, true).map_err(|error| vec![error])?;
        let snippet = &syntax::parse(source.code, false).map_err(|error| vec![error])?;
        let Source { seed, prelude_seed, .. } = source;
        compiler::lower(compiler::Job { prelude, snippet, table: &table, goal, seed, prelude_seed }, resolver)
    };
    let code = on_deep_stack(work).map_err(|error| vec![error])??;
    Ok(Program { code, hosts })
}

/// Does a compiler's work on a thread with room for its recursion.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let failed = |message: String| Span::default().error(message);
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker.map_err(|error| failed(format!("the compiler could not start: {error}")))?;
        worker.join().map_err(|_| failed("the compiler crashed on this code: please report it".into()))
    })
}
