//! One agent's piano roll.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, FontId, Id, Mesh, Painter, Pos2, Rect, Ui, pos2};
use wavefolk_core::engine::{Note, Onset, Section, Snapshot};

use super::axis::Axis;
use super::notes::Shown;
use super::origins::Origins;
use crate::editor::theme;

/// The fewest semitones that a lane spans, so that a small step looks small.
const LEAST_RANGE: f32 = 7.0;
/// The least and the most that a note is high, in points.
const THICKNESS: (f32, f32) = (2.0, 7.0);
/// How near the pointer has to be to a note.
const REACH: f32 = 4.0;
/// In beats: a sound with no pitch that is no longer than the first is drawn no longer than the second.
const DRUM: (f32, f64) = (2.0, 0.25);
/// The opacity of a note that is yet to be played.
const FORESEEN: f32 = 0.5;
const NAMES: [&str; 12] = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"];

/// As it is written in a pattern, with its cents if it has any.
pub fn note_name(pitch: f32) -> String {
    let (key, cents) = (pitch.round() as usize, (100.0 * (pitch - pitch.round())).round());
    let name = format!("{}{}", NAMES[key % 12], (key / 12) as i32 - 1);
    if cents == 0.0 { name } else { format!("{name} {cents:+} cents") }
}

pub struct Lane<'a> {
    pub rect: Rect,
    pub axis: &'a Axis,
    pub snapshot: &'a Snapshot,
    pub origins: &'a Origins,
    pub colour: Color32,
    /// The most notes that it draws.
    pub budget: usize,
}

impl Lane<'_> {
    /// Gives the narrowest that the pointer is on.
    pub fn paint_sections(&self, painter: &Painter, pointer: Option<Pos2>) -> Option<Section> {
        let x = |bar: f64| self.axis.x(self.snapshot.bars.beats_of(bar.min(1e6)).0);
        let (mut mesh, mut pointed) = (Mesh::default(), None::<Section>);
        for section in &self.origins.sections {
            let whole =
                Rect::from_x_y_ranges(x(section.from)..=x(section.to), self.rect.top()..=self.rect.bottom() - 1.0);
            let band = whole.intersect(self.rect);
            if !band.is_positive() {
                continue;
            }
            mesh.add_colored_rect(band, self.colour.gamma_multiply(0.07));
            let edge = self.colour.gamma_multiply(0.45);
            mesh.add_colored_rect(whole.with_max_y(whole.top() + 1.0), edge);
            for x in [whole.left(), whole.right() - 1.0] {
                mesh.add_colored_rect(Rect::from_x_y_ranges(x..=x + 1.0, whole.top() + 1.0..=whole.top() + 5.0), edge);
            }
            let is_narrower = pointed.is_none_or(|other| section.to - section.from < other.to - other.from);
            pointed = Some(*section).filter(|_| is_narrower && pointer.is_some_and(|at| band.contains(at))).or(pointed);
        }
        painter.add(mesh);
        pointed
    }

    /// Gives the note that the pointer is on, with its place.
    pub fn paint_notes<'n>(
        &self,
        ui: &Ui,
        painter: &Painter,
        notes: impl Iterator<Item = Shown<'n>>,
        pointer: Option<Pos2>,
    ) -> Option<(Shown<'n>, Rect)> {
        let seen = self.axis.seen();
        // The range takes in what is just out of view, so that it seldom changes as the notes scroll.
        let (near, mut pitches) = (seen.end - seen.start, (f32::INFINITY, f32::NEG_INFINITY));
        let notes = notes.filter(|it| it.note.end() > seen.start - near).inspect(|Shown { note, .. }| {
            pitches = (pitches.0.min(note.pitch), pitches.1.max(note.pitch));
        });
        let notes = Vec::from_iter(notes.filter(|it| it.note.end() >= seen.start && it.note.start < seen.end));
        notes.first()?;
        let glide = |name, value| ui.ctx().animate_value_with_time(Id::unique((name, &self.origins.name)), value, 0.2);
        let middle = glide("middle pitch", (pitches.0 + pitches.1) / 2.0);
        let range = glide("range of pitch", (pitches.1 - pitches.0).max(LEAST_RANGE));
        let room = self.rect.height() - (0.22 * self.rect.height()).clamp(4.0, 10.0);
        let least = THICKNESS.0.max(room / 14.0).min(3.0);
        let thickness = (room / (range + 1.0) * 1.4).clamp(least, THICKNESS.1).round_to_pixels(ui.pixels_per_point());
        let semitone = (room - thickness) / range;
        let y = |pitch: f32| self.rect.center().y - (pitch - middle) * semitone;
        if semitone > 1.3 && notes.iter().any(|it| it.note.is_pitched) {
            self.paint_octaves(ui, painter, middle - range / 2.0, y);
        }

        let (mut mesh, mut pointed) = (Mesh::default(), None);
        let (pixels, every) = (ui.pixels_per_point(), notes.len().div_ceil(self.budget) as u64);
        mesh.reserve_vertices(4 * notes.len().min(self.budget));
        mesh.reserve_triangles(2 * notes.len().min(self.budget));
        let loudest = notes.iter().map(|it| it.note.gain).fold(f32::MIN_POSITIVE, f32::max);
        for shown in notes.into_iter().filter(|it| every == 1 || scatter(&it.note).is_multiple_of(every)) {
            let (note, top) = (&shown.note, (y(shown.note.pitch) - thickness / 2.0).round_to_pixels(pixels));
            // Drums as long as their steps would run together into a bar. A loop keeps its length.
            let is_drum = !note.is_pitched && note.onset == Onset::Hit && note.length <= DRUM.0;
            let end = if is_drum { note.end().min(note.start + DRUM.1) } else { note.end() };
            let (left, right) = (self.axis.x(note.start), self.axis.x(end));
            // A gap parts it from the next note of its pitch.
            let rect = Rect::from_min_max(pos2(left, top), pos2((right - 1.0).max(left + 1.5), top + thickness));
            mesh.add_colored_rect(rect, self.ink(&shown, note.gain / loudest));
            if let Some(distance) = pointer.map(|at| rect.distance_to_pos(at)).filter(|distance| *distance <= REACH) {
                pointed = pointed.filter(|(nearest, _)| *nearest < distance).or(Some((distance, (shown, rect))));
            }
        }
        painter.add(mesh);
        pointed.map(|(_, pointed)| pointed)
    }

    /// Softer notes are darker, and one that has just been struck is whiter.
    fn ink(&self, Shown { note, was_played, .. }: &Shown<'_>, strength: f32) -> Color32 {
        let colour = theme::NIGHT.lerp_to_gamma(self.colour, 0.55 + 0.45 * strength);
        let since = self.snapshot.beats - note.start;
        match () {
            () if !was_played => colour.gamma_multiply(FORESEEN),
            () if self.snapshot.playing && (0.0..0.6).contains(&since) => {
                colour.lerp_to_gamma(Color32::WHITE, 0.8 * (1.0 - since / 0.6) as f32)
            }
            () => colour,
        }
    }

    /// Their names stand left of the lane, above and below the agent's.
    fn paint_octaves(&self, ui: &Ui, painter: &Painter, lowest: f32, y: impl Fn(f32) -> f32) {
        let octaves = ((lowest / 12.0).ceil() as i32..11).map(|octave| 12.0 * octave as f32);
        for pitch in octaves.take_while(|pitch| y(*pitch) > self.rect.top() + 3.0) {
            painter.hline(self.rect.x_range(), y(pitch), (1.0, theme::RAISED.gamma_multiply(0.7)));
            let room = self.rect.intersect(painter.clip_rect()).y_range().shrink(5.0);
            if room.contains(y(pitch)) && (y(pitch) - self.rect.center().y).abs() > 11.0 {
                let at = pos2(self.rect.left() - 5.0, y(pitch));
                ui.painter().text(at, Align2::RIGHT_CENTER, note_name(pitch), FontId::proportional(9.0), theme::FAINT);
            }
        }
    }
}

/// A number that stays with a note, so that a lane with too many draws the same ones in every frame.
fn scatter(note: &Note) -> u64 {
    let bits = ((note.start * 96.0).round() as i64 as u64) << 8 ^ note.pitch as u64;
    bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
}
