//! Pictures as SVG. Lengths are in pixels, and y grows downwards.

use itertools::Itertools;

pub type Position = [f64; 2];

pub const RED: &str = "#c0392b";
pub const BLUE: &str = "#1f6fb2";
pub const GREY: &str = "#8a8a8a";

pub fn length([x, y]: Position) -> f64 {
    x.hypot(y)
}

/// Text that stays text in SVG and in HTML.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn listed<'a>(corners: impl IntoIterator<Item = &'a Position>) -> String {
    corners.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ")
}

#[derive(Default)]
pub struct Drawing {
    body: Vec<String>,
}

impl Drawing {
    pub fn dot(&mut self, [x, y]: Position, radius: f64, fill: &str, stroke: &str) {
        self.body.push(format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{stroke}"/>"#
        ));
    }

    /// `style` has further attributes.
    pub fn line(&mut self, corners: &[Position], stroke: &str, style: &str) {
        let corners = listed(corners);
        self.body.push(format!(
            r#"<polyline points="{corners}" fill="none" stroke="{stroke}" {style}/>"#
        ));
    }

    pub fn area(&mut self, corners: &[Position], fill: &str, opacity: f64) {
        let corners = listed(corners);
        self.body.push(format!(
            r#"<polygon points="{corners}" fill="{fill}" fill-opacity="{opacity}"/>"#
        ));
    }

    /// From the origin.
    pub fn arrow(&mut self, tip: Position, stroke: &str) {
        let [u, v] = tip.map(|a| a / length(tip));
        let barb = |side: f64| [tip[0] - 12.0 * u + side * v, tip[1] - 12.0 * v - side * u];
        self.line(&[[0.0; 2], tip], stroke, r#"stroke-width="2""#);
        self.line(&[barb(5.0), tip, barb(-5.0)], stroke, r#"stroke-width="2""#);
    }

    pub fn cross(&mut self, [x, y]: Position, stroke: &str) {
        for d in [7.0, -7.0] {
            self.line(&[[x - 7.0, y - d], [x + 7.0, y + d]], stroke, r#"stroke-width="2.5""#);
        }
    }

    /// Centred, with its baseline at the position.
    pub fn text(&mut self, [x, y]: Position, fill: &str, text: &str) {
        let text = escaped(text);
        self.body.push(format!(
            r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}" text-anchor="middle">{text}</text>"#
        ));
    }

    /// The part of the plane with this upper left corner and size, on white.
    pub fn finish(self, [left, top]: Position, [width, height]: Position) -> String {
        let body = self.body.join("\n");
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{left} {top} {width} {height}" font-family="sans-serif" font-size="13">
<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>
{body}
</svg>
"#
        )
    }
}

/// A bar for each integer that occurs, as high as it is frequent, above a caption.
pub fn histogram(values: &[u64], caption: &str) -> String {
    const HEIGHT: f64 = 180.0;
    const MAX_SLOTS: u64 = 40;
    let (counts, mut drawing) = (values.iter().copied().counts(), Drawing::default());
    let (lowest, highest) = values.iter().copied().minmax().into_option().unwrap_or((1, 1));
    let slots = match highest - lowest < MAX_SLOTS {
        true => (lowest..=highest).collect(),
        false => crate::arith::sorting::sorted(counts.keys().copied()),
    };
    let most = counts.values().copied().max().unwrap_or(1);
    let step = (9.0 * highest.max(most as u64).to_string().len() as f64 + 6.0).max(28.0);
    let half = step * slots.len() as f64 / 2.0;
    for (place, value) in slots.iter().enumerate() {
        let x = step * (place as f64 + 0.5) - half;
        if let Some(&count) = counts.get(value) {
            let (top, side) = (-HEIGHT * count as f64 / most as f64, 0.38 * step);
            drawing.area(
                &[[x - side, 0.0], [x - side, top], [x + side, top], [x + side, 0.0]],
                BLUE,
                1.0,
            );
            drawing.text([x, top - 6.0], BLUE, &count.to_string());
        }
        drawing.text([x, 18.0], "black", &value.to_string());
    }
    drawing.line(&[[-half, 0.0], [half, 0.0]], GREY, "");
    drawing.text([0.0, 44.0], "black", caption);
    let half = (half + 20.0).max(4.0 * caption.len() as f64);
    drawing.finish([-half, -HEIGHT - 30.0], [2.0 * half, HEIGHT + 86.0])
}
