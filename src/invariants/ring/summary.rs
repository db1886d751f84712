//! What a ring already knows of itself. Nothing here starts a computation.

use super::{Certainty, InvariantRing};
use crate::invariants::graded::RationalSeries;

/// The best list of generators so far.
#[derive(Clone)]
pub struct Census {
    pub count: usize,
    /// There are none if the ring is not graded.
    pub degrees: Option<Vec<u64>>,
    pub certainty: Certainty,
}

impl InvariantRing {
    /// A partial list does not displace a complete one, nor a longer one.
    pub(super) fn note(&self, census: Census) {
        let rank = |census: &Census| {
            (
                census.certainty.is_complete(),
                if census.certainty.is_complete() { 0 } else { census.count },
            )
        };
        if self.census.borrow().as_ref().is_none_or(|old| rank(old) <= rank(&census)) {
            self.census.replace(Some(census));
        }
    }

    pub fn census(&self) -> Option<Census> {
        let census = self.census.borrow().clone()?;
        Some(Census { certainty: self.with_assumptions(census.certainty), ..census })
    }

    pub fn may_be_graded(&self) -> bool {
        let census = self.census.borrow();
        census.as_ref().map_or(!self.worker().is_plainly_ungraded(), |all| all.degrees.is_some())
    }

    /// The Hilbert series, if it was asked for or came with the generators.
    pub fn series_at_hand(&self) -> Option<RationalSeries> {
        let with_generators =
            || Some(self.known_fundamental()?.generators.free.as_ref()?.series.clone());
        self.known_series().or_else(with_generators)
    }

    /// The degrees of the relations, if they were asked for or the series shows that there is none.
    pub fn relation_degrees_at_hand(&self) -> Option<Vec<u64>> {
        if let Some(known) = self.known_fundamental()
            && let Some(ideal) = known.relations.latest()
        {
            let degree = |f| known.names().degree(f).unwrap_or(0) as u64;
            return Some(ideal.generators().iter().map(degree).collect());
        }
        let census = self.census().filter(|census| census.certainty.is_complete())?;
        (census.count == self.series_at_hand()?.pole_order()).then(Vec::new)
    }
}
