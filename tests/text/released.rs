//! The files in tests/cases/released read as they did in the release that each is named after.

use crate::{case, check_all, field, is, options};
use planarmap::poly::sparse::Order;
use planarmap::text::{self, Calibration, Domain, Rationals, Reals, print};
use planarmap::{Control, Result};
use std::fmt::Debug;

/// A camera is known by the pixels of these points.
const PROBES: [[f64; 3]; 2] = [[0.3, -0.2, 0.5], [-0.4, 0.1, 0.9]];

fn curve(file: &[u8], domain: impl Domain<Coefficient: print::Coefficient>) -> Result<String> {
    let read = text::read_curve(file, domain, &options())?;
    Ok(format!("{} @ {}", print::curve(&read.value), read.variables))
}

fn maps(file: &[u8], domain: impl Domain<Coefficient: print::Coefficient>) -> Result<String> {
    let read = text::read_maps(file, domain, &options())?;
    let maps: Vec<_> = read.value.iter().map(|map| print::map(map).to_string()).collect();
    Ok(format!("{} @ {}", maps.join(" ; "), read.variables))
}

fn system(file: &[u8]) -> Result<String> {
    let read = text::read_system(file, Order::Grevlex)?;
    let shown = read.polynomials.iter().map(|each| print::sparse(each, &read.names).to_string());
    Ok(shown.collect::<Vec<_>>().join(", "))
}

fn points(file: &[u8]) -> Result<String> {
    fn column(name: &str, values: Option<&[impl Debug]>) -> String {
        values.map_or(String::new(), |values| format!(" {name} {values:?}"))
    }
    let read = text::read_points(file)?;
    Ok(format!("{:?}", &read.positions[..])
        + &column("pieces", read.pieces.as_deref())
        + &column("normals", read.normals.as_deref())
        + &column("hidden", read.hidden.as_deref()))
}

fn cameras(all: &[Calibration]) -> String {
    let shown = all.iter().map(|each| {
        let pixels = PROBES.map(|point| each.camera.project(point));
        let (pose, frame, name) = (each.has_pose, each.frame, each.name.as_str());
        format!("{pixels:.5?} pose {pose} frame {frame:?} name {name:?}")
    });
    shown.collect::<Vec<_>>().join(" ; ")
}

/// What a file reads as, on one line.
fn result(kind: &str, written: &str) -> Result<String> {
    let file = written.as_bytes();
    let shown = match kind {
        "curve" => curve(file, Rationals)?,
        "curve modulo 32003" => curve(file, field(32003))?,
        "maps" => maps(file, Rationals)?,
        "maps modulo 32003" => maps(file, field(32003))?,
        "real maps" => maps(file, Reals)?,
        "system" => system(file)?,
        "points" => points(file)?,
        "cameras" => cameras(&text::read_cameras(file)?),
        "colmap" => {
            let (models, images) = written.split_once("@ images.txt\n").unwrap();
            cameras(&text::read_colmap(models.as_bytes(), images.as_bytes())?)
        }
        "surface" => {
            let surface = text::read_surface(file, None, &mut Control::default())?;
            text::print_surface(&surface)?.to_string()
        }
        _ => panic!("no reader for {kind}"),
    };
    Ok(shown.replace('\n', " , "))
}

#[test]
fn each_file_reads_as_in_its_release() {
    for release in ["0.1.0", "0.1.1"] {
        let corpus = std::fs::read_to_string(case(&format!("released/{release}.txt"))).unwrap();
        let cases: Vec<_> = corpus.split("\n@@ ").skip(1).collect();
        assert!(cases.len() >= 40);
        check_all(cases, |case| {
            let (kind, rest) = case.split_once('\n').unwrap();
            let (file, expected) = rest.rsplit_once("@= ").unwrap();
            is(result(kind, file), expected.trim_end())
        });
    }
}

#[test]
fn another_possible_reading_leaves_a_note() {
    let tables = [
        ("# i,j\n1,2", "took `# i,j` for a comment"),
        ("# converted from (row, col)\n1,2", "for a comment"),
        ("First value,Second value\n1,2", "left out the title"),
        ("x,y,x2,y2\n1,2,1,4", "left out the column `x2`"),
        ("x,y,x_norm,y_norm\n1,2,0.1,0.2", "left out the column `x_norm`"),
        ("x,y,hidden\n1,2,no", "left out the column `hidden`, since `no`"),
        ("0,1\n4,3\n8,6", "took `0,1` for a point"),
        ("0,5.5,0\n1,5.75,0\n2,6.5,1\n3,7,1", "took the first column for x"),
    ];
    check_all(tables, |(table, words)| {
        let notes = text::read_points(table.as_bytes()).unwrap().notes;
        let is_said = notes.iter().any(|note| note.to_string().contains(words));
        is_said.then_some(()).ok_or_else(|| format!("gave {notes:?}"))
    });
    let map = text::read_map(b"x^2 // x\ny^2 // y\nz^2 // z", Rationals, &options()).unwrap();
    assert_eq!(map.notes[0].to_string(), "line 1: took `// x` for a comment, and 2 more");
}
