//! A scene as plain, checked data, with every default filled in.

use super::{Code, Layout, Scale, Settings};
use crate::limits;
use crate::point::Point;
use crate::problem::Place;

/// One piece: its world, its terrain and its agents' code.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// What its format stands for.
    pub settings: Settings,
    /// Its title.
    pub name: String,
    /// A line for lists of presets.
    pub about: String,
    /// Fixes all chance.
    pub seed: u64,
    /// What `.note` moves its intervals onto.
    pub scale: Scale,
    /// The path of a Scala file, and where the scene names it.
    pub tuning: Option<(String, Place)>,
    /// Semitones added to `.note`.
    pub transpose: f64,
    /// Beats a minute, where the host gives none.
    pub tempo: f64,
    /// The starting values of the host's macros.
    pub macros: [f32; limits::MACROS],
    /// The code that all snippets share.
    pub prelude: Code,
    /// `[world]`
    pub world: WorldSettings,
    /// `[terrain]`
    pub terrain: TerrainSettings,
    /// `[samples]`
    pub samples: Vec<SampleSource>,
    /// `[law]`
    pub law: LawSettings,
    /// `[room]`, or `None` for open air.
    pub room: Option<RoomSettings>,
    /// `[listener]`
    pub listener: Listener,
    /// In the order in which they tick.
    pub agents: Vec<Agent>,
}

/// The size and the rules of the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldSettings {
    /// In cells. A terrain from a file has its own size, which wins.
    pub width: usize,
    /// Likewise.
    pub height: usize,
    /// Metres per cell.
    pub cell: f64,
    /// For snippets that do not set their own.
    pub edges: Edges,
    /// Ticks per second.
    pub rate: f64,
    /// What a start, a seek or a loop wrap does.
    pub locate: Locate,
}

impl Default for WorldSettings {
    fn default() -> Self {
        Self { width: 32, height: 32, cell: 0.25, edges: Edges::Wrap, rate: 60.0, locate: Locate::Reset }
    }
}

/// A setting that a scene spells as one of a few words.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each word, with what it stands for.
    const ALL: &'static [(&'static str, Self)];

    /// Its word.
    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }

    /// In any letter case.
    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(|(_, choice)| *choice)
    }
}

/// What an agent does at the edge of the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edges {
    /// It comes in opposite.
    #[default]
    Wrap,
    /// It turns back.
    Bounce,
    /// It stops.
    Clamp,
    /// It goes on.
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

/// How the terrain is made.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TerrainSettings {
    /// Where its cells come from.
    pub source: TerrainSource,
    /// Where the source is named in the scene file.
    pub place: Place,
    /// Whether long files of a samples terrain are cut at their onsets.
    pub slice: bool,
    /// Whether high cells stop agents and sound.
    pub walls: bool,
    /// Whether high cells give echoes.
    pub reflect: bool,
    /// Cells set by the editor's brush, over the source: x, y and value.
    pub paint: Vec<(usize, usize, f32)>,
    /// Where those cells are listed, if there are any.
    pub paint_place: Place,
}

/// Where a terrain's cells come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum TerrainSource {
    /// Nowhere: every cell is 0.
    #[default]
    Zeros,
    /// A formula.
    Code(Code),
    /// The path of a grid or an image.
    File(String),
    /// The path of a folder of sounds.
    Samples(String),
    /// The text of a program.
    Heap(Code),
}

/// How sound travels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LawSettings {
    /// Which law.
    pub kind: LawKind,
    /// Metres per second.
    pub speed: f64,
    /// The power of the distance by which the level falls.
    pub rolloff: f64,
    /// A factor on how much of the highs the air takes.
    pub absorption: f64,
    /// Whether agents play early, so that their hits arrive on the grid.
    pub on_beat: bool,
    /// How finely the delay lines are read.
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

/// The laws of sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LawKind {
    /// As in real air.
    Air,
    /// Sound takes no time.
    Flat,
    /// Each band has a speed of its own.
    Prism,
}

impl Choice for LawKind {
    const ALL: &'static [(&'static str, Self)] = &[("air", Self::Air), ("flat", Self::Flat), ("prism", Self::Prism)];
}

/// How finely a delay line is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    /// A cubic through four samples.
    Normal,
    /// A windowed sinc.
    High,
}

impl Choice for Quality {
    const ALL: &'static [(&'static str, Self)] = &[("normal", Self::Normal), ("high", Self::High)];
}

/// A box round the world: its walls are the world's edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RoomSettings {
    /// The share of energy that a surface takes from the lows, the mids and the highs.
    pub absorption: [f64; 3],
    /// Metres below z = 0.
    pub floor: f64,
    /// Metres above it.
    pub ceiling: f64,
    /// How many reflections are traced.
    pub order: usize,
    /// Whether reverberation follows those.
    pub tail: bool,
}

impl RoomSettings {
    /// The most reflections that can be traced.
    pub const HIGHEST_ORDER: usize = 3;
}

impl Default for RoomSettings {
    fn default() -> Self {
        Self { absorption: [0.3; 3], floor: 1.5, ceiling: 2.0, order: 2, tail: true }
    }
}

/// Whose ears the output is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listener {
    /// Where it starts.
    pub start: Start,
    /// Degrees clockwise; 0 faces up.
    pub heading: f64,
    /// Its ears.
    pub layout: Layout,
    /// Metres between stereo ears.
    pub spacing: f64,
    /// The path of a SOFA file for the binaural layout, and where the scene names it.
    pub hrtf: Option<(String, Place)>,
    /// Moves it.
    pub code: Code,
}

impl Choice for Layout {
    const ALL: &'static [(&'static str, Self)] = &[
        ("mono", Self::Mono),
        ("stereo", Self::Stereo),
        ("quad", Self::Quad),
        ("octo", Self::Octo),
        ("binaural", Self::Binaural),
        ("ambisonic", Self::Ambisonic),
        ("ambisonic3", Self::Ambisonic3),
    ];
}

/// A starting position in cells, as far as the scene gives one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Start {
    /// In cells from the left.
    pub x: Option<f64>,
    /// In cells from the top.
    pub y: Option<f64>,
    /// In cells above the plane.
    pub z: Option<f64>,
}

impl Start {
    /// With what is not written taken from a default.
    pub fn or(self, default: Point) -> Point {
        Point::new(self.x.unwrap_or(default.x), self.y.unwrap_or(default.y))
    }
}

/// One snippet, and the copies that run it.
#[derive(Clone, Debug, PartialEq)]
pub struct Agent {
    /// No other agent of the scene has it.
    pub name: String,
    /// Where the agent's table starts in the scene file.
    pub place: Place,
    /// Where its copies start.
    pub start: Start,
    /// How many copies live at the start.
    pub count: usize,
    /// How many copies may live at once when the agent hatches; at least `count`.
    pub pool: Option<usize>,
    /// Which volume parameter, from 0. The file counts from 1.
    pub slot: usize,
    /// Which of the host's further outputs it plays on, from 0, or `None` for the main one. The file counts from 1.
    pub output: Option<usize>,
    /// Decibels, no lower than [`limits::SILENT_DB`].
    pub volume: f32,
    /// Its snippet.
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
