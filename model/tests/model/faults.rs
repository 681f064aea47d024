//! The faults of the benchmark still apply to the model, and to the SOF reference.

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
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let lists = [("soma-1.0", "model"), ("soma-1.1", "model"), ("sof", "interpreter")];
    for (folder, (language, host)) in
        ["", "held-out/"].into_iter().flat_map(|it| lists.map(|list| (it, list)))
    {
        let list = root.join(format!("benchmarks/faults/{folder}{language}.toml"));
        let list: List = toml::from_str(&fs::read_to_string(list).unwrap()).unwrap();
        assert!(!list.fault.is_empty(), "{folder}{language} has no faults");
        for Fault { name, file, find } in list.fault {
            let source = fs::read_to_string(root.join(host).join("src").join(file)).unwrap();
            assert_eq!(source.matches(&find).count(), 1, "{language}: {name}");
        }
    }
}
