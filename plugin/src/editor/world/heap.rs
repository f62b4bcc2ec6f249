//! Betablocker's memory.

use egui::{Align2, Color32, FontId, Painter};

use super::map::Map;
use crate::editor::live::Live;
use crate::editor::theme;

pub fn tint(byte: u8) -> Color32 {
    if byte == 0 { theme::PAPER } else { theme::hue(byte.into()) }
}

pub fn name(byte: u8) -> String {
    byte.to_string()
}

pub fn paint(painter: &Painter, map: Map, cells: &[f32], _live: &Live<'_>) {
    for (address, value) in cells.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        let font = FontId::monospace((map.scale * 0.36).round());
        painter.text(
            map.cell_at(address).center(),
            Align2::CENTER_CENTER,
            name(*value as u8),
            font,
            tint(*value as u8),
        );
    }
}
