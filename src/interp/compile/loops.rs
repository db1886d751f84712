//! Compiles what iterates: `for`, comprehensions and quantifiers; and the other collections.

use rand::RngExt;

use super::expressions::with_bounds;
use super::scope::Place;
use super::{Code, Compiler, Condition, Flow};
use crate::arith::Integer;
use crate::interp::{
    Collector, Error, Interp, Parent, Result, Sequence, Value, check_size, ensure,
};
use crate::syntax::ast::{
    Binder, Collection, CollectionKind, Comprehension, Contents, Expr, ExprKind, Name, Quantified,
    Quantifier,
};
use crate::syntax::{Op, Span};

/// One variable running over its domain.
pub struct Loop {
    domain: Code,
    span: Span,
    place: Place,
    index: Option<Place>,
    /// The number by which `break` and `continue` know it.
    depth: u32,
    /// Each turn adds an entry to a sequence, so a huge domain can be refused at once.
    fills_sequence: bool,
}

/// The loops of a comprehension, outermost first, with its filter.
struct LoopNest {
    loops: Vec<Loop>,
    filter: Option<Condition>,
}

/// An entry of a collection, and in a multiset its multiplicity.
struct Entry(Code, Option<Code>, Span);

impl<'a> Compiler<'_, 'a> {
    /// Brings the variables into scope, outermost first.
    pub fn loops(&mut self, binders: Vec<Binder<'a>>) -> Result<Vec<Loop>> {
        let mut loops = Vec::new();
        for Binder { variables, domain } in binders {
            let span = domain.span;
            let mut domain = Some(self.expression(domain)?);
            // In `x, y in S` the domain is evaluated once.
            let shared = (variables.len() > 1).then(|| Place::Local(self.new_slot()));
            for variable in variables {
                let domain = match (domain.take(), shared) {
                    (Some(domain), Some(shared)) => Code::new(move |cx| {
                        *shared.slot(cx) = domain.run(cx)?;
                        Ok(shared.get(cx))
                    }),
                    (Some(domain), None) => domain,
                    (None, shared) => Code::new(move |cx| {
                        Ok(shared.map(|place| place.get(cx)).unwrap_or_default())
                    }),
                };
                let index = variable.index.map(|index| Place::Local(self.bind(index.text)));
                let place = Place::Local(self.bind(variable.name.text));
                let depth = self.enter_loop(variable.name.text);
                loops.push(Loop { domain, span, place, index, depth, fills_sequence: false });
            }
        }
        Ok(loops)
    }

    pub fn enter_loop(&mut self, variable: &'a str) -> u32 {
        self.frame().loops.push(variable);
        self.frame().loops.len() as u32 - 1
    }

    pub fn enclosing_loop(&mut self, variable: Option<Name>, span: Span) -> Result<u32> {
        let found = self
            .frame()
            .loops
            .iter()
            .rposition(|other| variable.is_none_or(|name| name.text == *other));
        found.map(|depth| depth as u32).ok_or_else(|| match variable {
            Some(name) => {
                Error::new(format!("`{}` is not the variable of an enclosing loop", name.text))
                    .at(name.span)
            }
            None => Error::new("`break` and `continue` belong inside a loop").at(span),
        })
    }

    /// The names that a `where` in the filter binds are also visible in the element.
    fn loop_nest<T>(
        &mut self,
        comprehension: Comprehension<'a>,
        compile: impl FnOnce(&mut Self, Expr<'a>) -> Result<T>,
    ) -> Result<(LoopNest, T)> {
        let Comprehension { element, mut binders, filter } = comprehension;
        binders.reverse();
        binders.iter_mut().for_each(|binder| binder.variables.reverse());
        self.scoped(|this| {
            let loops = this.loops(binders)?;
            let filter = filter.map(|filter| -> Result<_> {
                let (span, mut bounds) = (filter.span, Vec::new());
                let body = this.open_where(filter, &mut bounds)?;
                Ok(Condition(with_bounds(bounds, this.expression(body)?), span))
            });
            Ok((LoopNest { loops, filter: filter.transpose()? }, compile(this, element)?))
        })
    }

    fn entry(&mut self, mut expr: Expr<'a>, kind: CollectionKind) -> Result<Entry> {
        let span = expr.span;
        if let ExprKind::Chain(_, links) = &mut expr.kind
            && kind == CollectionKind::Multiset
            && let [link] = &links[..]
            && link.op == Op::Repeat
            && let Some(times) = links.pop()
            && let ExprKind::Chain(element, _) = expr.kind
        {
            return Ok(Entry(
                self.expression(*element)?,
                Some(self.expression(times.operand)?),
                span,
            ));
        }
        Ok(Entry(self.expression(expr)?, None, span))
    }

    pub fn collection(&mut self, collection: Collection<'a>, span: Span) -> Result<Code> {
        let Collection { kind, universe, contents } = collection;
        let universe = universe
            .map(|expr| -> Result<_> { Ok((expr.span, self.expression(expr)?)) })
            .transpose()?;
        let is_plain = universe.is_none() && kind == CollectionKind::Sequence;
        let start = move |cx: &mut Interp| -> Result<Collector> {
            let parent = |(span, code): &(Span, Code)| {
                Parent::of_structure(&code.run(cx)?).map_err(|error| error.at(*span))
            };
            Ok(Collector::new(kind, universe.as_ref().map(parent).transpose()?))
        };
        Ok(match contents {
            Contents::Listed(exprs) => {
                let entries: Vec<Entry> = if kind == CollectionKind::Multiset {
                    exprs.into_iter().map(|expr| self.entry(expr, kind)).collect::<Result<_>>()?
                } else {
                    let spans: Vec<Span> = exprs.iter().map(|expr| expr.span).collect();
                    self.list(exprs)?
                        .into_iter()
                        .zip(spans)
                        .map(|(code, span)| Entry(code, None, span))
                        .collect()
                };
                Code::new(move |cx| {
                    let mut collector = start(cx)?;
                    entries.iter().try_for_each(|entry| entry.add_to(&mut collector, cx))?;
                    Ok(collector.finish())
                })
            }
            Contents::Range(range) => {
                let step = range.step.unwrap_or(Expr { kind: ExprKind::Integer("1"), span });
                let mut bound =
                    |expr: Expr<'a>| -> Result<_> { Ok((expr.span, self.expression(expr)?)) };
                let bounds = [bound(range.first)?, bound(range.last)?, bound(step)?];
                Code::new(move |cx| {
                    let mut bound = |(span, code): &(Span, Code)| {
                        code.run(cx)?.to::<Integer>().map_err(|error| error.at(*span))
                    };
                    let (first, last, step) =
                        (bound(&bounds[0])?, bound(&bounds[1])?, bound(&bounds[2])?);
                    let range =
                        Sequence::range(&first, &last, &step).map_err(|error| error.at(span))?;
                    if is_plain {
                        return Ok(range.into());
                    }
                    let mut collector = start(cx)?;
                    range
                        .items()
                        .iter()
                        .try_for_each(|item| collector.add(item.clone(), 1))
                        .map_err(|error| error.at(span))?;
                    Ok(collector.finish())
                })
            }
            Contents::Comprehension(comprehension) => {
                let outer = self.frame().growing;
                let slot = self.new_slot();
                if kind == CollectionKind::Sequence {
                    self.frame().growing = Some((slot, false));
                }
                let (mut nest, entry) =
                    self.loop_nest(comprehension, |this, element| this.entry(element, kind))?;
                let reads_itself = self.frame().growing == Some((slot, true));
                if kind == CollectionKind::Sequence {
                    self.frame().growing = outer;
                }
                if let (Some(innermost), None) = (nest.loops.last_mut(), &nest.filter) {
                    innermost.fills_sequence = matches!(
                        kind,
                        CollectionKind::Sequence | CollectionKind::List | CollectionKind::Tuple
                    );
                }
                Code::new(move |cx| {
                    let mut collector = start(cx)?;
                    nest.run(cx, |cx| {
                        if reads_itself {
                            collector.swap_sequence(Place::Local(slot).slot(cx));
                            let value = entry.0.run(cx);
                            collector.swap_sequence(Place::Local(slot).slot(cx));
                            collector.add(value?, 1).map_err(|error| error.at(entry.2))?;
                        } else {
                            entry.add_to(&mut collector, cx)?;
                        }
                        Ok(Flow::NEXT)
                    })?;
                    Ok(collector.finish())
                })
            }
        })
    }

    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        quantified: Quantified<'a>,
        span: Span,
    ) -> Result<Code> {
        let (mut nest, element) = self.loop_nest(quantified.over, Self::expression)?;
        if let Quantifier::Representative | Quantifier::Random = quantifier {
            return Ok(Code::new(move |cx| {
                let (mut chosen, mut seen) = (None, 0u64);
                nest.run(cx, |cx| {
                    seen += 1;
                    if cx.rng.random_range(0..seen) == 0 {
                        chosen = Some(element.run(cx)?);
                    }
                    Ok(if quantifier == Quantifier::Random { Flow::NEXT } else { Flow::RETURN })
                })?;
                chosen.ok_or_else(|| {
                    Error::new("there is nothing to choose from: the set is empty").at(span)
                })
            }));
        }
        let witnesses = quantified.witnesses.into_iter().map(|name| Ok(self.writable(name)?.place));
        let witnesses = witnesses.collect::<Result<Vec<_>>>()?;
        let (sought, filter) = (quantifier == Quantifier::Exists, nest.filter.take());
        Ok(Code::new(move |cx| {
            let flow = nest.run(cx, |cx| {
                if filter.as_ref().map_or(Ok(true), |filter| filter.holds(cx))? != sought {
                    return Ok(Flow::NEXT);
                }
                if !witnesses.is_empty() {
                    let witness = element.run(cx)?;
                    set_witnesses(&witnesses, witness, cx).map_err(|error| error.at(span))?;
                }
                Ok(Flow::RETURN)
            })?;
            Ok(Value::Bool((flow == Flow::RETURN) == sought))
        }))
    }
}

fn set_witnesses(places: &[Place], witness: Value, cx: &mut Interp) -> Result<()> {
    let parts = match &witness {
        Value::Tuple(parts) if places.len() > 1 => &parts[..],
        _ => std::slice::from_ref(&witness),
    };
    ensure!(parts.len() == places.len(), "{0} witnesses need a tuple of {0} entries", places.len());
    places.iter().zip(parts).for_each(|(place, part)| *place.slot(cx) = part.clone());
    Ok(())
}

impl Entry {
    #[inline]
    fn add_to(&self, collector: &mut Collector, cx: &mut Interp) -> Result<()> {
        let value = self.0.run(cx)?;
        let times = self.1.as_ref().map_or(Ok(1), |times| times.run(cx)?.to());
        times.and_then(|times| collector.add(value, times)).map_err(|error| error.at(self.2))
    }
}

impl LoopNest {
    fn run(
        &self,
        cx: &mut Interp,
        mut visit: impl FnMut(&mut Interp) -> Result<Flow>,
    ) -> Result<Flow> {
        run_loops(&self.loops, cx, &mut |cx| match &self.filter {
            Some(filter) if !filter.holds(cx)? => Ok(Flow::NEXT),
            _ => visit(cx),
        })
    }
}

impl Flow {
    /// How the loop numbered `depth` ends after a turn that ended so, if it does end.
    #[inline(always)]
    pub fn ends_loop(self, depth: u32) -> Option<Flow> {
        match self {
            Flow::NEXT => None,
            _ if self == Flow::continue_with(depth) => None,
            _ if self == Flow::break_from(depth) => Some(Flow::NEXT),
            _ => Some(self),
        }
    }
}

pub fn run_loops(
    loops: &[Loop],
    cx: &mut Interp,
    body: &mut impl FnMut(&mut Interp) -> Result<Flow>,
) -> Result<Flow> {
    let Some((this, inner)) = loops.split_first() else { return Ok(Flow::NEXT) };
    let domain = this.domain.run(cx)?;
    let at_domain = |error: Error| error.at(this.span);
    if let (true, Value::Sequence(sequence)) = (this.fills_sequence, &domain) {
        check_size(sequence.len()).map_err(at_domain)?;
    }
    if let (Value::Sequence(sequence), None) = (&domain, this.index)
        && let Some((first, _, step)) = sequence.as_range()
    {
        let mut n = first;
        for _ in 0..sequence.len() {
            cx.control.check()?;
            this.place.slot(cx).set_small(n);
            let flow = if inner.is_empty() { body(cx)? } else { run_loops(inner, cx, body)? };
            if let Some(flow) = flow.ends_loop(this.depth) {
                return Ok(flow);
            }
            n = n.wrapping_add(step);
        }
        return Ok(Flow::NEXT);
    }
    let mut indices = this.index.map(|_| domain.indices()).transpose().map_err(at_domain)?;
    let items = if indices.is_some() { domain.indexed_items() } else { domain.iterate() };
    for item in items.map_err(at_domain)? {
        cx.control.check()?;
        this.place.slot(cx).overwrite(item);
        if let (Some(place), Some(indices)) = (this.index, &mut indices) {
            *place.slot(cx) = indices.next().unwrap_or_default();
        }
        let flow = if inner.is_empty() { body(cx)? } else { run_loops(inner, cx, body)? };
        if let Some(flow) = flow.ends_loop(this.depth) {
            return Ok(flow);
        }
    }
    Ok(Flow::NEXT)
}
