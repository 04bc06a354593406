//! The cameras of IDR and NeuS: an archive of NumPy whose array `world_mat_N` projects into image N.
//!
//! Its `scale_mat_N` only fits the scene into their unit sphere, and is not applied.

use crate::failure::Failure;
use rawzip::{CompressionMethod, ZipArchive};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Read;

/// A file of 16 numbers is far shorter, whatever it claims.
const MAX_ARRAY_BYTES: u64 = 4096;

type Matrix = [[f64; 4]; 3];

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(cause: impl Display) -> Failure {
    Failure::usage(format_args!("cannot read the archive: {cause}"))
}

/// The projection matrices in the order of their numbers.
pub fn read(bytes: &[u8]) -> Result<Vec<Matrix>, Failure> {
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let (mut records, mut matrices) = (archive.entries(), BTreeMap::new());
    while let Some(record) = records.next_entry().map_err(damaged)? {
        let Some(number) = number(record.file_path().as_ref()) else { continue };
        let name = format!("world_mat_{number}");
        if record.uncompressed_size_hint() > MAX_ARRAY_BYTES {
            return Err(Failure::usage("it is too large for a camera").context(name));
        }
        let entry = archive.get_entry(record.wayfinder()).map_err(damaged)?;
        let content: Box<dyn Read> = match record.compression_method() {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => {
                Box::new(flate2::bufread::DeflateDecoder::new(entry.data()))
            }
            _ => return Err(damaged("it is neither stored nor deflated")),
        };
        let mut array = Vec::new();
        let mut content = entry.verifying_reader(content).take(MAX_ARRAY_BYTES + 1);
        content.read_to_end(&mut array).map_err(damaged)?;
        let matrix = matrix(&array).map_err(|cause| Failure::usage(cause).context(&name))?;
        if matrices.insert(number, matrix).is_some() {
            return Err(Failure::usage("it stands twice").context(name));
        }
    }
    match (0..matrices.len().max(1)).find(|number| !matrices.contains_key(number)) {
        Some(number) => Err(Failure::usage(format_args!("it has no array world_mat_{number}"))),
        None => Ok(matrices.into_values().collect()),
    }
}

fn number(name: &[u8]) -> Option<usize> {
    str::from_utf8(name).ok()?.strip_prefix("world_mat_")?.strip_suffix(".npy")?.parse().ok()
}

/// The header of an array, which is a dictionary of Python, without its spaces; and the data.
fn split(array: &[u8]) -> Option<(String, &[u8])> {
    let (length, rest) = match *array.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?.replace(' ', ""), data))
}

fn matrix(array: &[u8]) -> Result<Matrix, &'static str> {
    fn numbers<const N: usize>(data: &[u8], read: fn([u8; N]) -> f64) -> Vec<f64> {
        data.as_chunks().0.iter().map(|&bytes| read(bytes)).collect()
    }
    let (header, data) = split(array).ok_or("it is no array of NumPy")?;
    let entries = match header.split_once("'descr':").and_then(|(_, value)| value.get(..5)) {
        Some("'<f8'") => numbers(data, f64::from_le_bytes),
        Some("'>f8'") => numbers(data, f64::from_be_bytes),
        Some("'<f4'") => numbers(data, |bytes| f32::from_le_bytes(bytes).into()),
        Some("'>f4'") => numbers(data, |bytes| f32::from_be_bytes(bytes).into()),
        _ => return Err("its entries are not float32 or float64"),
    };
    let has_shape = |rows: &usize| header.contains(&format!("'shape':({rows},4"));
    let rows = [3, 4].into_iter().find(has_shape).filter(|rows| entries.len() == 4 * rows);
    let rows = rows.ok_or("it is not a matrix of 4 × 4 or 3 × 4 numbers")?;
    let [down, across] = if header.contains("'fortran_order':True") { [1, rows] } else { [4, 1] };
    let row = |i: usize| std::array::from_fn(|j| entries[i * down + j * across]);
    if rows == 4 && row(3) != [0.0, 0.0, 0.0, 1.0] {
        return Err("its last row is not 0 0 0 1");
    }
    let matrix = std::array::from_fn(row);
    if is_pose(&matrix) {
        return Err("it is a pose without K, as DVR has it, and not a projection");
    }
    Ok(matrix)
}

/// Whether the rows of the left block have the length 1, as a rotation's do. With a focal length in
/// pixels, two of them are far longer than the third.
pub fn is_pose(matrix: &Matrix) -> bool {
    matrix.iter().all(|[x, y, z, _]| (x * x + y * y + z * z - 1.0).abs() < 0.01)
}
