//! Cameras, surfaces, their fit to outlines in several views, and their commands.

mod camera_keys;
mod camera_layouts;
mod cameras;
#[cfg(feature = "cli")]
mod captures;
#[cfg(feature = "cli")]
mod command;
mod files;
mod fitting;
mod geometry;
#[cfg(feature = "cli")]
mod mesh_command;
mod meshes;
#[cfg(feature = "cli")]
#[path = "../support/program.rs"]
mod program;
mod refusals;
mod studio;

use planarmap::surface::Surface;
use planarmap::{Control, Result, Status, text};

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn read_case(name: &str) -> String {
    std::fs::read_to_string(case(name)).unwrap()
}

fn parse_surface(text: &str) -> Result<Surface> {
    text::read_surface(text.as_bytes(), None, &mut Control::default())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, status: Status, words: &str) {
    let error = result.expect_err(words);
    assert!(error.status() == status && error.message().contains(words), "{error:?}");
}

/// The same text as people and other systems save it.
fn resaved(text: &str) -> Vec<Vec<u8>> {
    let wide = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
    };
    let plain = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \t\n\n"),
        format!("\u{feff}{}", text.trim_end()),
        text.replace(' ', "\t"),
        text.replace(' ', " \u{a0}"),
    ];
    plain
        .map(String::into_bytes)
        .into_iter()
        .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
        .collect()
}
