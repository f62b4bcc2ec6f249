//! How the names in a snippet become numbers. The host decides, within domains of its own.

/// The domain in which `world.NAME` is resolved, to an index into the shared numbers of [`Machine::run`](super::Machine::run).
pub const WORLD: &str = "world";

/// Turns a name within a domain into a number, or says why it cannot. It is asked once for each.
pub type Resolver<'a> = dyn FnMut(&'static str, &str) -> Result<f64, String> + Send + 'a;

/// The host's function that gives the value of a pattern now. The compiler calls it where a pattern stands for a number.
pub const NOW: &str = "now";
