//! cameras.txt and images.txt.

use super::models::{Cameras, Intrinsics, Model};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Text};
use crate::text::cameras::calibration::{Calibration, in_file, pose_of_quaternion};
use crate::text::lines::offset_in;
use crate::text::numbers::{Numbers, number, records, syntax};

/// A line of cameras.txt: CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS.
fn read_camera<'a>(
    text: &str,
    line: &'a str,
    numbers: &mut Numbers<'_>,
) -> Result<(&'a str, Intrinsics)> {
    let mut words = line.split_whitespace();
    let (id, name) = (words.next().unwrap_or(line), words.next().unwrap_or(line));
    let model = Model::named(name).map_err(|error| syntax(text, name, format_args!("{error}")))?;
    let values = Buffer::try_collect(words.map(|word| numbers.value(word)))?;
    let needed = 2 + model.parameter_count();
    if values.len() != needed {
        let message = format_args!("{name} needs {needed} numbers after it, not {}", values.len());
        return Err(syntax(text, line, message));
    }
    Ok((id, model.with([values[0], values[1]], &values[2..])))
}

/// Whether a line of images.txt lists an image's points, as triples X, Y, POINT3D_ID.
fn lists_points(line: &str) -> Result<bool> {
    let mut count = 0usize;
    for word in line.split_whitespace() {
        if number(word)?.is_none() {
            return Ok(false);
        }
        count += 1;
    }
    Ok(count.is_multiple_of(3))
}

/// A line of images.txt: IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME.
fn read_image(
    text: &str,
    line: &str,
    cameras: &Cameras<&str>,
    numbers: &mut Numbers<'_>,
) -> Result<Calibration> {
    let words = Buffer::collect(line.split_whitespace().take(10))?;
    let [_, ref pose @ .., id, name] = words[..] else { return Err(short_line(text, line)) };
    let values = Buffer::try_collect(pose.iter().map(|word| numbers.value(word)))?;
    let [w, x, y, z, tx, ty, tz] = values[..] else { return Err(short_line(text, line)) };
    let placed = pose_of_quaternion([w, x, y, z], [tx, ty, tz]);
    let placed = placed.map_err(|error| syntax(text, pose[0], format_args!("{error}")))?;
    let Some(camera) = cameras.get(id) else {
        return Err(syntax(text, id, format_args!("cameras.txt has no camera {id:.20}")));
    };
    camera.at(placed, Text::of(&line[offset_in(line, name)..])?)
}

fn short_line(text: &str, line: &str) -> Error {
    let message =
        format_args!("an image needs IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID and NAME");
    syntax(text, line, message)
}

pub fn read(cameras: &str, images: &str) -> Result<Buffer<Calibration>> {
    let mut numbers = Numbers::new(cameras);
    let parsed = records(cameras).map(|line| read_camera(cameras, line, &mut numbers));
    let intrinsics =
        Buffer::try_collect(parsed).and_then(Cameras::new).map_err(in_file("cameras.txt"))?;
    let (mut numbers, mut found, mut follows_image) = (Numbers::new(images), Buffer::new(), false);
    // An image's line of points may be empty, so the lines cannot be counted off in pairs.
    for line in records(images) {
        follows_image = !(follows_image && lists_points(line)?);
        if follows_image {
            let image = read_image(images, line, &intrinsics, &mut numbers);
            found.push(image.map_err(in_file("images.txt"))?)?;
        }
    }
    if found.is_empty() {
        return Err(error!(Syntax, "images.txt: the input is empty: it holds no image"));
    }
    Ok(found)
}
