//! A command shows the options that it uses. Any other still parses, changes nothing and gets a note.

use crate::program::{assert_fails, empty_folder, run_in, run_line};
use crate::{S, case};
use std::fs;
use std::path::{Path, PathBuf};

/// A folder with a small input for each command.
fn inputs(name: &str) -> PathBuf {
    let folder = empty_folder(name);
    let camera = "1 0 0 0\n0 1 0 0\n0 0 1 5";
    for (name, content) in [
        ("curve", S),
        ("map", "s^2+t*u, t^2+s*u, u^2+s*t"),
        ("system", "a,b\n7\na^2-b"),
        ("surface", "# domain: triangle\ns*t\nt*u\ns*u\n(s+t+u)^2"),
        ("view.csv", "x,y\n0,0\n9,0\n0,9"),
        ("view.camera", camera),
        ("mask.camera", camera),
    ] {
        fs::write(folder.join(name), content).unwrap();
    }
    fs::copy(case("pear/view0.png"), folder.join("mask.png")).unwrap();
    fs::copy(case("reports/02-y-first.csv"), folder.join("points")).unwrap();
    folder
}

/// Checks that an option, added to a command, adds one note and changes nothing else.
#[track_caller]
fn assert_has_no_effect(folder: &Path, command: &str, with_option: &str, option: &str) {
    let (code, output, messages) = run_in(folder, command);
    let (new_code, new_output, new_messages) = run_in(folder, with_option);
    let (note, rest) = new_messages.split_once('\n').unwrap_or_default();
    let name = option.split(' ').next().unwrap();
    let start = format!("planarmap: note: {name} has no effect ");
    assert!(note.starts_with(&start), "{with_option}: {new_messages}");
    assert_eq!((new_code, new_output, rest), (code, output, &*messages), "{with_option}");
    assert_ne!(code, 2, "{command}: {messages}");
}

#[test]
fn the_help_shows_only_the_options_that_a_command_uses() {
    for (command, used) in [
        ("help", ""),
        ("help reconstruct", "--variables --format --seed"),
        ("branch --help", "--variables --format --seed"),
        ("fit -h", "--variables --columns --format --seed"),
        ("help surface", "--columns --format --seed"),
        ("help query", "--format"),
        ("help plot", "--variables --columns"),
        ("help groebner", "--format --seed"),
        ("help stages", "--variables --format --seed"),
    ] {
        let (code, help, _) = run_line(command, "");
        let mut shown = vec!["--variables", "--columns", "--format", "--seed"];
        shown.retain(|option| help.contains(option));
        assert_eq!((code, &*shown.join(" ")), (0, used), "{command}");
        assert!(["--output", "--json", "--memory-limit"].iter().all(|name| help.contains(name)));
    }
}

#[test]
fn an_option_of_other_commands_gets_a_note_before_or_after_the_command() {
    let folder = inputs("other-commands");
    for (command, option) in [
        ("reconstruct --prime 101 curve", "--columns nonsense"),
        ("branch --json map", "--columns x,y"),
        ("surface --domain triangle view.csv", "--variables a,b,c"),
        ("query surface", "--variables a,b,c"),
        ("query surface --net", "--columns x,y"),
        ("query surface --contour view.camera", "--seed 0"),
        ("plot map --size 100", "--seed 7"),
        ("plot map --size 100", "--format plain"),
        ("groebner system", "--columns x,y"),
        ("stages --prime 101 --stage adjoints curve", "--columns x,y"),
    ] {
        for line in [format!("{command} {option}"), format!("{option} {command}")] {
            assert_has_no_effect(&folder, command, &line, option);
        }
    }
}

#[test]
fn an_option_of_another_mode_gets_a_note() {
    let folder = inputs("other-modes");
    for (command, option) in [
        ("reconstruct curve", "--method fast"),
        ("reconstruct --real curve", "--method fast"),
        ("reconstruct --general --prime 32003 curve", "--method fast"),
        ("fit --degree 2 --max-effort 1 points", "--variables a,b,c"),
        ("fit --degree 2 --max-effort 1 mask.png", "--columns y,x"),
        ("surface --domain triangle mask.png", "--columns y,x"),
        ("surface --domain square view.csv", "--polynomial"),
        ("plot map --size 100", "--columns y,x"),
        ("plot map --size 100 --json", "--y-up"),
        ("stages --prime 101 --stage parametrization curve", "--betti"),
    ] {
        assert_has_no_effect(&folder, command, &format!("{command} {option}"), option);
    }
}

#[test]
fn an_option_in_use_gets_no_note() {
    let folder = inputs("in-use");
    for line in [
        "--seed 1 --variables y,x,z --format m2 reconstruct --prime 101 --method fast curve",
        "branch --seed 1 --variables t,s,u --format pari map",
        "fit --start map --max-effort 1 --seed 1 --variables t,s,u --columns y,x points",
        "surface --domain triangle --polynomial --seed 1 --columns y,x view.csv",
        "query surface --map view.camera --format sympy",
        "plot map --size 100 --y-up --variables t,s,u --points points --columns y,x",
        "groebner --seed 1 --format singular system",
        "stages --prime 101 --stage adjoints --betti --seed 1 --variables y,x,z curve",
    ] {
        let (code, _, messages) = run_in(&folder, line);
        assert!(code != 2 && !messages.contains("no effect"), "{line}: {messages}");
    }
    let (_, before, _) = run_in(&folder, "--variables t,s,u --format m2 branch map");
    assert!(before.starts_with("--") && before.contains("(t : s : u)"), "{before}");
}

#[test]
fn an_option_that_was_never_accepted_is_refused() {
    let folder = inputs("refused");
    for (line, cause) in [
        ("groebner --variables b,a system", "--variables does not apply"),
        ("plot --size 100 --format pari map", "--format does not apply"),
        ("branch --real map", "--real"),
    ] {
        let outcome = run_in(&folder, line);
        assert!(!outcome.2.contains("no effect"), "{}", outcome.2);
        assert_fails(outcome, 2, cause);
    }
}
