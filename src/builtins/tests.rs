use super::LIBRARY;

#[test]
fn every_example_uses_its_builtin_and_runs() {
    let builtins: Vec<_> = LIBRARY.builtins().collect();
    let fault = |builtin: &&crate::interp::Builtin| {
        let is_used =
            builtin.names().any(|name| builtin.example.contains(name.trim_end_matches('>')));
        let error = if is_used {
            crate::run(builtin.example).err()?.to_string()
        } else {
            "not used".into()
        };
        Some(format!("{}: {error}", builtin.names[0]))
    };
    let faults: Vec<String> = builtins.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_builtin_is_listed_as_lacking() {
    let lines =
        include_str!("../interp/lacking.txt").lines().filter(|line| !line.starts_with("//"));
    let present: Vec<_> = lines
        .flat_map(str::split_whitespace)
        .filter(|name| !super::LIBRARY.find(name).is_empty())
        .collect();
    assert_eq!(present, [""; 0]);
}
