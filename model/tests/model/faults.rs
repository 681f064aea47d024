//! The faults of the benchmark still apply to the model.

use std::fs;
use std::path::Path;

use serde::Deserialize;

#[derive(Deserialize)]
struct List {
    fault: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    name: String,
    file: String,
    find: String,
}

#[test]
fn each_fault_matches_its_file_once() {
    let model = Path::new(env!("CARGO_MANIFEST_DIR"));
    for language in ["soma-1.0", "soma-1.1"] {
        let list = model.join(format!("../benchmarks/faults/{language}.toml"));
        let list: List = toml::from_str(&fs::read_to_string(list).unwrap()).unwrap();
        assert!(list.fault.len() >= 50, "{language} has too few faults");
        for Fault { name, file, find } in list.fault {
            let source = fs::read_to_string(model.join("src").join(file)).unwrap();
            assert_eq!(source.matches(&find).count(), 1, "{language}: {name}");
        }
    }
}
