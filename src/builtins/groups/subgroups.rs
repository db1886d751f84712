//! Subgroups that a group defines, and what they tell of it.

use super::value::GroupValue;
use crate::arith::primes::{factor, is_prime};
use crate::builtins::lattices::{ensure_rational, integer_value};
use crate::builtins::prelude::*;
use crate::group::SubgroupClass;
use crate::interp::{Record, RecordFormat};

fn positive_definite_form(group: &GroupValue) -> Result<Value> {
    let Some(matrices) = group.matrices()? else {
        bail!("expected a matrix group, found a permutation group")
    };
    ensure_rational(matrices.ring())?;
    Ok(integer_value(&matrices.averaged_form()?))
}

/// Whether a subgroup passes each of the named tests that is asked for.
fn passes(
    group: &GroupValue,
    class: &SubgroupClass,
    tests: &[(bool, &str)],
    cx: &mut Interp,
) -> Result<bool> {
    for (_, name) in tests.iter().filter(|(is_asked, _)| *is_asked) {
        if !cx
            .call_builtin(name, [Value::object(group.lift_subgroup(class.group.clone())?)])?
            .to::<bool>()?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn class_records(
    group: &GroupValue,
    classes: impl IntoIterator<Item = SubgroupClass>,
) -> Result<Value> {
    let fields = ["order", "length", "subgroup"].map(|name| (name.to_owned(), None));
    let (format, mut records) = (Rc::new(RecordFormat { fields: fields.into() }), Vec::new());
    for class in classes {
        let values = vec![
            Value::Int(class.group.order().clone()),
            Value::int(class.length),
            Value::object(group.lift_subgroup(class.group)?),
        ];
        records.push(Value::Record(Rc::new(Record { format: format.clone(), values })));
    }
    Value::sequence(records)
}

builtins! { cx;
    /// The subgroup of a finite group that the commutators generate.
    #[example = "assert DerivedSubgroup(Sym(4)) eq Alt(4);"]
    fn DerivedSubgroup | DerivedGroup | CommutatorSubgroup {
        (G: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.derived_subgroup())?;
    }

    /// A record for each conjugacy class of subgroups, by increasing order, with the fields order,
    /// length and subgroup. The parameters keep those of one order, of an order that divides a
    /// number or is a multiple of it, of at most an index, or that pass a test.
    #[example = "assert [S`length : S in Subgroups(Sym(3))] eq [1, 3, 1, 1] and #Subgroups(Sym(4) : IsTransitive) eq 5;"]
    fn Subgroups | SubgroupClasses {
        (G: &GroupValue; OrderEqual: Option<Integer> = None, OrderDividing: Option<Integer> = None, OrderMultipleOf: Option<Integer> = None, IndexLimit: Option<Integer> = None,
            IsCyclic: bool = false, IsAbelian: bool = false, IsElementaryAbelian: bool = false, IsNilpotent: bool = false, IsSolvable: bool = false, IsPerfect: bool = false, IsTransitive: bool = false, IsRegular: bool = false) => {
            let (whole, mut kept) = (G.order().blame(0)?, Vec::new());
            let tests = [
                (IsCyclic, "IsCyclic"), (IsAbelian, "IsAbelian"), (IsElementaryAbelian, "IsElementaryAbelian"), (IsNilpotent, "IsNilpotent"),
                (IsSolvable, "IsSolvable"), (IsPerfect, "IsPerfect"), (IsTransitive, "IsTransitive"), (IsRegular, "IsRegular"),
            ];
            for class in G.faithful()?.subgroup_classes(&cx.control).blame(0)? {
                let order = class.group.order();
                let divides = OrderDividing.iter().all(|n| order.divides(n)) && OrderMultipleOf.iter().all(|n| n.divides(order));
                if divides && OrderEqual.iter().all(|n| n == order) && IndexLimit.iter().all(|n| &whole / order <= *n) && passes(G, &class, &tests, cx)? {
                    kept.push(class);
                }
            }
            class_records(G, kept)?
        };
    }

    /// The records of the normal subgroups, as for Subgroups.
    #[example = "assert [N`order : N in NormalSubgroups(Sym(4))] eq [1, 4, 12, 24];"]
    fn NormalSubgroups {
        (G: &GroupValue) => class_records(G, G.faithful().blame(0)?.normal_subgroups(&cx.control).blame(0)?.into_iter().map(|group| SubgroupClass { group, length: 1 }))?;
    }

    /// The records of the classes of maximal subgroups, as for Subgroups.
    #[example = "assert [M`order : M in MaximalSubgroups(Alt(5))] eq [6, 10, 12];"]
    fn MaximalSubgroups {
        (G: &GroupValue) => class_records(G, G.faithful().blame(0)?.maximal_subgroup_classes(&cx.control).blame(0)?)?;
    }

    /// The intersection of the maximal subgroups of a finite group.
    #[example = "assert #FrattiniSubgroup(DihedralGroup(8)) eq 4 and #FrattiniSubgroup(Sym(4)) eq 1;"]
    fn FrattiniSubgroup {
        (G: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.frattini_subgroup(&cx.control).blame(0)?)?;
    }

    /// The largest normal nilpotent subgroup of a finite group.
    #[example = "assert #FittingSubgroup(Sym(4)) eq 4 and #FittingSubgroup(SL(2, 3)) eq 8;"]
    fn FittingSubgroup {
        (G: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.fitting_subgroup(&cx.control))?;
    }

    /// G, its derived subgroup, and so on while they shrink.
    #[example = "assert [#H : H in DerivedSeries(Sym(4))] eq [24, 12, 4, 1];"]
    fn DerivedSeries {
        (G: &GroupValue) => G.faithful().blame(0)?.derived_series().into_iter().map(|H| G.lift_subgroup(H)).collect::<Result<Vec<_>>>()?;
    }

    /// Whether the derived series of a finite group ends in the trivial group.
    #[example = "assert IsSolvable(Sym(4)) and not IsSolvable(Sym(5));"]
    fn IsSolvable | IsSoluble {
        (G: &GroupValue) => G.faithful().blame(0)?.derived_series().iter().any(|H| H.order().is_one());
    }

    /// Whether a finite group is its own derived subgroup.
    #[example = "assert IsPerfect(SL(2, 5));"]
    fn IsPerfect {
        (G: &GroupValue) => *G.faithful().blame(0)?.derived_subgroup().order() == G.order()?;
    }

    /// The elements of a finite group that commute with all others.
    #[example = "assert #Centre(SL(2, 5)) eq 2;"]
    fn Centre | Center {
        (G: &GroupValue) => {
            let faithful = G.faithful().blame(0)?;
            G.lift_subgroup(faithful.centralizer_of(faithful.generators()))?
        };
    }

    /// The elements of a finite group G that commute with its subgroup H.
    #[example = "assert #Centralizer(Sym(4), CyclicGroup(4)) eq 4;"]
    fn Centralizer | Centraliser {
        (G: &GroupValue, H: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.centralizer_of(G.lower_subgroup(H).blame(1)?.generators()))?;
    }

    /// The least normal subgroup of a finite group G that holds its subgroup H.
    #[example = "assert #NormalClosure(Sym(4), sub<Sym(4) | (1,2)(3,4)>) eq 4;"]
    fn NormalClosure {
        (G: &GroupValue, H: &GroupValue) => G.lift_subgroup(G.faithful().blame(0)?.normal_closure(G.lower_subgroup(H).blame(1)?.generators().to_vec()))?;
    }

    /// A subgroup of a finite group whose order is the largest power of the prime p that can be.
    #[example = "assert #SylowSubgroup(Sym(6), 2) eq 16;"]
    fn SylowSubgroup | Sylow {
        (G: &GroupValue, p: &Integer) => {
            if !p.is_positive() || !is_prime(p) {
                return Err(Error::new(format!("{p} is not a prime"))).blame(1);
            }
            G.lift_subgroup(G.faithful().blame(0)?.sylow_subgroup(p, &mut cx.rng))?
        };
    }

    /// The least common multiple of the orders of the elements of a finite group.
    #[example = "assert Exponent(Sym(5)) eq 60;"]
    fn Exponent {
        (G: &GroupValue) => G.faithful().blame(0)?.exponent()?;
    }

    /// The order of a finite group, as pairs of a prime and its exponent.
    #[example = "assert FactoredOrder(Sym(4)) eq [<2, 3>, <3, 1>];"]
    fn FactoredOrder {
        (G: &GroupValue) => factor(&G.order().blame(0)?).into_iter().map(|(p, k)| Value::tuple(vec![Value::Int(p), Value::int(k)])).collect::<Vec<_>>();
    }

    /// For a finite matrix group over Z or Q, a positive definite integer matrix F with
    /// g*F*Transpose(g) = F for all its elements: the primitive multiple of the sum of g*Transpose(g).
    #[example = "assert Eltseq(PositiveDefiniteForm(MatrixGroup<2, Integers() | [0,1, -1,-1]>)) eq [2,-1, -1,2];"]
    fn PositiveDefiniteForm {
        (G: &GroupValue) => positive_definite_form(G).blame(0)?;
    }
}
