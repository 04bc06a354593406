//! Builds each C and C++ program in this folder and in c-examples against the static library, and
//! runs it from the root of the repository. A program passes by exiting with 0.
//!
//! | Variable | Effect |
//! |---|---|
//! | `FFI_ONLY` | Keeps the programs whose name holds this word |
//! | `FFI_LIBRARY` | Links this archive instead of the one that archive.rs makes |
//! | `FFI_FLAGS` | More flags for the compiler, such as `-fsanitize=address` |
//! | `FFI_RUNNER` | A command that runs each program, such as `valgrind` |
//! | `FFI_PIN` | Adds what is new in the header to abi.txt |

mod abi;
mod coverage;
mod header;
mod nulls;
mod toolchain;

use toolchain::{build_and_run, cargo, files, read, run, target_folder};

fn programs_pass(extension: &str) {
    let only = std::env::var("FFI_ONLY").unwrap_or_default();
    let sources = ["ffi-tests", "c-examples"].into_iter().flat_map(|dir| files(dir, extension));
    let mut failures = Vec::new();
    for source in sources.filter(|source| source.to_string_lossy().contains(&only)) {
        match build_and_run(&source, &[]) {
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
    let generated = target_folder().join("debug/planarmap.h");
    let mut check = cargo(&["check", "--lib", "--no-default-features", "--features", "header"]);
    run(check.env("PLANARMAP_HEADER", &generated)).unwrap_or_else(|failure| panic!("{failure}"));
    assert!(
        read(generated) == read("include/planarmap.h"),
        "run: PLANARMAP_HEADER=include/planarmap.h cargo check --features header"
    );
}
