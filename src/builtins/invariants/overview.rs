//! Summaries and pictures of invariant rings and modules.

use itertools::Itertools;

use super::rings::limit;
use super::value::InvariantRing;
use crate::arith::sorting;
use crate::builtins::algebra::hilbert_form::HilbertForm;
use crate::builtins::export::{Entry, Picture, Table, save_picture};
use crate::builtins::modules::GModule;
use crate::builtins::prelude::*;
use crate::drawing::histogram;

/// As in "3, of degrees 2, 4 (2 times)".
fn by_degree(degrees: &[u64]) -> String {
    let runs =
        sorting::sorted(degrees.iter().copied()).into_iter().dedup_with_count().collect_vec();
    let run = |&(count, degree): &(usize, u64)| {
        if count == 1 { degree.to_string() } else { format!("{degree} ({count} times)") }
    };
    match runs[..] {
        [] => "none".into(),
        [(count, degree)] => format!("{count}, of degree {degree}"),
        _ => format!("{}, of degrees {}", degrees.len(), runs.iter().map(run).join(", ")),
    }
}

/// Without a grading, a list is not known to be the shortest.
fn ungraded(count: usize) -> String {
    if count > 1 { format!("{count}; fewer may do") } else { count.to_string() }
}

fn summary(ring: &InvariantRing, cx: &Interp) -> Result<Table> {
    let (engine, census) = (&ring.engine, ring.engine.census());
    let open = |builtin: &str| Entry::Text(format!("not computed; see {builtin}"));
    let is_graded = engine.may_be_graded();
    let count = |degrees: Vec<u64>| {
        Entry::Text(if is_graded || degrees.is_empty() {
            by_degree(&degrees)
        } else {
            ungraded(degrees.len())
        })
    };
    let finder = if is_graded { "FundamentalDegrees" } else { "FundamentalInvariants" };
    let generators = census.as_ref().map_or(open(finder), |census| {
        let text = census.degrees.as_deref().map_or(ungraded(census.count), by_degree);
        Entry::Text(if census.certainty.is_complete() { text } else { format!("so far {text}") })
    });
    let variables = format!("{}, over {}", engine.polys().variables(), ring.field().brief());
    let mut rows = vec![("Variables", Entry::Text(variables)), ("Generators", generators)];
    if let Some(series) = engine.series_at_hand() {
        rows.push(("Dimension", Entry::Text(series.pole_order().to_string())));
        let degrees = engine.printed_degrees(&series, &cx.control)?;
        rows.push(("Hilbert series", Entry::Series(HilbertForm::new(&series, degrees)?)));
    } else if is_graded && ring.field().is_field() {
        rows.push(("Hilbert series", open("HilbertSeries")));
    }
    if let Some(known) = engine.known_hironaka() {
        rows.push((
            "Primaries",
            count(known.primaries().iter().map(|f| engine.degree(f)).collect()),
        ));
    }
    rows.push((
        "Relations",
        engine.relation_degrees_at_hand().map_or(open("FundamentalRelations"), count),
    ));
    if let Some(certainty) = census.map(|census| census.certainty) {
        rows.push((
            "Certainty",
            Entry::Text(format!("{}. {}", certainty.level.name(), certainty.reason)),
        ));
    }
    Ok(Table(rows))
}

fn degree_picture(ring: &InvariantRing, max_degree: u64, cx: &Interp) -> Result<Picture> {
    let degrees = ring.engine.fundamental_degrees(limit(max_degree), &cx.control)?;
    let rest =
        if ring.engine.certainty(&cx.control)?.is_complete() { "" } else { "; there may be more" };
    let noun = if degrees.len() == 1 { "generator" } else { "generators" };
    let svg = histogram(&degrees, &format!("{} {noun}, by degree{rest}", degrees.len()));
    Ok(Picture { svg, subject: "the generators by degree" })
}

fn weight_picture(module: &GModule, cx: &Interp) -> Result<Picture> {
    Ok(Picture { svg: module.0.weight_picture(&cx.control)?, subject: "the weights" })
}

builtins! { cx;
    /// A table of what is known of an invariant ring so far: its generators by degree, its Hilbert
    /// series, its relations and how certain the generators are. It starts no computation.
    #[example = "R := InvariantRing(Alt(3), Rationals()); _ := FundamentalRelations(R); assert \"1, of degree 6\" in Sprint(Summary(R));"]
    fn Summary {
        (R: &InvariantRing) => Value::object(summary(R, cx)?);
    }

    /// An SVG picture of the numbers of generators of a graded invariant ring by degree, or of the
    /// weights of a module of a reductive group of rank 1 or 2. A notebook shows it. With a file name
    /// it replaces that file.
    #[example = "assert \"<circle\" in Export(Plot(StandardModule(ReductiveGroup(\"G2\"))), \"SVG\");"]
    fn Plot {
        (R: &InvariantRing; MaxDegree: u64 = 0) => Value::object(degree_picture(R, MaxDegree, cx).blame(0)?);
        (R: &InvariantRing, file: &str; MaxDegree: u64 = 0) => save_picture(degree_picture(R, MaxDegree, cx).blame(0)?, file, cx).blame(1)?;
        (M: &GModule) => Value::object(weight_picture(M, cx).blame(0)?);
        (M: &GModule, file: &str) => save_picture(weight_picture(M, cx).blame(0)?, file, cx).blame(1)?;
    }
}
