//! SVG pictures of groups of rank 2, in a metric that makes them orthogonal.

use itertools::Itertools;

use super::Renault;
use crate::arith::{Integer, Integers, Rational};
use crate::control::Result;
use crate::drawing::{BLUE, Drawing, GREY, Position, RED, length};
use crate::group::roots::{LatticeMap, Point, subtract};
use crate::lattice::{Lattice, default_delta};
use crate::linalg::Matrix;

/// In pixels, of the disc that shows the lattice.
const RADIUS: f64 = 280.0;
/// The disc holds no point with a larger coordinate in a reduced basis.
const REACH: i32 = 12;

fn colour(chamber: usize) -> &'static str {
    const PALETTE: [&str; 6] = [BLUE, RED, "#1e8449", "#8e44ad", "#b9770e", "#117a7a"];
    PALETTE[chamber % PALETTE.len()]
}

fn on_rim(p: Position) -> Position {
    p.map(|a| a * RADIUS / length(p))
}

struct Canvas {
    /// The positions of the two basis vectors.
    axes: [Position; 2],
    points: Vec<Point>,
    drawing: Drawing,
    legend_lines: usize,
}

impl Canvas {
    /// A canvas that shows at least the marked points.
    fn new(renault: &Renault, marked: &[Point]) -> Result<Self> {
        let group = renault.monoid.system.weyl_group()?;
        let basis = Lattice::standard(group.invariant_form()?)?.reduced(&default_delta()).1;
        // Averaging the form of a reduced basis keeps a reducible group from being stretched.
        let (dual, mut form) = (basis.inverse(&Integers), Matrix::zero(&Integers, 2, 2));
        let dual = dual.expect("a basis is unimodular");
        for g in group.action()?.perms().elements()? {
            let moved = group.matrix(&g)?.map(|a| a.integer().clone()).mul(&Integers, &dual);
            form = form.add(&Integers, &moved.mul(&Integers, &moved.transpose()));
        }
        let entries = [&form[(0, 0)], &form[(0, 1)], &form.determinant(&Integers)];
        let [a, b, determinant] = entries.map(Integer::to_f64);
        let axes = [[a, 0.0], [b, -determinant.sqrt()]];
        let mut canvas =
            Canvas { axes, points: Vec::new(), drawing: Drawing::default(), legend_lines: 0 };
        let (basis, range) = (LatticeMap::new(&basis), -REACH..=REACH);
        let least = [[3, 0], [0, 3]].map(|x| basis.apply(&x));
        let extent = marked.iter().chain(&least).map(|v| length(canvas.at(v))).fold(0.0, f64::max);
        canvas.axes = axes.map(|axis| axis.map(|a| a * RADIUS / (1.25 * extent)));
        let all = range.clone().cartesian_product(range).map(|(i, j)| basis.apply(&[i, j]));
        canvas.points = all.filter(|v| length(canvas.at(v)) < RADIUS).collect();
        Ok(canvas)
    }

    fn position(&self, x: [f64; 2]) -> Position {
        [0, 1].map(|k| x[0] * self.axes[0][k] + x[1] * self.axes[1][k])
    }

    fn at(&self, v: &[i32]) -> Position {
        self.position([v[0].into(), v[1].into()])
    }

    fn name(&mut self, v: &[i32], fill: &str) {
        let [x, y] = self.at(v);
        self.drawing.text(
            [x, if y > 1.0 { y + 21.0 } else { y - 12.0 }],
            fill,
            &format!("({}, {})", v[0], v[1]),
        );
    }

    fn legend(&mut self, fill: &str, text: &str) {
        self.drawing.text([0.0, RADIUS + 48.0 + 20.0 * self.legend_lines as f64], fill, text);
        self.legend_lines += 1;
    }

    /// Shades the part of the disc where these forms on positions are non-negative, and returns
    /// a direction inside it.
    fn shade(&mut self, normals: &[Position], fill: &str) -> Position {
        let rim = (0..1440).map(|k| f64::from(k) / 4.0).map(f64::to_radians);
        let rim = rim.map(|angle| [RADIUS * angle.cos(), RADIUS * angle.sin()]).collect_vec();
        let is_inside = |p: &Position| normals.iter().all(|n| n[0] * p[0] + n[1] * p[1] >= 0.0);
        let start = rim.iter().position(|p| !is_inside(p)).unwrap_or(0);
        let arc = rim[start..].iter().chain(&rim[..start]).copied().filter(is_inside).collect_vec();
        let corners = [&[0.0; 2]].into_iter().chain(arc.iter().step_by(4)).chain(arc.last());
        self.drawing.area(&corners.copied().collect_vec(), fill, 0.13);
        arc[arc.len() / 2]
    }

    fn walls(&mut self, renault: &Renault) {
        for s in renault.monoid.system.reflections() {
            let [x, y] = on_rim(self.at(&s.root));
            self.drawing.line(&[[-y, x], [y, -x]], GREY, "");
        }
    }

    fn finish(self) -> String {
        let half = RADIUS + 40.0;
        let height = 2.0 * half + 20.0 * self.legend_lines as f64 + 10.0;
        self.drawing.finish([-half, -half], [2.0 * half, height])
    }
}

/// For groups of degree 2 only.
impl Renault {
    /// The walls and roots of the reflection group, and perhaps its dominant weights and monoid.
    pub fn root_picture(&self, with_weights: bool) -> Result<String> {
        let (system, generators) = (&self.monoid.system, self.monoid.generators());
        let mut canvas = Canvas::new(self, &[system.roots(), generators.clone()].concat())?;
        let simple = system.simple().iter().map(|s| canvas.at(&s.root)).collect_vec();
        canvas.walls(self);
        for v in canvas.points.clone() {
            canvas.drawing.dot(canvas.at(&v), 2.5, "black", "none");
        }
        for root in system.roots() {
            let is_simple = system.simple().iter().any(|s| s.root == root);
            canvas.drawing.arrow(canvas.at(&root), if is_simple { RED } else { GREY });
            canvas.name(&root, if is_simple { RED } else { "black" });
        }
        canvas.legend("black", "dots: the lattice; lines: the walls; arrows: the roots");
        canvas.legend(RED, "red: the simple roots");
        if with_weights {
            canvas.shade(&simple, BLUE);
            let weights = system.fundamental_weights().map(Rational::to_f64);
            let weights = weights.iter_rows().map(|w| canvas.position([w[0], w[1]])).collect_vec();
            for labels in weights.iter().map(|_| 0..2 * REACH).multi_cartesian_product() {
                let sum =
                    |k: usize| labels.iter().zip(&weights).map(|(&a, w)| f64::from(a) * w[k]).sum();
                if length([0, 1].map(sum)) < RADIUS {
                    canvas.drawing.dot([0, 1].map(sum), 5.0, "none", BLUE);
                }
            }
            for (i, &[x, y]) in weights.iter().enumerate() {
                canvas.drawing.arrow([x, y], BLUE);
                canvas.drawing.text([x, y - 10.0], BLUE, &format!("λ{}", i + 1));
            }
            for v in &generators {
                canvas.drawing.cross(canvas.at(v), "black");
                canvas.name(v, "black");
            }
            canvas.legend(
                BLUE,
                "blue: the dominant chamber and weights, and the fundamental weights",
            );
            canvas.legend("black", "crosses: the generators of the dominant monoid");
        }
        Ok(canvas.finish())
    }

    /// A fundamental domain of the subgroup, chamber by chamber, and perhaps the module generators.
    pub fn chamber_picture(&self, with_generators: bool) -> Result<String> {
        let (system, chambers) = (&self.monoid.system, &self.chambers);
        let on_ray = |labels: &&Point| labels.iter().filter(|&&a| a > 0).count() == 1;
        let rays = self.monoid.hilbert_basis.iter().filter(on_ray);
        let mut outline = rays.map(|labels| self.monoid.lift(labels)).collect_vec();
        if let [a, b] = &outline[..] {
            outline.insert(1, subtract(a, -1, b));
        }
        let marked = self.module.iter().map(|w| &w.point).chain(&outline).cloned().collect_vec();
        let mut canvas = Canvas::new(self, &marked)?;
        canvas.walls(self);
        for v in canvas.points.clone() {
            canvas.drawing.dot(canvas.at(&v), 2.0, GREY, "none");
        }
        for i in 0..chambers.count() {
            let carried = |v: &Point| canvas.at(&chambers.carry(system, v.clone(), i));
            let normals = system.simple().iter().map(|s| carried(&s.root)).collect_vec();
            let corners = outline.iter().map(carried).collect_vec();
            let belongs = |v: &&Point| {
                let labels = system.labels(v);
                labels.iter().all(|&a| a >= 0) && chambers.faces(&labels).owners[i] == i
            };
            for p in canvas.points.iter().filter(belongs).map(carried).collect_vec() {
                canvas.drawing.dot(p, 4.5, colour(i), "none");
            }
            let [x, y] = canvas.shade(&normals, colour(i));
            canvas.drawing.text([1.07 * x, 1.07 * y + 4.0], colour(i), &format!("D{}", i + 1));
            if with_generators {
                canvas.drawing.line(&corners, colour(i), r#"stroke-dasharray="6 4""#);
            }
        }
        canvas.legend(
            "black",
            "coloured dots: one point of each orbit, by the chamber it belongs to",
        );
        if with_generators {
            for w in &self.module {
                canvas.drawing.cross(canvas.at(&w.point), colour(w.chamber));
                canvas.name(&w.point, "black");
            }
            canvas
                .legend("black", "crosses: the module generators; dashes: the box that holds them");
        }
        Ok(canvas.finish())
    }
}
