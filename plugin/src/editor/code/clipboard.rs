//! Pasting from a button. The window reads the clipboard only for Ctrl+V, which some hosts keep for themselves.

use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Id, Ui};

fn own() -> Id {
    Id::unique("copied")
}

pub fn copy(ui: &Ui, text: &str) {
    ui.copy_text(text.into());
    ui.data_mut(|data| data.insert_temp(own(), text.to_owned()));
}

/// Where the system's clipboard cannot be read, this is what was last copied in the window.
pub fn read(ui: &Ui) -> Option<String> {
    let system = || ClipboardContext::new().and_then(|mut clipboard| clipboard.get_contents()).ok();
    // A test must not depend on the clipboard of whoever runs it.
    (!cfg!(test)).then(system).flatten().or_else(|| ui.data(|data| data.get_temp(own())))
}
