//! Values that are computed on first use.

use std::sync::OnceLock;

use super::{Control, Result};

/// The value in `cell`, computed on first use. A failure leaves the cell empty.
pub fn cached<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}

/// A value whose computation may rest on random choices. A control that is proving never sees
/// one that was computed without proof.
pub struct Cache<T> {
    probable: OnceLock<T>,
    proved: OnceLock<T>,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Cache { probable: OnceLock::new(), proved: OnceLock::new() }
    }
}

impl<T> Cache<T> {
    /// The most certain value so far.
    pub fn latest(&self) -> Option<&T> {
        self.proved.get().or(self.probable.get())
    }

    /// The value, if one is known that is as certain as the control demands.
    pub fn get(&self, control: &Control) -> Option<&T> {
        if control.is_proving() { self.proved.get() } else { self.latest() }
    }

    pub fn get_or_compute(
        &self,
        control: &Control,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<&T> {
        match self.get(control) {
            Some(value) => Ok(value),
            None if control.is_proving() => cached(&self.proved, compute),
            None => cached(&self.probable, compute),
        }
    }
}
