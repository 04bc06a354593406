//! Meshes from masks, beside the visual hull: how far off, how quickly, and in how much memory.
//!
//! `cargo bench --bench mesh -- [--seeds FIRST,END] [--views 4,8,16]`

#[path = "../common/mod.rs"]
mod common;
#[path = "../../tests/surface/studio/mod.rs"]
mod studio;
mod visual_hull;

use common::{numbers, timed};
use planarmap::Control;
use planarmap::contour::views::{MeshOptions, fit_mesh};
use planarmap::memory::with_peak;
use studio::figures::{Figure, Photo};
use studio::solid::Solid;
use studio::{FRAME, turntable};

/// One row's columns for one pose.
fn trial(figure: Figure, views: usize, seed: u64) -> [f64; 7] {
    let truth = figure.make(seed);
    let photos: Vec<_> =
        turntable(views).iter().map(|&camera| Photo::new(&truth, camera, FRAME)).collect();
    let fit = |options: MeshOptions| {
        // Tracing the masks counts.
        let work = || {
            fit_mesh(
                &Vec::from_iter(photos.iter().map(Photo::view)),
                &options,
                &mut Control::default(),
            )
        };
        let ((found, seconds), peak) = with_peak(|| timed(work));
        (found.expect("the masks are good"), 1e3 * seconds, peak as f64 / f64::from(1 << 20))
    };
    let ((full, time, peak), (quick, quick_time, _)) =
        (fit(MeshOptions::default()), fit(MeshOptions::quick()));
    let [hull, error, quick_error] = [
        visual_hull::visual_hull(&photos),
        Solid::of_mesh(&full.mesh),
        Solid::of_mesh(&quick.mesh),
    ]
    .map(|found| 100.0 * truth.error(&found));
    let predicted = 100.0 * full.predicted_error.expect("it was asked for");
    [hull, error, predicted, quick_error, time, quick_time, peak]
}

fn main() {
    let [first, end] = numbers("--seeds", &[1000, 1003])[..] else { panic!("--seeds FIRST,END") };
    println!("Geometric means over the poses. Errors are in % of the size.\n");
    println!(
        "| Object | Views | Hull | Fit | Predicted | Quick | Time, ms | Quick, ms | Peak heap, MiB |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for figure in Figure::ALL {
        for views in numbers("--views", &[4, 8, 16]) {
            let trials: Vec<_> =
                (first..end).map(|seed| trial(figure, views as usize, seed)).collect();
            print!("| {figure:?} | {views} |");
            for column in 0..7 {
                let logarithms: f64 = trials.iter().map(|row| row[column].ln()).sum();
                let digits = if column < 4 { 2 } else { 0 };
                print!(" {:.digits$} |", (logarithms / trials.len() as f64).exp());
            }
            println!();
        }
    }
}
