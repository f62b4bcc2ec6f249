//! A sample's waveform, cut as `.slice` or `.onset` would cut it.

use std::sync::{Arc, Weak};

use egui::{Align2, FontId, Label, Rect, RichText, Sense, Ui, pos2, vec2};
use wavefolk_core::chunk::peak;
use wavefolk_core::samples::bands::Analyser;
use wavefolk_core::samples::{Sample, onsets};

use crate::editor::{theme, widgets};

const HEIGHT: f32 = 120.0;
const COLUMNS: usize = 1024;
/// A longer sample's transients are not looked for here, where that would stall the window.
const MOST_ANALYSED_SECONDS: f64 = 120.0;
/// Points that a slice's number needs.
const NUMBER_WIDTH: f32 = 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Slicing {
    Whole,
    #[default]
    Onsets,
    Equal(usize),
}

#[derive(Default)]
pub struct Waveform {
    slicing: Slicing,
    /// The lowest and highest value in each column of each channel, and the sample that they are of.
    outline: Vec<Vec<(f32, f32)>>,
    drawn: Weak<Sample>,
    /// The slice that was last clicked.
    slice: usize,
}

impl Waveform {
    /// Gives the start and end of a slice that is clicked, as shares of the sample.
    pub fn show(&mut self, ui: &mut Ui, sample: &Arc<Sample>, name: &str) -> Option<[f32; 2]> {
        if !self.drawn.ptr_eq(&Arc::downgrade(sample)) {
            *self = Self { outline: outline(sample), drawn: Arc::downgrade(sample), slice: 0, ..*self };
        }
        let edges = self.edges(sample);
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
        let response = response.accessible_name("Waveform");
        let pointed = response.interact_pointer_pos().filter(|_| response.clicked());
        if let Some(at) = pointed {
            self.slice = edges.partition_point(|edge| *edge <= (at.x - rect.left()) / rect.width()).saturating_sub(1);
        }
        self.slice = self.slice.min(edges.len() - 2);
        self.paint(ui, rect, sample, &edges);

        let call = match self.slicing {
            Slicing::Whole => String::new(),
            Slicing::Onsets => format!(".onset({})", self.slice),
            Slicing::Equal(count) => format!(".slice({count}, {})", self.slice),
        };
        let code = format!("sample({name:?}){call}");
        widgets::from_right(ui, |ui| {
            if widgets::quiet(ui, "Copy").on_hover_text("Copy this code").clicked() {
                ui.ctx().copy_text(code.clone());
            }
            widgets::rest(ui, |ui| {
                ui.add(Label::new(RichText::new(&code).monospace().color(theme::STRING)).truncate())
            });
        });
        ui.horizontal(|ui| {
            let equal = |count, label| (Slicing::Equal(count), label);
            let ways =
                [(Slicing::Whole, "whole"), (Slicing::Onsets, "onsets"), equal(4, "4"), equal(8, "8"), equal(16, "16")];
            widgets::choices(ui, &mut self.slicing, &ways);
            ui.add(Label::new(theme::dim(facts(sample))).truncate());
        });
        pointed.map(|_| [edges[self.slice], edges[self.slice + 1]])
    }

    /// Where each slice starts and the last one ends, as shares. There are at least two.
    fn edges(&self, sample: &Sample) -> Vec<f32> {
        if self.slicing == Slicing::Onsets && sample.seconds() <= MOST_ANALYSED_SECONDS {
            onsets::mark(sample, &mut Analyser::default());
        }
        let share = |frame: &usize| *frame as f32 / sample.frames.len().max(1) as f32;
        match self.slicing {
            Slicing::Onsets if !sample.transients().is_empty() => {
                sample.transients().iter().map(share).chain([1.0]).collect()
            }
            Slicing::Equal(count) => (0..=count).map(|index| index as f32 / count as f32).collect(),
            _ => vec![0.0, 1.0],
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, sample: &Sample, edges: &[f32]) {
        let painter = ui.painter_at(rect);
        let x = |share: f32| rect.left() + share * rect.width();
        let band = |from: f32, to: f32| Rect::from_x_y_ranges(x(from)..=x(to), rect.y_range());
        painter.rect_filled(rect, theme::RADIUS, theme::NIGHT);
        painter.rect_filled(band(edges[self.slice], edges[self.slice + 1]), 0.0, theme::ACCENT.gamma_multiply(0.08));
        let lane = rect.height() / self.outline.len() as f32;
        let points = rect.width().max(1.0) as usize;
        for (index, columns) in self.outline.iter().enumerate() {
            let y = |value: f32| rect.top() + lane * (index as f32 + 0.5 - 0.46 * value);
            for point in 0..points {
                let first = point * COLUMNS / points;
                let covered = &columns[first..((point + 1) * COLUMNS / points).max(first + 1)];
                let (low, high) =
                    covered.iter().fold((1.0f32, -1.0f32), |all, one| (all.0.min(one.0), all.1.max(one.1)));
                let left = rect.left() + point as f32;
                let bar = Rect::from_min_max(pos2(left, y(high) - 0.5), pos2(left + 1.0, y(low) + 0.5));
                painter.rect_filled(bar, 0.0, theme::ACCENT.gamma_multiply(0.75));
            }
        }
        if let Some(repeated) = &sample.sustain_loop {
            let share = |frame: usize| frame as f32 / sample.frames.len() as f32;
            painter.hline(
                x(share(repeated.start))..=x(share(repeated.end)),
                rect.bottom() - 2.0,
                (3.0, theme::KEYWORD),
            );
        }
        // Past one to a point, the lines would hide the wave.
        for (index, slice) in edges.windows(2).enumerate().filter(|_| (3..points / 2).contains(&edges.len())) {
            painter.vline(x(slice[0]), rect.y_range(), (1.0, theme::WARNING.gamma_multiply(0.7)));
            if x(slice[1]) - x(slice[0]) >= NUMBER_WIDTH {
                let corner = pos2(x(slice[0]) + 3.0, rect.top() + 2.0);
                painter.text(corner, Align2::LEFT_TOP, index, FontId::proportional(10.0), theme::WARNING);
            }
        }
    }
}

/// Scaled so that the loudest value fills its lane.
fn outline(sample: &Sample) -> Vec<Vec<(f32, f32)>> {
    let length = sample.frames.len();
    let loudest = (peak(&sample.frames) + peak(&sample.side)).max(1e-6);
    let signs: &[f32] = if sample.is_stereo() { &[1.0, -1.0] } else { &[0.0] };
    let channel = |sign: &f32| {
        let column = |column: usize| {
            let first = column * length / COLUMNS;
            let frames = first..((column + 1) * length / COLUMNS).max(first + 1).min(length);
            // A long file is skimmed.
            let values = frames.step_by(length / (COLUMNS * 2048) + 1);
            let values = values.map(|at| (sample.frames[at] + sign * sample.side.get(at).unwrap_or(&0.0)) / loudest);
            values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
        };
        (0..COLUMNS).map(column).collect()
    };
    signs.iter().map(channel).collect()
}

fn facts(sample: &Sample) -> String {
    if sample.frames.is_empty() {
        return "missing".to_owned();
    }
    let channels = if sample.is_stereo() { "stereo" } else { "mono" };
    let root = sample.root.map(|root| format!(", root {}", (root * 100.0).round() / 100.0)).unwrap_or_default();
    format!("{:.2} s, {channels}, {} kHz{root}", sample.seconds(), sample.sample_rate / 1000.0)
}
