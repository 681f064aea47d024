//! Rules that try one word at a time on the values at which it goes wrong.

use super::rule::{Rule, Topic::*};

/// Each leaves its results on the stack.
pub(super) const PROBE: &[Rule] = &[
    (Core, 6, "$edge $edge $operator"),
    (Core, 3, "$edge $edge $equality"),
    (Core, 3, "$edge dup $hair + $comparison"),
    (Core, 3, "$edge dup $hair + swap $comparison"),
    (Core, 2, "$edge dup 1.0 $tiny / + $comparison"),
    (Core, 2, "$callable k def k $odd if"),
    (Core, 1, "$callable k def k $boolean k ifelse"),
    (Core, 1, "$callable k def k { false } dowhile"),
    (Core, 6, "$odd $odd $connective"),
    (Core, 3, "$odd not"),
    (Core, 3, "$odd $odd $equality"),
    (Core, 3, "$lookalikes $equality"),
    (Core, 4, "$edge x def x $edge $operator x ."),
    (Core, 3, "$odd x def x $odd $connective x ."),
    (Core, 2, "$odd x def x $odd $equality x ."),
    (Core, 1, "1 x def { x $edge $arithmetic x . return } 0 function . x ."),
    (Core, 4, "$edge $converter :"),
    (Core, 2, "$odd $converter :"),
    (Core, 3, "$numeral convert:int :"),
    (Core, 2, "$fraction convert:float :"),
    (Core, 1, "| $converter : f def $edge f :"),
    (Core, 1, "$edge dup random:int :"),
    (Core, 4, "\"math\" use $bounded"),
    (Core, 1, "\"math\" use $edge abs : $edge $comparison"),
    (Core, 4, "{ $fields } 0 constructor . { $fields } 0 constructor . $equality"),
    (Core, 2, "{ $fields } 0 constructor C def { C : a def } 0 constructor dup . swap . $equality"),
    (Core, 2, "$odd $odd $word"),
    (Core, 2, "$integer $marker $integer $word"),
    (Core, 2, "$integer $integer $marker $word"),
    (Core, 2, "$integer [ $integer { $arithmetic return } 2 function ."),
    (Core, 1, "$integer [ $integer { a def b def } 2 constructor . b ,"),
    (Core, 2, "[ $odd | $odd ]"),
    (Core, 1, "| $integer [ $integer { - - return } 3 function . f def $integer f :"),
    (Core, 1, "| $integer $integer { - return } 2 function ."),
    (Core, 1, "[ $odd { $marker 1 } 0 function . $odd [ $odd ] ]"),
    // The same code meets other values, other Objects and other callables.
    (Core, 3, "{ $operator } k def $edge $edge k : $edge $edge k : $edge $edge k :"),
    (
        Core,
        3,
        "{ b , swap pop } k def { $fields 1 b def $fields } 0 constructor . k : \
         { $fields 2 b def $fields } 0 constructor . k :",
    ),
    (Core, 2, "{ return } k def k . 1 function f def k . 2 $maker g def 1 2 3 f : 4 5 g :"),
    (Core, 2, "{ . } k def 1 2 { 3 } k : { - return } 2 function k : \"a\" k : k k :"),
];

/// The definitions in a constructor.
pub(super) const FIELDS: &[Rule] = &[
    (Core, 2, ""),
    (Core, 1, "1 a def"),
    (Core, 4, "$small $key def $fields"),
    (Core, 1, "1.0 $key def $fields"),
    (Core, 1, "$string $key def"),
    (Core, 2, "{ $fields } 0 constructor . $key def"),
];

/// A word with one operand that is most likely wrong, or with too few.
pub(super) const MISUSE: &[Rule] = &[
    (Core, 4, "$odd $edge $operator"),
    (Core, 4, "$edge $odd $operator"),
    (Core, 4, "$odd dup $operator"),
    (Core, 4, "$string $string $operator"),
    (Core, 2, "$lookalikes $operator"),
    (Core, 2, "$edge $zero $division"),
    (Core, 2, "0 $zero $division"),
    (Core, 1, "$edge x def x $zero $division"),
    (Core, 2, "$odd x def x $odd $operator"),
    (Core, 1, "1 x def 1 x $operator"),
    (Core, 1, "undefined $odd $connective"),
    (Core, 2, "1 $odd $binder"),
    (Core, 1, "$odd export"),
    (Core, 1, "$odd use"),
    (Core, 2, "$odd 0 $maker"),
    (Core, 2, "{ } $odd $maker"),
    (Core, 1, "1 a def $odd a ,"),
    (Core, 1, "{ } 0 function m def $odd m ;"),
    (Core, 3, "$odd $builtin :"),
    (Core, 2, "$odd $odd $builtin :"),
    (Core, 3, "$nonumeral convert:int :"),
    (Core, 2, "$nonumeral convert:float :"),
    (Core, 2, "\"math\" use $odd $odd $function :"),
    (Core, 3, "1 2 3 { $word } $small $maker ."),
    (Core, 2, "1 2 { $odd $word } 0 $maker ."),
    (Core, 2, "{ $word } 0 function m def 1 { } 0 constructor . m ;"),
    (Core, 2, "$marker 1 { { } 2 $maker . } 0 function ."),
    (Core, 1, "{ 1 { } 2 $maker . } 0 function ."),
];
