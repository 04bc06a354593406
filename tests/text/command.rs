//! The command line's input, output and exit codes.

use crate::program::{assert_fails, empty_folder, run, run_script, run_with_closed_output};
use crate::{S, S_EXPANDED, field, options};
use planarmap::text::{read_curve, read_map};
use planarmap::{Control, Curve, Field, PlanarMap, Status, reconstruct};
use std::fs;

const MAP: &str = "(s^2+t*u : t^2+s*u : u^2+s*t)";
const BRANCH: [&str; 4] = ["branch", "--prime", "32003", "-"];

#[test]
fn output_reads_back_and_tells_the_variables() {
    for prime in ["32003", "2147483659", "4294967291"] {
        let renamed = S.replace('x', "c").replace('y', "a").replace('z', "b");
        let (code, maps, _) =
            run(&["reconstruct", "--prime", prime, "--variables", "c,a,b", "-"], &renamed);
        assert!(code == 0 && maps.contains("# (x : y : z) = (c : a : b)\n"), "{maps}");
        let (code, curve, message) = run(&["branch", "--prime", prime, "-"], &maps);
        assert_eq!(code, 0, "{message}");
        let read = |text: &str| {
            read_curve(text.as_bytes(), field(prime.parse().unwrap()), &options()).unwrap().value
        };
        assert_eq!(read(&curve), read(&format!("({S_EXPANDED})/27")));
    }
}

#[test]
fn refusals_have_their_exit_codes() {
    let zero = format!("32003*({S})");
    let cases = [
        ("32003", "-", "x^2+\n*y", 2, "standard input: line 2, column 1"),
        ("32003", "-", &zero, 2, "zero polynomial"),
        ("32003", "-", "(x+y+z)^100000", 3, "limit on the degree"),
        ("32003", "-", "x^5+y^5+z^5", 1, "degree"),
        ("3215031751", "-", S, 2, "composite"),
        ("32003", "no such file", "", 2, "no such file: cannot read"),
        ("32003", env!("CARGO_MANIFEST_DIR"), "", 2, "cannot read"),
    ];
    for (prime, path, input, expected, words) in cases {
        assert_fails(run(&["reconstruct", "--prime", prime, path], input), expected, words);
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let path = empty_folder("large").join("large.curve");
    fs::File::create(&path)
        .unwrap()
        .set_len(planarmap::text::limits::MAX_BYTES as u64 + 1)
        .unwrap();
    let (code, _, message) = run(&["reconstruct", "--prime", "101", path.to_str().unwrap()], "");
    fs::remove_file(path).unwrap();
    assert!(code == 3 && message.contains("limit on file size"), "{message}");
}

#[test]
fn the_users_text_stays_text_in_json() {
    let (code, json, _) = run(&["branch", "--json", "--prime", "101", "a\"b\\c\n<d"], "");
    assert!(code == 2 && json.contains(r#""a\"b\\c\n\u003cd: cannot read"#), "{json}");
}

#[test]
fn a_closed_pipe_is_an_error() {
    assert_fails(run_with_closed_output(&BRANCH, MAP), 2, "standard output: cannot write");
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = empty_folder("full");
    let path = folder.join("out.curve");
    fs::write(&path, "old").unwrap();
    // With no room for files, writing fails as it does on a full disk.
    for (script, input, words) in [
        ("trap '' XFSZ; ulimit -f 0; exec \"$@\" -o out.curve", MAP, "out.curve: cannot write"),
        ("exec \"$@\" -o missing/out.curve", MAP, "cannot write"),
        ("exec \"$@\" -o out.curve", "s,t", "three polynomials"),
        ("exec \"$@\" > /dev/full", MAP, "standard output: cannot write"),
    ] {
        let script = format!("set -- \"$PLANARMAP\" {}; {script}", BRANCH.join(" "));
        assert_fails(run_script(&folder, &script, input), 2, words);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = empty_folder("link");
    let (file, link) = (folder.join("file"), folder.join("link"));
    fs::write(&file, "old".repeat(1000)).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("file", &link).unwrap();
    assert_eq!(run(&[&BRANCH[..], &["-o", link.to_str().unwrap()]].concat(), MAP).0, 0);
    assert_eq!(fs::read_to_string(&file).unwrap(), run(&BRANCH, MAP).1);
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn tiny_primes_give_a_verified_map_or_a_cause() {
    for prime in [2, 3] {
        crate::refused(Field::new(prime), Status::InvalidModulus, "too small").unwrap();
    }
    // A branching curve comes with the leading coefficient 1.
    let monic = format!("({S})/27");
    for field in [5, 7, 11].map(field) {
        let curve =
            Curve::new(field, read_curve(monic.as_bytes(), field, &options()).unwrap().value)
                .unwrap();
        let planted =
            PlanarMap::new(field, read_map(MAP.as_bytes(), field, &options()).unwrap().value);
        for seed in 0..100 {
            let control = &mut Control::new(seed);
            match reconstruct(&curve, control) {
                Ok(found) => {
                    assert!(!found.maps.is_empty());
                    for map in &found.maps {
                        assert_eq!(map.branching_curve(control).unwrap(), curve);
                    }
                }
                Err(error) if error.status() == Status::NoMap => {
                    // The verdict is true only if the planted map is not generic here.
                    let generic =
                        planted.as_ref().is_ok_and(|map| map.is_generic(control) == Ok(true));
                    assert!(error.reason().is_some() && !generic, "{error}");
                }
                Err(error) => assert!(
                    matches!(error.status(), Status::FieldTooSmall | Status::Undecided),
                    "{error}"
                ),
            }
        }
    }
}
