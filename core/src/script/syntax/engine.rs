//! Rhai's parser, as we set it up.

use rhai::{Engine, OptimizationLevel};

/// How deep code may nest, with each link of a chain of operators or methods as one level.
pub const DEPTH: usize = 256;
pub const TOO_DEEP: &str = "the code is nested too deeply: split it up with `let`";

pub fn engine() -> Engine {
    let mut engine = Engine::new_raw();
    // The optimiser would fold `1/16` to the integer 0.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_allow_anonymous_fn(false);
    engine.set_max_expr_depths(DEPTH, DEPTH);
    engine
}
