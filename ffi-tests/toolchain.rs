//! The library under test, and the compilers. Relative paths start at the root of the repository.

use crate::header::Header;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Where the library and the programs are built.
fn scratch() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ffi");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files directly in a folder that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(folder)).unwrap();
    let mut found: Vec<_> = entries
        .map(|entry| Path::new(folder).join(entry.unwrap().file_name()))
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    found.sort();
    found
}

/// The words in a variable of the environment.
fn words(variable: &str) -> Vec<String> {
    std::env::var(variable).unwrap_or_default().split_whitespace().map(String::from).collect()
}

/// What a command printed if it succeeds, and otherwise an account of its failure.
pub fn run(command: &mut Command) -> Result<String, String> {
    let parts = [command.get_program()].into_iter().chain(command.get_args());
    let line = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let output =
        command.current_dir(root()).output().map_err(|error| format!("{line}: {error}"))?;
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    if output.status.success() {
        Ok(out.into())
    } else {
        Err(format!("{line}: {}\n{out}{errors}", output.status))
    }
}

pub struct Library {
    pub archive: PathBuf,
    /// The folder of its planarmap.h.
    pub include: PathBuf,
}

/// The static library, built once with a freshly generated header.
pub fn library() -> &'static Library {
    static LIBRARY: OnceLock<Result<Library, String>> = OnceLock::new();
    let built = LIBRARY.get_or_init(|| {
        if let Some(archive) = std::env::var_os("FFI_LIBRARY") {
            return Ok(Library { archive: archive.into(), include: "include".into() });
        }
        run(Command::new(env!("CARGO"))
            .args(["rustc", "--lib", "--crate-type", "staticlib", "--no-default-features"])
            .args(["--features", "std,rational,header", "--target-dir"])
            .arg(scratch())
            .env("PLANARMAP_HEADER", scratch().join("planarmap.h")))?;
        Ok(Library { archive: scratch().join("debug/libplanarmap.a"), include: scratch() })
    });
    built.as_ref().unwrap_or_else(|failure| panic!("{failure}"))
}

/// The declarations in the library's header.
pub fn header() -> &'static Header {
    static HEADER: OnceLock<Header> = OnceLock::new();
    HEADER.get_or_init(|| Header::parse(&read(library().include.join("planarmap.h"))))
}

/// Saves a program that a test has written.
pub fn generated(name: &str, text: &str) -> PathBuf {
    let path = scratch().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

/// A strict C99 or C++17 compiler, by the extension of `source`, that finds the headers.
fn compiler(source: &Path) -> Command {
    let (cpp, target) = (source.extension().unwrap() == "cpp", env!("PLANARMAP_TARGET"));
    let mut build = cc::Build::new();
    build.cpp(cpp).std(if cpp { "c++17" } else { "c99" }).target(target).host(target);
    let mut command =
        build.opt_level(0).debug(true).cargo_metadata(false).get_compiler().to_command();
    command.args(["-Wall", "-Wextra", "-pedantic", "-Werror"]);
    command
        .arg("-I")
        .arg(&library().include)
        .args(["-Iinclude", "-Iffi-tests"])
        .args(words("FFI_FLAGS"));
    command
}

/// Puts the allocator of sweep.h before the real one.
const WRAP: &str =
    "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign,--wrap=free";

/// Builds a program against the library, runs it, and gives what it printed.
pub fn build_and_run(source: &Path, flags: &[&str]) -> Result<String, String> {
    let name = source.strip_prefix(scratch()).unwrap_or(source).to_string_lossy().replace('/', "-");
    let program = scratch().join(name + ".out");
    let mut build = compiler(source);
    build.args(flags).arg(source).arg("-o").arg(&program);
    if read(source).contains("#include \"sweep.h\"") {
        let (sweeps, object) =
            (Path::new("ffi-tests/support/sweep.c"), program.with_extension("o"));
        run(compiler(sweeps).arg("-c").arg(sweeps).arg("-o").arg(&object))?;
        build.arg(object).arg(WRAP);
    }
    run(build.arg(&library().archive).args(["-Wl,--gc-sections", "-pthread", "-ldl", "-lm"]))?;
    let line: Vec<_> =
        words("FFI_RUNNER").into_iter().map(PathBuf::from).chain([program]).collect();
    run(Command::new(&line[0]).args(&line[1..]))
}
