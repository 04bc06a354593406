//! What the command does to the file after `-o`, and when memory runs out. A shell sets the scene.

use crate::program::{Outcome, assert_fails, empty_folder, run_script};
use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::{Path, PathBuf};

/// A fresh folder with a map in it.
fn folder(name: &str) -> PathBuf {
    let folder = empty_folder(name);
    fs::write(folder.join("map"), "s^2+t*u, t^2+s*u, u^2+s*t").unwrap();
    folder
}

/// Runs a script in which `branch` prints the curve of the map.
fn shell(folder: &Path, script: &str) -> Outcome {
    let script = format!("branch() {{ \"$PLANARMAP\" branch --prime 101 map \"$@\"; }}; {script}");
    run_script(folder, &script, "")
}

#[test]
fn a_descriptor_of_the_shell_gets_the_result_in_its_turn() {
    let folder = folder("descriptors");
    let expected = shell(&folder, "echo before; branch; echo after").1;
    shell(&folder, "ln -s /dev/stdout link; ln -s /dev/fd fds; ln -s /dev/fd/3 third");
    for (target, redirection) in [
        ("/dev/stdout", "> out"),
        ("link", "> out"),
        ("fds/1", "> out"),
        ("/dev/stderr", "> out 2>&1"),
        ("third", ">> out 3>&1"),
    ] {
        let script =
            format!("rm -f out; (echo before; branch -o {target}; echo after) {redirection}");
        assert_eq!(shell(&folder, &script).0, 0);
        assert_eq!(fs::read_to_string(folder.join("out")).unwrap(), expected, "{target}");
    }
}

#[test]
fn a_file_keeps_its_links_its_owner_and_its_mode() {
    let folder = folder("links");
    let expected = shell(&folder, "branch").1;
    for old in ["short".into(), "long".repeat(1000)] {
        fs::write(folder.join("first"), old).unwrap();
        assert_eq!(shell(&folder, "ln -f first second; branch -o first").0, 0);
        assert_eq!(fs::read_to_string(folder.join("second")).unwrap(), expected);
    }
    shell(&folder, "echo old > owned; chmod 640 owned");
    // Only root can give a file away.
    let _ = chown(folder.join("owned"), Some(1234), Some(1234));
    let traits =
        || fs::metadata(folder.join("owned")).map(|m| (m.uid(), m.gid(), m.mode())).unwrap();
    let before = traits();
    assert_eq!(shell(&folder, "branch -o owned").0, 0);
    assert_eq!((traits(), fs::read_to_string(folder.join("owned")).unwrap()), (before, expected));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4, "a temporary file was left behind");
}

#[test]
fn a_result_that_does_not_fit_leaves_a_linked_file_as_it_was() {
    let folder = folder("full");
    let script = "echo old > first; ln first second; trap '' XFSZ; ulimit -f 1; \"$PLANARMAP\" plot map -o first";
    assert_eq!(shell(&folder, script).0, 2);
    assert_eq!(fs::read_to_string(folder.join("second")).unwrap(), "old\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3, "a temporary file was left behind");
}

#[test]
fn pictures_and_big_integers_keep_to_the_memory_limit() {
    let folder = folder("memory");
    let fits = shell(&folder, "\"$PLANARMAP\" plot map --size 300 --memory-limit 8 -o small.png");
    assert_eq!(fits.0, 0);
    for script in [
        "\"$PLANARMAP\" plot map --size 4000 --memory-limit 8 -o large.png",
        "ulimit -v 40000; \"$PLANARMAP\" plot map --size 4000 -o large.png",
        "echo '10^90000*(x+y+z)^18' | \"$PLANARMAP\" reconstruct --memory-limit 2 -",
    ] {
        assert_fails(shell(&folder, script), 3, "out of memory");
        assert!(!folder.join("large.png").exists());
    }
}
