//! Names that Windows gives to no file. The other systems take them all.

/// Windows opens a device for these, whatever follows a dot.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];
const NUMBERED_DEVICES: [&str; 2] = ["COM", "LPT"];

pub fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or(name).trim_end().to_uppercase();
    let is_digit = |rest: &str| rest.chars().count() == 1 && "0123456789¹²³".contains(rest);
    DEVICES.contains(&&*base) || NUMBERED_DEVICES.iter().any(|device| base.strip_prefix(device).is_some_and(is_digit))
}

pub fn is_forbidden(letter: char) -> bool {
    letter.is_control() || r#"<>:"/\|?*"#.contains(letter)
}

/// Why Windows cannot have a file or a folder of this name, if it cannot.
pub fn fault(name: &str) -> Option<String> {
    if let Some(letter) = name.chars().find(|letter| is_forbidden(*letter)) {
        Some(format!("Windows allows no {letter:?} in a name"))
    } else if is_device(name) {
        Some("Windows keeps this name for a device".to_owned())
    } else {
        name.ends_with(['.', ' ']).then(|| "Windows allows no name to end in a dot or a space".to_owned())
    }
}
