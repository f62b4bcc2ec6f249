//! From a scene's text to what plays.

use std::collections::BTreeSet;

use wavefolk_core::compile;
use wavefolk_core::engine::Score;
use wavefolk_core::problem::{Owner, Problem};
use wavefolk_core::samples::Takes;
use wavefolk_core::scene::{Code, Document, Scene, TerrainSource};
use wavefolk_core::terrain::{Assets, Job};
use wavefolk_core::travel::{self, Reference};

use crate::variant::Variant;

/// The last good scene.
#[derive(Clone)]
pub struct Playing {
    /// The scene file's text.
    pub text: String,
    /// As written. The score's scene lacks the code that is silenced.
    pub scene: Scene,
    /// What the engine plays.
    pub score: Score,
    /// The number that snapshots of this scene carry.
    pub run: u64,
    /// The parts of a loaded scene that do not compile, and play as if they were empty.
    pub silenced: BTreeSet<Owner>,
    /// Why they do not.
    pub(super) flaws: Vec<Problem>,
    pub(super) assets: Assets,
}

impl Playing {
    /// `excused` says of a broken part, given its code, whether to silence it and play the rest.
    pub(super) fn compile(
        earlier: Option<&Score>,
        text: String,
        assets: Assets,
        job: &Job,
        excused: impl Fn(&Owner, Option<&str>) -> bool,
    ) -> Result<Self, Vec<Problem>> {
        let scene = Scene::parse(&text)?;
        let (mut sound, mut silenced, mut flaws) = (scene.clone(), BTreeSet::new(), Vec::new());
        loop {
            let mut used = assets.clone();
            let problems = match Score::compile_after(earlier, sound.clone(), &mut used, job) {
                Ok(score) => {
                    // A terrain that failed keeps its stored grid or layout, for when its files are back.
                    let assets = if silenced.contains(&Owner::Terrain) { assets } else { used };
                    return Ok(Self { text, scene, score, run: 0, silenced, flaws, assets });
                }
                Err(problems) => problems,
            };
            // A sample that has gone bad costs only its own name, where a broken terrain would be let off too.
            if let [problem] = &problems[..]
                && let Some(bad) = sound.samples.iter().position(|source| source.place == problem.place)
                && excused(&Owner::Terrain, code(&scene, &Owner::Terrain))
                && !job.is_cancelled()
            {
                sound.samples.remove(bad);
                flaws.extend(problems);
                continue;
            }
            let excusable = |problem: &Problem| {
                culprit(&scene, problem)
                    .is_some_and(|owner| !silenced.contains(&owner) && excused(&owner, code(&scene, &owner)))
            };
            let (forgiven, fatal): (Vec<_>, Vec<_>) = problems.into_iter().partition(excusable);
            if forgiven.is_empty() || !fatal.is_empty() || job.is_cancelled() {
                return Err(fatal);
            }
            for owner in forgiven.iter().filter_map(|problem| culprit(&scene, problem)) {
                silence(&mut sound, &owner);
                silenced.insert(owner);
            }
            flaws.extend(forgiven);
        }
    }

    /// `None` where the scene has no such agent, or a terrain that is not code.
    pub fn code(&self, owner: &Owner) -> Option<&str> {
        code(&self.scene, owner)
    }

    /// What `.record` has made in this project.
    pub fn takes(&self) -> &Takes {
        self.assets.takes()
    }

    /// The seconds for which it can sound after its input has ended. An instrument's tail never ends, so that no host
    /// suspends it.
    pub(super) fn tail_in(&self, variant: Variant) -> f64 {
        let tail = (variant == Variant::Effect).then(|| compile::tail(&self.score));
        tail.flatten().map_or(f64::INFINITY, |seconds| seconds.0)
    }

    /// The scene's paths, and where they lead.
    pub(super) fn references(&self) -> Result<Vec<Reference>, String> {
        let document = Document::parse(&self.text).map_err(|problem| problem.message)?;
        Ok(travel::references(&document, self.score.library(), &self.assets))
    }

    /// Whether compiling the same text again might find more than it did.
    pub(super) fn lacks_files(&self) -> bool {
        let lacks_samples = self.score.library().lacks_files() || self.score.scene().samples != self.scene.samples;
        lacks_samples
            || self.score.lacks_ears()
            || self.silenced.contains(&Owner::Terrain)
            || !self.score.terrain().warnings().is_empty()
    }
}

fn code<'a>(scene: &'a Scene, owner: &Owner) -> Option<&'a str> {
    let code = match (owner, &scene.terrain.source) {
        (Owner::Prelude, _) => &scene.prelude,
        (Owner::Listener, _) => &scene.listener.code,
        (Owner::Terrain, TerrainSource::Code(code) | TerrainSource::Heap(code)) => code,
        (Owner::Terrain, _) => return None,
        (Owner::Agent(name), _) => &scene.agents.iter().find(|agent| agent.name == *name)?.code,
    };
    Some(&code.text)
}

fn culprit(scene: &Scene, problem: &Problem) -> Option<Owner> {
    match &problem.snippet {
        Some((owner, _)) => Some(owner.clone()),
        None => (problem.file.is_some() || problem.place == scene.terrain.place).then_some(Owner::Terrain),
    }
}

fn silence(scene: &mut Scene, owner: &Owner) {
    match owner {
        Owner::Prelude => scene.prelude = Code::default(),
        Owner::Listener => scene.listener.code = Code::default(),
        Owner::Terrain => scene.terrain.source = TerrainSource::Zeros,
        Owner::Agent(name) => {
            scene.agents.iter_mut().filter(|agent| agent.name == *name).for_each(|agent| agent.code = Code::default());
        }
    }
}
