//! The keys, the pedal and the wheel as the engine has them, for a scene that reads MIDI.

use egui::{Rangef, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::engine::KeysView;

use super::theme;

/// The notes of a piano, and how many of them are white.
const PIANO: std::ops::RangeInclusive<u8> = 21..=108;
const WHITE_KEYS: f32 = 52.0;
/// The width of the piano, and that of what stands beside it.
const WIDTH: Rangef = Rangef { min: 104.0, max: 260.0 };
const BESIDE: f32 = 120.0;
const HEIGHT: f32 = 18.0;

/// In a narrow window the piano is left out, so the pedal also tells of the keys.
pub fn show(ui: &mut Ui, keys: &KeysView) {
    ui.add_space(6.0);
    let width = (ui.available_width() - BESIDE).min(WIDTH.max);
    if width >= WIDTH.min {
        piano(ui, keys, (width / WHITE_KEYS).floor());
    }
    if ui.available_width() >= 60.0 {
        wheel(ui, keys);
        let (colour, state) = if keys.pedal { (theme::ACCENT, "Pedal down") } else { (theme::FAINT, "Pedal up") };
        let pedal = ui.label(RichText::new("Pedal").small().color(colour));
        let words = format!("{state}. {}", held(keys));
        pedal.widget_info(|| WidgetInfo::labeled(Role::Label, true, &words));
        pedal.on_hover_text(&words);
    }
    if keys.is_mpe && ui.available_width() >= 30.0 {
        ui.label(RichText::new("MPE").small().color(theme::DIM)).on_hover_text("Each note has a channel of its own");
    }
}

/// `step` is the width of a white key. Notes beyond the piano light the key at its end.
fn piano(ui: &mut Ui, keys: &KeysView, step: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(step * WHITE_KEYS, HEIGHT), Sense::hover());
    let has = |notes: u128, key: u8| {
        let mut on_key = (0..128u8).filter(|note| *note.clamp(PIANO.start(), PIANO.end()) == key);
        notes != 0 && on_key.any(|note| notes >> note & 1 == 1)
    };
    let is_black = |note: &u8| [1, 3, 6, 8, 10].contains(&(note % 12));
    for black in [false, true] {
        for key in PIANO.filter(|key| is_black(key) == black) {
            let left = rect.left() + step * (*PIANO.start()..key).filter(|note| !is_black(note)).count() as f32;
            let (left, height) = if black { (left - step / 2.0, 0.6 * HEIGHT) } else { (left, HEIGHT) };
            let colour = match () {
                _ if has(keys.down, key) => theme::ACCENT,
                _ if has(keys.sounding, key) => theme::WARNING,
                _ if black => theme::NIGHT,
                _ => theme::LINE,
            };
            ui.painter().rect_filled(
                Rect::from_min_size([left, rect.top()].into(), vec2(step - 1.0, height)),
                0.0,
                colour,
            );
        }
    }
    response.on_hover_text(held(keys));
}

fn held(keys: &KeysView) -> String {
    format!("Keys: {} down, {} on the pedal", keys.down.count_ones(), (keys.sounding & !keys.down).count_ones())
}

/// Two small meters: the bend from its middle, and the pressure from its foot.
fn wheel(ui: &mut Ui, keys: &KeysView) {
    let (rect, response) = ui.allocate_exact_size(vec2(13.0, HEIGHT), Sense::hover());
    let meters = [(rect.left(), 0.5, 0.5 + keys.bend / 2.0), (rect.left() + 8.0, 0.0, keys.pressure)];
    for (left, rest, value) in meters {
        let track = Rect::from_x_y_ranges(left..=left + 5.0, rect.y_range());
        let height = |share: f32| track.bottom() - 1.0 - share * (HEIGHT - 2.0);
        let bar = Rect::from_x_y_ranges(track.x_range(), height(value.max(rest)) - 1.0..=height(value.min(rest)) + 1.0);
        ui.painter().rect_filled(track, 1.0, theme::NIGHT);
        ui.painter().rect_filled(bar, 1.0, if value == rest { theme::FAINT } else { theme::ACCENT });
    }
    let words = format!("Bend {:+.2}, pressure {:.2}", keys.bend, keys.pressure);
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &words));
    response.on_hover_text(&words);
}
