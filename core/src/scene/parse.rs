//! The keys of a scene, with their defaults and ranges.

use toml_edit::Value;

use super::position::{FAR, start};
use super::reader::{self, Fields, Reader, TOP};
use super::{
    LawSettings, Listener, Locate, Scale, Scene, Settings, TerrainSettings, TerrainSource, WorldSettings, agents,
    syntax,
};
use crate::limits;
use crate::problem::{Place, Problem};

/// The newest format that this version reads, and the one that it writes.
pub const FORMAT: i64 = 2;
/// The most cells that `[terrain] paint` holds.
pub const PAINTED_CELLS: usize = 20_000;
/// The spacing of stereo ears in format 1: the way round a head, 0.65 ms.
const HEAD_SPACING: f64 = 0.224;
/// The keys of `[terrain]` that name a source.
pub const SOURCES: [&str; 4] = ["code", "file", "samples", "heap"];

impl Scene {
    /// Reads and checks a scene, all but the code in its snippets. The problems come in the file's order.
    pub fn parse(text: &str) -> Result<Self, Vec<Problem>> {
        let tree = syntax::parse(text).map_err(|problem| vec![problem])?;
        let reader = Reader::new(tree.raw());
        // A newer format may have keys that this version does not know: naming them would mislead.
        if let Some(format) = tree.get("format")
            && let Some(newer) = format.as_integer().filter(|format| *format > FORMAT)
        {
            let message =
                format!("format {newer} is from a newer Wavefolk, and this one reads format {FORMAT}: update it");
            return Err(vec![Problem::new(reader.place(format.span()), message)]);
        }
        let top = reader.table(TOP, Some(tree.as_table()));
        if top.item("format").is_none() {
            reader.note(None, format!("`format` is missing: start the scene with format = {FORMAT}"));
        }
        let known = |value: &Value| (1..=FORMAT).find(|format| reader::number(value) == Some(*format as f64));
        let format = top.get("format", "1 or 2", known).unwrap_or(FORMAT);
        let scene = Self {
            settings: Settings::of(format),
            name: top.text("name").unwrap_or("Untitled").to_owned(),
            about: top.text("about").unwrap_or_default().to_owned(),
            seed: top.get("seed", "a whole number", seed).unwrap_or(1),
            scale: scale(&top).unwrap_or_default(),
            tuning: path(&top, "tuning"),
            transpose: top.number("transpose", -127.0..=127.0).unwrap_or(0.0),
            tempo: top.number("tempo", 1.0..=1000.0).unwrap_or(120.0),
            macros: macros(&top),
            prelude: top.code("prelude").unwrap_or_default(),
            world: world(&top.table("world"), format),
            terrain: terrain(&top.table("terrain")),
            samples: super::samples::read(&top),
            law: law(&top.table("law")),
            room: super::room::read(&top),
            listener: listener(&top.table("listener"), format),
            agents: agents::read(&top),
        };
        reader.finish(scene)
    }
}

fn seed(value: &Value) -> Option<u64> {
    let whole = || value.as_float().filter(|seed| seed.fract() == 0.0).map(|seed| seed as i64);
    value.as_integer().or_else(whole).map(i64::cast_unsigned)
}

fn scale(top: &Fields<'_>) -> Option<Scale> {
    top.text("scale")?.parse().map_err(|message: String| top.reader.note(top.span("scale"), message)).ok()
}

fn path(fields: &Fields<'_>, key: &'static str) -> Option<(String, Place)> {
    let path = fields.text(key).filter(|path| !path.trim().is_empty())?;
    Some((path.to_owned(), fields.reader.place(fields.span(key))))
}

fn macros(top: &Fields<'_>) -> [f32; limits::MACROS] {
    let what = format!("a list of at most {} numbers", limits::MACROS);
    let list = top.get("macros", &what, |value| value.as_array().filter(|list| list.len() <= limits::MACROS));
    std::array::from_fn(|index| {
        list.and_then(|list| top.reader.number("macros", list.get(index)?, 0.0..=1.0)).unwrap_or(0.0) as f32
    })
}

fn world(fields: &Fields<'_>, format: i64) -> WorldSettings {
    let default = WorldSettings::default();
    WorldSettings {
        width: fields.whole("width", 1..=limits::TERRAIN_SIDE).unwrap_or(default.width),
        height: fields.whole("height", 1..=limits::TERRAIN_SIDE).unwrap_or(default.height),
        cell: fields.number("cell", 0.0001..=10_000.0).unwrap_or(default.cell),
        edges: fields.choice("edges").unwrap_or(default.edges),
        rate: fields.number("rate", 0.001..=limits::RATE).unwrap_or(default.rate),
        locate: fields.choice("locate").unwrap_or(if format >= 2 { Locate::Chase } else { Locate::Reset }),
    }
}

fn terrain(fields: &Fields<'_>) -> TerrainSettings {
    let mut named = Vec::from_iter(SOURCES.into_iter().filter(|key| fields.item(key).is_some()));
    named.sort_by_key(|key| fields.key_span(key).map(|span| span.start));
    if let [first, second, ..] = named[..] {
        let message = format!("a terrain has at most one source: remove `{first}` or `{second}`");
        fields.reader.note(fields.key_span(second), message);
    }
    let path = |key| fields.get(key, "a path in quotes", |value| value.as_str().filter(|path| !path.trim().is_empty()));
    let source = named.first().and_then(|&key| match key {
        "code" => fields.code(key).map(TerrainSource::Code),
        "heap" => fields.code(key).map(TerrainSource::Heap),
        "file" => path(key).map(|path| TerrainSource::File(path.to_owned())),
        _ => path(key).map(|path| TerrainSource::Samples(path.to_owned())),
    });
    let paint = paint(fields);
    TerrainSettings {
        source: source.unwrap_or_default(),
        place: fields.reader.place(named.first().and_then(|key| fields.span(key))),
        slice: fields.flag("slice").unwrap_or(false),
        walls: fields.flag("walls").unwrap_or(false),
        reflect: fields.flag("reflect").unwrap_or(false),
        paint_place: fields.reader.place(fields.span("paint").filter(|_| !paint.is_empty())),
        paint,
    }
}

fn paint(fields: &Fields<'_>) -> Vec<(usize, usize, f32)> {
    let what = format!("a list of [x, y, value], up to the limit of {PAINTED_CELLS}");
    let list = fields.get("paint", &what, |value| value.as_array().filter(|list| list.len() <= PAINTED_CELLS));
    let what = format!("made of [x, y, value], with x and y whole and under {}", limits::TERRAIN_SIDE);
    let strokes = list.into_iter().flatten();
    strokes.filter_map(|value| stroke(value).or_else(|| fields.reader.expected(value.span(), "paint", &what))).collect()
}

/// One entry of `paint`.
pub fn stroke(value: &Value) -> Option<(usize, usize, f32)> {
    let parts = value.as_array().filter(|parts| parts.len() == 3)?;
    let along = |index| usize::try_from(parts.get(index)?.as_integer()?).ok().filter(|at| *at < limits::TERRAIN_SIDE);
    let level = reader::number(parts.get(2)?)? as f32;
    level.is_finite().then_some((along(0)?, along(1)?, level))
}

fn law(fields: &Fields<'_>) -> LawSettings {
    let default = LawSettings::default();
    LawSettings {
        kind: fields.choice("kind").unwrap_or(default.kind),
        speed: fields.number("speed", 0.01..=1e9).unwrap_or(default.speed),
        rolloff: fields.number("rolloff", 0.0..=16.0).unwrap_or(default.rolloff),
        absorption: fields.number("absorption", 0.0..=1000.0).unwrap_or(default.absorption),
        on_beat: fields.flag("on_beat").unwrap_or(default.on_beat),
        quality: fields.choice("quality").unwrap_or(default.quality),
    }
}

fn listener(fields: &Fields<'_>, format: i64) -> Listener {
    Listener {
        start: start(fields),
        heading: fields.number("heading", -FAR..=FAR).unwrap_or(0.0),
        layout: fields.choice("layout").unwrap_or_default(),
        spacing: fields.number("spacing", 0.0..=1.0).unwrap_or(if format >= 2 { 0.0 } else { HEAD_SPACING }),
        hrtf: path(fields, "hrtf"),
        code: fields.code("code").unwrap_or_default(),
    }
}
