//! The Slurm script of docs/clusters.md, run by `sh` as one task of the array.

use std::fs;
use std::path::Path;

use assert_cmd::Command;

#[test]
fn a_task_keeps_every_answer_and_no_failure() {
    let page = include_str!("../../docs/clusters.md");
    let script = page.split_once("#!/bin/sh").unwrap().1.split_once("```").unwrap().0;
    let folder = tempfile::tempdir().unwrap();
    let job = folder.path().join("transitive-group.inv");
    let programs = Path::new(env!("CARGO_BIN_EXE_gordan")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let task = || {
        let variables =
            [("PATH", &*path), ("SLURM_CPUS_PER_TASK", "1"), ("SLURM_ARRAY_TASK_ID", "51")];
        Command::new("sh").args(["-c", script]).envs(variables).current_dir(&folder).assert()
    };
    let result = folder.path().join("results/51.json");

    fs::write(&job, "print 1; quit 124;").unwrap();
    task().code(124);
    assert!(!result.exists());

    // There are 50 transitive groups of degree 8.
    let answer = "{\"n\":8,\"k\":51,\"failure\":\"no such group\"}\n";
    fs::write(&job, include_str!("../../examples/transitive-group.inv")).unwrap();
    task().success();
    assert_eq!(fs::read_to_string(&result).unwrap(), answer);

    fs::write(&job, "quit 1;").unwrap();
    task().success();
    assert_eq!(fs::read_to_string(&result).unwrap(), answer);
}
