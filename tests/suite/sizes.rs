//! Machine-made input. `benches/sizes.py` measures it at full size.

use itertools::Itertools;

#[test]
fn a_long_sum_needs_no_recursion() {
    let terms: Vec<String> = (1..=100_000).map(|k| format!("{k}*x^{k}")).collect();
    let program =
        format!("P<x> := PolynomialRing(Integers()); Evaluate({}, 1);", terms.join(" + "));
    assert_eq!(gordan::run(&program).unwrap(), "5000050000\n");
}

#[test]
fn a_long_sum_of_integers() {
    assert_eq!(gordan::run(&format!("{};", (1..=100_000).join(" + "))).unwrap(), "5000050000\n");
}

#[test]
fn a_long_script() {
    let program = format!("s := 0;\n{}s;", "s +:= &+[3, -2]; // one more\n".repeat(20_000));
    assert_eq!(gordan::run(&program).unwrap(), "20000\n");
}

#[test]
fn a_ring_of_a_thousand_variables() {
    let names = |separator| (1..=1000).map(|k| format!("x{k}")).join(separator);
    let program = format!(
        "P<{}> := PolynomialRing(Rationals(), 1000); Evaluate({}, [1..1000]);",
        names(","),
        names(" + ")
    );
    assert_eq!(gordan::run(&program).unwrap(), "500500\n");
}

/// An address limit leaves gordan a stack of 128 MiB, which recursion to this depth would overflow.
#[test]
#[cfg(target_os = "linux")]
fn values_of_any_depth_are_freed() {
    for step in ["[* x *]", "[x]", "func<| x>", "map<Z -> Z | n :-> n> * x"] {
        let program = format!(
            "Z := Integers(); x := map<Z -> Z | n :-> n>;
            for i in [1..5*10^5] do x := {step}; end for; delete x; \"freed\";"
        );
        let output = std::process::Command::new("sh")
            .args(["-c", "ulimit -d 1000000; exec \"$0\" -e \"$1\""])
            .args([env!("CARGO_BIN_EXE_gordan"), &program])
            .output()
            .unwrap();
        assert_eq!(output.stdout, b"freed\n", "{step}: {output:?}");
    }
}
