//! From a scene's `[terrain]` to its cells, doing only the work that a change calls for.

use std::path::PathBuf;
use std::sync::Arc;

use super::assets::Assets;
use super::field::Field;
use super::loaded::{Loaded, Recipe};
use super::model::{Kind, Terrain};
use super::{corpus, file, heap};
use crate::problem::{Owner, Place, Problem};
use crate::samples::{Job, folder, paths};
use crate::scene::{Code, Scene, TerrainSource};

/// Evaluates `[terrain] code` at a cell's x and y.
pub type Formula<'a> = dyn FnMut(f64, f64) -> Result<f64, Problem> + 'a;

/// The scene's terrain: the same `Arc` as last time when nothing that it depends on has changed.
/// A load that fails leaves `assets` as they were.
pub fn load(scene: &Scene, assets: &mut Assets, job: &Job, formula: &mut Formula<'_>) -> Result<Arc<Terrain>, Problem> {
    let (recipe, strokes) = (recipe(scene, assets), &scene.terrain.paint);
    let bare = match &assets.loaded {
        Some(last) if last.recipe == recipe && last.paint == *strokes => return Ok(last.painted.clone()),
        Some(last) if last.recipe == recipe => last.bare.clone(),
        _ => {
            let mut draft = assets.clone();
            let terrain = build(scene, &mut draft, job, formula)?;
            *assets = draft;
            Arc::new(terrain)
        }
    };
    let painted = paint(&bare, strokes, scene.terrain.paint_place);
    assets.loaded = Some(Loaded { recipe, bare, paint: strokes.clone(), painted: painted.clone() });
    Ok(painted)
}

/// The files that a load would read: a grid, an image, or each sample of a folder.
pub fn files(source: &TerrainSource, assets: &Assets) -> Vec<PathBuf> {
    match source {
        TerrainSource::File(path) => vec![paths::resolve(assets.folder(), path)],
        TerrainSource::Samples(path) if !path.eq_ignore_ascii_case(corpus::BUILTIN) => {
            folder::files(&paths::resolve(assets.folder(), path))
        }
        _ => Vec::new(),
    }
}

fn recipe(scene: &Scene, assets: &Assets) -> Recipe {
    let size = (scene.world.width, scene.world.height);
    match &scene.terrain.source {
        TerrainSource::Zeros => Recipe::Zeros { size },
        TerrainSource::Code(code) => {
            Recipe::Code { size, code: code.text.clone(), prelude: scene.prelude.text.clone(), seed: scene.seed }
        }
        TerrainSource::Heap(code) => Recipe::Heap { code: code.text.clone() },
        TerrainSource::File(path) => {
            Recipe::File { path: path.clone(), stamp: file::stamp(&paths::resolve(assets.folder(), path)) }
        }
        TerrainSource::Samples(path) => {
            Recipe::Samples { path: path.clone(), slice: scene.terrain.slice, natural: scene.settings.natural_samples }
        }
    }
}

fn build(scene: &Scene, assets: &mut Assets, job: &Job, formula: &mut Formula<'_>) -> Result<Terrain, Problem> {
    let (width, height, settings) = (scene.world.width, scene.world.height, &scene.terrain);
    Ok(match &settings.source {
        TerrainSource::Zeros => Terrain::new(Field::new(width, height, vec![0.0; width * height]), Kind::Zeros),
        TerrainSource::Code(code) => Terrain::new(evaluate(code, (width, height), job, formula)?, Kind::Code),
        TerrainSource::Heap(code) => Terrain::new(heap::field(code)?, Kind::Heap),
        TerrainSource::File(path) => {
            job.report("Reading the terrain", 0, 1)?;
            file::load(path, &paths::resolve(assets.folder(), path), settings.place, &mut assets.file)?
        }
        TerrainSource::Samples(path) if path.eq_ignore_ascii_case(corpus::BUILTIN) => corpus::builtin(),
        TerrainSource::Samples(path) => corpus::load(path, scene, assets, job)?,
    })
}

fn evaluate(
    code: &Code,
    (width, height): (usize, usize),
    job: &Job,
    formula: &mut Formula<'_>,
) -> Result<Field, Problem> {
    let mut cells = Vec::with_capacity(width * height);
    for y in 0..height {
        job.report("Computing the terrain", y, height)?;
        for x in 0..width {
            let value = formula(x as f64, y as f64)? as f32;
            if !value.is_finite() {
                let message =
                    format!("the terrain's code gives {value} at x = {x}, y = {y}: a cell needs a finite number");
                let problem = Problem::new(code.locate(Place::START), message);
                return Err(Problem { snippet: Some((Owner::Terrain, Place::START)), ..problem });
            }
            cells.push(value);
        }
    }
    Ok(Field::new(width, height, cells))
}

/// Strokes beyond the edge are kept in the scene, for when the terrain is that large again.
fn paint(bare: &Arc<Terrain>, strokes: &[(usize, usize, f32)], place: Place) -> Arc<Terrain> {
    if strokes.is_empty() {
        return bare.clone();
    }
    let (width, height, mut field) = (bare.field.width(), bare.field.height(), bare.field.clone());
    let (inside, outside): (Vec<_>, Vec<_>) = strokes.iter().partition(|(x, y, _)| *x < width && *y < height);
    for (x, y, value) in inside {
        field.cells_mut()[y * width + x] = value;
    }
    let stray_paint = outside.split_first().map(|((x, y, _), others)| {
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        let message = format!("`paint` has no effect outside the {width} x {height} cells: at x = {x}, y = {y}{more}");
        Problem::new(place, message)
    });
    let (sounds, warnings) = (bare.sounds.clone(), bare.warnings.clone());
    Arc::new(Terrain { sounds, warnings, stray_paint, ..Terrain::new(field, bare.kind) })
}
