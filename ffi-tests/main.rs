//! Builds each C and C++ program in this folder and in c-examples against the static library, and
//! runs it from the root of the repository. A program passes by exiting with 0.
//!
//! | Variable | Effect |
//! |---|---|
//! | `FFI_ONLY` | Keeps the programs whose name holds this word |
//! | `FFI_LIBRARY` | Links this archive, with the committed header, instead of building one |
//! | `FFI_FLAGS` | More flags for the compiler, such as `-fsanitize=address` |
//! | `FFI_RUNNER` | A command that runs each program, such as `valgrind` |

mod toolchain;

use std::path::{Path, PathBuf};
use std::process::Command;
use toolchain::{compiler, files, library, read, run, scratch, words};

/// Puts the allocator of sweep.h before the real one.
const WRAP: &str =
    "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign,--wrap=free";

fn build_and_run(source: &Path) -> Result<String, String> {
    let program = scratch().join(format!("{}.out", source.display()).replace('/', "-"));
    let mut build = compiler(source);
    build.args(words("FFI_FLAGS")).arg(source).arg("-o").arg(&program);
    if read(source).contains("#include \"sweep.h\"") {
        let (sweeps, object) =
            (Path::new("ffi-tests/support/sweep.c"), program.with_extension("o"));
        run(compiler(sweeps)
            .args(words("FFI_FLAGS"))
            .arg("-c")
            .arg(sweeps)
            .arg("-o")
            .arg(&object))?;
        build.arg(object).arg(WRAP);
    }
    run(build.arg(&library().archive).args(["-Wl,--gc-sections", "-pthread", "-ldl", "-lm"]))?;
    let line: Vec<_> =
        words("FFI_RUNNER").into_iter().map(PathBuf::from).chain([program]).collect();
    run(Command::new(&line[0]).args(&line[1..]))
}

fn programs_pass(extension: &str) {
    let only = std::env::var("FFI_ONLY").unwrap_or_default();
    let sources = ["ffi-tests", "c-examples"].into_iter().flat_map(|dir| files(dir, extension));
    let mut failures = Vec::new();
    for source in sources.filter(|source| source.to_string_lossy().contains(&only)) {
        match build_and_run(&source) {
            Ok(output) => println!("-- {}\n{output}", source.display()),
            Err(failure) => failures.push(failure),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn c_programs_pass() {
    programs_pass("c");
}

#[test]
fn cpp_programs_pass() {
    programs_pass("cpp");
}

#[test]
fn the_committed_header_is_the_generated_one() {
    assert!(
        read(library().include.join("planarmap.h")) == read("include/planarmap.h"),
        "run: PLANARMAP_HEADER=include/planarmap.h cargo check --features header"
    );
}
