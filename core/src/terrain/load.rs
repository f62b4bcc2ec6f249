//! From a scene's `[terrain]` to its cells, doing only the work that a change calls for.

use std::sync::Arc;

use super::{Assets, Field, Job, Kind, Terrain, heap};
use crate::problem::{Owner, Place, Problem};
use crate::scene::{Code, Scene, TerrainSource};

/// Evaluates `[terrain] code` at a cell's x and y.
pub type Formula<'a> = dyn FnMut(f64, f64) -> Result<f64, Problem> + 'a;

/// All that a terrain depends on before it is painted.
#[derive(Clone, Debug, PartialEq)]
enum Recipe {
    Zeros { size: (usize, usize) },
    Code { size: (usize, usize), code: String, prelude: String, seed: u64 },
    Heap { code: String },
}

/// The latest terrain, before and after the brush.
#[derive(Clone, Debug)]
pub struct Loaded {
    recipe: Recipe,
    bare: Arc<Terrain>,
    paint: Vec<(usize, usize, f32)>,
    painted: Arc<Terrain>,
}

/// The scene's terrain: the same `Arc` as last time when nothing that it depends on has changed.
pub fn load(scene: &Scene, assets: &mut Assets, job: &Job, formula: &mut Formula<'_>) -> Result<Arc<Terrain>, Problem> {
    let (size, settings) = ((scene.world.width, scene.world.height), &scene.terrain);
    let recipe = match &settings.source {
        TerrainSource::Code(code) => {
            Recipe::Code { size, code: code.text.clone(), prelude: scene.prelude.text.clone(), seed: scene.seed }
        }
        TerrainSource::Heap(code) => Recipe::Heap { code: code.text.clone() },
        _ => Recipe::Zeros { size },
    };
    let bare = match &assets.loaded {
        Some(last) if last.recipe == recipe && last.paint == settings.paint => return Ok(last.painted.clone()),
        Some(last) if last.recipe == recipe => last.bare.clone(),
        _ => Arc::new(match &settings.source {
            TerrainSource::Code(code) => Terrain::new(evaluate(code, size, job, formula)?, Kind::Code),
            TerrainSource::Heap(code) => Terrain::new(heap::field(code)?, Kind::Heap),
            _ => Terrain::new(Field::new(size.0, size.1, vec![0.0; size.0 * size.1]), Kind::Zeros),
        }),
    };
    let painted = paint(&bare, &settings.paint);
    assets.loaded = Some(Loaded { recipe, bare, paint: settings.paint.clone(), painted: painted.clone() });
    Ok(painted)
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
fn paint(bare: &Arc<Terrain>, strokes: &[(usize, usize, f32)]) -> Arc<Terrain> {
    let (width, height) = (bare.field.width(), bare.field.height());
    let mut terrain = bare.clone();
    for &(x, y, value) in strokes.iter().filter(|(x, y, _)| *x < width && *y < height) {
        Arc::make_mut(&mut terrain).field.cells_mut()[y * width + x] = value;
    }
    terrain
}
