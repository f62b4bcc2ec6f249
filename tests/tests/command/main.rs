//! The `wavefolk` command, as a shell runs it.

mod betablocker;
mod collect;
mod files;
mod headphones;
mod limits;
mod load;
mod others;
mod render;
mod systems;
mod timeline;

use std::process::Command;

use wavefolk_hosts::built::{Built, succeed};

/// Runs the command with these words, and gives what it printed.
fn wavefolk(built: &Built, words: &str) -> String {
    succeed(built.wavefolk().args(words.split_whitespace()))
}

/// What the command says as it refuses these words.
#[track_caller]
fn refusal(built: &Built, words: &str) -> String {
    fail(built.wavefolk().args(words.split_whitespace()))
}

/// Runs a program that must end with code 1 and print nothing but errors, and gives those.
#[track_caller]
fn fail(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0), "{command:?}: {}\n{errors}", output.status);
    errors
}
