//! The snippet language, through snippets.

mod language;
mod limits;
mod manual;
mod messages;
mod oracle;
mod programs;
mod properties;
mod rig;
mod rings;
mod state;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
