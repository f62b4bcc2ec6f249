//! The table `[samples]`: names for the user's own files and folders.

use super::SampleSource;
use super::reader::Fields;
use super::text::excerpt;

/// The most lines that `[samples]` holds. Each one's place costs a pass over the scene's text.
const SAMPLE_SOURCES: usize = 1000;

/// Why a name cannot be a key of `[samples]`, if it cannot.
pub fn sample_name_fault(name: &str) -> Option<&'static str> {
    if name.trim().is_empty() {
        Some("a sample's name cannot be empty")
    } else {
        name.contains(':').then_some("a sample's name cannot hold `:`, which starts an index")
    }
}

pub(super) fn read(top: &Fields<'_>) -> Vec<SampleSource> {
    let Some(item) = top.item("samples") else { return Vec::new() };
    let reader = top.reader;
    let Some(table) = item.as_table_like() else {
        let advice = "write [samples] with lines of name = \"path\"; a folder to lay out as cells belongs in [terrain]";
        reader.note(top.key_span("samples"), format!("`samples` is a table: {advice}"));
        return Vec::new();
    };
    if table.len() > SAMPLE_SOURCES {
        let message = format!("[samples] is past its limit of {SAMPLE_SOURCES} lines: name a folder for many files");
        reader.note(top.key_span("samples"), message);
        return Vec::new();
    }
    let mut sources = Vec::<SampleSource>::new();
    for (name, item) in table.iter() {
        let key = table.key(name).and_then(|key| key.span());
        let twin = sources.iter().find(|other| other.name.to_lowercase() == name.to_lowercase());
        if let Some(fault) = sample_name_fault(name) {
            reader.note(key, fault);
        } else if let Some(twin) = twin {
            let message = format!("`{}` is named twice: letter case does not tell samples apart", excerpt(&twin.name));
            reader.note(key, message);
        } else if let Some(path) = item.as_str().filter(|path| !path.trim().is_empty()) {
            sources.push(SampleSource {
                name: name.to_owned(),
                path: path.to_owned(),
                place: reader.place(item.span()),
            });
        } else {
            reader.expected::<()>(item.span().or(key), &excerpt(name), "the path of a file or a folder, in quotes");
        }
    }
    sources
}
