//! The tutorial's notebook is made from its page.

use serde_json::{Value, json};

fn path(name: &str) -> String {
    format!("{}/docs/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap().replace("\r\n", "\n")
}

/// A cell for each stretch of prose and each block of code. The printed outputs are left out.
fn cells(page: &str) -> Vec<Value> {
    let cell = |(index, part): (usize, &str)| {
        let (kind, text) = match index % 2 {
            0 => ("markdown", part.trim()),
            _ => ("code", part.strip_prefix("magma\n")?.trim()),
        };
        let source: Vec<&str> = text.split_inclusive('\n').collect();
        let mut cell = json!({ "cell_type": kind, "metadata": {}, "source": source });
        if kind == "code" {
            (cell["execution_count"], cell["outputs"]) = (Value::Null, json!([]));
        }
        (!text.is_empty()).then_some(cell)
    };
    page.split("```").enumerate().filter_map(cell).collect()
}

#[test]
fn the_notebook_is_current_and_runs_in_one_workspace() {
    let cells = cells(&read("tutorial.md"));
    let code = cells.iter().filter(|cell| cell["cell_type"] == "code");
    let program = |cell: &Value| -> String {
        cell["source"].as_array().unwrap().iter().filter_map(Value::as_str).chain(["\n"]).collect()
    };
    gordan::run(&code.map(program).collect::<String>()).unwrap();

    let kernel = json!({ "display_name": "gordan", "language": "gordan", "name": "gordan" });
    let notebook = json!({ "cells": cells, "metadata": { "kernelspec": kernel }, "nbformat": 4, "nbformat_minor": 4 });
    let text = format!("{notebook:#}\n");
    if std::env::var("INSTA_UPDATE").is_ok_and(|when| when == "always") {
        std::fs::write(path("tutorial.ipynb"), &text).unwrap();
    }
    assert!(read("tutorial.ipynb") == text, "run: INSTA_UPDATE=always cargo test tutorial");
}
