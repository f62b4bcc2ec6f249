//! Where the plugins go.

use std::env;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, ensure};

use super::quoted;
use crate::bundle::BUNDLES;

/// In the order of [`BUNDLES`].
const FOLDER_FLAGS: [&str; 2] = ["--clap-folder", "--vst3-folder"];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scope {
    #[default]
    User,
    System,
}

impl Scope {
    /// Those that the two formats prescribe, in the order of [`BUNDLES`].
    pub fn folders(self) -> Result<[PathBuf; 2]> {
        const ON_MACOS: [&str; 2] = ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"];
        let variable = |name| env::var_os(name).map(PathBuf::from).with_context(|| format!("{name} is not set"));
        let (root, folders) = match (env::consts::OS, self) {
            ("windows", Self::User) => (variable("LOCALAPPDATA")?, [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
            ("windows", Self::System) => (variable("COMMONPROGRAMFILES")?, ["CLAP", "VST3"]),
            ("macos", Self::User) => (variable("HOME")?, ON_MACOS),
            ("macos", Self::System) => ("/".into(), ON_MACOS),
            (_, Self::User) => (variable("HOME")?, [".clap", ".vst3"]),
            (_, Self::System) => ("/usr/lib".into(), ["clap", "vst3"]),
        };
        Ok(folders.map(|folder| root.join(folder)))
    }
}

#[derive(Default)]
pub struct Options {
    scope: Scope,
    /// In place of the scope's.
    folders: [Option<PathBuf>; 2],
    /// A folder of bundles that are built already.
    pub from: Option<PathBuf>,
    /// The other options, for the build.
    pub rest: Vec<String>,
}

impl Options {
    pub fn parse(words: &[String]) -> Result<Self> {
        let (mut options, mut words) = (Self::default(), words.iter());
        while let Some(word) = words.next() {
            let (flag, attached) = word.split_once('=').map_or((&**word, None), |(flag, value)| (flag, Some(value)));
            // Whole, since a build moves to the workspace's root.
            let mut folder = || {
                let value = attached.or_else(|| Some(words.next()?)).filter(|value| !value.starts_with("--"));
                value.and_then(|value| path::absolute(value).ok()).with_context(|| format!("{flag} needs a folder"))
            };
            match FOLDER_FLAGS.iter().position(|known| *known == flag) {
                Some(format) => options.folders[format] = Some(folder()?),
                None if flag == "--from" => options.from = Some(folder()?),
                None if word == "--system" => options.scope = Scope::System,
                None => options.rest.push(word.clone()),
            }
        }
        Ok(options)
    }

    /// For a task that builds nothing.
    pub fn refuse_the_rest(&self) -> Result<()> {
        ensure!(self.rest.is_empty(), "nothing is built, so `{}` is no option here", self.rest.join(" "));
        Ok(())
    }

    /// Where each of [`BUNDLES`] is installed.
    pub fn places(&self) -> Result<Vec<PathBuf>> {
        let folder = |format: usize| match &self.folders[format] {
            Some(folder) => Ok(folder.clone()),
            None => self.scope.folders().map(|folders| folders[format].clone()),
        };
        BUNDLES.iter().enumerate().map(|(format, name)| Ok(folder(format)?.join(name))).collect()
    }

    /// The options that lead to the same places for another user, whose home is not this one's.
    pub fn spelt(&self) -> String {
        if self.scope == Scope::System && self.folders == [None, None] {
            return "--system".to_owned();
        }
        let places = self.places().unwrap_or_default();
        let words = FOLDER_FLAGS.iter().zip(&places).filter_map(|(flag, place)| Some((flag, place.parent()?)));
        Vec::from_iter(words.map(|(flag, folder)| format!("{flag} {}", quoted(folder)))).join(" ")
    }
}
