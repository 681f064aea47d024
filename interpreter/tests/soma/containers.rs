//! The shape of dicts, and containers that a program has bent into a cycle.

use somacheck_interpreter::State;

use super::*;

/// Checks the rules of a left-leaning red-black tree. Returns its black height and its color.
fn check_tree(state: &State, tree: &Value, keys: &mut Vec<Value>) -> (usize, bool) {
    let Value::CellRef(node) = tree else { return (0, false) };
    let field = |wanted: &str| {
        let (_, child) =
            state.cells[*node].children.iter().find(|(name, _)| name == wanted).unwrap();
        &state.cells[*child].value
    };
    let (left_height, left_is_red) = check_tree(state, field("left"), keys);
    keys.push(field("key").clone());
    let (right_height, right_is_red) = check_tree(state, field("right"), keys);
    let is_red = *field("color") == Value::Bool(true);
    assert_eq!(left_height, right_height);
    assert!(!right_is_red);
    assert!(!(is_red && left_is_red));
    (left_height + usize::from(!is_red), is_red)
}

fn keys_of_sound_tree(source: &str) -> Vec<Value> {
    let state = run_with(V1_1, source, |_| {}).0.state.unwrap();
    let mut keys = Vec::new();
    assert!(!check_tree(&state, &state.al[0], &mut keys).1, "the root is black");
    keys
}

#[test]
fn put_and_remove_keep_a_dict_balanced_and_sorted() {
    for size in 1..=100 {
        // 101 is a prime above every size, so the keys come in a scattered order.
        let put = format!("i 101 >* {size} >% i >rot >dict.put");
        let filled = format!("Nil {}", repeat(V1_1, size, &put));
        assert_eq!(keys_of_sound_tree(&filled), (0..size).map(int).collect::<Vec<_>>());

        let others: Vec<Value> = (0..size).filter(|&key| key != size / 2).map(int).collect();
        assert_eq!(
            keys_of_sound_tree(&format!("{filled} {} >swap >dict.remove", size / 2)),
            others
        );
    }
}

#[test]
fn remove_gives_the_tree_of_the_other_keys_put_in_order() {
    let state = |source: &str| run_with(V1_1, source, |_| {}).0.state.unwrap();
    for size in 1..=40 {
        let filled = format!("Nil {}", repeat(V1_1, size, "i i >rot >dict.put"));
        assert_eq!(state(&format!("{filled} -1 >swap >dict.remove")), state(&filled), "{size}");
    }
}

#[test]
fn a_cyclic_container_is_a_type_error_and_no_endless_step() {
    let list = "1 !c.value c. !c.next";
    let dict = "1 !c.key 1 !c.value False !c.color c. !c.left c. !c.right";
    for (setup, word) in
        [(list, "list.length"), (list, "list.to_al"), (dict, "dict.size"), (dict, "dict.has")]
    {
        let ending = ending_under(V1_1, &format!("{setup} 2 c. >{word}"), |_| {});
        assert!(
            matches!(&ending, Ending::Fatal(fault) if fault.kind == "type"),
            "{word}: {ending:?}"
        );
    }
}
