//! What the command does to the file after `-o`, and when memory runs out. A shell sets the scene.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::PathBuf;
use std::process::{Command, Output};

/// A fresh folder with a map in it.
fn folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("files").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("map"), "s^2+t*u, t^2+s*u, u^2+s*t").unwrap();
    folder
}

/// Runs a script in which `$P` is the program, and `branch` prints the curve of the map.
fn shell(folder: &PathBuf, script: &str) -> Output {
    let script = format!("branch() {{ \"$P\" branch --prime 101 map \"$@\"; }}; {script}");
    let mut command = Command::new("sh");
    command.args(["-c", &script]).env("P", env!("CARGO_BIN_EXE_planarmap"));
    command.current_dir(folder).output().unwrap()
}

#[test]
fn a_descriptor_of_the_shell_gets_the_result_in_its_turn() {
    let folder = folder("descriptors");
    let expected = shell(&folder, "echo before; branch; echo after").stdout;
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
        assert!(shell(&folder, &script).status.success());
        assert_eq!(fs::read(folder.join("out")).unwrap(), expected, "{target}");
    }
}

#[test]
fn a_file_keeps_its_links_its_owner_and_its_mode() {
    let folder = folder("links");
    let expected = shell(&folder, "branch").stdout;
    for old in ["short".into(), "long".repeat(1000)] {
        fs::write(folder.join("first"), old).unwrap();
        assert!(shell(&folder, "ln -f first second; branch -o first").status.success());
        assert_eq!(fs::read(folder.join("second")).unwrap(), expected);
    }
    shell(&folder, "echo old > owned; chmod 640 owned");
    // Only root can give a file away.
    let _ = chown(folder.join("owned"), Some(1234), Some(1234));
    let traits =
        || fs::metadata(folder.join("owned")).map(|m| (m.uid(), m.gid(), m.mode())).unwrap();
    let before = traits();
    assert!(shell(&folder, "branch -o owned").status.success());
    assert_eq!((traits(), fs::read(folder.join("owned")).unwrap()), (before, expected));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4, "a draft was left behind");
}

#[test]
fn a_result_that_does_not_fit_leaves_a_linked_file_as_it_was() {
    let folder = folder("full");
    let script =
        "echo old > first; ln first second; trap '' XFSZ; ulimit -f 1; \"$P\" plot map -o first";
    assert_eq!(shell(&folder, script).status.code(), Some(2));
    assert_eq!(fs::read(folder.join("second")).unwrap(), b"old\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3, "a draft was left behind");
}

#[test]
fn pictures_and_big_integers_keep_to_the_memory_limit() {
    let folder = folder("memory");
    let fits = shell(&folder, "\"$P\" plot map --size 300 --memory-limit 8 -o small.png");
    assert!(fits.status.success());
    for script in [
        "\"$P\" plot map --size 4000 --memory-limit 8 -o large.png",
        "ulimit -v 40000; \"$P\" plot map --size 4000 -o large.png",
        "echo '10^90000*(x+y+z)^18' | \"$P\" reconstruct --memory-limit 2 -",
    ] {
        let Output { status, stderr, .. } = shell(&folder, script);
        let errors = String::from_utf8(stderr).unwrap();
        assert!(status.code() == Some(3) && errors.contains("out of memory"), "{script}: {errors}");
        assert!(!folder.join("large.png").exists());
    }
}
