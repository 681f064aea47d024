//! The rules of the grammar, and the topics that switch them on.

/// The switches of swarm testing. Each program has a random few, so that no fault hides the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    /// Always on.
    Core,
    Decimals,
    Strings,
    Logic,
    InPlace,
    Loops,
    Switch,
    Functions,
    Currying,
    Objects,
    Lists,
    Library,
    Input,
    Modules,
    /// Calls and controls nested in each other.
    Scenes,
    /// Long and deep code.
    Sizes,
    /// Code that runs often, and then meets a change.
    Heat,
    /// Every form of literal and of name.
    Spellings,
    /// Comments and unusual whitespace.
    Layout,
    /// Statements in which one token was changed at random.
    Mutations,
    /// Single words on the values at which they go wrong.
    Edges,
    /// What depends on a ruling whose answers the text names, so that any other is a fault.
    ClosedRulings,
    /// Whatever depends on a ruling.
    Rulings,
}

/// The percentage of programs that have each topic.
pub(super) const TOPICS: [(Topic, usize); 22] = [
    (Topic::Decimals, 30),
    (Topic::Strings, 40),
    (Topic::Logic, 35),
    (Topic::InPlace, 35),
    (Topic::Loops, 35),
    (Topic::Switch, 25),
    (Topic::Functions, 60),
    (Topic::Currying, 25),
    (Topic::Objects, 35),
    (Topic::Lists, 25),
    (Topic::Library, 25),
    (Topic::Input, 8),
    (Topic::Modules, 30),
    (Topic::Scenes, 45),
    (Topic::Sizes, 8),
    (Topic::Heat, 12),
    (Topic::Spellings, 25),
    (Topic::Layout, 20),
    (Topic::Mutations, 25),
    (Topic::Edges, 40),
    (Topic::ClosedRulings, 20),
    (Topic::Rulings, 15),
];

/// A topic, a weight and a template. The first rule of a sort has the fewest holes, and no `@`.
pub(super) type Rule = (Topic, usize, &'static str);
