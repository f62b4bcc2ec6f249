//! Loads a scene's terrain, and runs its code for each cell.

use std::sync::Arc;

use super::snippet::{problems, source};
use crate::builtins::{FORMULA, Formula};
use crate::point::Point;
use crate::problem::{Owner, Place, Problem};
use crate::random::Random;
use crate::scene::{Scene, TerrainSource};
use crate::script::{self, Machine, Memory, Source};
use crate::terrain::{self, Assets, Job, Terrain};

/// Steps for one cell of `[terrain] code`, and for all of them.
const CELL_BUDGET: u32 = 200_000;
const TERRAIN_BUDGET: u64 = 2_000_000_000;

pub(super) fn load_terrain(scene: &Scene, assets: &mut Assets, job: &Job) -> Result<Arc<Terrain>, Vec<Problem>> {
    let TerrainSource::Code(code) = &scene.terrain.source else {
        return terrain::load(scene, assets, job, &mut |_, _| Ok(0.0)).map_err(|problem| vec![problem]);
    };
    let source = Source { formula: true, ..source(scene, code, "") };
    let mut no_names = |_: &'static str, _: &str| Err("a terrain's code cannot read the world".to_owned());
    let program = script::compile(source, &[FORMULA], &mut no_names)
        .map_err(|errors| problems(scene, &Owner::Terrain, errors))?;
    let (mut machine, mut memory) = (Machine::new(&program), Memory::new(&program));
    let mut context = Formula { rng: Random::new(scene.seed).fork(1) };
    let size = Point::new(scene.world.width as f64, scene.world.height as f64);
    let mut spent = 0;
    let mut formula = |x, y| {
        Formula::fill(machine.vars(), Point::new(x, y), size);
        let failed = |in_prelude, place, why: &dyn std::fmt::Display| {
            scene.problem_in(&Owner::Terrain, in_prelude, place, format!("{why} (at x = {x}, y = {y})"))
        };
        let steps = machine.run(&program, &mut memory, &mut context, &mut [], CELL_BUDGET);
        spent += u64::from(steps.map_err(|fault| failed(fault.in_prelude, fault.place, &fault))?);
        if spent > TERRAIN_BUDGET {
            return Err(failed(false, Place::START, &"the terrain's code is past its limit of 2 billion steps in all"));
        }
        Ok(machine.result(&program))
    };
    terrain::load(scene, assets, job, &mut formula).map_err(|problem| vec![problem])
}
