//! The search for a map from one factor of the curve: over the models, their conductors and gluings.

use super::component::{Component, Conductors, Forms, Gluings, Pass};
use super::forward::{Check, verify};
use super::model::{Model, Shape};
use super::source;
use crate::control::{Control, Stage};
use crate::curve::Curve;
use crate::error::Result;
use crate::linalg::Matrix;
use crate::map::PlanarMap;

/// A verified map.
pub(super) struct Found {
    pub map: PlanarMap,
    pub shape: Shape,
    pub check: Check,
    /// The genus that the singular points of the ramification curve take away.
    pub lost: usize,
}

/// A model of the map behind one factor.
#[derive(Clone, Copy)]
struct Guess<'a> {
    forms: &'a Forms,
    model: &'a Model,
    lost: usize,
}

/// The limit of one call's search: a few seconds for d = 4.
const MAX_STEPS: u64 = 1 << 18;
/// Testing a linear system costs about so many steps.
const STEPS_PER_TRIAL: usize = 128;

/// One call's search, with how far it came.
pub(super) struct Search<'a> {
    curve: &'a Curve,
    has_model: bool,
    /// The number of linear systems that were tested.
    trials: usize,
}

impl<'a> Search<'a> {
    pub fn new(curve: &'a Curve, control: &Control<'_>) -> Self {
        control.work().set_limit(MAX_STEPS, 1);
        Self { curve, has_model: false, trials: 0 }
    }

    /// Why there is no answer.
    pub fn obstacle(&self, control: &Control<'_>) -> &'static str {
        match (self.has_model, self.trials) {
            _ if control.work().is_exhausted() => "the search for the conductor reached its limit",
            (false, _) => "no factor has the degree and the genus of a kind of map that is known",
            (true, 0) => "no conductor leaves enough adjoint curves",
            (true, _) => "no linear system on the curve led to a map",
        }
    }

    /// A map that folds birationally onto `factor`, and branches along the whole curve.
    pub fn through(&mut self, factor: &Curve, control: &mut Control<'_>) -> Result<Option<Found>> {
        /// A true linear system fails if one of some hundred random residues is zero, so it gets
        /// about so many bits of chances.
        const LUCK_BITS: u32 = 48;
        let rounds = LUCK_BITS.div_ceil(factor.field().prime().ilog2()).max(2);
        for _ in 0..rounds {
            let before = self.trials;
            let found = self.round(factor, control)?;
            if found.is_some() || self.trials == before || control.work().is_exhausted() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn round(&mut self, factor: &Curve, control: &mut Control<'_>) -> Result<Option<Found>> {
        let given = self.curve.degree();
        let mut models = Model::all(factor.degree(), given)?;
        if models.is_empty() {
            return Ok(None);
        }
        let Some(component) = Component::new(factor, control)? else { return Ok(None) };
        let genus = component.genus;
        models.retain(|model| (genus..=genus + component.most_lost()).contains(&model.genus));
        models.sort_unstable_by_key(|model| (model.whole_degree != given, model.genus));
        if models.is_empty() {
            return Ok(None);
        }
        let Some(forms) = component.into_forms(control)? else { return Ok(None) };
        self.has_model = true;
        for &pass in forms.passes() {
            for model in &models {
                let guess = Guess { forms: &forms, model, lost: model.genus - genus };
                if let Some(found) = self.over_conductors(guess, pass, control)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn over_conductors(
        &mut self,
        guess: Guess<'_>,
        pass: Pass,
        control: &mut Control<'_>,
    ) -> Result<Option<Found>> {
        let Guess { forms, model, lost } = guess;
        let lower = forms.candidates(model.form_degree, control)?;
        let upper = match model.needs_h() && lower.height() >= model.dimension {
            true => forms.candidates(model.form_degree + 1, control)?,
            false => Matrix::empty(lower.width()),
        };
        let mut conductors = Conductors::new(forms, (&lower, model.dimension), lost, pass)?;
        while let Some(poles) = conductors.next(control)? {
            let lower = forms.with_poles(&lower, &poles, control)?;
            let upper = forms.with_poles(&upper, &poles, control)?;
            let found = if model.dimension == 1 {
                let gluings =
                    Gluings::new(forms, (&upper, model.sections()), lower.row(0), &poles)?;
                self.over_gluings(guess, gluings, control)?
            } else if model.needs_h() {
                let (upper, lower) = (forms.samples(&upper)?, forms.samples(&lower)?);
                self.test(guess, &forms.functions().quotient(&upper, &lower, control)?, control)?
            } else {
                self.test(guess, &forms.samples(&lower)?, control)?
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn over_gluings(
        &mut self,
        guess: Guess<'_>,
        mut gluings: Gluings<'_>,
        control: &mut Control<'_>,
    ) -> Result<Option<Found>> {
        while let Some(system) = gluings.next(control)? {
            if let Some(found) = self.test(guess, &system, control)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn test(
        &mut self,
        Guess { forms, model, lost }: Guess<'_>,
        system: &Matrix,
        control: &mut Control<'_>,
    ) -> Result<Option<Found>> {
        self.trials += 1;
        control.add_steps(Stage::Search, STEPS_PER_TRIAL)?;
        let found = source::map(forms.functions(), (model, system), &forms.change, control)?;
        let Some(map) = found else { return Ok(None) };
        Ok(verify(&map, self.curve, control)?.map(|check| Found {
            map,
            shape: model.shape,
            check,
            lost,
        }))
    }
}
