//! Rolling copies of the scene and its drafts among the user's data, for when the host crashes before it saves.
//!
//! Each instance that is edited gets a folder, in which it holds a file locked for as long as it lives. It removes the
//! folder when it closes with its work saved. So a folder that nobody holds is work that no project has.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use wavefolk_core::engine::Controls;
use wavefolk_core::scene;

use super::Project;
use super::data::{Origin, Piece};
use super::state::{draft_key, draft_owner, pack, unpack};

/// The copies that one instance keeps.
const COPIES: usize = 3;
/// The newest copy is overwritten until it is this old, so that the others reach some way back.
const COPY_SPAN: Duration = Duration::from_secs(120);
/// The instances whose copies are kept after they have gone.
const ABANDONED_FOLDERS: usize = 20;
const LOCK: &str = "lock";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Contents {
    name: String,
    scene: String,
    drafts: Vec<(String, String)>,
    assets: Value,
    volumes: Vec<f32>,
    macros: Vec<f32>,
}

/// A copy that an instance left behind.
#[derive(Clone, Debug, PartialEq)]
pub struct Backup {
    /// The scene's name, which may be empty.
    pub name: String,
    /// When it was last written.
    pub written: SystemTime,
    /// How many drafts it holds beside the scene.
    pub drafts: usize,
    path: PathBuf,
}

/// Writes one instance's copies.
pub struct BackupWriter {
    folder: PathBuf,
    /// `None` until the first copy, so that an instance that is only played writes nothing.
    lock: Option<File>,
    /// Oldest first, each with the time at which it was begun.
    copies: Vec<(SystemTime, PathBuf)>,
    /// The number of edits that the newest copy holds.
    edits: u64,
}

impl BackupWriter {
    /// Also lets the project offer what other instances have left in `root`.
    pub fn new(project: &Project, root: PathBuf) -> Self {
        let folder = root.join(format!("{:016x}", RandomState::new().hash_one(SystemTime::now())));
        _ = project.backup_root.set(root);
        Self { folder, lock: None, copies: Vec::new(), edits: 0 }
    }

    /// Writes a copy if there has been an edit since the last, unless a file or a preset holds the same. A failure is
    /// reported, and tried again at the next edit.
    pub fn update(&mut self, project: &Project, now: SystemTime) {
        let edits = project.data().edits;
        if std::mem::replace(&mut self.edits, edits) != edits
            && project.unsaved()
            && let Err(error) = self.write(project, now)
        {
            project.notify(format!("No copy of your work can be kept in {}: {error}", self.folder.display()));
        }
    }

    /// Removes the copies if the host or a file has all that they hold, and otherwise brings them up to date.
    pub fn finish(mut self, project: &Project) {
        let host_lacks_edits = project.data().has_unsaved_edits();
        if host_lacks_edits && project.unsaved() {
            self.update(project, SystemTime::now());
        } else if self.lock.take().is_some() {
            _ = fs::remove_dir_all(&self.folder);
        }
    }

    fn write(&mut self, project: &Project, now: SystemTime) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        if self.lock.is_none() {
            let lock = File::create(self.folder.join(LOCK))?;
            // Where the file system has no locks, the copies are offered while they are still in use, which is harmless.
            _ = lock.try_lock();
            self.lock = Some(lock);
            self.remove_oldest_abandoned();
        }
        if self.copies.last().is_none_or(|(begun, _)| now.duration_since(*begun).is_ok_and(|age| age > COPY_SPAN)) {
            let seconds = now.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
            self.copies.push((now, self.folder.join(format!("{seconds}.json"))));
        }
        scene::save(&self.copies[self.copies.len() - 1].1, serde_json::to_vec(&project.backup_contents())?)?;
        self.copies.drain(..self.copies.len().saturating_sub(COPIES)).try_for_each(|(_, old)| fs::remove_file(old))
    }

    fn remove_oldest_abandoned(&self) {
        let mut folders = self.folder.parent().map(abandoned).unwrap_or_default();
        folders.sort_by_cached_key(|folder| std::cmp::Reverse(written(folder)));
        folders.iter().skip(ABANDONED_FOLDERS).for_each(|folder| _ = fs::remove_dir_all(folder));
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn written(path: &Path) -> SystemTime {
    fs::metadata(path).and_then(|metadata| metadata.modified()).unwrap_or(UNIX_EPOCH)
}

/// The folders of instances that no longer run.
fn abandoned(root: &Path) -> Vec<PathBuf> {
    let is_free = |lock: File| !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
    entries(root).filter(|folder| File::open(folder.join(LOCK)).is_ok_and(is_free)).collect()
}

fn read(path: &Path) -> io::Result<Contents> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

impl Project {
    fn backup_contents(&self) -> Contents {
        let data = self.data();
        let playing = data.playing.clone();
        let drafts = data.drafts.iter().map(|(owner, draft)| (draft_key(owner), draft.clone())).collect();
        drop(data);
        let faders = self.params.controls();
        Contents {
            name: playing.scene.name.clone(),
            scene: playing.text.clone(),
            drafts,
            assets: pack(&playing.assets),
            volumes: faders.volumes.into(),
            macros: faders.macros.into(),
        }
    }

    /// The copies that instances have left which crashed, or closed with work unsaved. The newest comes first.
    pub fn backups(&self) -> Vec<Backup> {
        let folders = self.backup_root.get().map(|root| abandoned(root)).unwrap_or_default();
        let files = folders.iter().flat_map(|folder| entries(folder));
        let describe = |path: PathBuf| {
            let contents = read(&path).ok()?;
            Some(Backup { name: contents.name, written: written(&path), drafts: contents.drafts.len(), path })
        };
        let mut backups = Vec::from_iter(files.filter_map(describe));
        backups.sort_by(|a, b| (b.written, &b.path).cmp(&(a.written, &a.path)));
        backups
    }

    /// Plays a copy, with its drafts and faders. Undo brings back the scene that it replaces.
    pub fn recover(&self, backup: &Backup) {
        let path = backup.path.clone();
        self.enqueue(move |project, job| match read(&path) {
            Ok(contents) => {
                let mut faders = Controls::default();
                faders.volumes.iter_mut().zip(contents.volumes).for_each(|(fader, value)| *fader = value);
                faders.macros.iter_mut().zip(contents.macros).for_each(|(fader, value)| *fader = value);
                let assets = unpack(&contents.assets).unwrap_or_default();
                let mut piece = Piece::new(contents.scene, assets, Origin::new(None, ""));
                piece.drafts = contents.drafts.into_iter().map(|(key, draft)| (draft_owner(&key), draft)).collect();
                piece.faders = Some(faders);
                project.load_piece(job, piece);
            }
            Err(error) => project.notify(format!("Cannot read {}: {error}", path.display())),
        });
    }

    /// Deletes a copy.
    pub fn discard(&self, backup: &Backup) {
        if let Err(error) = fs::remove_file(&backup.path) {
            self.notify(format!("Cannot delete {}: {error}", backup.path.display()));
        }
        if let Some(folder) = backup.path.parent().filter(|folder| entries(folder).all(|file| file.ends_with(LOCK))) {
            _ = fs::remove_dir_all(folder);
        }
    }
}
