//! The relations among the generators of an ideal.

use super::Ideal;
use super::f4::{Engine, Space};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::poly::sparse::Polynomial;

/// Generators of the module of all (a_1, ..., a_n) with a_1 f_1 + ... + a_n f_n = 0.
#[derive(Debug)]
pub struct Syzygies {
    width: usize,
    entries: Buffer<Polynomial>,
}

impl Syzygies {
    /// Each syzygy, with one polynomial for each generator of the ideal.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Polynomial]> + Clone {
        self.entries.chunks_exact(self.width.max(1))
    }

    /// The polynomials of all rows, one row after another.
    pub(crate) fn into_entries(self) -> Buffer<Polynomial> {
        self.entries
    }
}

impl Ideal {
    /// The syzygies of the generators as they are given. If those are homogeneous, the result
    /// is minimal and comes by ascending degree.
    pub fn syzygies(&self, control: &mut Control) -> Result<Syzygies> {
        let (width, ring) = (self.generators.len(), self.ring.graded(self.ring.variables())?);
        let degrees = self.generators.iter().map(|generator| generator.degree().unwrap_or(0));
        let shifts = Buffer::collect([0].into_iter().chain(degrees))?;
        let components = 1..=width as u32;
        let one = Polynomial::constant(ring, 1)?;
        let mut engine = Engine::new(ring, Space::Module(&shifts))?;
        engine.pair_only_first_component();
        for (generator, component) in self.generators.iter().zip(components.clone()) {
            engine.add(&[(0, generator), (component, &one)], control)?;
        }
        engine.run(usize::MAX, control)?;
        let mut found = Buffer::collect(components.clone().flat_map(|c| engine.elements(c)))?;
        if self.has_homogeneous_generators() {
            let mut minimal = Engine::new(ring, Space::Module(&shifts))?;
            found.iter().try_for_each(|&element| minimal.add_from(&engine, element))?;
            engine = minimal;
            engine.run_through_generators(control)?;
            found = engine.essential()?;
        }
        let mut entries = Buffer::new();
        for (done, &element) in found.iter().enumerate() {
            control.report(Stage::Syzygies, done, found.len())?;
            for component in components.clone() {
                entries.push(engine.export(element, component)?.moved(self.ring, 0, 0)?)?;
            }
        }
        Ok(Syzygies { width, entries })
    }
}
