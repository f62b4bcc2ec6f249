//! The editor as other systems drive it.

use egui::{Event, Modifiers};

use super::rig::Rig;
use crate::editor::window::macos::option_keys::OptionKeys;

/// Some keys of Apple's US layout, and the 5 of its German one.
fn without_option(text: &str, _shift: bool) -> Option<String> {
    let key = "∑å∂≈÷ø[".chars().zip("wadx/o5".chars()).find(|(typed, _)| text.starts_with(*typed));
    key.map(|(_, key)| key.into())
}

#[test]
fn on_a_mac_option_and_a_letter_go_by_the_key_and_still_type_what_is_no_shortcut() {
    let mut rig = Rig::typing("12\n34");
    rig.ui.ctx.add_plugin(OptionKeys::new(without_option));
    let mut option = |letters: &str, plain: &str| {
        let events = &mut rig.ui.input_mut().events;
        events.push(Event::ModifiersChanged(Modifiers::ALT));
        events.extend(letters.chars().map(|letter| Event::Text(letter.into())));
        events.push(Event::ModifiersChanged(Modifiers::NONE));
        rig.write(plain);
        rig.draft()
    };
    assert_eq!(option("å∑", "å"), "1å2\n34");
    assert_eq!(option("∂ø[", ""), "1å2ø[\n34");
    assert_eq!(option("≈÷", ""), "// 34");
}
