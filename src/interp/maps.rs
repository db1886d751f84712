//! Maps between structures.

use std::rc::Rc;

use super::{CollectionKind, Collector, Interp, Object, Parent, Result, Side, Value, bail};
use crate::syntax::Op;

type Rule = Rc<dyn Fn(&mut Interp, &Value) -> Result<Value>>;

/// A map that coerces its argument into the domain, and its image into the codomain.
#[derive(Clone)]
pub struct Map {
    domain: Value,
    codomain: Value,
    rule: Rule,
    inverse: Option<Rule>,
    /// For a homomorphism whose rules also take subgroups or subspaces: the trivial ones of the
    /// domain and of the codomain.
    trivial: Option<(Value, Value)>,
}

impl Map {
    pub fn new(
        domain: Value,
        codomain: Value,
        rule: impl Fn(&mut Interp, &Value) -> Result<Value> + 'static,
    ) -> Map {
        Map { domain, codomain, rule: Rc::new(rule), inverse: None, trivial: None }
    }

    /// The map that takes each element of a substructure to itself, with its preimages.
    pub fn inclusion(part: Value, whole: Value) -> Map {
        let same = |_: &mut Interp, x: &Value| Ok(x.clone());
        Map::new(part, whole, same).with_preimages(same)
    }

    /// Adds the rule for `@@`.
    pub fn with_preimages(
        self,
        rule: impl Fn(&mut Interp, &Value) -> Result<Value> + 'static,
    ) -> Map {
        Map { inverse: Some(Rc::new(rule)), ..self }
    }

    /// Says that both rules also take substructures, and gives the trivial one on each side.
    pub fn with_substructures(self, of_domain: Value, of_codomain: Value) -> Map {
        Map { trivial: Some((of_domain, of_codomain)), ..self }
    }

    pub fn has_substructures(&self) -> bool {
        self.trivial.is_some()
    }

    /// The image of the whole domain.
    pub fn range(&self, cx: &mut Interp) -> Result<Value> {
        self.trivial_image()?;
        self.image(cx, &self.domain)
    }

    pub fn kernel(&self, cx: &mut Interp) -> Result<Value> {
        self.inverse()?.image(cx, self.trivial_image()?)
    }

    fn trivial_image(&self) -> Result<&Value> {
        let Some((_, trivial)) = &self.trivial else {
            bail!("kernels and images are supported only for homomorphisms of groups and of spaces")
        };
        Ok(trivial)
    }

    pub(super) fn by_rule(
        domain: Value,
        codomain: Value,
        rule: Value,
        inverse: Option<Value>,
    ) -> Map {
        let map = Map::new(domain, codomain, move |cx, x| cx.call(&rule, [x.clone()]));
        match inverse {
            Some(inverse) => map.with_preimages(move |cx, y| cx.call(&inverse, [y.clone()])),
            None => map,
        }
    }

    pub fn inverse(&self) -> Result<Map> {
        let Some(rule) = self.inverse.clone() else { bail!("this map has no rule for preimages") };
        Ok(Map {
            domain: self.codomain.clone(),
            codomain: self.domain.clone(),
            rule,
            inverse: Some(self.rule.clone()),
            trivial: self.trivial.clone().map(|(a, b)| (b, a)),
        })
    }

    fn image(&self, cx: &mut Interp, value: &Value) -> Result<Value> {
        if self.trivial.is_some() && value.type_name() == self.domain.type_name() {
            return (self.rule)(cx, value);
        }
        let image = (self.rule)(cx, &self.domain.coerce(value)?)?;
        self.codomain.coerce(&image)
    }
}

impl Object for Map {
    fn type_name(&self) -> &'static str {
        "Map"
    }

    fn show(&self) -> String {
        format!("Mapping from: {} to {}", self.domain.brief(), self.codomain.brief())
    }

    fn ends(&self) -> Option<(Value, Value)> {
        Some((self.domain.clone(), self.codomain.clone()))
    }

    fn apply(&self, cx: &mut Interp, value: &Value) -> Result<Option<Value>> {
        self.image(cx, value).map(Some)
    }

    fn preimage(&self, cx: &mut Interp, value: &Value) -> Result<Option<Value>> {
        self.inverse()?.image(cx, value).map(Some)
    }

    /// `f * g` applies `f` first.
    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let (Op::Mul, Side::Left, Some(second)) = (op, side, other.downcast::<Map>()) else {
            return Ok(None);
        };
        let then = |f: Map, g: Map| {
            // Held as values, since those are freed without deep recursion.
            let maps = [f, g].map(Value::object);
            move |cx: &mut Interp, x: &Value| {
                let mut maps = maps.iter().filter_map(Value::downcast::<Map>);
                cx.deeper(|cx| maps.try_fold(x.clone(), |x, map| map.image(cx, &x)))
            }
        };
        let product = Map::new(
            self.domain.clone(),
            second.codomain.clone(),
            then(self.clone(), second.clone()),
        );
        let trivial = self.trivial.clone().zip(second.trivial.clone()).map(|(f, g)| (f.0, g.1));
        let product = Map { trivial, ..product };
        Ok(Some(Value::object(match (second.inverse(), self.inverse()) {
            (Ok(g), Ok(f)) => product.with_preimages(then(g, f)),
            _ => product,
        })))
    }
}

pub(super) fn image(cx: &mut Interp, map: &dyn Object, value: &Value) -> Result<Value> {
    through(cx, value, map.ends().as_ref(), &|cx, value| match map.apply(cx, value)? {
        Some(image) => Ok(image),
        None => bail!("a value of type {} cannot be called", map.type_name()),
    })
}

pub(super) fn preimage(cx: &mut Interp, map: &Value, value: &Value) -> Result<Value> {
    let Value::Object(map) = map else {
        bail!("`@@` needs a map on its right, not {}", map.described())
    };
    let ends = map.ends().map(|(domain, codomain)| (codomain, domain));
    through(cx, value, ends.as_ref(), &|cx, value| match map.preimage(cx, value)? {
        Some(preimage) => Ok(preimage),
        None => bail!("a value of type {} has no preimages", map.type_name()),
    })
}

/// Applies `rule` to `value`, or to each entry if it is a collection and no element of the domain.
fn through(
    cx: &mut Interp,
    value: &Value,
    ends: Option<&(Value, Value)>,
    rule: &dyn Fn(&mut Interp, &Value) -> Result<Value>,
) -> Result<Value> {
    let (kind, is_empty) = match value {
        Value::Sequence(sequence) => (CollectionKind::Sequence, sequence.is_empty()),
        Value::Set(set) => (set.kind(), set.distinct() == 0),
        _ => return rule(cx, value),
    };
    let Some((domain, codomain)) = ends else { return rule(cx, value) };
    // A ring may take a sequence as coordinates, but under a map it stands for its entries.
    if !matches!(domain, Value::Ring(_)) && domain.try_coerce(value)?.is_some() {
        return rule(cx, value);
    }
    let mut images = Collector::new(kind, Parent::of_structure(codomain).ok().filter(|_| is_empty));
    for entry in value.iterate()? {
        images.add(through(cx, &entry, ends, rule)?, 1)?;
    }
    Ok(images.finish())
}
