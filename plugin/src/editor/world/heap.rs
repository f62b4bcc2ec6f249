//! Betablocker's memory, read as code.

use egui::epaint::QuadraticBezierShape;
use egui::{Align2, Color32, FontId, Painter, Shape, Stroke};
use wavefolk_core::betablocker::{Heap, Instruction, Operand};

use super::agents::colour;
use super::map::Map;
use crate::editor::live::Live;
use crate::editor::theme;

/// How far a thread's code is followed from its origin, in instructions.
const FOLLOWED: usize = 32;
const THREADS_WITH_ARROWS: usize = 16;

/// Control is violet, the stack blue, memory green, arithmetic amber and sound pink.
fn tint(byte: u8) -> Color32 {
    use Instruction::*;
    match Instruction::of(byte) {
        Some(Org | Jmp | Jmpz | Equ) => theme::KEYWORD,
        Some(Pshl | Psh | Pshi | Dup) => theme::FUNCTION,
        Some(Pop | Popi | Pip | Pdp) => theme::STRING,
        Some(Note | Vox) => theme::hue(2),
        Some(_) => theme::NUMBER,
        None => theme::FAINT,
    }
}

pub fn name(byte: u8) -> String {
    Instruction::of(byte).map_or_else(|| byte.to_string(), |instruction| instruction.mnemonic().into())
}

pub fn parse(text: &str) -> Option<f64> {
    Instruction::named(text.trim()).map(|instruction| instruction.byte().into()).or_else(|| text.trim().parse().ok())
}

fn operand(byte: u8) -> Operand {
    Instruction::of(byte).map_or(Operand::None, Instruction::operand)
}

pub fn paint(painter: &Painter, map: Map, cells: &[f32], live: &Live<'_>) {
    let heap: Heap = std::array::from_fn(|address| cells.get(address).map_or(0, |value| *value as u8));
    let threads = live.snapshot.copies.iter().filter_map(|copy| {
        let counter = live.terrain().field().index(copy.position) as u8;
        Some((colour(live.snapshot_scene, copy.agent.into()), copy.origin?, counter))
    });
    let threads = Vec::from_iter(threads.take(THREADS_WITH_ARROWS));

    // A byte is code or an operand by where reading starts. It starts again at each origin.
    let (font, mut is_operand) = (FontId::monospace((map.scale * 0.36).floor().max(7.0)), false);
    for (address, &byte) in heap.iter().enumerate() {
        is_operand &= threads.iter().all(|(_, origin, _)| usize::from(*origin) != address);
        let cell = map.cell_at(address);
        let is_code = !is_operand && byte != 0 && Instruction::of(byte).is_some();
        if is_code {
            painter.rect_filled(cell.shrink(1.0), 3.0, tint(byte).gamma_multiply(0.2));
            painter.text(cell.center(), Align2::CENTER_CENTER, name(byte), font.clone(), tint(byte));
        } else if is_operand || byte != 0 {
            painter.rect_filled(cell.shrink(1.0), 3.0, theme::RAISED);
            let ink = if is_operand { theme::TEXT } else { theme::DIM };
            painter.text(cell.center(), Align2::CENTER_CENTER, byte, font.clone(), ink);
        } else {
            painter.circle_filled(cell.center(), 0.035 * map.scale + 0.3, theme::LINE);
        }
        is_operand = !is_operand && operand(byte) != Operand::None;
    }

    for (colour, origin, counter) in threads {
        for address in code(&heap, origin) {
            hops(&heap, origin, address).for_each(|hop| arrow(painter, map, hop, colour.gamma_multiply(0.4)));
        }
        hops(&heap, origin, counter).for_each(|hop| arrow(painter, map, hop, colour));
    }
}

/// The addresses of a thread's instructions, up to its first jump.
fn code(heap: &Heap, origin: u8) -> impl Iterator<Item = u8> {
    let next = move |&address: &u8| {
        let byte = heap[usize::from(address)];
        let length = if operand(byte) == Operand::None { 1 } else { 2 };
        (Instruction::of(byte) != Some(Instruction::Jmp)).then_some(address.wrapping_add(length))
    };
    std::iter::successors(Some(origin), next).take(FOLLOWED)
}

/// From an instruction's operand to the cell that it names, and on from there if it is indirect.
fn hops(heap: &Heap, origin: u8, instruction: u8) -> impl Iterator<Item = [u8; 2]> {
    let count = match operand(heap[usize::from(instruction)]) {
        Operand::None | Operand::Literal => 0,
        Operand::Address => 1,
        Operand::Indirect => 2,
    };
    let hop = move |from: u8| [from, origin.wrapping_add(heap[usize::from(from)])];
    std::iter::successors(Some(hop(instruction.wrapping_add(1))), move |[_, to]| Some(hop(*to))).take(count)
}

/// It bows downwards or to the side, and so leaves the words that it passes readable.
fn arrow(painter: &Painter, map: Map, hop: [u8; 2], colour: Color32) {
    let [from, to] = hop.map(|address| map.cell_at(address.into()).center());
    if from == to {
        return;
    }
    let side = (to - from).normalized().rot90();
    let side = if side.y < 0.0 { -side } else { side };
    let bend = from.lerp(to, 0.5) + side * (0.7 * map.scale + 0.12 * from.distance(to));
    let bend = map.rect.clamp(bend);
    let [from, to] = [from, to].map(|end| end + side * 0.3 * map.scale);
    let stroke = Stroke::new((map.scale / 22.0).clamp(1.0, 2.0), colour);
    painter.add(QuadraticBezierShape::from_points_stroke([from, bend, to], false, Color32::TRANSPARENT, stroke));
    let back = (bend - to).normalized() * (0.12 * map.scale + 2.5);
    let head = vec![to, to + back + back.rot90() * 0.45, to + back - back.rot90() * 0.45];
    painter.add(Shape::convex_polygon(head, colour, Stroke::NONE));
}
