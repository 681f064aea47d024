//! The faults of the benchmark still apply to the model, and to the SOF reference.

use std::fs;
use std::path::Path;

use toml::{Table, Value};

#[test]
fn each_edit_matches_its_file_once() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut edits = 0;
    for folder in ["", "held-out/", "deep/", "deep-2/", "deep-3/", "deep/held-out/"] {
        for language in ["soma-1.0", "soma-1.1", "sof"] {
            let path = root.join(format!("benchmarks/faults/{folder}{language}.toml"));
            let list: Table = fs::read_to_string(path).unwrap().parse().unwrap();
            let host = list.get("crate").and_then(Value::as_str).unwrap_or("model");
            let faults = list["fault"].as_array().unwrap();
            if folder.is_empty() && host == "model" {
                assert!(faults.len() >= 50, "{language} has too few faults");
            }
            for fault in faults {
                for edit in fault
                    .get("edit")
                    .and_then(Value::as_array)
                    .map_or(std::slice::from_ref(fault), Vec::as_slice)
                {
                    let [file, find] = ["file", "find"].map(|key| edit[key].as_str().unwrap());
                    let source =
                        fs::read_to_string(root.join(host).join("src").join(file)).unwrap();
                    assert_eq!(
                        source.matches(find).count(),
                        1,
                        "{folder}{language}: {}",
                        fault["name"]
                    );
                    edits += 1;
                }
            }
        }
    }
    assert!(edits > 300);
}
