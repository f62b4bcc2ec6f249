//! What a test does when this computer lacks something.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;

/// The value, or else the test ends here, having said why.
#[macro_export]
macro_rules! need {
    ($what:expr) => {
        match $what {
            Ok(value) => value,
            Err(reason) => return $crate::needs::skip(&reason),
        }
    };
}

/// With `CI=true` this fails the test.
pub fn skip(reason: &str) {
    assert!(env::var("CI").as_deref() != Ok("true"), "with CI=true no test may skip: {reason}");
    let thread = std::thread::current();
    // Not `eprintln`, whose output the harness hides when a test passes.
    _ = io::stderr().write_all(format!("SKIPPED {}: {reason}\n", thread.name().unwrap_or("a test")).as_bytes());
}

pub fn program(name: &str) -> Result<PathBuf, String> {
    let paths = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&paths).map(|folder| folder.join(name)).find(|path| path.is_file());
    found.ok_or_else(|| format!("{name} is not installed"))
}
