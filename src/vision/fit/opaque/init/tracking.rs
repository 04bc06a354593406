//! Follows a map from a start, through clutter.

use crate::error::Result;
use crate::vision::fit::opaque::matching::Scene;
use crate::vision::fit::opaque::matching::beam_search::{Beam, propose};
use crate::vision::fit::opaque::prior::Prior;
use crate::vision::fit::opaque::refine::{Pass, refine};
use crate::vision::fit::opaque::validate::ranking::Ranking;
use crate::vision::fit::opaque::validate::score::Candidate;
use crate::vision::real_map::evaluator::MapEvaluator;

/// How far the curves of a start are expected to be off, in pixels RMS.
pub const START_ERROR: f64 = 11.0;

/// At the start the linearisation is rough. At a map near the answer it is good, although the prior
/// is the same, so that any wrong choice can be undone.
const FROM_START: Beam = Beam { width: 100, results: 2, noise: 1.3, interior_only: false };
const FROM_BEST: Beam = Beam { noise: 0.6, ..FROM_START };

/// The search ends when the best has been found again so often, after the fewest rounds if it has
/// this much support and else after the usual number.
const CONFIRMATIONS: usize = 2;
const AMPLE_SUPPORT: f64 = 0.9;
const MIN_ROUNDS: usize = 2;
const USUAL_ROUNDS: usize = 4;
const MAX_ROUNDS: usize = 12;

pub fn track(start: &MapEvaluator, prior: &Prior, scene: &mut Scene<'_, '_>) -> Result<Ranking> {
    let mut ranking = Ranking::default();
    for round in 0..MAX_ROUNDS {
        let (proposals, first) = match ranking.best().filter(|_| round % 2 == 1) {
            Some(best) => (propose(&best.map, prior, &FROM_BEST, scene)?, Pass::NEAR),
            None => (propose(start, prior, &FROM_START, scene)?, Pass::FAR),
        };
        'proposals: for mut map in proposals {
            for pass in [Pass::FAR, Pass::NEAR, Pass::CLOSE]
                .into_iter()
                .filter(|pass| pass.reach <= first.reach)
            {
                if ranking.recognises(&map)? {
                    continue 'proposals;
                }
                map = refine(map, prior, &[pass], scene)?;
            }
            ranking.add(Candidate::new(map, prior, scene)?)?;
        }
        let ample = ranking.best().is_some_and(|best| best.support >= AMPLE_SUPPORT);
        let enough = round + 1 >= if ample { MIN_ROUNDS } else { USUAL_ROUNDS };
        if enough && ranking.confirmations >= CONFIRMATIONS || scene.control.work().is_exhausted() {
            break;
        }
    }
    Ok(ranking)
}
