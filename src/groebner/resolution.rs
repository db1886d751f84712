//! Free resolutions of graded modules.

use super::Submodule;
use crate::control::{Control, Result};

impl Submodule {
    /// The degrees of the generators of each module in the minimal free resolution of the quotient
    /// by this submodule. The generators are homogeneous over a field, and have no unit entry.
    pub fn resolution_degrees(self, control: &Control) -> Result<Vec<Vec<i64>>> {
        let (mut degrees, mut module) = (vec![self.degrees().to_vec()], self.minimized(control)?);
        while !module.generators().is_empty() {
            module = module.syzygies(control)?.minimized(control)?;
            degrees.push(module.degrees().to_vec());
        }
        Ok(degrees)
    }
}
