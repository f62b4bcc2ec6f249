//! A terrain as a picture, or as data.

use image::ImageEncoder;
use image::codecs::png::PngEncoder;
use serde::Serialize;

use super::model::{Kind, Terrain};
use super::sounds::Portrait;

/// The side of a sound's tile in a picture, in pixels. It shows a peak of the waveform in each column.
const TILE: usize = Portrait::PEAKS;

impl Terrain {
    /// `{"width", "height", "cells": [rows], "sounds": [{"file", "x", "y"}]}`, with the sounds in index order.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Cell {
            Whole(i32),
            Number(f32),
        }
        #[derive(Serialize)]
        struct Sound<'a> {
            file: &'a str,
            x: usize,
            y: usize,
        }
        #[derive(Serialize)]
        struct Export<'a> {
            width: usize,
            height: usize,
            cells: Vec<Vec<Cell>>,
            sounds: Vec<Sound<'a>>,
        }
        let cell = |&value: &f32| match value as i32 {
            whole if f64::from(whole) == f64::from(value) => Cell::Whole(whole),
            _ => Cell::Number(value),
        };
        let (width, height) = (self.field.width(), self.field.height());
        let cells = self.field.cells().chunks(width).map(|row| row.iter().map(cell).collect()).collect();
        let sounds = (self.samples().iter().zip(self.portraits()))
            .map(|(sample, portrait)| Sound { file: &sample.name, x: portrait.cell.0, y: portrait.cell.1 })
            .collect();
        serde_json::to_string(&Export { width, height, cells, sounds }).expect("numbers and text make valid JSON")
    }

    /// A grey pixel for each cell, or for a samples terrain a tile with each sound's waveform in its colour.
    pub fn to_png(&self) -> Vec<u8> {
        let (pixels, scale, colours) = match self.kind {
            Kind::Samples => (self.tiles(), TILE, image::ExtendedColorType::Rgb8),
            _ => (self.greys(), 1, image::ExtendedColorType::L8),
        };
        let (width, height) = ((self.field.width() * scale) as u32, (self.field.height() * scale) as u32);
        let mut png = Vec::new();
        PngEncoder::new(&mut png).write_image(&pixels, width, height, colours).expect("the pixels fill the picture");
        png
    }

    /// The values that a picture shows as black and as white: 0 and 1, unless cells lie beyond them.
    pub fn range(&self) -> (f32, f32) {
        let least = (0.0, if self.kind == Kind::Heap { 255.0 } else { 1.0 });
        self.field.cells().iter().fold(least, |(low, high), cell| (cell.min(low), cell.max(high)))
    }

    fn greys(&self) -> Vec<u8> {
        let (low, high) = self.range();
        let grey = |&cell: &f32| (f64::from(cell) - f64::from(low)) / (f64::from(high) - f64::from(low));
        self.field.cells().iter().map(|cell| (grey(cell) * 255.0).round() as u8).collect()
    }

    fn tiles(&self) -> Vec<u8> {
        let width = self.field.width();
        let pixel = |x: usize, y: usize| {
            let cell = self.field.cells()[y / TILE * width + x / TILE];
            match self.portraits().get(cell as usize) {
                Some(portrait) if cell >= 0.0 && !x.is_multiple_of(TILE) && !y.is_multiple_of(TILE) => {
                    let reach = usize::from(portrait.waveform[x % TILE]) * (TILE / 2 - 2) / 255;
                    let inside = (y % TILE).abs_diff(TILE / 2) <= reach;
                    portrait.colour.map(|channel| if inside { channel } else { channel / 3 })
                }
                _ => [0; 3],
            }
        };
        let rows = 0..self.field.height() * TILE;
        rows.flat_map(|y| (0..width * TILE).flat_map(move |x| pixel(x, y))).collect()
    }
}
