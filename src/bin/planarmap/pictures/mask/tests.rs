//! The files of tests/cases/masks, which Pillow and OpenCV wrote, all show one ellipse.

use super::{BACKGROUND, Mask, OBJECT};
use crate::failure::Failure;
use crate::pictures::Picture;
use std::fs;
use std::path::{Path, PathBuf};

const WIDTH: usize = 163;
/// Of the ellipse, in pixels.
const PERIMETER: usize = 305;

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/masks").join(name)
}

fn cases(folder: &str) -> Vec<PathBuf> {
    let paths = Vec::from_iter(case(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert!(!paths.is_empty());
    paths
}

fn read(path: &Path, labels: &[&str]) -> Result<Mask, Failure> {
    let labels = Vec::from_iter(labels.iter().map(|label| label.parse().unwrap()));
    Mask::new(Picture::decode(&fs::read(path).unwrap(), usize::MAX)?, &labels)
}

/// How many pixels of the rows that are `judged` differ from the ellipse's rows that are `kept`.
fn errors(mask: &Mask, kept: fn(usize) -> bool, judged: fn(usize) -> bool) -> usize {
    let ellipse = image::open(case("ellipse.png")).unwrap().into_luma8().into_raw();
    let expected = |i: usize| if kept(i / WIDTH) { ellipse[i] } else { BACKGROUND };
    (0..ellipse.len()).filter(|&i| judged(i / WIDTH) && mask.pixels[i] != expected(i)).count()
}

#[test]
fn each_kind_of_mask_gives_the_object() {
    for path in cases("object") {
        let mask = read(&path, &[]).unwrap_or_else(|why| panic!("{path:?}: {why}"));
        // On average, the edge is off by less than a third of a pixel.
        let wrong = errors(&mask, |_| true, |_| true);
        assert!(3 * wrong < PERIMETER, "{path:?}: {wrong}");
    }
}

#[test]
fn flat_grey_stays_an_occluder() {
    for path in cases("occluded") {
        let mask = read(&path, &[]).unwrap();
        let bar = &mask.pixels[59 * WIDTH..66 * WIDTH];
        assert!(bar.iter().all(|level| ![BACKGROUND, OBJECT].contains(level)), "{path:?}");
        assert!(3 * errors(&mask, |_| true, |y| y.abs_diff(62) > 14) < PERIMETER, "{path:?}");
    }
}

#[test]
fn photographs_are_no_masks() {
    for path in cases("refused") {
        assert!(read(&path, &[]).is_err_and(|why| why.to_string().contains("no mask")), "{path:?}");
    }
}

#[test]
fn labels_pick_classes() {
    for (name, label) in [
        ("labels.png", "2"),
        ("labels-int32.tif", "2"),
        ("palette.png", "2"),
        ("palette.tif", "2"),
        ("palette.bmp", "2"),
        ("deep.png", "7000"),
        ("colours.webp", "#008000"),
    ] {
        let mask = read(&case("object").join(name), &[label]).unwrap();
        assert_eq!((errors(&mask, |y| y < 44, |_| true), mask.notes.len()), (0, 0), "{name}");
    }
    let with_band = read(&case("object/void.png"), &["2"]).unwrap();
    assert!(6 * errors(&with_band, |y| y < 44, |_| true) < PERIMETER);
    for (name, words) in [("object/labels.png", "but 0,1,2"), ("object/red.jpg", "compression")] {
        assert!(read(&case(name), &["5"]).is_err_and(|why| why.to_string().contains(words)));
    }
}

#[test]
fn a_truncated_picture_is_refused() {
    for path in cases("object") {
        let bytes = fs::read(&path).unwrap();
        for tenths in [1, 5, 9] {
            let cut = Picture::decode(&bytes[..bytes.len() * tenths / 10], usize::MAX);
            assert!(cut.is_err_and(|why| why.code() == 2), "{path:?}: {tenths}");
        }
    }
}

#[test]
fn a_huge_picture_is_refused_from_its_header() {
    const SIDE: u16 = 60_000;
    let (little, big) = (SIDE.to_le_bytes(), SIDE.to_be_bytes());
    // The file with these bytes at these distances from a mark.
    let patched = |name: &str, mark: &[u8], offsets: [usize; 2], side: [u8; 2]| {
        let mut bytes = fs::read(case("object").join(name)).unwrap();
        let start = bytes.windows(mark.len()).position(|window| window == mark).unwrap();
        offsets.iter().for_each(|at| bytes[start + at..][..2].copy_from_slice(&side));
        bytes
    };
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, SIDE.into(), SIDE.into()).write_header());
    // The width, the height, and the rows of the one strip.
    let mut tiff = patched("fax.tif", &[0, 1, 3, 0, 1, 0], [8, 20], little);
    let rows = tiff.windows(4).position(|window| window == [22, 1, 3, 0]).unwrap();
    tiff[rows + 8..][..2].copy_from_slice(&little);
    for bytes in [
        png,
        tiff,
        patched("dim.jpg", &[0xff, 0xc0], [5, 7], big),
        patched("bits.bmp", b"BM", [18, 22], little),
        patched("cut-out.webp", b"VP8X", [12, 15], little),
        format!("P5\n{SIDE} {SIDE}\n255\n").into(),
        format!("P2\n{SIDE} {SIDE}\n255\n").into(),
    ] {
        let why = Picture::decode(&bytes, usize::MAX).err().unwrap();
        assert!(why.code() == 3 && why.to_string().contains("passes the limit"), "{why}");
    }
}
