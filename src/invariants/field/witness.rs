//! Random points of a group and its space, with the differential of the action there.

use itertools::Itertools;

use super::motion::{Motion, value_of};
use super::taylor::Taylor;
use crate::control::Result;
use crate::invariants::equations::Sampler;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Elem, Fraction, joint_ring, shifted};

/// A point of the group times the space, and the differential of the action there.
pub struct Witness {
    pub point: Vec<Elem>,
    pub image: Vec<Elem>,
    /// Its rows span the image of the tangent space.
    pub tangents: Matrix<Elem>,
}

impl Sampler<'_> {
    pub fn fraction_at(&self, q: &Fraction, point: &[Elem]) -> Option<Elem> {
        value_of(&self.field, &|c| self.reduce(c), q, point)
    }

    /// A random point of the group and of the space that satisfies the equations of each, and those
    /// of `both`. Only the first `moving` variables contribute tangents.
    pub fn witness(
        &mut self,
        motion: &Motion,
        on_group: &[AnyPoly],
        on_space: &[AnyPoly],
        both: &[AnyPoly],
        moving: usize,
    ) -> Result<Option<Witness>> {
        let (m, n) = motion.sizes();
        let joint = joint_ring(self.specialization.source(), 0, m + n);
        let on_group = [motion.group.generators(), on_group].concat();
        let on_space = [motion.space.generators(), on_space].concat();
        let equations = on_group.iter().map(|f| shifted(&joint, f, 0));
        let equations = equations
            .chain(on_space.iter().map(|f| shifted(&joint, f, m)))
            .chain(both.iter().cloned())
            .collect_vec();
        let point = if both.is_empty() {
            self.point(n, &on_space)?.zip(self.point(m, &on_group)?).map(|(x, g)| [g, x].concat())
        } else {
            self.point(m + n, &equations)?
        };
        let Some(point) = point else { return Ok(None) };
        let field = &self.field;
        let series = Taylor::new(field, moving, 1);
        let embed = |c: &Elem| series.polys.constant(self.reduce(c));
        let near = point
            .iter()
            .enumerate()
            .map(
                |(i, c)| {
                    if i < moving { series.near(c, i) } else { series.polys.constant(c.clone()) }
                },
            )
            .collect_vec();
        let Some(images) = motion.apply(&series, &embed, &near[..m], &near[m..], usize::MAX) else {
            return Ok(None);
        };
        let slopes = |polys: &[AnyPoly]| {
            Matrix::from_rows(moving, polys.iter().map(|f| series.gradient(f))).transpose()
        };
        let constraints =
            equations.iter().filter_map(|f| f.evaluate(&series, &near, embed)).collect_vec();
        let tangents =
            slopes(&constraints).left_kernel(field).mul(field, &slopes(&images)).row_basis(field);
        Ok(Some(Witness {
            point,
            image: images.iter().map(|f| series.value(f)).collect(),
            tangents,
        }))
    }

    /// Whether a fraction has the same value at a witness and at its image.
    pub fn agrees(&self, q: &Fraction, witness: &Witness) -> bool {
        let source = &witness.point[witness.point.len() - witness.image.len()..];
        self.fraction_at(q, source) == self.fraction_at(q, &witness.image)
    }
}
