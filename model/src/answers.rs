//! The fair answers to each ruling, other than the reference's.

use crate::Edition;

/// An answer, with the editions that it applies to and the names that select it.
pub(crate) struct Row {
    pub(crate) answer: Answer,
    pub(crate) editions: &'static [Edition],
    pub(crate) ruling: &'static str,
    pub(crate) name: &'static str,
}

const BOTH: &[Edition] = &[Edition::V1_0, Edition::V1_1];
const V1_0: &[Edition] = &[Edition::V1_0];
const V1_1: &[Edition] = &[Edition::V1_1];

macro_rules! answers {
    ($($(#[$doc:meta])* $editions:ident $ruling:literal $name:literal $answer:ident;)*) => {
        /// A way in which a conforming implementation may differ from the reference.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Answer { $($(#[$doc])* $answer),* }

        pub(crate) const TABLE: &[Row] = &[
            $(Row { answer: Answer::$answer, editions: $editions, ruling: $ruling, name: $name }),*
        ];
    };
}

answers! {
    BOTH "int-width" "wraps-32" Wrap32;
    BOTH "int-width" "wraps-64" Wrap64;
    BOTH "int-width" "fatal-past-32" Checked32;
    BOTH "int-width" "fatal-past-64" Checked64;
    BOTH "int-division" "truncates" DivisionTruncates;
    /// The remainder is never negative.
    BOTH "int-division" "euclidean" DivisionEuclidean;
    /// Things still compare by identity.
    BOTH "equality" "int-and-str-only" EqualityOfIntAndStrOnly;
    /// Blocks and CellRefs compare by identity, and False is less than True.
    BOTH "equality" "any-one-type" EqualityOfAnyType;
    /// Two values of different types are unequal, but for an Int and a Str, which stay an error.
    V1_0 "equality" "any-two-values" EqualityOfAnyValues;
    BOTH "string-order" "utf-16" StringOrderUtf16;
    /// Letters beyond ASCII come before all of it, as no order of code units has it.
    BOTH "string-order" "collated" StringOrderCollated;
    BOTH "print-form" "lower-case" PrintLowerCase;
    /// In 1.1, a CellRef does not show its Cell's payload either.
    BOTH "print-form" "bracketed" PrintBracketed;
    BOTH "fatal-al" "operands-popped" FatalPopsOperands;
    BOTH "fatal-al" "cleared" FatalClearsAl;
    /// More than 256 nested executions, tail calls included, are fatal.
    BOTH "depth" "bounded" DepthBounded;
    /// Reading a Cell that holds a CellRef gives the payload of the Cell referred to.
    BOTH "ref-read" "follows" ReadFollowsRef;
    /// A byte order mark is an ordinary character. So is CR in 1.0, and in a line of input in 1.1.
    BOTH "line-ends" "verbatim" LineEndsVerbatim;
    /// Tokens that touch are a syntax error, wherever the text does not require them to work.
    BOTH "token-boundary" "whitespace" TokensNeedWhitespace;

    V1_0 "self" "absent" NoSelf;
    V1_0 "things" "absent" NoThings;
    V1_0 "comments" "none" NoComments;
    V1_0 "comments" "semicolon-only" NoBracketComments;
    V1_0 "comments" "flat-brackets" FlatBracketComments;
    /// CRLF and CR become LF before anything is read, in strings too.
    V1_0 "line-ends" "translated" LineEndsTranslated;
    V1_0 "line-ends" "unicode-whitespace" AnyWhitespaceSeparates;
    /// Braces may touch other tokens, and strings may not.
    V1_0 "token-boundary" "braces-only" StringsNeedWhitespace;
    /// `\r` and `\0` are escapes too.
    V1_0 "unknown-escape" "further-escapes" FurtherEscapes;
    V1_0 "unknown-escape" "kept" UnknownEscapeKept;
    V1_0 "unknown-escape" "backslash-dropped" UnknownEscapeUnquoted;
    /// A raw string that nesting leaves open ends at the last `)`.
    V1_0 "open-paren" "last-close" OpenParenTolerated;
    /// Scripts that came after Unicode 13 make no identifiers.
    V1_0 "unicode-version" "no-later-scripts" NoLaterScripts;
    V1_0 "reserved-words" "any-segment" ReservedInAnySegment;
    /// `!True` and `Nil.x` are ordinary paths.
    V1_0 "reserved-words" "whole-tokens" ReservedAsTokensOnly;
    V1_0 "syntax-first" "streaming" Streaming;
    /// `>f` is an unknown built-in, which is fatal when it is reached.
    V1_0 "exec-path" "fatal-when-reached" ExecPathFatal;
    V1_0 "exec-path" "syntax-error" ExecPathRejected;
    V1_0 "builtin-value" "none" NoBuiltInValues;
    /// Writing a top-level Cell with the name of a built-in is fatal.
    V1_0 "builtin-names" "reserved" BuiltInNamesReserved;
    V1_0 "concat" "absent" NoConcat;
    /// One set of locals serves all executions and threads.
    V1_0 "local-scope" "shared" LocalsShared;
    V1_0 "local-scope" "per-thread" LocalsPerThread;
    /// An execution uses the locals of those around it, and makes its own where they have none.
    V1_0 "local-scope" "inherited" LocalsInherited;
    /// `_x` is short for `_.x`.
    V1_0 "local-scope" "under-the-root" LocalsUnderRoot;
    V1_0 "register-root" "void" MissingRootIsVoid;
    /// `_self` is the Block that the innermost `>Chain` runs, in a `>Choose` branch too.
    V1_0 "self-binding" "chained-block" SelfIsChainedBlock;
    /// `_self` is a CellRef, as errata 5 says to the letter, so no `>Chain` repeats on it.
    V1_0 "self-binding" "cell-ref" SelfIsRef;
    V1_0 "self-binding" "program-at-top" SelfIsProgramAtTop;
    V1_0 "chain-non-block" "leaves" ChainLeavesNonBlock;
    V1_0 "chain-non-block" "fatal" ChainRefusesNonBlock;
    /// `a. !b.` makes a new Cell that holds the CellRef.
    V1_0 "alias-write" "new-cell" AliasWriteMakesCell;
    /// Payload writes and longer paths go through a stored CellRef.
    V1_0 "ref-write" "follows" PathsFollowRefs;
    /// A deleted Cell and its subtree vanish under every name.
    V1_0 "delete-alias" "everywhere" DeletionDestroys;
    V1_0 "divide-by-zero" "zero" DivideByZeroIsZero;
    V1_0 "divide-by-zero" "void" DivideByZeroIsVoid;
    V1_0 "type-names" "lower-case" TypeNamesLowerCase;
    /// Integer, String and Boolean, as in the headings of §4.
    V1_0 "type-names" "long" TypeNamesLong;
    V1_0 "id-values" "descending" IdsDescend;
    /// Anything but an undotted Store path is fatal.
    V1_0 "path-strings" "fatal" OddPathStringFatal;
    V1_0 "path-strings" "void" OddPathStringVoid;
    /// The name that the CellRef was taken by, or Void if that no longer holds.
    V1_0 "path-choice" "as-taken" PathAsTaken;
    /// The shortest name and then the last in order, however the CellRef was taken.
    V1_0 "path-choice" "last-in-order" PathLastInOrder;
    /// The Block stays on the new thread's AL while it runs.
    V1_0 "thread-start" "block-on-al" ThreadKeepsBlock;
    V1_0 "thread-start" "int-ids" ThreadIdsAreInts;
    V1_0 "thread-start" "str-ids" ThreadIdsAreStrs;
    V1_0 "thread-schedule" "at-once" ThreadsAtOnce;
    /// A thread runs when the earlier ones have ended or wait.
    V1_0 "thread-schedule" "last" ThreadsLast;
    V1_0 "thread-schedule" "last-newest-first" ThreadsNewestFirst;
    V1_0 "thread-schedule" "long-turns" ThreadsLongTurns;
    V1_0 "thread-result" "void-if-early" EarlyResultIsVoid;
    V1_0 "thread-result" "fatal-if-early" EarlyResultIsFatal;
    V1_0 "thread-result" "al-of-failed" FailedThreadGivesAl;
    /// Only the order of §20.11.
    V1_0 "push-order" "list-first" PushListFirstOnly;
    /// In the order of errata 9, the list does not stay on the AL.
    V1_0 "push-order" "top-list-consumed" PushConsumesTopList;
    /// `>pop` and `>len` leave the list beneath their result.
    V1_0 "thing-words" "list-stays" ListStays;
    V1_0 "thing-words" "no-pop-or-len" NoPopOrLen;
    V1_0 "thing-words" "empty-pop-fatal" EmptyPopFatal;

    V1_1 "stdlib" "absent" NoStdlib;
    V1_1 "containers" "absent" NoContainers;
    V1_1 "debug" "absent" NoDebug;
    V1_1 "void-write" "fatal" VoidWriteFatal;
    /// Also in the words that the documents define by Register writes, such as `dup`.
    V1_1 "void-write" "fatal-in-library" VoidWriteFatalInLibrary;
    V1_1 "ref-missing" "void" MissingRefIsVoid;
    V1_1 "ref-missing" "creates" MissingRefCreates;
    V1_1 "ref-write" "overwrites" WriteOverwritesRef;
    /// A CellRef is written through too.
    V1_1 "ref-write" "always-follows" WriteAlwaysFollowsRef;
    V1_1 "ref-chain" "every-hop" PathsFollowEveryHop;
    V1_1 "ref-chain" "own-children-first" OwnChildrenFirst;
    /// The root exists from the start, and holds Void.
    V1_1 "register-root" "always-there" RootAlwaysThere;
    /// The root is a Cell like any other: `_.` does not create it, and no CellRef is followed.
    V1_1 "register-root" "ordinary" RootOrdinary;
    V1_1 "choose-condition" "fatal" ConditionMustBeBool;
    V1_1 "choose-condition" "only-true" OnlyTrueIsTrue;
    V1_1 "chain-non-block" "pops" ChainPopsNonBlock;
    V1_1 "chain-non-block" "empty-stops" ChainStopsOnEmpty;
    V1_1 "block-at-top" "void" BlockAtTopIsVoid;
    V1_1 "block-at-top" "fatal" BlockAtTopFatal;
    /// `True`, `False`, `Nil` and `Void` are literals, which no other path may start with.
    V1_1 "constants" "literals" ConstantsAreLiterals;
    /// Derived words are written in SOMA, and look up the words that they use.
    V1_1 "rebinding" "late" LateBinding;
    V1_1 "paren-in-path" "part-of-path" ParensInPath;
    V1_1 "underscore-name" "store-path" UnderscoreNameInStore;
    V1_1 "odd-characters" "rejected" OddCharactersRejected;
    V1_1 "odd-characters" "unicode-whitespace" UnicodeWhitespace;
    V1_1 "bad-scalar" "replaced" BadScalarReplaced;
    /// Space around the digits and underscores between them are ignored, and an Int passes through.
    V1_1 "to-int" "lenient" ToIntLenient;
    /// The digits at the start count.
    V1_1 "to-int" "prefix" ToIntPrefix;
    V1_1 "to-string" "as-printed" ToStringAsPrinted;
    V1_1 "times-zero" "once" TimesRunsOnce;
    V1_1 "times-zero" "fatal" TimesZeroFatal;
    V1_1 "end-of-input" "nil" EndOfInputNil;
    V1_1 "end-of-input" "empty" EndOfInputEmpty;
    /// A library word keeps a value on the AL, beneath what it gives to a Block.
    V1_1 "loop-state" "on-al" LoopStateOnAl;
    /// `list.map` takes the Block first, and it and `list.filter` visit the head first.
    V1_1 "map-order" "as-documented" MapAsDocumented;
    V1_1 "fold-order" "accumulator-on-top" FoldAccumulatorOnTop;
    /// A Block operand is checked even if it never runs, and `min` and `max` want Ints.
    V1_1 "library-misuse" "checked" LibraryChecksOperands;
    V1_1 "dict-shape" "unbalanced" DictUnbalanced;
    /// Other identities, and other names for the types that the documents do not name.
    V1_1 "debug-values" "other" OtherDebugValues;
    /// Container words leave scratch values in the Store, under `temp`.
    V1_1 "library-names" "uses-temp" LibraryUsesTemp;
}
