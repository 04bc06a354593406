//! Sets up the refinements of one fit, and caches the basis tables that they share.

use super::family::SurfaceFamily;
use super::objective::{Objective, Refinement};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::Scene;
use crate::vision::numeric::Vec3;
use crate::vision::surface::{BasisTable, Domain, self_intersects};

/// On the sphere, tables are large. Only one above this degree is kept; the lower ones are used
/// again by cross-validation.
const MAX_CACHED_SPHERE_DEGREE: usize = 6;

/// What all refinements of one fit have in common. The families that it is given have one domain.
pub(crate) struct Refiner<'a, 'b> {
    pub scene: &'a Scene,
    pub control: &'a mut Control<'b>,
    /// Whether the caller allows the cameras' poses to be corrected.
    pub refines_cameras: bool,
    tables: Buffer<BasisTable>,
}

impl<'a, 'b> Refiner<'a, 'b> {
    pub fn new(scene: &'a Scene, refines_cameras: bool, control: &'a mut Control<'b>) -> Self {
        Self { scene, control, refines_cameras, tables: Buffer::new() }
    }

    fn table_index(&mut self, family: SurfaceFamily, steps: usize) -> Fallible<usize> {
        let is_sphere = family.domain == Domain::Sphere;
        let is_wanted =
            |table: &BasisTable| (table.basis.degree, table.steps) == (family.degree, steps);
        if is_sphere {
            self.tables
                .retain(|table| table.basis.degree <= MAX_CACHED_SPHERE_DEGREE || is_wanted(table));
        }
        if let Some(index) = self.tables.iter().position(is_wanted) {
            return Ok(index);
        }
        // Only the sphere's regularizer needs second derivatives.
        self.tables.push(BasisTable::new(family.basis()?, steps, is_sphere)?)?;
        Ok(self.tables.len() - 1)
    }

    /// The family's basis on a grid with this many steps along a side.
    pub fn table(&mut self, family: SurfaceFamily, steps: usize) -> Fallible<&BasisTable> {
        let index = self.table_index(family, steps)?;
        Ok(&self.tables[index])
    }

    /// The least-squares problem of an objective, to be run, evaluated or linearised.
    pub fn problem<'c>(&'c mut self, objective: Objective<'c>) -> Fallible<Refinement<'c, 'b>> {
        let index = self.table_index(objective.family, objective.grid_steps)?;
        Refinement::new(objective, &self.tables[index], self.control)
    }

    /// Whether the mesh of these points on a table's grid intersects itself.
    pub fn self_intersects(
        &mut self,
        family: SurfaceFamily,
        steps: usize,
        points: &[Vec3],
    ) -> Result<bool> {
        let index = self.table_index(family, steps)?;
        self_intersects(points, &self.tables[index].triangulation.grid.triangles, self.control)
    }
}
