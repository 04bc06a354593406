//! Starts the command. Every test that needs it goes through here.

// Each suite compiles this file, and uses a part of it.
#![allow(dead_code)]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_planarmap");

/// The exit code, standard output and standard error.
pub type Outcome = (i32, String, String);

/// Runs the command on a standard input.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    finish(start(Command::new(PROGRAM).args(arguments)), input.as_ref())
}

/// The same, with a space between the arguments.
pub fn run_line(line: &str, input: impl AsRef<[u8]>) -> Outcome {
    run(&Vec::from_iter(line.split(' ')), input)
}

/// Runs the command in a folder, with a space between the arguments.
pub fn run_in(folder: &Path, line: &str) -> Outcome {
    finish(start(Command::new(PROGRAM).args(line.split(' ')).current_dir(folder)), b"")
}

/// Runs the command with nobody to read its standard output.
pub fn run_with_closed_output(arguments: &[&str], input: &str) -> Outcome {
    let mut child = start(Command::new(PROGRAM).args(arguments));
    child.stdout = None;
    finish(child, input.as_bytes())
}

/// Runs a shell script in a folder. In it, `$PLANARMAP` is the command.
pub fn run_script(folder: &Path, script: &str, input: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).env("PLANARMAP", PROGRAM).current_dir(folder);
    finish(start(&mut shell), input.as_bytes())
}

/// Checks the exit code, that no result was printed, and that the message names the cause.
#[track_caller]
pub fn assert_fails((code, output, message): Outcome, expected: i32, cause: &str) {
    assert_eq!((code, output.as_str()), (expected, ""), "{cause}: {message}");
    assert!(message.contains(cause), "`{cause}` is not in: {message}");
}

/// An empty folder of this name, which no other suite has.
pub fn empty_folder(name: &str) -> PathBuf {
    let folder = scratch_path(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Writes a file of this name, which no other suite has, and gives its path.
pub fn scratch(name: &str, content: &str) -> String {
    let path = scratch_path(name);
    fs::write(&path, content).unwrap();
    path.to_str().unwrap().to_owned()
}

fn scratch_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}-{name}", env!("CARGO_CRATE_NAME")))
}

fn start(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(mut child: Child, input: &[u8]) -> Outcome {
    // A command that refuses its options never reads.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}
