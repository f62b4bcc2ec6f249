//! The lines of `[samples]`, and the other paths of a scene.

use super::{Document, Section, put, refusal, value};
use crate::problem::Problem;
use crate::scene::samples::sample_name_fault;

impl Document {
    /// Adds a line to `[samples]`, or gives one another path.
    pub fn set_sample(&mut self, name: &str, path: &str) -> Result<(), Problem> {
        if let Some(fault) = sample_name_fault(name) {
            return Err(refusal(fault.to_owned()));
        }
        self.set_path(Section::Samples, name, path)
    }

    /// Sets a key to a path, in a form that reads back exactly.
    pub fn set_path(&mut self, section: Section<'_>, key: &str, path: &str) -> Result<(), Problem> {
        put(self.table_mut(section)?, key, value::path(path));
        Ok(())
    }

    /// A key that `[samples]` does not have yet, made from a file's name so that a pattern can hold it.
    pub fn free_sample_name(&self, file: &str) -> String {
        let words = file.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
        let name = Vec::from_iter(words).join("_").to_lowercase();
        let name = if name.starts_with(char::is_alphabetic) { name } else { format!("s{name}") };
        let keys = self.table(Section::Samples).into_iter().flat_map(|table| table.iter());
        let taken = Vec::from_iter(keys.map(|(key, _)| key.to_lowercase()));
        let numbered = (2..).map(|number| format!("{name}{number}"));
        std::iter::once(name.clone()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or(name)
    }
}
