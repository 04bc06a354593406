//! Gets a ball from its outlines in three calibrated cameras, and prints its mesh.
//!
//! `cargo run --release --example surface > ball.obj`

use planarmap::Control;
use planarmap::camera::{Camera, Distortion, Pose};
use planarmap::contour::views::{SurfaceOptions, View, fit_surface};
use planarmap::surface::Domain;
use planarmap::text::{MeshFormat, print_mesh};

const FOCAL_LENGTH: f64 = 400.0;
const CENTRE: f64 = 320.0;
const DISTANCE: f64 = 5.0;
const RADIUS: f64 = 3.0;
const TRIANGLES: usize = 500;

/// What a camera sees that is turned about the ball by this rotation vector.
fn view(turn: [f64; 3]) -> planarmap::Result<View> {
    let intrinsics = [[FOCAL_LENGTH, 0.0, CENTRE], [0.0, FOCAL_LENGTH, CENTRE], [0.0, 0.0, 1.0]];
    let pose = Pose::from_rotation_vector(turn, [0.0, 0.0, DISTANCE])?;
    let mut view = View::new(Camera::new(intrinsics, Distortion::Standard(&[]), pose)?);
    let pixels = FOCAL_LENGTH * (RADIUS / DISTANCE).asin().tan();
    let angles = (0..360).map(|degrees| f64::from(degrees).to_radians());
    view.add_outline(angles.map(|angle| [angle.cos(), angle.sin()].map(|x| CENTRE + pixels * x)))?;
    Ok(view)
}

fn main() -> planarmap::Result<()> {
    let control = &mut Control::default();
    let views = [view([0.0; 3])?, view([1.5, 0.0, 0.0])?, view([0.0, 1.5, 0.0])?];
    let found = fit_surface(&views, &SurfaceOptions::new(Domain::Sphere), control)?;
    println!("# degree {}, RMS {:.2} px", found.surface.degree(), found.rms);
    let mesh = found.surface.mesh(TRIANGLES, control)?;
    print!("{}", print_mesh(&mesh, MeshFormat::Obj, control)?.as_str());
    Ok(())
}
