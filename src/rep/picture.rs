//! The weight diagram of a module.

use itertools::Itertools;

use super::Module;
use crate::arith::sorting;
use crate::control::{Control, Error, Result};
use crate::drawing::{BLUE, Drawing, GREY, Position, RED, length};
use crate::group::root_datum::RootDatum;

/// In pixels, of the disc that holds the weights.
const RADIUS: f64 = 190.0;

/// The positions of the basis of the weights, in a metric that the Weyl group preserves. A charge
/// has the length of the weight of SL(2), so that GL(2) gets a square lattice.
fn axes(datum: &RootDatum) -> [Position; 2] {
    let mut form = [[0.5, 0.0], [0.0, 0.5]];
    if let [component] = &datum.components[..]
        && component.system.rank() == 2
    {
        let own = component.system.form();
        form = [0, 1].map(|i| [0, 1].map(|j| own[(i, j)].to_f64()));
    }
    let [[a, b], [_, c]] = form;
    [[a, 0.0], [b, -(a * c - b * b).sqrt()]]
}

impl Module {
    pub fn weight_picture(&self, control: &Control) -> Result<String> {
        let datum = self.group().datum();
        if !(1..=2).contains(&datum.rank) {
            let rank = datum.rank;
            return Err(Error::invalid(format!(
                "a picture needs a group of rank 1 or 2, not {rank}"
            )));
        }
        let weights =
            sorting::sorted(self.weights(control)?).into_iter().dedup_with_count().collect_vec();
        let highest = self.highest_weights(control)?;
        let roots = datum.roots().into_iter().map(|(root, _)| root).collect_vec();
        let axes = axes(datum);
        let unscaled = |v: &[i32]| {
            [0, 1].map(|k| v.iter().zip(axes).map(|(&a, axis)| f64::from(a) * axis[k]).sum())
        };
        let all = weights.iter().map(|(_, weight)| weight).chain(&roots);
        let scale = RADIUS / all.map(|v| length(unscaled(v))).fold(axes[0][0], f64::max);
        let at = |v: &[i32]| -> Position { unscaled(v).map(|a: f64| a * scale) };
        let spacing = scale * length(axes[0]).min(length(axes[1]));
        let radius =
            if weights.len() <= 12 { 11.0 } else { (0.42 * spacing).clamp(1.5, 11.0).round() };

        let mut drawing = Drawing::default();
        for root in &roots {
            drawing.arrow(at(root), GREY);
            drawing.arrow(at(root).map(|a| -a), GREY);
        }
        for (multiplicity, weight) in &weights {
            let ([x, y], is_highest) =
                (at(weight), highest.contains(&self.group().written(weight)));
            drawing.dot([x, y], radius, if is_highest { RED } else { BLUE }, "none");
            if *multiplicity > 1 && radius >= 7.0 {
                drawing.text([x, y + 4.5], "white", &multiplicity.to_string());
            }
            if weights.len() <= 40 && spacing > 45.0 || is_highest && highest.len() <= 12 {
                let name = format!("({})", self.group().written(weight).iter().join(", "));
                drawing.text([x, y - radius - 5.0], "black", &name);
            }
        }
        let [half_width, half_height] =
            [RADIUS + 60.0, if datum.rank == 1 { 50.0 } else { RADIUS + 40.0 }];
        let legend = if roots.is_empty() { "" } else { "; red: highest weights; arrows: roots" };
        drawing.text(
            [0.0, half_height + 5.0],
            "black",
            &format!("weights, with multiplicities{legend}"),
        );
        Ok(drawing
            .finish([-half_width, -half_height], [2.0 * half_width, 2.0 * half_height + 20.0]))
    }
}
