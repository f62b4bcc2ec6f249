//! A scene as plain, checked data, with every default filled in.

use super::{Code, Scale, Settings};
use crate::limits;
use crate::point::Point;
use crate::problem::Place;

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// What its format stands for.
    pub settings: Settings,
    pub name: String,
    pub about: String,
    pub seed: u64,
    pub scale: Scale,
    /// The path of a Scala file, and where the scene names it.
    pub tuning: Option<(String, Place)>,
    pub transpose: f64,
    pub tempo: f64,
    pub macros: [f32; limits::MACROS],
    pub prelude: Code,
    pub world: WorldSettings,
    pub terrain: TerrainSettings,
    pub samples: Vec<SampleSource>,
    pub law: LawSettings,
    pub listener: Listener,
    pub agents: Vec<Agent>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldSettings {
    /// In cells. A terrain from a file has its own size, which wins.
    pub width: usize,
    pub height: usize,
    /// Metres per cell.
    pub cell: f64,
    pub edges: Edges,
    /// Ticks per second.
    pub rate: f64,
    pub locate: Locate,
}

impl Default for WorldSettings {
    fn default() -> Self {
        Self { width: 32, height: 32, cell: 0.25, edges: Edges::Wrap, rate: 60.0, locate: Locate::Reset }
    }
}

/// A setting that a scene spells as one of a few words.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }

    /// In any letter case.
    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(|(_, choice)| *choice)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edges {
    #[default]
    Wrap,
    Bounce,
    Clamp,
    Open,
}

impl Choice for Edges {
    const ALL: &'static [(&'static str, Self)] =
        &[("wrap", Self::Wrap), ("bounce", Self::Bounce), ("clamp", Self::Clamp), ("open", Self::Open)];
}

/// What a start, a seek or a loop wrap does to the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locate {
    /// It becomes what playing from the top would have made it.
    Chase,
    /// It goes on from where it is, also across a stop.
    Keep,
    /// A start puts it back to its beginning, and a seek leaves it as it is.
    Reset,
}

impl Choice for Locate {
    const ALL: &'static [(&'static str, Self)] =
        &[("chase", Self::Chase), ("keep", Self::Keep), ("reset", Self::Reset)];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TerrainSettings {
    pub source: TerrainSource,
    /// Where the source is named in the scene file.
    pub place: Place,
    /// Whether long files of a samples terrain are cut at their onsets.
    pub slice: bool,
    pub walls: bool,
    /// Cells set by the editor's brush, over the source: x, y and value.
    pub paint: Vec<(usize, usize, f32)>,
    /// Where those cells are listed, if there are any.
    pub paint_place: Place,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum TerrainSource {
    #[default]
    Zeros,
    Code(Code),
    File(String),
    Samples(String),
    Heap(Code),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LawSettings {
    pub kind: LawKind,
    /// Metres per second.
    pub speed: f64,
    pub rolloff: f64,
    pub absorption: f64,
    pub on_beat: bool,
    pub quality: Quality,
}

impl Default for LawSettings {
    fn default() -> Self {
        Self {
            kind: LawKind::Air,
            speed: 343.0,
            rolloff: 1.0,
            absorption: 1.0,
            on_beat: true,
            quality: Quality::Normal,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LawKind {
    Air,
    Flat,
    Prism,
}

impl Choice for LawKind {
    const ALL: &'static [(&'static str, Self)] = &[("air", Self::Air), ("flat", Self::Flat), ("prism", Self::Prism)];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    Normal,
    High,
}

impl Choice for Quality {
    const ALL: &'static [(&'static str, Self)] = &[("normal", Self::Normal), ("high", Self::High)];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listener {
    pub start: Start,
    /// Degrees clockwise; 0 faces up.
    pub heading: f64,
    pub layout: Layout,
    pub code: Code,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    Mono,
    #[default]
    Stereo,
    Quad,
    Octo,
}

impl Choice for Layout {
    const ALL: &'static [(&'static str, Self)] =
        &[("mono", Self::Mono), ("stereo", Self::Stereo), ("quad", Self::Quad), ("octo", Self::Octo)];
}

impl Layout {
    pub fn ears(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
            Self::Quad => 4,
            Self::Octo => 8,
        }
    }
}

/// A starting position in cells, as far as the scene gives one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Start {
    pub x: Option<f64>,
    pub y: Option<f64>,
}

impl Start {
    pub fn or(self, default: Point) -> Point {
        Point::new(self.x.unwrap_or(default.x), self.y.unwrap_or(default.y))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Agent {
    pub name: String,
    /// Where the agent's table starts in the scene file.
    pub place: Place,
    pub start: Start,
    pub count: usize,
    /// How many copies may live at once when the agent hatches; at least `count`.
    pub pool: Option<usize>,
    /// Which volume parameter, from 0. The file counts from 1.
    pub slot: usize,
    /// Decibels, no lower than [`limits::SILENT_DB`].
    pub volume: f32,
    pub code: Code,
}

/// One line of `[samples]`.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleSource {
    /// What snippets call it.
    pub name: String,
    /// A file or a folder, as written.
    pub path: String,
    /// Where the path is in the scene file.
    pub place: Place,
}
