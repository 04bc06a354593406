//! A plain number as a register of one lane.

use super::{Lanes, Number};

macro_rules! one_lane {
    ($number:ty) => {
        impl Lanes for $number {
            type Number = Self;
            const COUNT: usize = 1;

            fn compiled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }

            #[inline(always)]
            fn numbers(&self) -> &[Self] {
                core::slice::from_ref(self)
            }

            #[inline(always)]
            fn numbers_mut(&mut self) -> &mut [Self] {
                core::slice::from_mut(self)
            }

            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self::rounded(value)
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                self * factor + addend
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self::rounded(crate::vision::numeric::sqrt(self.into()))
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                self.if_below(other, self, other)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                other.if_below(self, self, other)
            }

            #[inline(always)]
            fn least(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
                if self < other { then } else { otherwise }
            }

            #[inline(always)]
            fn lanes_below(self, other: Self) -> u32 {
                u32::from(self < other)
            }

            #[inline(always)]
            fn sums([a, b, c, d]: [Self; 4]) -> [f64; 4] {
                [a.into(), b.into(), c.into(), d.into()]
            }
        }
    };
}

one_lane!(f32);
one_lane!(f64);
