//! From a surface and a camera to the planar map of that picture.

use crate::error::{Result, error};
use crate::poly::form::{Form, monomial_index, triple};
use crate::vision::camera::Camera;
use crate::vision::real_map::RealMap;
use crate::vision::surface::{Domain, Surface};

impl Surface {
    /// The planar map that a camera has of a surface on the plane or the triangle. It gives the
    /// pixels of the camera's matrix, without the lens's distortion.
    pub fn real_map(&self, camera: &Camera) -> Result<RealMap> {
        if !matches!(self.domain(), Domain::Plane | Domain::Triangle) {
            let name = self.domain().name();
            return Err(error!(InvalidInput, "a surface on the {name} is no map of the plane"));
        }
        let terms = self.terms()?;
        let image = |exponents| camera.projection().image(terms[monomial_index(exponents)].1);
        RealMap::new(triple(|k| Form::from_fn(self.degree(), |exponents| image(exponents)[k]))?)
    }
}
