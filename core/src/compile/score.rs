//! Compiles a scene.

use std::sync::Arc;

use super::functions::{self, Scope};
use super::slips;
use super::snippet::{self, problems, source};
use super::terrain::load_terrain;
use super::{air, names, plan, samples};
use crate::builtins::LIBRARY;
use crate::problem::{Owner, Problem};
use crate::scene::Scene;
use crate::script::{self, Source};
use crate::sim::{Compiled, Names, Score, Snippet};
use crate::terrain::{Assets, Job};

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
        let library = assets.load_samples(&scene, &terrain, job).map_err(|problem| vec![problem])?;
        let samples = samples::table(&terrain, &library);
        let (tuning, tuning_warning) = assets.load_tuning(&scene).map_err(|problem| vec![problem])?;
        let (hrtf, hrtf_warnings) = assets.load_hrtf(&scene, job).map_err(|problem| vec![problem])?;
        let mut names = Names {
            library,
            tuning: tuning.map(Arc::new),
            recorded: samples::recorded(&scene),
            kept_takes: assets.takes().clone(),
            ..Names::default()
        };
        let prelude = script::outline(&scene.prelude.text);
        let scope = Scope::new("", &prelude);
        let mut resolve =
            |domain: &'static str, name: &str| names::resolve(&mut names, &scene, &terrain, &scope, domain, name);
        script::check_prelude(&scene.prelude.text, LIBRARY, &mut resolve)
            .map_err(|errors| problems(&scene, &Owner::Prelude, errors))?;

        let (mut snippets, mut found) = (Vec::new(), Vec::new());
        for agent in 0..=scene.agents.len() {
            let source = source(&scene, scene.code_of(agent), scene.name_of(agent));
            let scope = Scope::new(source.code, &prelude);
            let known = earlier.and_then(|earlier| earlier.reusable(scene.name_of(agent), source));
            let known = known.filter(|snippet| snippet::rejoins(snippet, &mut names, &scene, &terrain, &scope));
            match known.map_or_else(|| snippet::compile(source, &mut names, &scene, &terrain, &scope).map(Arc::new), Ok)
            {
                Ok(snippet) => snippets.push(snippet),
                Err(errors) => found.extend(problems(&scene, &scene.owner_of(agent), errors)),
            }
        }
        if !found.is_empty() {
            found.dedup();
            return Err(found);
        }
        let programs = Vec::from_iter(snippets.iter().map(|snippet| &snippet.program));
        let stereo =
            Vec::from_iter(snippets.iter().map(|snippet| samples::named(snippet, &samples).any(|it| it.is_stereo())));
        let mut plans = plan::plan(&scene, &programs, &stereo).map_err(|problem| vec![problem])?;
        functions::enter(&mut plans, &snippets);
        samples::mark_transients(&plans, &snippets, &samples, terrain.samples().len(), job)
            .map_err(|problem| vec![problem])?;
        let mut warnings = names.library.warnings().to_vec();
        warnings.extend(hrtf_warnings);
        warnings.extend(tuning_warning.into_iter().chain(slips::find(&scene, &programs, &plans)));
        let score = Self(Arc::new(Compiled {
            scene,
            terrain,
            samples,
            hrtf,
            snippets,
            plans,
            names: Arc::new(names),
            warnings,
        }));
        air::air(&score, score.setup(48_000.0)).map_err(|problem| vec![problem])?;
        Ok(score)
    }

    /// The snippet of the agent with this name, if it was compiled from the same source.
    fn reusable(&self, name: &str, wanted: Source) -> Option<Arc<Snippet>> {
        let agent = self.find(name)?;
        (source(self.scene(), self.scene().code_of(agent), name) == wanted).then(|| self.snippet(agent).clone())
    }
}
