//! The options, the exit statuses, `load` and the shell.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use assert_cmd::cargo::cargo_bin_cmd;

/// The exit status, the output and the errors.
fn gordan(arguments: &[&str], input: &str) -> (i32, String, String) {
    let output = cargo_bin_cmd!().args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn code_comes_from_the_arguments_or_the_input() {
    assert_eq!(
        gordan(&["n:=5", "-e", "n cat n", "-e", "-1;"], "7;"),
        (0, "55\n-1\n".into(), "".into())
    );
    assert_eq!(gordan(&[], "1 +\n2;"), (0, "3\n".into(), "".into()));
}

#[test]
fn exit_statuses() {
    let (status, output, errors) = gordan(&[], "1; 1/0; 2;");
    assert_eq!((status, output.as_str()), (1, "1\n"));
    assert!(errors.contains("division by zero") && errors.contains("<stdin>:1:5"));
    assert_eq!(gordan(&["-e", "try quit 7; catch e 1; end try;"], ""), (7, "".into(), "".into()));
    assert_eq!(gordan(&["no-such-file.inv"], "").0, 1);
    for wrong in
        [&["--frobnicate"][..], &["--memory", "lots"], &["--threads", "0"], &["--timeout", "-1"]]
    {
        assert_eq!(gordan(wrong, "").0, 2);
    }
}

#[test]
fn limits_stop_a_script() {
    let (status, _, errors) =
        gordan(&["--timeout", "0.1"], "while true do try x := 1; catch e ; end try; end while;");
    assert!(status == 124 && errors.contains("time limit"), "{errors}");
    let (status, _, errors) = gordan(
        &["--memory", "60M"],
        "s := []; for i in [1..10^6] do Append(~s, [i : j in [1..100]]); end for;",
    );
    assert!(status == 1 && errors.contains("memory limit"), "{errors}");
}

#[test]
fn a_stop_says_how_far_the_work_got() {
    let endless = "FundamentalInvariants(InvariantRing(CyclicGroup(23), Rationals()));";
    let (status, _, errors) = gordan(&["--timeout", "2"], endless);
    assert!(status == 124 && errors.contains("the time limit was reached ("), "{errors}");
}

#[test]
fn a_script_cannot_outgrow_the_memory_limit_by_catching_its_error() {
    let greedy = "s := []; for i in [1..10^4] do
        try Append(~s, \"a\"^(10^5)); catch e ; end try;
    end for;";
    let (status, _, errors) = gordan(&["--memory", "60M"], greedy);
    assert!(status == 1 && errors.contains("memory limit"), "{errors}");
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let script = "
        for K in [* Rationals(), GF(2), GF(32003) *] do
            P<a,b,c,d,e> := PolynomialRing(K, 5, \"grevlex\");
            cyclic := [&+[&*[P.((i + j) mod 5 + 1) : j in [1..k]] : i in [1..5]] : k in [1..4]];
            GroebnerBasis(Append(cyclic, a*b*c*d*e - 1));
            Factorization((a^6 - b^6)*(a*c + d^2 + 1)^2*(e^3 + a*b + c));
            R := InvariantRing(CyclicGroup(4), K);
            FundamentalInvariants(R); PrimaryInvariants(R); SecondaryInvariants(R);
        end for;
        FundamentalInvariants(InvariantRing(CyclicGroup(7), Rationals()));
        FundamentalInvariants(InvariantRing(ShephardTodd(4)));
        for degrees in [[5], [2, 3]] do
            I, A := BinaryForms(degrees, 0);
            FundamentalInvariants(InvariantRing(I, A));
        end for;";
    let [one, two, five] = ["1", "2", "5"].map(|n| gordan(&["-S", "7", "--threads", n], script));
    assert!(one.0 == 0 && one.1.lines().count() > 200, "{}", one.2);
    assert!(one == two && one == five);
}

#[test]
fn the_seed_is_fixed_unless_given() {
    let draw = |arguments| gordan(arguments, "Random(10^30);").1;
    assert_eq!(draw(&[]), draw(&[]));
    assert_ne!(draw(&[]), draw(&["-S", "2"]));
}

#[test]
fn errors_are_coloured_only_on_request() {
    assert!(gordan(&["--color", "always"], "1/0;").2.contains('\u{1b}'));
    assert!(!gordan(&[], "1/0;").2.contains('\u{1b}'));
}

#[test]
fn load_looks_beside_the_script_then_here_then_along_the_path() {
    let root = tempfile::tempdir().unwrap();
    let folders = ["script", "here", "path"].map(|name| root.path().join(name));
    for folder in &folders {
        fs::create_dir(folder).unwrap();
        fs::write(folder.join("part.inv"), format!("{:?};", folder.file_name().unwrap())).unwrap();
    }
    fs::write(folders[0].join("main.m"), "load \"part\";").unwrap();
    for (folder, expected) in folders.iter().zip(["script\n", "here\n", "path\n"]) {
        let mut command = cargo_bin_cmd!();
        command
            .current_dir(&folders[1])
            .env("GORDAN_PATH", &folders[2])
            .arg(folders[0].join("main.m"));
        command.assert().success().stdout(expected);
        fs::remove_file(folder.join("part.inv")).unwrap();
    }
}

#[test]
fn a_file_named_like_a_library_script_loads_that_script() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("classical.inv"), "load \"classical\"; 1 + 1;").unwrap();
    let mut command = cargo_bin_cmd!();
    command.current_dir(&folder).arg("./classical.inv").assert().success().stdout("2\n");
}

#[test]
fn the_shell_survives_errors_and_reads_whole_statements() {
    let input = "s := [1];\nAppend(~s, \"a\");\ns cat:= 7^(10^15);\nfor i in s do\ni + 1;\nend for;\n$1;\n?Isqrt\nquit 3;\n";
    let (status, output, errors) = gordan(&["-i", "-b"], input);
    assert_eq!((status, errors.matches("error:").count()), (3, 2), "{errors}");
    assert!(output.starts_with("2\n2\nIsqrt(n::Integer)"), "{output}");
}

/// A running program that has printed its first line.
fn started(code: &str) -> std::process::Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gordan"));
    let mut child =
        command.args(["-e", code]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let output = started("while true do 1; end while;").wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_script() {
    let child = started("1; while true do end while;");
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
}

/// Shared parts make these inputs small, and their results larger than any machine.
#[test]
fn the_shell_survives_one_step_that_would_fill_the_memory() {
    for step in [
        "t := <1>; for i in [1..40] do t := <t, t>; end for; t := Flat(t);",
        "n := 2^(2^27); M := -Matrix(100, 100, [n : i in [1..10^4]]);",
        "s := \"a\"^(10^6); s := Join([s : i in [1..10^6]], \"\");",
        "s := \"a\"^(10^6); s := Sprint([s : i in [1..10^6]]);",
    ] {
        let input = format!("kept := 41;\n{step}\nkept + 1;\n");
        let (_, output, errors) = gordan(&["-i", "--memory", "60M"], &input);
        assert!(errors.contains("memory limit") && output.contains("42"), "{step}: {errors}");
    }
}

#[test]
fn check_lists_every_fault_and_runs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let script = "print 42;\nload \"other.m\";\nfunction f(x)\n  y := (x + ;\n  if x == 1 then return Nowhere(y); end if;\n  return EllipticCurve(g(x));\nend function;\nsave \"w\";\nf(1);\n";
    std::fs::write(folder.path().join("main.m"), script).unwrap();
    std::fs::write(folder.path().join("other.m"), "g := func<x | x>;\n").unwrap();
    let check =
        |file| cargo_bin_cmd!().current_dir(&folder).args(["--check", file]).output().unwrap();
    let output = check("main.m");
    let text = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<_> = text.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    assert_eq!((lines, output.status.code()), (vec!["4", "5", "5", "6", "8"], Some(1)), "{text}");
    assert!(check("other.m").status.success());
}

#[test]
fn read_takes_lines_of_the_input_and_a_spec_comes_from_the_environment() {
    let mut command = cargo_bin_cmd!();
    command.env("MAGMA_USER_SPEC", "tests/scripts/support/package/spec");
    command.args(["-e", "read s, \"name? \"; readi n; s, Parity(n);"]).write_stdin("Emmy\n 12\n");
    command.assert().success().stdout("name? Emmy true\n");
}
