//! The library under test, and the compilers. Relative paths start at the root of the repository.

use crate::header::{Function, Header};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, OnceLock};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Where the programs are built.
fn scratch() -> PathBuf {
    // So that runs against a library that is given can go on beside the usual one.
    let name = if std::env::var_os("FFI_LIBRARY").is_some() { "ffi-given" } else { "ffi" };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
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
    run_judged(command, |_| true)
}

/// As [`run`], where it also fails unless its standard error is `acceptable`.
fn run_judged(command: &mut Command, acceptable: fn(&str) -> bool) -> Result<String, String> {
    let parts = [command.get_program()].into_iter().chain(command.get_args());
    let line = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let output =
        command.current_dir(root()).output().map_err(|error| format!("{line}: {error}"))?;
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    if output.status.success() && acceptable(&errors) {
        Ok(out.into())
    } else {
        Err(format!("{line}: {}\n{out}standard error:\n{errors}", output.status))
    }
}

/// The folder of the tests' own build.
pub fn target_folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

/// Cargo, where it finds what the tests' own build has compiled.
pub fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).arg("--target-dir").arg(target_folder());
    command
}

/// The static library. A whole `cargo test` has built it already, but `--test ffi` has not.
pub fn archive() -> &'static Path {
    static ARCHIVE: OnceLock<Result<PathBuf, String>> = OnceLock::new();
    let built = ARCHIVE.get_or_init(|| {
        if let Some(archive) = std::env::var_os("FFI_LIBRARY") {
            return Ok(archive.into());
        }
        run(&mut cargo(&["build", "--example", "ffi-archive"]))?;
        Ok(target_folder().join("debug/examples/libffi_archive.a"))
    });
    built.as_ref().unwrap_or_else(|failure| panic!("{failure}"))
}

/// The declarations in the committed header.
pub fn header() -> &'static Header {
    static HEADER: OnceLock<Header> = OnceLock::new();
    HEADER.get_or_init(|| Header::parse(&read("include/planarmap.h")))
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
    command.args(["-Iinclude", "-Iffi-tests"]).args(words("FFI_FLAGS"));
    command
}

/// The functions that support/traced.h keeps a record of. No other can fail, or so allocate.
pub fn traced() -> impl Iterator<Item = &'static Function> {
    header().hosted().filter(|function| function.result == "pm_status")
}

/// The source of a wrapper around each traced function.
fn wrappers() -> String {
    let (mut table, mut definitions) = (String::new(), String::new());
    for (index, Function { name, parameters, declaration, .. }) in traced().enumerate() {
        let [real, wrap] =
            ["__real_", "__wrap_"].map(|to| declaration.replacen(name, &format!("{to}{name}"), 1));
        let arguments: Vec<_> = parameters.iter().map(|p| p.name.as_str()).collect();
        table += &format!("{{.name = \"{name}\"}},\n");
        definitions += &format!(
            "{real};\n{wrap} {{\n\
             traced *const caller = current_function;\n\
             current_function = &traced_functions[{index}];\n\
             const pm_status outcome = __real_{name}({});\n\
             if (outcome == PM_OK) record(SUCCEEDED);\n\
             current_function = caller;\n\
             return outcome;\n}}\n",
            arguments.join(", ")
        );
    }
    format!(
        "#include \"support/traced.h\"\ntraced traced_functions[] = {{\n{table}{{0}}}};\n{definitions}"
    )
}

/// The arguments that put the sweeps' allocator before the real one, and trace the library.
fn instruments() -> Result<&'static [String], String> {
    static ARGUMENTS: OnceLock<Result<Vec<String>, String>> = OnceLock::new();
    let built = ARGUMENTS.get_or_init(|| {
        let wrapped = ["malloc", "calloc", "realloc", "posix_memalign", "free"].into_iter();
        let wrapped = wrapped.chain(traced().map(|function| function.name.as_str()));
        let flags: String = wrapped.map(|name| format!("--wrap={name}\n")).collect();
        let mut arguments = vec![format!("-Wl,@{}", generated("wrap.txt", &flags).display())];
        let support = ["sweep.c", "traced.c"].map(|name| Path::new("ffi-tests/support").join(name));
        for source in support.into_iter().chain([generated("wrappers.c", &wrappers())]) {
            let object = scratch().join(source.file_name().unwrap()).with_extension("o");
            let flags = ["-ffunction-sections", "-c", "-o"];
            run(compiler(&source).args(flags).arg(&object).arg(&source))?;
            arguments.push(object.display().to_string());
        }
        Ok(arguments)
    });
    built.as_deref().map_err(Clone::clone)
}

fn program_of(source: &Path) -> PathBuf {
    let name = source.strip_prefix(scratch()).unwrap_or(source).to_string_lossy().replace('/', "-");
    scratch().join(name + ".out")
}

/// Builds a program against the library, runs it, and gives what it printed. It must leave
/// standard error alone. Tests that ask for the same run share it.
pub fn build_and_run(source: &Path, flags: &[&str]) -> Result<String, String> {
    type Outcome = Arc<OnceLock<Result<String, String>>>;
    static RUNS: Mutex<BTreeMap<String, Outcome>> = Mutex::new(BTreeMap::new());
    let key = format!("{flags:?} {}", read(source));
    let outcome = RUNS.lock().unwrap().entry(key).or_default().clone();
    let build_and_run = || {
        let (program, mut build) = (program_of(source), compiler(source));
        build.args(flags).arg(source).arg("-o").arg(&program);
        // The examples are built as a user builds them.
        if !source.starts_with("c-examples") {
            build.args(instruments()?);
        }
        run(build.arg(archive()).args(["-Wl,--gc-sections", "-pthread", "-ldl", "-lm"]))?;
        let facts = program.with_extension("facts");
        let line: Vec<_> =
            words("FFI_RUNNER").into_iter().map(PathBuf::from).chain([program]).collect();
        run_judged(
            Command::new(&line[0]).args(&line[1..]).env("TRACED_FACTS", facts),
            str::is_empty,
        )
    };
    outcome.get_or_init(build_and_run).clone()
}

/// What the traced functions did in a program: a line for each function and fact.
pub fn facts(source: &Path) -> Result<String, String> {
    build_and_run(source, &[])?;
    Ok(read(program_of(source).with_extension("facts")))
}
