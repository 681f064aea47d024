//! The words of SOMA 1.1 and of its standard library.

use crate::soma::words::{Entry, Word};

/// A row whose clause is the section's name and the word's own. An optional word is a feature.
macro_rules! entry {
    (containers $name:literal, $word:ident) => {
        Entry::new($name, Word::$word, concat!("containers-", $name)).of($name)
    };
    (debug $name:literal, $word:ident) => {
        Entry::new(concat!("debug.", $name), Word::$word, concat!("debug-", $name))
            .of(concat!("debug.", $name))
    };
    (stdlib $name:literal, $word:ident) => {
        Entry::new($name, Word::$word, concat!("stdlib-", $name)).of($name)
    };
    (optional $name:literal, $word:ident) => {
        entry!(words $name, $word).of($name)
    };
    (words $name:literal, $word:ident) => {
        Entry::new($name, Word::$word, concat!("words-", $name))
    };
}

pub(super) const WORDS: &[Entry] = &[
    Entry::new("+", Word::Add, "words-add"),
    Entry::new("-", Word::Subtract, "words-subtract"),
    Entry::new("*", Word::Multiply, "words-multiply"),
    Entry::new("/", Word::Divide, "words-divide"),
    Entry::new("%", Word::Remainder, "words-remainder").of("remainder"),
    Entry::new("<", Word::Less, "words-less"),
    Entry::new(">", Word::Greater, "words-greater"),
    Entry::new("==", Word::Equal, "words-equal"),
    entry!(words "dup", Dup),
    entry!(words "drop", Drop),
    entry!(words "swap", Swap),
    entry!(words "over", Over),
    entry!(words "noop", Noop),
    entry!(words "choose", Select),
    entry!(words "chain", Chain),
    entry!(words "block", Block),
    entry!(words "print", Print),
    entry!(optional "readLine", ReadLine),
    entry!(optional "concat", Concat),
    entry!(optional "toString", ToString),
    entry!(optional "toInt", ToInt),
    entry!(words "isVoid", IsVoid),
    entry!(optional "isNil", IsNil),
    Entry::new("=!", Word::NotEqual, "stdlib-not-equal").of("not-equal"),
    Entry::new("=<", Word::AtMost, "stdlib-at-most").of("at-most"),
    Entry::new("=>", Word::AtLeast, "stdlib-at-least").of("at-least"),
    Entry::new("^", Word::Execute, "stdlib-execute").of("execute"),
    entry!(stdlib "not", Not),
    entry!(stdlib "and", And),
    entry!(stdlib "or", Or),
    entry!(stdlib "rot", Rot),
    entry!(stdlib "inc", Increment),
    entry!(stdlib "dec", Decrement),
    entry!(stdlib "abs", Absolute),
    entry!(stdlib "min", Min),
    entry!(stdlib "max", Max),
    entry!(stdlib "times", Times),
    entry!(stdlib "if", If),
    entry!(stdlib "ifelse", IfElse),
    entry!(stdlib "while", While),
    entry!(stdlib "do", Do),
    entry!(containers "list.new", Empty),
    entry!(containers "list.cons", Cons),
    entry!(containers "list.from_al", FromAl),
    entry!(containers "list.to_al", ToAl),
    entry!(containers "list.reverse", Reverse),
    entry!(containers "list.map", Map),
    entry!(containers "list.length", Count),
    entry!(containers "list.fold", Fold),
    entry!(containers "list.append", Append),
    entry!(containers "list.filter", Filter),
    entry!(containers "al.drain", Drain),
    entry!(containers "dict.new", EmptyDict),
    entry!(containers "dict.has", Has),
    entry!(containers "dict.get", Get),
    entry!(containers "dict.get_or", GetOr),
    entry!(containers "dict.put", Put),
    entry!(containers "dict.remove", Remove),
    entry!(containers "dict.size", Size),
    entry!(containers "dict.keys", Keys),
    entry!(containers "dict.values", Values),
    entry!(containers "dict.fold", DictFold),
    entry!(debug "al.dump", Dump),
    entry!(debug "type", DebugType),
    entry!(debug "id", DebugId),
    entry!(debug "assert", Assert),
    entry!(debug "error", Error),
];

/// Whether no implementation would derive a word from others (ruling `rebinding`).
pub(super) fn is_primitive(word: Word) -> bool {
    use Word::*;
    matches!(word, Add | Subtract | Multiply | Divide | Remainder | Less | Select | Chain | Block)
        || matches!(word, Print | ReadLine | Concat | ToString | ToInt | IsVoid | IsNil)
        || matches!(word, Noop | Dump | DebugType | DebugId | Error)
}

/// Whether a word may leave something in the Store under `name` (ruling `library-names`).
pub(super) fn may_write(word: Word, name: &str) -> bool {
    let is_container = |entry: &Entry| entry.word == word && entry.clause.starts_with("containers");
    match name {
        "temp" => WORDS.iter().any(is_container),
        "loop" => matches!(word, Word::Drain | Word::FromAl),
        _ => false,
    }
}

/// How many operands a word's documented definition writes to its Register (ruling `void-write`).
pub(super) fn register_writes(word: Word) -> usize {
    use Word::*;
    match word {
        Dup | Drop | ToAl | Reverse | Count | Size | Keys | Values => 1,
        Swap | Over | Cons | Map | Append | Filter | Drain | Has | Get | Remove => 2,
        Rot | Fold | GetOr | Put | DictFold => 3,
        _ => 0,
    }
}
