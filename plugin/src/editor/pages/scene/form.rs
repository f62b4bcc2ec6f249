//! Controls that each write one key of the scene file.

use std::ops::RangeInclusive;

use egui::{DragValue, Ui};
use wavefolk_core::scene::{Choice, Scalar, Section};

use crate::editor::live::Live;
use crate::editor::theme;
use crate::editor::widgets::{self, field};

/// The fields of one table. A field's key is its label in snake case.
pub struct Form<'a> {
    pub live: &'a Live<'a>,
    pub section: Section<'static>,
    pub agent: Option<&'a str>,
}

impl Form<'_> {
    pub fn set(&self, label: &str, value: impl Into<Scalar>) {
        let (section, agent) = (self.section, self.agent.map(str::to_owned));
        let (key, value) = (label.to_lowercase().replace(' ', "_"), value.into());
        self.live
            .project
            .edit(move |document| document.set(agent.as_deref().map_or(section, Section::Agent), &key, value));
    }

    pub fn number(&self, ui: &mut Ui, label: &str, value: f64, range: RangeInclusive<f64>, unit: &str) {
        let speed = if *range.start() < 0.0 { 0.2 } else { (value.abs() * 0.01).max(0.005) };
        let decimals = if *range.start() < 0.0 { 0 } else { 3 };
        Self::drag(ui, label, value, |drag| drag.range(range).speed(speed).max_decimals(decimals), unit)
            .inspect(|value| self.set(label, *value));
    }

    pub fn whole(&self, ui: &mut Ui, label: &str, value: usize, range: RangeInclusive<usize>, unit: &str) {
        Self::drag(ui, label, value as f64, |drag| drag.range(range).speed(0.2).max_decimals(0), unit)
            .inspect(|value| self.set(label, *value));
    }

    /// The key `z`.
    pub fn height(&self, ui: &mut Ui, label: &str, value: Option<f64>) {
        Self::drag(
            ui,
            label,
            value.unwrap_or(0.0),
            |drag| drag.range(-1e6..=1e6).speed(0.05).max_decimals(2),
            "cells above the plane",
        )
        .inspect(|value| self.set("z", *value));
    }

    /// A drag gives its value once, when it ends, since a change of size can take a while to compile.
    pub fn drag(
        ui: &mut Ui,
        label: &str,
        value: f64,
        shape: impl FnOnce(DragValue<'_>) -> DragValue<'_>,
        unit: &str,
    ) -> Option<f64> {
        field(ui, label, |ui| {
            let id = ui.make_persistent_id(label);
            let mut shown = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(value);
            let drag = DragValue::new(&mut shown).update_while_editing(false).clamp_existing_to_range(false);
            let response = ui.add(shape(drag.min_size(egui::vec2(64.0, 22.0))));
            ui.label(egui::RichText::new(unit.trim()).color(theme::FAINT));
            if response.dragged() {
                ui.data_mut(|data| data.insert_temp(id, shown));
            }
            (!response.dragged() && shown != value).then_some(shown)
        })
    }

    pub fn choice<T: Choice>(&self, ui: &mut Ui, label: &str, mut value: T) {
        let options = Vec::from_iter(T::ALL.iter().map(|&(name, option)| (option, name)));
        if field(ui, label, |ui| widgets::choices(ui, &mut value, &options)) {
            self.set(label, value.name());
        }
    }

    pub fn flag(&self, ui: &mut Ui, label: &str, mut value: bool, meaning: &str) {
        if field(ui, label, |ui| ui.checkbox(&mut value, meaning).changed()) {
            self.set(label, value);
        }
    }
}
