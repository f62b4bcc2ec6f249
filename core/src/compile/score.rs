//! A compiled scene.

use std::sync::Arc;

use super::names::Names;
use super::plan;
use super::snippet::Snippet;
use crate::builtins::{FORMULA, Formula, LIBRARY, TickContext};
use crate::engine::Setup;
use crate::plan::Plan;
use crate::point::Point;
use crate::problem::{Owner, Place, Problem};
use crate::random::Random;
use crate::scene::{Code, Scene, TerrainSource};
use crate::script::{self, Fault, Machine, Memory, Program, Source};
use crate::terrain::{self, Assets, Job, Terrain};

pub(crate) const LISTENER: &str = "listener";
/// Steps for one cell of `[terrain] code`, and for all of them.
const CELL_BUDGET: u32 = 200_000;
const TERRAIN_BUDGET: u64 = 2_000_000_000;

/// A compiled scene. It is cheap to clone, and holds for any sample rate.
#[derive(Clone)]
pub struct Score(Arc<Compiled>);

struct Compiled {
    scene: Scene,
    terrain: Arc<Terrain>,
    /// One for each agent, then the listener's.
    snippets: Vec<Arc<Snippet>>,
    plans: Vec<Plan>,
    names: Names,
}

impl std::fmt::Debug for Score {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Score").field(&self.scene().name).finish()
    }
}

impl Score {
    /// Compiles the text of a scene file. Paths in it are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self, Vec<Problem>> {
        Self::compile(Scene::parse(text)?, &mut Assets::default(), &Job::default())
    }

    /// Loads the terrain and compiles every snippet. Keep `assets` between calls: it spares loading what is unchanged.
    #[doc(hidden)]
    pub fn compile(scene: Scene, assets: &mut Assets, job: &Job) -> Result<Self, Vec<Problem>> {
        Self::compile_after(None, scene, assets, job)
    }

    /// The same, but takes from an earlier score each snippet that would come out as it did there.
    #[doc(hidden)]
    pub fn compile_after(
        earlier: Option<&Self>,
        scene: Scene,
        assets: &mut Assets,
        job: &Job,
    ) -> Result<Self, Vec<Problem>> {
        let terrain = load_terrain(&scene, assets, job)?;
        let mut names = Names::default();
        let mut resolve = |domain: &'static str, name: &str| names.resolve(&scene, &terrain, domain, name);
        script::check_prelude(&scene.prelude.text, LIBRARY, &mut resolve)
            .map_err(|errors| problems(&scene, &Owner::Prelude, errors))?;

        let (mut snippets, mut found) = (Vec::new(), Vec::new());
        for agent in 0..=scene.agents.len() {
            let owner = owner(&scene, agent);
            let source = source(&scene, code(&scene, &owner), name(&scene, agent));
            let known = earlier.and_then(|earlier| earlier.snippet(name(&scene, agent), source));
            let known = known.filter(|snippet| snippet.rejoins(&mut names, &scene, &terrain));
            match known.map_or_else(|| Snippet::compile(source, &mut names, &scene, &terrain).map(Arc::new), Ok) {
                Ok(snippet) => snippets.push(snippet),
                Err(errors) => found.extend(problems(&scene, &owner, errors)),
            }
        }
        if !found.is_empty() {
            found.dedup();
            return Err(found);
        }
        let programs = Vec::from_iter(snippets.iter().map(|snippet| &snippet.program));
        let plans = plan::plan(&scene, &programs).map_err(|problem| vec![problem])?;
        let score = Self(Arc::new(Compiled { scene, terrain, snippets, plans, names }));
        plan::space(&score, Setup::of(score.scene(), 48_000.0)).map_err(|problem| vec![problem])?;
        Ok(score)
    }

    /// The setup that gives each of the listener's ears a channel.
    #[doc(hidden)]
    pub fn setup(&self, sample_rate: f64) -> Setup {
        Setup::of(self.scene(), sample_rate)
    }

    /// The starting values of the host's parameters.
    #[doc(hidden)]
    pub fn controls(&self) -> crate::engine::Controls {
        crate::engine::Controls::of(self.scene())
    }

    #[doc(hidden)]
    pub fn scene(&self) -> &Scene {
        &self.0.scene
    }

    #[doc(hidden)]
    pub fn terrain(&self) -> &Arc<Terrain> {
        &self.0.terrain
    }

    pub(crate) fn program(&self, agent: usize) -> &Program<TickContext> {
        &self.0.snippets[agent].program
    }

    /// The snippet of the agent with this name, if it was compiled from the same source.
    fn snippet(&self, name: &str, wanted: Source) -> Option<Arc<Snippet>> {
        let (agent, scene) = (self.find(name)?, self.scene());
        (source(scene, code(scene, &owner(scene, agent)), name) == wanted).then(|| self.0.snippets[agent].clone())
    }

    /// One for each agent, then the listener's.
    pub(crate) fn plans(&self) -> &[Plan] {
        &self.0.plans
    }

    pub(crate) fn names(&self) -> &Names {
        &self.0.names
    }

    pub(crate) fn name(&self, agent: usize) -> &str {
        name(self.scene(), agent)
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        (0..self.plans().len()).find(|agent| self.name(*agent) == name)
    }

    pub(crate) fn code(&self, agent: usize) -> &str {
        &self.scene().agents.get(agent).map_or(&self.scene().listener.code, |agent| &agent.code).text
    }

    /// The stream that all of an agent's chance is forked from.
    pub(crate) fn rng(&self, agent: usize) -> Random {
        Random::new(self.scene().seed).fork_text(self.name(agent))
    }

    pub(crate) fn word(&self, agent: usize, fault: &Fault) -> Problem {
        let scene = self.scene();
        let mut problem = problem(scene, &owner(scene, agent), fault.in_prelude, fault.place, fault.to_string());
        problem.message += &format!(" (this stopped {:?})", self.name(agent));
        problem
    }
}

fn name(scene: &Scene, agent: usize) -> &str {
    scene.agents.get(agent).map_or(LISTENER, |agent| &agent.name)
}

fn owner(scene: &Scene, agent: usize) -> Owner {
    scene.agents.get(agent).map_or(Owner::Listener, |agent| Owner::Agent(agent.name.clone()))
}

fn code<'a>(scene: &'a Scene, owner: &Owner) -> &'a Code {
    match (owner, &scene.terrain.source) {
        (Owner::Agent(name), _) => scene.agents.iter().find(|agent| agent.name == *name).map(|agent| &agent.code),
        (Owner::Listener, _) => Some(&scene.listener.code),
        (Owner::Terrain, TerrainSource::Code(code)) => Some(code),
        _ => None,
    }
    .unwrap_or(&scene.prelude)
}

fn source<'a>(scene: &'a Scene, code: &'a Code, name: &str) -> Source<'a> {
    let seed = Random::new(scene.seed);
    Source {
        code: &code.text,
        prelude: &scene.prelude.text,
        seed: seed.fork_text(name),
        prelude_seed: seed,
        formula: false,
    }
}

pub(crate) fn problem(scene: &Scene, owner: &Owner, in_prelude: bool, place: Place, message: String) -> Problem {
    let owner = if in_prelude { Owner::Prelude } else { owner.clone() };
    let mut problem = Problem::new(code(scene, &owner).locate(place), message);
    problem.snippet = Some((owner, place));
    problem
}

fn problems(scene: &Scene, owner: &Owner, errors: Vec<script::Error>) -> Vec<Problem> {
    errors.into_iter().map(|error| problem(scene, owner, error.in_prelude, error.place, error.message)).collect()
}

fn load_terrain(scene: &Scene, assets: &mut Assets, job: &Job) -> Result<Arc<Terrain>, Vec<Problem>> {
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
            problem(scene, &Owner::Terrain, in_prelude, place, format!("{why} (at x = {x}, y = {y})"))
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
