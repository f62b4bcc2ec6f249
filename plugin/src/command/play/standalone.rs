//! Running the plugin in the framework's own small host.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use std::{env, thread};

use anyhow::ensure;
use signal_hook::consts::{SIGINT, SIGTERM};
use wavefolk::host::{Wavefolk, prepare};
use wavefolk::params::Control;
use wavefolk::project::{OscSettings, Project};

use super::Play;
use crate::source::SceneSource;
use crate::terminal::complain;

const ROUND: Duration = Duration::from_millis(50);

impl Play {
    pub fn run(self) -> anyhow::Result<()> {
        let source = SceneSource::find(self.scene.as_deref())?;
        // Broken code opens, since the editor is the place to mend it.
        let ears = source.parse()?.listener.layout.ears();
        ensure!(source.is_file || !self.follow, "--follow needs a scene file");
        let project = Project::new();
        match self.scene.filter(|_| source.is_file) {
            Some(path) => project.open(&path),
            None => project.load_text(&source.text),
        }
        project.settle();
        project.follow(self.follow);
        // There may be no transport to start.
        project.set(Control::Clock, 1.0);
        if let Some(listen) = self.osc {
            project.set_osc(OscSettings { enabled: true, listen, send_to: self.osc_send });
        }

        let mut arguments = [vec!["wavefolk play --".into()], self.audio].concat();
        let names_layout = |argument: &String| argument.starts_with("-l") || argument.starts_with("--audio-layout");
        if ears > 2 && !arguments.iter().any(names_layout) {
            arguments.push(format!("--audio-layout={}", ears.ilog2()));
        }
        let has_display = !cfg!(target_os = "linux") || env::var_os("DISPLAY").is_some_and(|name| !name.is_empty());
        if !has_display && !self.no_window {
            complain("There is no X11 display, so there is no editor. Ctrl+C stops.");
        }
        let has_window = has_display && !self.no_window;
        prepare(project.clone(), has_window);
        let ended = AtomicBool::new(false);
        let played = thread::scope(|scope| {
            scope.spawn(|| watch(&project, &source, has_window, &ended));
            let host = || nice_plug::prelude::nice_export_standalone_with_args::<Wavefolk, _>(arguments);
            let played = project.guard("standalone", host);
            ended.store(true, Relaxed);
            played
        });
        keep_work(&project)?;
        ensure!(played == Some(true), "the audio device or the window did not open");
        Ok(())
    }
}

/// Passes problems on to the terminal, and ends the program on a signal that the framework would not act on.
fn watch(project: &Project, source: &SceneSource, has_window: bool, ended: &AtomicBool) {
    let (interrupted, mut listening, mut said) = (Arc::new(AtomicBool::new(false)), false, Vec::new());
    while !ended.load(Relaxed) {
        let problems = project.problems().into_iter().map(|problem| source.faulty(&[problem]).to_string());
        let news: Vec<_> = project.notices().into_iter().chain(problems).chain(project.osc_status().error).collect();
        news.iter().filter(|line| !said.contains(*line)).for_each(complain);
        said = news;

        // The framework sets its own handler just before the sound starts, which would displace an earlier one.
        // It heeds that handler only when there is no window.
        if !listening && project.load() > 0.0 {
            listening = true;
            for signal in [SIGTERM].into_iter().chain(has_window.then_some(SIGINT)) {
                _ = signal_hook::flag::register(signal, interrupted.clone());
            }
        }
        if interrupted.load(Relaxed) {
            // An ordinary exit would tear down the graphics driver while the window still draws, and crash.
            signal_hook::low_level::exit(keep_work(project).map_err(complain).map_or(1, |()| 0));
        }
        thread::sleep(ROUND);
    }
}

fn keep_work(project: &Project) -> anyhow::Result<()> {
    if project.unsaved() {
        complain(format!("Your unsaved work is in {}", project.rescue()?.display()));
    }
    Ok(())
}
