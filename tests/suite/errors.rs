//! How errors read, and that large or odd input is taken or refused cleanly.

macro_rules! assert_errors {
    ($programs:expr) => {
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(rendered($programs));
        })
    };
}

fn rendered(programs: &[&str]) -> String {
    let show = |program: &&str| gordan::run(program).expect_err(program).to_string();
    programs.iter().map(show).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn syntax_errors() {
    assert_errors!(&[
        "G = 3;",
        "for i in [1..3] do print i;",
        "if true then\n  while false do\n  end if;",
        "x := 1\ny := 2;",
        "if a < b then end if;",
        "if 1 >= 2 then end if;",
        "s := [1, 2;",
        "x := \"open;",
        "/* open",
        "x := \u{201c}a\u{201d};",
        "f := func<x, x | 1>;",
        "break;",
        "n := 1; procedure Count() n +:= 1; end procedure;",
    ]);
}

#[test]
fn runtime_errors() {
    assert_errors!(&[
        "Factorail(5);",
        "Binomial(5, \"two\");",
        "Factorial(-1);",
        "Factorial(1, 2);",
        "Split(\"a\" : IncludeEmtpy);",
        "s := [1, 2];\n\tprint s[3];",
        "[1, \"a\"];",
        "4/2 mod 2;",
        "f := function(n)\n  return 1/n;\nend function;\nf(0);",
        "f := func<n | g(n)>; g := func<n | n>; f(1);",
        "procedure Bump(~n) n +:= 1; end procedure; k := 1; Bump(k);",
        "a, b := 1;",
        "if 1 then end if;",
        "assert 1 + 1 eq 3;",
        "eval \"1 +* 2\";",
        "P<x> := PolynomialRing(Rationals(), 1); Q<y> := PolynomialRing(Rationals(), 1); x + y;",
        "Matrix(Integers(), 2, 2, [1, 2, 3]);",
        "GF(6);",
        "&+[];",
    ]);
}

#[test]
fn group_errors() {
    assert_errors!(&[
        "MatrixGroup<2, Rationals() | [0,1, 1,0], [1,2, 2,4]>;",
        "MatrixGroup<2, Integers() | [2,0, 0,1]>;",
        "MatrixGroup<2, Rationals() | [1,0, 0]>;",
        "PermutationGroup<3 | (1,2), (1,4)>;",
        "PermutationGroup<3 | (1,2,1)>;",
        "sub<Alt(4) | (1,2)>;",
        "#GL(2, Rationals());",
        "#MatrixGroup<2, Rationals() | [1,1, 0,1]>;",
        "G := MatrixGroup<2, Rationals() | [1,1, 0,1]>; IsCoercible(G, [1,2, 0,1]);",
        "Vector([1, 0])^MatrixGroup<2, Integers() | [1,1, 0,1]>;",
        "Sym(3).1 * Sym(4).1;",
        "5^Sym(3).1;",
        "P<x, y> := PolynomialRing(Rationals(), 2); x^Sym(3).1;",
        "P<x, y> := PolynomialRing(Rationals(), 2); x^GL(2, 3).1;",
        "for g in Sym(20) do end for;",
        "GL(2, 6);",
        "Sym(0);",
    ]);
}

#[test]
fn limits_are_named() {
    let deep = format!("{}1{};", "(".repeat(100_000), ")".repeat(100_000));
    let long_chain = format!("s{};", "[1]".repeat(100_000));
    for (program, cause) in [
        ("f := func<n | $$(n + 1) + 1>; f(0);", "recursion"),
        ("s := \"eval s\"; eval s;", "recursion"),
        ("7^(10^15);", "too large"),
        ("[0 : i in [1..10^13]];", "too large"),
        ("Reverse([1..10^13]);", "too large"),
        ("s := []; s[10^12] := 1;", "too large"),
        ("\"a\"^(10^13);", "too large"),
        ("ZeroMatrix(GF(2), 10^10, 10^10);", "too large"),
        ("Subsets({1..100});", "too large"),
        ("P<x,y> := PolynomialRing(GF(2), 2); f := x^(2^29); f*f*f*f*f;", "exponent is too large"),
        ("P<x,y> := PolynomialRing(GF(2), 2); Evaluate(x^(2^20), [y^(2^20), y]);", "exponent is"),
        ("P<x,y> := PolynomialRing(GF(2), 2); GroebnerBasis([x - y^(2^29), x^8]);", "exponent is"),
        ("L<x> := LaurentPolynomialRing(GF(2), 1); (x^(-2^29))^8;", "exponent is too large"),
        ("PolynomialRing(GF(2), 2^16 + 1);", "the limit is 65536"),
        ("x := <1>; for i in [1..10^5] do x := <x>; end for; x eq x;", "nested too deeply"),
        ("x := [* *]; for i in [1..10^5] do x := [* x *]; end for; x;", "nested too deeply"),
        ("x := [1]; for i in [1..10^5] do x := [x]; end for; [x, [x]];", "nested too deeply"),
        ("R := GF(2); for i in [1..10^6] do R := PolynomialRing(R); end for;", "tower of rings"),
        ("NthPrime(2^31);", "only up to"),
        ("Partitions(2^31, 2);", "too large"),
        ("ShortVectors(StandardLattice(2), 2^60);", "too large"),
        ("Set(GF(2^61 - 1));", "too large"),
        ("S<s> := PowerSeriesRing(GF(2)); s^(2^50);", "too large"),
        ("L<l> := LaurentPolynomialRing(Integers(), 1); Derivative(1/l, 2^31, l);", "too large"),
        ("P<x> := PolynomialRing(GF(2)); x\u{b2} + 1;", "write a power with `^`"),
        (&deep, "nested too deeply"),
        (&long_chain, "nested too deeply"),
    ] {
        let error = gordan::run(program).unwrap_err();
        assert!(error.message.contains(cause), "{program:.60}: {}", error.message);
        assert!(error.to_string().len() < 2000);
    }
}
