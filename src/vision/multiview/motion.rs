//! Small rigid corrections of the cameras, and their elimination from the normal equations.

use crate::memory::{Buffer, Fallible};
use crate::vision::camera::{Camera, Projection};
use crate::vision::numeric::least_squares::NormalEquations;
use crate::vision::numeric::{Cholesky, Dense, Mat3, Vec3, Vec4, axpy, dot};

/// A turn and a shift.
pub(super) const FREEDOMS: usize = 6;

/// A camera sees the world turned about the object's middle, and shifted.
#[derive(Clone, Copy, Debug)]
pub(super) struct PoseDelta([f64; FREEDOMS]);

/// The costs of a squared turn in radians and of a squared shift in units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mounting {
    pub turn: f64,
    pub shift: f64,
}

impl Mounting {
    fn stiffness(&self, freedom: usize) -> f64 {
        if freedom < 3 { self.turn } else { self.shift }
    }

    pub fn cost(&self, motion: &PoseDelta) -> f64 {
        motion.0.iter().enumerate().map(|(i, x)| self.stiffness(i) * x * x).sum()
    }
}

impl PoseDelta {
    pub const NONE: Self = Self([0.0; FREEDOMS]);

    fn parts(&self) -> (Vec3, Vec3) {
        let [a, b, c, x, y, z] = self.0;
        ([a, b, c].into(), [x, y, z].into())
    }

    pub fn stepped(&self, step: &[f64]) -> Self {
        Self(core::array::from_fn(|i| self.0[i] + step[i]))
    }

    pub fn apply(&self, camera: &Projection) -> Projection {
        if self.0 == Self::NONE.0 {
            return *camera;
        }
        let (turn, shift) = self.parts();
        camera.after(&Mat3::rotation(turn), shift)
    }

    /// The same in the user's world, where the scene has this centre and unit.
    pub fn apply_in_world(&self, camera: &Camera, centre: Vec3, radius: f64) -> Camera {
        let (turn, shift) = self.parts();
        let rotation = Mat3::rotation(turn);
        camera.after(&rotation, centre - rotation.apply(centre) + shift * radius)
    }

    /// The derivative by the motion of what has this gradient by a point, to first order in the turn.
    pub fn derivative(&self, point: Vec4, gradient: Vec4) -> [f64; FREEDOMS] {
        let (turn, pull) = (self.parts().0, gradient.head());
        let torque = point.head().cross(pull);
        let [a, b, c] = (torque + turn.cross(torque) * 0.5).0;
        let [x, y, z] = ((pull + turn.cross(pull)) * point[3]).0;
        [a, b, c, x, y, z]
    }
}

/// The rows of the normal equations that belong to one camera.
pub(super) struct CameraRows {
    /// With the surface's unknowns.
    coupling: Dense,
    pub own: NormalEquations,
}

impl CameraRows {
    /// Takes the rows out of a sum over the surface's `unknowns`, a camera's, and the shortfall.
    pub fn take(
        sum: &mut Dense,
        unknowns: usize,
        motion: &PoseDelta,
        mounting: &Mounting,
    ) -> Fallible<Self> {
        let coupling = Dense::from_fn(FREEDOMS, unknowns, |i, j| sum[unknowns + i][j])?;
        let mut own = NormalEquations::zero(FREEDOMS)?;
        for i in 0..FREEDOMS {
            own.matrix[i][..=i].copy_from_slice(&sum[unknowns + i][unknowns..=unknowns + i]);
            own.matrix[i][i] += mounting.stiffness(i);
            let shortfall = core::mem::take(&mut sum[unknowns + FREEDOMS][unknowns + i]);
            own.right[i] = shortfall - mounting.stiffness(i) * motion.0[i];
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
        let (rows, mut right) = (columns.transpose()?, self.own.right.try_clone()?);
        factor.forward(&mut right);
        for (row, &shortfall) in rows.rows().zip(&right) {
            surface.add(-1.0, row, shortfall);
        }
        Ok(Some(Eliminated { factor, gain: dot(&right, &right) }))
    }

    /// The camera's step, once the surface's is known.
    pub fn step(&self, eliminated: &Eliminated, surface_step: &[f64]) -> Fallible<Buffer<f64>> {
        let mut step = self.own.right.try_clone()?;
        axpy(
            &mut step,
            -1.0,
            &Buffer::collect(self.coupling.rows().map(|row| dot(row, surface_step)))?,
        );
        eliminated.factor.solve(&mut step);
        Ok(step)
    }
}

pub(super) struct Eliminated {
    factor: Cholesky,
    /// What moving this camera alone would gain.
    pub gain: f64,
}
