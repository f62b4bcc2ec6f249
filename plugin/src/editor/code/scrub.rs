//! Dragging a number up and down.

use std::ops::Range;

use wavefolk_core::engine::When;
use wavefolk_core::problem::Owner;

use crate::editor::live::Live;
use crate::editor::text::{Buffer, Number, carry};

/// How far the pointer goes for one step, in points.
const TRAVEL: f32 = 5.0;

pub struct Scrub {
    number: Number,
    literal: String,
    /// The code that plays and the number's place in it, where the draft has other changes that must not be run.
    twin: Option<(String, Range<usize>)>,
}

impl Scrub {
    pub fn new(number: Number, draft: &str, playing: &str) -> Self {
        let twin = carry(draft, playing, number.bytes.clone()).filter(|_| draft != playing);
        Self { literal: draft[number.bytes.clone()].into(), number, twin: twin.map(|bytes| (playing.into(), bytes)) }
    }

    pub fn bytes(&self) -> Range<usize> {
        self.number.bytes.start..self.number.bytes.start + self.literal.len()
    }

    /// Writes the number for a pointer that is `raised` above where it started, and plays it.
    pub fn drag(&mut self, raised: f32, buffer: &mut Buffer, live: &Live<'_>, owner: &Owner) {
        let literal = self.number.nudged((raised / TRAVEL) as i32);
        if literal == self.literal || buffer.text().get(self.bytes()) != Some(&self.literal) {
            return;
        }
        buffer.replace(self.bytes(), &literal, true);
        live.project.set_draft(owner, buffer.text());
        if let Some((playing, bytes)) = &self.twin {
            let (mut code, owner) = (playing.clone(), owner.clone());
            code.replace_range(bytes.clone(), &literal);
            live.project.edit(move |document| document.set_code(&owner, &code));
        } else {
            live.project.run(std::slice::from_ref(owner), When::Now);
        }
        self.literal = literal;
    }
}
