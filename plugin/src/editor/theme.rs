//! Colours, type and spacing.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Margin, RichText, Shadow,
    Stroke, TextStyle, Theme, vec2,
};

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// Behind the world, and the whole of the stage.
pub const NIGHT: Color32 = rgb(0x07090e);
/// Behind code.
pub const PAPER: Color32 = rgb(0x0d1017);
pub const PANEL: Color32 = rgb(0x131720);
pub const RAISED: Color32 = rgb(0x1e2430);
pub const LINE: Color32 = rgb(0x29303f);
pub const FAINT: Color32 = rgb(0x626c82);
pub const DIM: Color32 = rgb(0x98a1b5);
pub const TEXT: Color32 = rgb(0xe3e7ef);
pub const ACCENT: Color32 = rgb(0x6fe0c3);
pub const WARNING: Color32 = rgb(0xffc66d);
pub const ERROR: Color32 = rgb(0xff7a88);

pub const KEYWORD: Color32 = rgb(0xc9a2ff);
pub const FUNCTION: Color32 = rgb(0x7cc4ff);
pub const NUMBER: Color32 = rgb(0xffc98a);
pub const STRING: Color32 = rgb(0xa9e59a);
pub const COMMENT: Color32 = rgb(0x737e96);

pub const CODE_SIZE: f32 = 13.0;
pub const RADIUS: u8 = 5;

/// Neighbours in this list are far apart in hue, and all are light enough for a projector.
const HUES: [Color32; 12] = [
    rgb(0xffb454),
    rgb(0x5cc8ff),
    rgb(0xff7eb6),
    rgb(0x9be36d),
    rgb(0xb79bff),
    rgb(0xffe66d),
    rgb(0x4fe3c1),
    rgb(0xff8266),
    rgb(0x7f9dff),
    rgb(0xe98cf5),
    rgb(0xd2e8a0),
    rgb(0xa5e9f2),
];

/// The colour of an agent's slot.
pub fn hue(index: usize) -> Color32 {
    let paler = (index / HUES.len() % 3) as f32 * 0.25;
    HUES[index % HUES.len()].lerp_to_gamma(Color32::WHITE, paler)
}

/// `colour` as light that adds to what is under it.
pub fn glow(colour: Color32, strength: f32) -> Color32 {
    colour.gamma_multiply(strength.clamp(0.0, 1.0)).additive()
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn dim(text: impl Into<String>) -> RichText {
    RichText::new(text).color(DIM)
}

/// Takes effect from the context's next frame.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    // The editor has zoom steps of its own, which it saves.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    // Ctrl+Q would close the editor inside the host's window, and leave that blank.
    context.options_mut(|options| options.quit_shortcuts.clear());
    context.global_style_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(11.0)),
            (TextStyle::Body, FontId::proportional(12.5)),
            (TextStyle::Button, FontId::proportional(12.5)),
            (TextStyle::Heading, bold(15.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]
        .into();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.4;

        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 6.0);
        spacing.button_padding = vec2(8.0, 3.0);
        spacing.interact_size = vec2(24.0, 22.0);
        spacing.menu_margin = Margin::same(8);
        spacing.tooltip_width = 380.0;
        spacing.extra_text_line_spacing = 1.0;
        spacing.scroll.dormant_handle_opacity = 0.35;
        spacing.scroll.bar_width = 7.0;

        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
        visuals.popup_shadow = Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(140) };
        visuals.extreme_bg_color = NIGHT;
        visuals.text_edit_bg_color = Some(RAISED);
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = PANEL.lerp_to_gamma(ACCENT, 0.22);
        visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);

        let widgets = &mut visuals.widgets;
        for (state, fill, text) in [
            (&mut widgets.noninteractive, PANEL, TEXT),
            (&mut widgets.inactive, RAISED, TEXT),
            (&mut widgets.hovered, LINE, Color32::WHITE),
            (&mut widgets.active, LINE.lerp_to_gamma(TEXT, 0.1), Color32::WHITE),
            (&mut widgets.open, LINE, TEXT),
        ] {
            state.bg_fill = fill;
            state.weak_bg_fill = fill;
            state.bg_stroke = Stroke::NONE;
            state.fg_stroke = Stroke::new(1.2, text);
            state.corner_radius = CornerRadius::same(RADIUS);
            state.expansion = 0.0;
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    });
}

fn fonts() -> FontDefinitions {
    let inter = |weight: f32| {
        let tweak = FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)
    };
    let mut fonts = FontDefinitions::empty();
    for (name, data, family, fallback) in [
        ("text", inter(430.0), FontFamily::Proportional, "code"),
        ("bold", inter(620.0), bold(1.0).family, "code"),
        ("code", FontData::from_static(epaint_default_fonts::HACK_REGULAR), FontFamily::Monospace, "text"),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(data));
        fonts.families.insert(family, vec![name.into(), fallback.into()]);
    }
    fonts
}
