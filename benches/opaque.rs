//! Recovery rate, honesty and time of fitting opaque surfaces in rendered pictures.
//!
//! `cargo bench --bench opaque -- --scenes FOLDER [--only FILTER] [--verbose]` runs the rows whose
//! name contains FILTER, or one of several with commas between. FOLDER holds sets of scenes, such as
//! `closed2-plain/7` or `patch3-clutter/12`; by default it is that of the tests. Times are processor
//! time of one thread, from edge points to the result.

#[path = "../src/bin/planarmap/pictures/canny.rs"]
mod canny;
mod common;
#[path = "../tests/contour/rendered/mod.rs"]
mod rendered;
#[allow(dead_code)]
#[path = "../tests/contour/scene/mod.rs"]
mod scene;

use common::{argument, timed};
use planarmap::Control;
use planarmap::contour::{FitOptions, Samples, fit};
use planarmap::surface::Domain;
use rendered::Rendered;
use scene::quantile;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Job {
    Find,
    Track,
    /// The fit for translucent surfaces, which should not accept these edges.
    Plain,
    /// Seeks a closed surface where there is a patch, or the reverse.
    Absent,
    /// Tracks from the start of another scene.
    Astray,
}

#[derive(Default)]
struct Tally {
    recovered: usize,
    unwarned: usize,
    warned: usize,
    refused: usize,
    wrong: usize,
    errors: Vec<f64>,
    times: Vec<f64>,
}

fn own_edges(scene: &Rendered) -> Samples {
    let mut samples = Samples::new();
    let picture = image::load_from_memory(&scene.read("image.png")).unwrap();
    let size = [picture.width(), picture.height()];
    let pixels = canny::Image { size, channels: 3, bytes: picture.into_rgb8().into_raw() };
    samples.add_piece(canny::detect_edges(pixels)).unwrap();
    samples
}

fn run(scenes: &[Rendered], is_patch: bool, job: Job, from_picture: bool) -> Tally {
    let (mut tally, verbose) = (Tally::default(), std::env::args().any(|word| word == "--verbose"));
    for (number, scene) in scenes.iter().enumerate() {
        let samples = if from_picture { own_edges(scene) } else { scene.edges() };
        let start =
            scenes[(number + usize::from(job == Job::Astray)) % scenes.len()].map("start.map");
        let domain =
            if is_patch != (job == Job::Absent) { Domain::Triangle } else { Domain::Plane };
        let options = match job {
            Job::Plain => FitOptions::new(start.degree()),
            Job::Find | Job::Absent => FitOptions::new(2).opaque(domain),
            Job::Track | Job::Astray => FitOptions::tracking(&start).opaque(domain),
        };
        let (result, seconds) = timed(|| fit(&samples, &options, &mut Control::default()));
        tally.times.push(1e3 * seconds);
        let outcome = result.map(|found| (scene.errors(&found.maps[0]), found.warning));
        if verbose {
            println!("  {}: {outcome:.2?}", scene.0.display());
        }
        let Ok((errors, warning)) = outcome else {
            tally.refused += 1;
            continue;
        };
        tally.warned += usize::from(warning.is_some());
        tally.wrong += usize::from(errors.is_wrong() && warning.is_none());
        if errors.is_recovered() {
            tally.recovered += 1;
            tally.unwarned += usize::from(warning.is_none());
            tally.errors.push(errors.whole);
        }
    }
    tally
}

fn main() {
    let root = argument("--scenes")
        .unwrap_or(format!("{}/tests/cases/opaque", env!("CARGO_MANIFEST_DIR")));
    let filter = argument("--only").unwrap_or_default();
    println!("Wrong: accepted with no warning, and more than 3 px off.");
    println!(
        "{:36} scenes recovered (unwarned) warned refused wrong error px median ms  max ms",
        ""
    );
    for job in [Job::Find, Job::Track, Job::Absent, Job::Astray, Job::Plain] {
        for kind in ["closed2", "patch2", "patch3", "boy"] {
            for (background, input) in
                ["plain", "clutter"].into_iter().flat_map(|b| [(b, "canny"), (b, "picture")])
            {
                let name = format!("{job:?} {kind}-{background} {input}").to_lowercase();
                let applies = job != Job::Plain || (kind, background) == ("patch3", "plain");
                let Ok(folders) = Path::new(&root).join(format!("{kind}-{background}")).read_dir()
                else {
                    continue;
                };
                if !applies || !filter.split(',').any(|part| name.contains(part)) {
                    continue;
                }
                let mut scenes =
                    Vec::from_iter(folders.map(|entry| Rendered(entry.unwrap().path())));
                scenes.sort_by(|a, b| a.0.cmp(&b.0));
                let Tally { recovered, unwarned, warned, refused, wrong, errors, times } =
                    run(&scenes, kind.starts_with("patch"), job, input == "picture");
                println!(
                    "{name:36} {:6} {recovered:9} {unwarned:10} {warned:6} {refused:7} {wrong:5} {:8.2} {:9.1} {:7.0}",
                    scenes.len(),
                    quantile(errors, 0.5),
                    quantile(times.iter().copied(), 0.5),
                    quantile(times, 1.0)
                );
            }
        }
    }
}
