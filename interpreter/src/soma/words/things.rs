//! The list Thing of 1.0 §13 and §20.11.

use crate::soma::Flow;
use crate::soma::dialect::Dialect;
use crate::soma::heap::Thing;
use crate::soma::machine::Machine;
use crate::soma::observe::{Access, Resource};
use crate::soma::value::Value;

impl<E: Dialect, const O: bool> Machine<'_, E, O> {
    /// `>list`
    pub(super) fn new_thing(&mut self) -> Flow {
        let list = self.heap.things.add(Thing::default());
        self.push(Value::List(list))
    }

    /// `>push` takes its operands in either order, and leaves the list (ruling `push-order`).
    pub(super) fn push_item(&mut self) -> Flow {
        self.apply(|machine, operands| {
            let ([Value::List(list), item] | [item, Value::List(list)]) = operands else {
                return Err(machine.mistyped("a list", operands[0]));
            };
            machine.touch("push-order");
            machine.heap.charge(size_of::<Value>());
            machine.list_items(list, Access::Write).push(item);
            Ok(Value::List(list))
        })
    }

    /// `>pop` (ruling `thing-words`)
    pub(super) fn pop_item(&mut self) -> Flow {
        self.with_list(Access::Write, |items| items.pop().unwrap_or(Value::Void))
    }

    /// `>len` (ruling `thing-words`)
    pub(super) fn count_items(&mut self) -> Flow {
        self.with_list(Access::Read, |items| Value::Int(items.len() as i64))
    }

    fn with_list(&mut self, access: Access, rule: fn(&mut Vec<Value>) -> Value) -> Flow {
        self.apply(|machine, [operand]| match operand {
            Value::List(list) => {
                machine.touch("thing-words");
                Ok(rule(machine.list_items(list, access)))
            }
            _ => {
                if let Value::Str(_) = operand {
                    // §13.7 leaves these words to the host, which may give them Strs too.
                    machine.touch("thing-words");
                }
                Err(machine.mistyped("a list", operand))
            }
        })
    }

    fn list_items(&mut self, list: usize, access: Access) -> &mut Vec<Value> {
        if O {
            self.observe_access(Resource::Thing(list), access);
        }
        &mut self.heap.things[list].values
    }
}
