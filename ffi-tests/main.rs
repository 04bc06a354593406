//! Builds each C and C++ program in this folder and in c-examples against the static library, and
//! runs it from the root of the repository. A program passes by exiting with 0.
//!
//! `FFI_ONLY=word` keeps the programs whose name holds that word.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("ffi")
}

fn run(command: &mut Command) {
    let output =
        command.current_dir(ROOT).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{out}{errors}", output.status);
}

/// The static library, with a freshly generated header in the scratch folder.
fn library() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        run(Command::new(env!("CARGO"))
            .args(["rustc", "--lib", "--crate-type", "staticlib", "--no-default-features"])
            .args(["--features", "std,rational,header", "--target-dir"])
            .arg(scratch())
            .env("PLANARMAP_HEADER", scratch().join("planarmap.h")));
        scratch().join("debug/libplanarmap.a")
    })
}

fn build_and_run(extension: &str, standard: &str) {
    let (library, only) = (library(), std::env::var("FFI_ONLY").unwrap_or_default());
    let mut build = cc::Build::new();
    build.cpp(extension == "cpp").std(standard).opt_level(0).debug(true).cargo_metadata(false);
    let compiler =
        build.target(env!("PLANARMAP_TARGET")).host(env!("PLANARMAP_TARGET")).get_compiler();
    for folder in ["ffi-tests", "c-examples"] {
        for source in std::fs::read_dir(Path::new(ROOT).join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            let name = source.file_name().unwrap().to_str().unwrap();
            if source.extension().is_some_and(|found| found == extension) && name.contains(&only) {
                let program = scratch().join(format!("{folder}-{name}.out"));
                run(compiler
                    .to_command()
                    .args(["-Wall", "-Wextra", "-pedantic", "-Werror", "-I"])
                    .args([
                        &scratch(),
                        Path::new("-Iinclude"),
                        &source,
                        library,
                        Path::new("-o"),
                        &program,
                    ])
                    .args(["-lpthread", "-ldl", "-lm"]));
                run(&mut Command::new(&program));
            }
        }
    }
}

#[test]
fn c_programs_pass() {
    build_and_run("c", "c99");
}

#[test]
fn cpp_programs_pass() {
    build_and_run("cpp", "c++17");
}

#[test]
fn the_committed_header_is_the_generated_one() {
    library();
    let read = |path: PathBuf| std::fs::read_to_string(path).unwrap();
    assert!(
        read(scratch().join("planarmap.h")) == read(Path::new(ROOT).join("include/planarmap.h")),
        "run: PLANARMAP_HEADER=include/planarmap.h cargo check --features header"
    );
}
