//! The order in which a run takes up its pairs and generators.

use super::packing::{Packing, Weights};

/// A staged degree holds the stage above this many bits. Either part saturates, which can only
/// make the order of the work less apt.
const STAGE_SHIFT: u32 = 32;
const LARGEST_PART: u64 = (1 << STAGE_SHIFT) - 1;

/// Gives each monomial a degree. Work is done by increasing degree.
#[derive(Clone)]
pub struct Selection {
    weights: Weights,
    stages: Option<Weights>,
}

impl Selection {
    pub fn new(weights: &[u32], stages: Option<&[u32]>) -> Self {
        let stages = stages.map(Weights::new);
        Selection { weights: Weights::new(weights), stages }
    }

    pub fn degree(&self, packing: &Packing, monomial: &[u64]) -> u64 {
        let degree = packing.degree(monomial, &self.weights);
        self.stages.as_ref().map_or(degree, |stages| {
            let stage = packing.degree(monomial, stages).min(LARGEST_PART);
            stage << STAGE_SHIFT | degree.min(LARGEST_PART)
        })
    }

    pub fn describe(&self, degree: u64) -> String {
        match self.stages {
            Some(_) => format!("{} of stage {}", degree & LARGEST_PART, degree >> STAGE_SHIFT),
            None => degree.to_string(),
        }
    }
}
