//! The type of a row.

use super::needs::Need;
use crate::script::Builtin;
use crate::sim::TickContext;

/// One built-in: its name, arguments, code, needs, help and example.
pub type Row = Builtin<TickContext, Need>;
