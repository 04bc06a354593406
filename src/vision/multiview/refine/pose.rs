//! Small rigid corrections of the cameras, and their elimination from the normal equations.

use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{Cholesky, Dense, Mat3, Vec3, Vec4, axpy, dot};

/// The degrees of freedom of a pose: a rotation vector and a translation.
pub(crate) const POSE_DOF: usize = 6;

/// A correction of a pose: the camera sees the world rotated about the object's middle, and then
/// translated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PoseDelta(pub [f64; POSE_DOF]);

/// A Gaussian prior on the corrections: the weights of a squared rotation in radians and of a
/// squared translation in units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PosePrior {
    pub rotation: f64,
    pub translation: f64,
}

impl PosePrior {
    pub fn weight(&self, index: usize) -> f64 {
        if index < 3 { self.rotation } else { self.translation }
    }

    pub fn cost(&self, pose_delta: &PoseDelta) -> f64 {
        pose_delta.0.iter().enumerate().map(|(i, x)| self.weight(i) * x * x).sum()
    }
}

impl PoseDelta {
    pub const ZERO: Self = Self([0.0; POSE_DOF]);

    fn parts(&self) -> (Vec3, Vec3) {
        let [a, b, c, x, y, z] = self.0;
        ([a, b, c].into(), [x, y, z].into())
    }

    pub fn stepped(&self, step: &[f64]) -> Self {
        Self(core::array::from_fn(|i| self.0[i] + step[i]))
    }

    pub fn apply(&self, camera: &Projection) -> Projection {
        if self.0 == Self::ZERO.0 {
            return *camera;
        }
        let (rotation, translation) = self.parts();
        camera.after(&Mat3::rotation(rotation), translation)
    }

    /// The same in the user's world, where the scene has this centre and unit.
    pub fn apply_in_world(&self, camera: &Camera, centre: Vec3, radius: f64) -> Camera {
        let (rotation, translation) = self.parts();
        let matrix = Mat3::rotation(rotation);
        camera.after(&matrix, centre - matrix.apply(centre) + translation * radius)
    }

    /// The chain rule: from a function's gradient by a point to its derivative by this correction,
    /// to first order in the rotation.
    pub fn derivative(&self, point: Vec4, gradient: Vec4) -> [f64; POSE_DOF] {
        let (rotation, spatial) = (self.parts().0, gradient.head());
        let moment = point.head().cross(spatial);
        let [a, b, c] = (moment + rotation.cross(moment) * 0.5).0;
        let [x, y, z] = ((spatial + rotation.cross(spatial)) * point[3]).0;
        [a, b, c, x, y, z]
    }
}

/// The rows of the normal equations that belong to one camera.
pub(crate) struct CameraBlock {
    /// The off-diagonal block, which couples the camera with the surface's unknowns.
    coupling: Dense,
    pub own: NormalEquations,
}

impl CameraBlock {
    /// Moves the camera's rows out of a Gram matrix whose columns are the surface's `unknowns`, the
    /// camera's, and the residual. Adds the prior.
    pub fn take(
        sum: &mut Dense,
        unknowns: usize,
        pose_delta: &PoseDelta,
        pose_prior: &PosePrior,
    ) -> Fallible<Self> {
        let coupling = Dense::from_fn(POSE_DOF, unknowns, |i, j| sum[unknowns + i][j])?;
        let mut own = NormalEquations::zero(POSE_DOF)?;
        for i in 0..POSE_DOF {
            own.matrix[i][..=i].copy_from_slice(&sum[unknowns + i][unknowns..=unknowns + i]);
            own.matrix[i][i] += pose_prior.weight(i);
            let residual = core::mem::take(&mut sum[unknowns + POSE_DOF][unknowns + i]);
            own.rhs[i] = residual - pose_prior.weight(i) * pose_delta.0[i];
            sum[unknowns + i].fill(0.0);
        }
        Ok(Self { coupling, own })
    }

    /// Subtracts this camera's Schur complement from the surface's equations.
    pub fn eliminate(
        &self,
        surface: &mut NormalEquations,
        damping: f64,
    ) -> Fallible<Option<Eliminated>> {
        let Some(factor) = Cholesky::new(&self.own.matrix, damping)? else { return Ok(None) };
        let mut columns = self.coupling.transpose()?;
        (0..columns.height()).for_each(|j| factor.forward(&mut columns[j]));
        let (rows, mut rhs) = (columns.transpose()?, self.own.rhs.try_clone()?);
        factor.forward(&mut rhs);
        for (row, &residual) in rows.rows().zip(&rhs) {
            surface.add(-1.0, row, residual);
        }
        Ok(Some(Eliminated { factor, predicted_decrease: dot(&rhs, &rhs) }))
    }

    /// The camera's step, once the surface's is known.
    pub fn step(&self, eliminated: &Eliminated, surface_step: &[f64]) -> Fallible<Buffer<f64>> {
        let mut step = self.own.rhs.try_clone()?;
        axpy(
            &mut step,
            -1.0,
            &Buffer::collect(self.coupling.rows().map(|row| dot(row, surface_step)))?,
        );
        eliminated.factor.solve(&mut step);
        Ok(step)
    }
}

pub(crate) struct Eliminated {
    factor: Cholesky,
    /// The decrease of the cost that moving this camera alone predicts.
    pub predicted_decrease: f64,
}
