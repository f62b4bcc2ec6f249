use tempfile::TempDir;

use super::*;

const LIBRARY: &str = "Wavefolk.vst3/Contents/x86_64-linux/Wavefolk.so";

/// Built bundles, and plugin folders to put them in.
struct Computer(TempDir);

impl Computer {
    fn new() -> Self {
        let computer = Self(TempDir::new().unwrap());
        computer.build("first");
        computer
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    fn build(&self, version: &str) {
        self.write("built/Wavefolk.clap", version);
        self.write(&format!("built/{LIBRARY}"), version);
    }

    fn folders(&self) -> Vec<String> {
        ["clap", "vst3"].map(|format| format!("--{format}-folder={}", self.path(format).display())).into()
    }

    fn install(&self) -> Result<()> {
        install(&[self.folders(), vec!["--from".into(), self.path("built").display().to_string()]].concat())
    }
}

#[test]
fn an_install_replaces_the_older_one_whole() {
    let computer = Computer::new();
    computer.install().unwrap();
    computer.write("vst3/Wavefolk.vst3/stale", "");
    computer.build("second");
    computer.install().unwrap();
    assert_eq!([computer.read("clap/Wavefolk.clap"), computer.read(&format!("vst3/{LIBRARY}"))], ["second"; 2]);
    assert_eq!([computer.list("vst3"), computer.list("vst3/Wavefolk.vst3")], [["Wavefolk.vst3"], ["Contents"]]);
}

#[test]
fn an_install_that_fails_leaves_the_older_one_and_no_litter() {
    let computer = Computer::new();
    computer.write("clap/Wavefolk.clap", "old");
    computer.write("vst3", "a file, where a folder should be");
    assert!(computer.install().unwrap_err().to_string().contains("cannot make"));
    assert_eq!(computer.read("clap/Wavefolk.clap"), "old");
    assert_eq!(computer.list("clap"), ["Wavefolk.clap"]);
}

#[test]
fn uninstalling_removes_the_two_bundles_and_nothing_else() {
    let computer = Computer::new();
    computer.install().unwrap();
    computer.write("clap/Other.clap", "");
    computer.write("vst3/Wavefolk.vstpreset", "");
    for _twice in 0..2 {
        uninstall(&computer.folders()).unwrap();
        assert_eq!([computer.list("clap"), computer.list("vst3")], [["Other.clap"], ["Wavefolk.vstpreset"]]);
    }
}

#[cfg(unix)]
#[test]
fn uninstalling_a_link_leaves_what_it_points_to() {
    let computer = Computer::new();
    fs::create_dir(computer.path("vst3")).unwrap();
    std::os::unix::fs::symlink(computer.path("built/Wavefolk.vst3"), computer.path("vst3/Wavefolk.vst3")).unwrap();
    uninstall(&computer.folders()).unwrap();
    assert!(computer.list("vst3").is_empty());
    assert_eq!(computer.read(&format!("built/{LIBRARY}")), "first");
}

#[test]
fn a_mistyped_option_removes_nothing() {
    let computer = Computer::new();
    computer.install().unwrap();
    for slip in ["--sytem", "--vst3-folder"] {
        let error = uninstall(&[computer.folders(), vec![slip.into()]].concat()).unwrap_err();
        assert!(error.to_string().contains(slip), "{error}");
    }
    assert_eq!(computer.list("vst3"), ["Wavefolk.vst3"]);
}

#[test]
fn only_a_lack_of_rights_calls_for_an_administrator() {
    let advice = |kind| {
        let error = Error::new(io::Error::from(kind)).context("cannot make a folder");
        with_advice(error, "install --system").to_string()
    };
    assert!(
        ["administrator", "install --system"].iter().all(|words| advice(ErrorKind::PermissionDenied).contains(words))
    );
    assert_eq!(advice(ErrorKind::StorageFull), "cannot make a folder");
}
