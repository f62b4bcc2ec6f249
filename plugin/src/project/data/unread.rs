//! The parts of a saved state that this version cannot read.

use std::collections::BTreeMap;

use serde_json::Value;

/// What the plugin framework stores beside the parameters.
pub type Fields = BTreeMap<String, String>;

/// What was loaded and not understood. It is never thrown away.
#[derive(Default)]
pub struct Unread {
    /// Saved back in place of the project, until the user does new work.
    pub whole: Option<Fields>,
    /// Earlier states that could not be read, which are saved within the new one.
    pub aside: Vec<Fields>,
    /// Keys that a later version added.
    pub later: serde_json::Map<String, Value>,
}

impl Unread {
    /// For when the user does new work.
    pub fn set_aside(&mut self) {
        self.aside.extend(self.whole.take());
    }
}
