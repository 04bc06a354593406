//! The library under test, and the compilers. Relative paths start at the root of the repository.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Where the library and the programs are built.
pub fn scratch() -> PathBuf {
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
pub fn words(variable: &str) -> Vec<String> {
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

/// A strict C99 or C++17 compiler, by the extension of `source`, that finds the headers.
pub fn compiler(source: &Path) -> Command {
    let (cpp, target) = (source.extension().unwrap() == "cpp", env!("PLANARMAP_TARGET"));
    let mut build = cc::Build::new();
    build.cpp(cpp).std(if cpp { "c++17" } else { "c99" }).target(target).host(target);
    let mut command =
        build.opt_level(0).debug(true).cargo_metadata(false).get_compiler().to_command();
    command.args(["-Wall", "-Wextra", "-pedantic", "-Werror"]);
    command.arg("-I").arg(&library().include).arg("-Iinclude");
    command
}
