//! What the window needs on macOS.

#[cfg(target_os = "macos")]
mod layout;
pub mod option_keys;

/// The framework draws by a display link of its view, which an older system answers by ending the host.
#[cfg(target_os = "macos")]
pub fn check_version() -> Result<(), &'static str> {
    if objc2::available!(macos = 14.0) { Ok(()) } else { Err("Wavefolk's editor needs macOS 14 or later") }
}

#[cfg(target_os = "macos")]
pub fn find_option_keys(context: &egui::Context) {
    context.add_plugin(option_keys::OptionKeys::new(layout::without_option));
}
