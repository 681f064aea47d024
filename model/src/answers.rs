//! The answers to each ruling. Each suite's `rulings.toml` says what they mean.

use crate::Edition;

/// One answer to one ruling.
pub(crate) struct Row {
    pub(crate) scope: Scope,
    pub(crate) ruling: &'static str,
    pub(crate) name: &'static str,
    /// How it departs from the reference. Empty for a ruling's first answer.
    pub(crate) effects: &'static [Answer],
}

/// The editions in which an answer can be chosen, and whether their `rulings.toml` lists it.
pub(crate) struct Scope {
    pub(crate) editions: &'static [Edition],
    pub(crate) listed: bool,
}

const BOTH: Scope = Scope { editions: &[Edition::V1_0, Edition::V1_1], listed: true };
const V1_0: Scope = Scope { editions: &[Edition::V1_0], listed: true };
const V1_1: Scope = Scope { editions: &[Edition::V1_1], listed: true };
const UNLISTED: Scope = Scope { listed: false, ..BOTH };
const UNLISTED_1_0: Scope = Scope { listed: false, ..V1_0 };
const UNLISTED_1_1: Scope = Scope { listed: false, ..V1_1 };

/// A row may declare an [`Answer`] of its own, and after `=` take those of other rows.
macro_rules! answers {
    ($($scope:ident $ruling:literal $name:literal $($own:ident)? $(= $($other:ident)+)?;)*) => {
        /// A way in which an implementation may differ from the reference.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Answer { $($($own,)?)* }

        pub(crate) const TABLE: &[Row] = &[$(Row {
            scope: $scope,
            ruling: $ruling,
            name: $name,
            effects: &[$(Answer::$own,)? $($(Answer::$other),+)?],
        }),*];
    };
}

answers! {
    BOTH "int-width" "unbounded";
    BOTH "int-width" "wraps-32" Wrap32;
    BOTH "int-width" "wraps-64" Wrap64;
    BOTH "int-width" "fatal-past-32" Checked32;
    BOTH "int-width" "fatal-past-64" Checked64;
    BOTH "int-width" "fatal-past-53" Checked53;
    V1_1 "int-width" "fatal-past-128" Checked128;
    BOTH "int-division" "floors";
    BOTH "int-division" "truncates" DivisionTruncates;
    BOTH "int-division" "euclidean" DivisionEuclidean;
    BOTH "string-order" "scalar";
    BOTH "string-order" "utf-16" StringOrderUtf16;
    BOTH "string-order" "collated" StringOrderCollated;
    V1_0 "string-order" "dictionary" StringOrderDictionary;
    V1_1 "string-order" "case-blind" StringOrderCaseBlind;
    V1_0 "print-form" "literals";
    V1_1 "print-form" "names";
    BOTH "print-form" "lower-case" PrintLowerCase;
    BOTH "print-form" "bracketed" PrintBracketed;
    BOTH "print-ref" "payload";
    V1_0 "print-ref" "opaque" RefsOpaqueIfReadsFollow;
    V1_1 "print-ref" "bracketed" RefsOpaque;
    BOTH "fatal-al" "unchanged";
    BOTH "fatal-al" "operands-popped" FatalPopsOperands;
    V1_0 "fatal-al" "popped-until-fault" FatalPopsUntilFault;
    V1_0 "fatal-al" "cleared" FatalClearsAl;
    V1_1 "fatal-al" "as-defined" FatalPopsAsDefined;
    BOTH "underflow-al" "as-other-errors";
    BOTH "underflow-al" "kept" UnderflowKeepsAl;
    V1_0 "depth" "large";
    V1_1 "depth" "deep";
    BOTH "depth" "bounded" DepthBounded;

    V1_0 "comments" "both";
    V1_0 "comments" "none" = NoSemicolonComments NoBracketComments;
    V1_0 "comments" "semicolon-only" NoBracketComments;
    V1_0 "comments" "brackets-only" NoSemicolonComments;
    V1_0 "comments" "flat-brackets" FlatBracketComments;
    V1_0 "token-boundary" "braces-and-strings";
    V1_0 "token-boundary" "whitespace" TokensNeedWhitespace;
    V1_0 "token-boundary" "braces-only" StringsNeedWhitespace;
    V1_0 "line-ends" "cr-is-whitespace";
    V1_0 "line-ends" "verbatim" LineEndsVerbatim;
    V1_0 "line-ends" "translated" LineEndsTranslated;
    V1_0 "comment-end" "cr-or-lf";
    V1_0 "comment-end" "lf-only" CommentEndsAtLf;
    V1_0 "byte-order-mark" "skipped";
    V1_0 "byte-order-mark" "verbatim" ByteOrderMarkKept;
    V1_0 "other-blanks" "invalid";
    V1_0 "other-blanks" "unicode-whitespace" UnicodeWhitespace;
    V1_0 "other-blanks" "ascii-whitespace" VerticalTabSeparates = FormFeedSeparates;
    V1_0 "other-blanks" "form-feed" FormFeedSeparates;
    V1_0 "unknown-escape" "syntax-error";
    V1_0 "unknown-escape" "further-escapes" FurtherEscapes;
    V1_0 "unknown-escape" "kept" UnknownEscapeKept;
    V1_0 "unknown-escape" "backslash-dropped" UnknownEscapeUnquoted;
    V1_0 "open-paren" "unterminated";
    V1_0 "open-paren" "last-close" OpenParenTolerated;
    V1_0 "unicode-version" "recent";
    V1_0 "unicode-version" "no-later-scripts" NoLaterScripts;
    V1_0 "reserved-words" "first-segment";
    V1_0 "reserved-words" "any-segment" ReservedInAnySegment;
    V1_0 "reserved-words" "whole-tokens" ReservedAsTokensOnly;
    V1_0 "syntax-first" "parse-first";
    V1_0 "syntax-first" "streaming" Streaming;
    V1_0 "exec-path" "runs";
    V1_0 "exec-path" "fatal-when-reached" ExecPathFatal;
    V1_0 "exec-path" "syntax-error" ExecPathRejected;
    V1_0 "exec-block" "runs";
    V1_0 "exec-block" "syntax-error" ExecBlockRejected;
    V1_0 "builtin-value" "print-and-operators";
    V1_0 "builtin-value" "none" NoBuiltInValues;
    V1_0 "builtin-value" "all-built-ins" AllBuiltInValues;
    V1_0 "builtin-value" "in-store" BuiltInsInStore;
    V1_0 "operator-names" "symbol-runs";
    V1_0 "operator-names" "invalid" NoOperatorNames;
    V1_0 "operator-names" "shown-only" ShownOperatorNames;
    V1_0 "builtin-names" "separate";
    V1_0 "builtin-names" "reserved" BuiltInNamesReserved;
    V1_0 "builtin-case" "exact";
    V1_0 "local-scope" "per-execution";
    V1_0 "local-scope" "shared" LocalsShared;
    V1_0 "local-scope" "per-thread" LocalsPerThread;
    V1_0 "local-scope" "inherited" LocalsInherited;
    V1_0 "local-scope" "inherited-reads" LocalReadsInherited;
    V1_0 "local-scope" "branches-share" BranchesShareLocals;
    V1_0 "local-root" "distinct";
    V1_0 "local-root" "under-the-root" LocalsUnderRoot;
    V1_0 "register-root" "creates";
    V1_0 "register-root" "void" MissingRootIsVoid;
    V1_0 "register-root" "always-there" RootAlwaysThere;
    V1_0 "self-binding" "running-block";
    V1_0 "self-binding" "chained-block" SelfIsChainedBlock;
    V1_0 "self-binding" "cell-ref" SelfIsRef;
    V1_0 "self-binding" "runnable-ref" SelfRefRuns = SelfIsRef;
    V1_0 "self-at-top" "void";
    V1_0 "self-at-top" "program-at-top" SelfIsProgramAtTop;
    V1_0 "chain-non-block" "pops";
    V1_0 "chain-non-block" "fatal" ChainRefusesNonBlock;
    V1_0 "alias-write" "aliases";
    V1_0 "alias-write" "new-cell" AliasWriteMakesCell;
    V1_0 "ref-read" "keeps";
    V1_0 "ref-read" "follows" ReadFollowsOneRef;
    V1_0 "ref-read" "follows-all" ReadFollowsAllRefs;
    V1_0 "ref-write" "overwrites";
    V1_0 "ref-write" "follows" WriteFollowsRef;
    V1_0 "ref-path" "own-children";
    V1_0 "ref-path" "follows" PathsFollowRefs;
    V1_0 "delete-alias" "one-name";
    V1_0 "delete-alias" "everywhere" DeletionDestroysSubtree;
    V1_0 "delete-alias" "cell-only" DeletionDestroysCell;
    V1_0 "replace-alias" "one-name";
    V1_0 "replace-alias" "everywhere" ReplacementDestroys;
    V1_0 "int-literal" "as-results";
    V1_0 "int-literal" "syntax-error" WideLiteralRejected;
    V1_0 "divide-by-zero" "fatal";
    V1_0 "divide-by-zero" "zero" DivideByZeroIsZero;
    V1_0 "divide-by-zero" "void" DivideByZeroIsVoid;
    V1_0 "equality" "bools-nil-void";
    V1_0 "equality" "int-and-str-only" = NoBoolEquality NoNilEquality;
    V1_0 "equality" "bools-only" NoNilEquality;
    V1_0 "equality" "any-one-type" = RefsEqualByIdentity BlocksEqualByIdentity;
    V1_0 "equality" "all-but-blocks" = RefsEqualByIdentity;
    V1_0 "equality" "blocks-by-tokens" = RefsEqualByIdentity BlocksEqualByTokens;
    V1_0 "void-equality" "unequal";
    V1_0 "void-equality" "fatal" VoidEqualityWithinType;
    V1_0 "other-order" "fatal";
    V1_0 "other-order" "false-first" BoolsOrdered;
    V1_0 "print-line-end" "always";
    V1_0 "type-names" "table";
    V1_0 "type-names" "lower-case" TypeNamesLowerCase;
    V1_0 "type-names" "long" TypeNamesLong;
    V1_0 "id-values" "any";
    V1_0 "id-values" "descending" IdsDescend;
    V1_0 "path-strings" "as-literal";
    V1_0 "path-strings" "void" LocalPathStringVoid;
    V1_0 "path-strings" "fatal" LocalPathStringFatal;
    V1_0 "path-dotted" "as-literal";
    V1_0 "path-dotted" "payload" DottedPathStringPayload;
    V1_0 "path-dotted" "fatal" DottedPathStringFatal;
    V1_0 "path-choice" "taken-then-shortest";
    V1_0 "path-choice" "as-taken" PathAsTaken;
    V1_0 "path-choice" "last-in-order" PathLastInOrder = PathHoweverTaken;
    V1_0 "path-choice" "first-in-order" PathHoweverTaken;
    V1_0 "path-choice" "oldest" PathOldest = PathHoweverTaken;
    V1_0 "local-name" "named";
    V1_0 "local-name" "void" LocalsAreNameless;
    V1_0 "thread-start" "once";
    V1_0 "thread-start" "block-on-al" ThreadKeepsBlock;
    V1_0 "thread-start" "chained" ThreadChainsBlock;
    V1_0 "thread-id" "thing";
    V1_0 "thread-id" "int-ids" ThreadIdsAreInts;
    V1_0 "thread-id" "str-ids" ThreadIdsAreStrs;
    V1_0 "thread-id" "own-type" ThreadIdsHaveOwnType;
    V1_0 "thread-schedule" "turns";
    V1_0 "thread-schedule" "at-once" ThreadsAtOnce = ThreadsTakeNoTurns;
    V1_0 "thread-schedule" "last" ThreadsTakeNoTurns;
    V1_0 "thread-schedule" "last-newest-first" ThreadsNewestFirst = ThreadsTakeNoTurns;
    V1_0 "thread-schedule" "long-turns" ThreadsLongTurns;
    V1_0 "thread-schedule" "on-demand" ThreadsOnDemand = ThreadsTakeNoTurns;
    V1_0 "thread-schedule" "parallel" ThreadsUnevenTurns;
    V1_0 "thread-result" "waits";
    V1_0 "thread-result" "void-if-early" EarlyResultIsVoid;
    V1_0 "thread-result" "fatal-if-early" EarlyResultIsFatal;
    V1_0 "failed-result" "void";
    V1_0 "failed-result" "al-of-failed" FailedThreadGivesAl;
    V1_0 "failed-result" "fatal" FailedResultIsFatal;
    V1_0 "deadlock" "fatal";
    V1_0 "deadlock" "waits-for-ever" DeadlockNeverEnds;
    V1_0 "push-order" "either";
    V1_0 "push-order" "list-first" PushListFirstOnly;
    V1_0 "push-order" "item-first" PushItemFirstOnly;
    V1_0 "push-result" "list-left";
    V1_0 "push-result" "top-list-consumed" PushConsumesTopList;
    V1_0 "thing-words" "list-taken";
    V1_0 "thing-words" "list-stays" LenLeavesList = PopLeavesList;
    V1_0 "thing-words" "stays-for-pop" PopLeavesList;
    V1_0 "empty-pop" "void";
    V1_0 "empty-pop" "empty-pop-fatal" EmptyPopFatal;
    V1_0 "empty-pop" "nil" EmptyPopIsNil;

    V1_1 "void-write" "allowed";
    V1_1 "void-write" "fatal" VoidWriteFatal;
    V1_1 "void-write" "fatal-in-library" VoidWriteFatalInLibrary = VoidWriteFatal;
    V1_1 "alias-write" "new-cell";
    V1_1 "alias-write" "shares" AliasWriteShares;
    V1_1 "block-at-top" "program";
    V1_1 "block-at-top" "void" BlockAtTopIsVoid;
    V1_1 "block-at-top" "fatal" BlockAtTopFatal;
    V1_1 "ref-missing" "fatal";
    V1_1 "ref-missing" "void" MissingRefIsVoid;
    V1_1 "ref-missing" "creates" MissingRefCreates;
    V1_1 "ref-read" "cell-ref";
    V1_1 "ref-read" "follows" = ReadFollowsAllRefs;
    V1_1 "ref-write" "follows-unless-ref";
    V1_1 "ref-write" "overwrites" WriteOverwritesRef;
    V1_1 "ref-write" "always-follows" WriteAlwaysFollowsRef;
    V1_1 "ref-chain" "one-hop";
    V1_1 "ref-chain" "every-hop" PathsFollowEveryHop;
    V1_1 "holder-children" "hidden";
    V1_1 "holder-children" "own-children-first" OwnChildrenFirst;
    V1_1 "register-root" "made-by-ref";
    V1_1 "register-root" "always-there" = RootAlwaysThere;
    V1_1 "register-root" "ordinary" RootIsOrdinaryCell;
    V1_1 "root-ref" "followed";
    V1_1 "root-ref" "ordinary" RootIsOrdinaryHolder;
    V1_1 "choose-condition" "truthy";
    V1_1 "choose-condition" "fatal" ConditionMustBeBool;
    V1_1 "chain-non-block" "leaves";
    V1_1 "chain-non-block" "pops" ChainPopsNonBlock;
    V1_1 "chain-empty" "fatal";
    V1_1 "chain-empty" "empty-stops" ChainStopsOnEmpty;
    V1_1 "constants" "cells";
    V1_1 "constants" "literals" ConstantPathsRejected = ConstantsAreLiterals;
    V1_1 "constants" "write-fatal" ConstantWritesFatal = ConstantsAreLiterals;
    V1_1 "constants" "write-hidden" ConstantsAreLiterals;
    V1_1 "rebinding" "fixed";
    V1_1 "rebinding" "late" LateBindingInCore = LateBinding;
    V1_1 "rebinding" "late-beyond-core" LateBinding;
    V1_1 "paren-in-path" "ends-path";
    V1_1 "paren-in-path" "part-of-path" ParensInPath;
    V1_1 "underscore-name" "syntax-error";
    V1_1 "underscore-name" "store-path" UnderscoreNameInStore;
    V1_1 "escape-overlap" "separate";
    V1_1 "escape-overlap" "shared" EscapesOverlap;
    V1_1 "bad-scalar" "syntax-error";
    V1_1 "bad-scalar" "kept" SurrogateKept;
    V1_1 "bad-scalar" "replaced" SurrogateReplaced;
    V1_1 "big-scalar" "syntax-error";
    V1_1 "big-scalar" "replaced" BigScalarReplaced;
    V1_1 "to-int" "strict";
    V1_1 "to-int" "lenient" ToIntSkipsUnderscores = ToIntTrims;
    V1_1 "to-int" "trimmed" ToIntTrims;
    V1_1 "to-int" "prefix" ToIntPrefix;
    V1_1 "to-int" "no-plus" ToIntRefusesPlus;
    V1_1 "to-int-operand" "fatal";
    V1_1 "to-int-operand" "lenient" ToIntPassesInt;
    V1_1 "to-int-operand" "nil" ToIntOfOtherIsNil;
    V1_1 "to-string" "fatal";
    V1_1 "to-string" "as-printed" ToStringAsPrinted;
    V1_1 "to-string" "str-passes" ToStringPassesStr;
    V1_1 "concat-operands" "fatal";
    V1_1 "concat-operands" "as-printed" ConcatAsPrinted;
    V1_1 "times-zero" "never";
    V1_1 "times-zero" "once" TimesZeroRunsOnce;
    V1_1 "times-negative" "never";
    V1_1 "times-negative" "once" TimesNegativeRunsOnce;
    V1_1 "times-negative" "fatal" TimesNegativeFatal;
    V1_1 "end-of-input" "fatal";
    V1_1 "end-of-input" "nil" EndOfInputNil;
    V1_1 "end-of-input" "empty" EndOfInputEmpty;
    V1_1 "end-of-input" "void" EndOfInputVoid;
    V1_1 "loop-state" "nothing";
    V1_1 "loop-state" "on-al" LoopStateOnAl;
    V1_1 "callback-state" "nothing";
    V1_1 "callback-state" "on-al" CallbackStateOnAl;
    V1_1 "line-ends" "skipped";
    V1_1 "line-ends" "verbatim" = ByteOrderMarkKept;
    V1_1 "line-ends" "rejected" ByteOrderMarkRejected;
    V1_1 "input-line-end" "stripped";
    V1_1 "input-line-end" "verbatim" InputKeepsCr;
    V1_1 "input-line-end" "end-kept" InputKeepsLineEnd;
    V1_1 "wide-literal" "as-result";
    V1_1 "wide-literal" "syntax-error" = WideLiteralRejected;
    V1_1 "remainder-sign" "as-division";
    V1_1 "remainder-sign" "floors" RemainderFloors;
    V1_1 "remainder-sign" "truncates" RemainderTruncates;
    V1_1 "remainder-sign" "euclidean" RemainderEuclidean;
    V1_1 "remainder-zero" "fatal";
    V1_1 "remainder-zero" "dividend" RemainderByZeroIsDividend;
    V1_1 "equality" "with-anything";
    V1_1 "equality" "among-themselves" NilAndVoidEqualityOnlyTogether;
    V1_1 "equality" "same-type-only" NilEqualityWithinType = VoidEqualityWithinType;
    V1_1 "equality" "int-and-str-only" = NoNilEquality NilEqualityWithinType VoidEqualityWithinType;
    V1_1 "bool-equality" "by-value";
    V1_1 "bool-equality" "int-and-str-only" NoBoolEquality;
    V1_1 "block-equality" "fatal";
    V1_1 "block-equality" "any-one-type" BlocksEqualByIdentity;
    V1_1 "block-equality" "by-content" BlocksEqualByTokens;
    V1_1 "ref-equality" "fatal";
    V1_1 "ref-equality" "any-one-type" RefsEqualByIdentity;
    V1_1 "bool-order" "fatal";
    V1_1 "bool-order" "any-one-type" = BoolsOrdered;
    V1_1 "print-void" "prints";
    V1_1 "print-void" "fatal" PrintRefusesVoid;
    V1_1 "token-boundary" "splits";
    V1_1 "token-boundary" "whitespace" IntsNeedWhitespace;
    V1_1 "comment-boundary" "comment";
    V1_1 "comment-boundary" "whitespace" CommentsNeedWhitespace;
    V1_1 "double-prefix" "path";
    V1_1 "double-prefix" "whitespace" DoublePrefixRejected;
    V1_1 "odd-characters" "path-text";
    V1_1 "odd-characters" "rejected" OddSpacesRejected = ControlsRejected;
    V1_1 "odd-characters" "controls-rejected" ControlsRejected;
    V1_1 "map-order" "block-on-top";
    V1_1 "map-order" "as-documented" MapAsDocumented;
    V1_1 "map-order" "either-order" MapInEitherOrder;
    V1_1 "map-visit" "last-first";
    V1_1 "map-visit" "head-first" MapVisitsHeadFirst;
    V1_1 "filter-visit" "last-first";
    V1_1 "filter-visit" "head-first" FilterVisitsHeadFirst;
    V1_1 "fold-order" "element-on-top";
    V1_1 "fold-order" "accumulator-on-top" FoldAccumulatorOnTop;
    V1_1 "drain-order" "top-first";
    V1_1 "drain-order" "deepest-first" DrainDeepestFirst;
    V1_1 "library-misuse" "as-defined";
    V1_1 "library-misuse" "checked" LibraryChecksBlocks;
    V1_1 "min-max-operands" "as-defined";
    V1_1 "min-max-operands" "checked" MinMaxWantInts;
    V1_1 "logic-operands" "as-defined";
    V1_1 "logic-operands" "checked" LogicWantsBools;
    V1_1 "cons-operand" "as-defined";
    V1_1 "cons-operand" "checked" ConsWantsList;
    V1_1 "dict-shape" "rising";
    V1_1 "dict-shape" "falling" DictRebuiltFalling;
    V1_1 "dict-shape" "pre-order" DictRebuiltInPreOrder;
    V1_1 "debug-values" "names";
    V1_1 "debug-values" "other" OtherDebugNames;
    V1_1 "debug-ids" "opaque";
    V1_1 "debug-ids" "other" OtherDebugIds;
    V1_1 "library-names" "untouched";
    V1_1 "library-names" "uses-temp" LibraryUsesTemp;
    V1_1 "drain-loop" "untouched";
    V1_1 "drain-loop" "writes-loop" DrainWritesLoop;

    // Other names for listed answers and features.
    UNLISTED_1_0 "line-ends" "unicode-whitespace" = UnicodeWhitespace;
    UNLISTED_1_0 "local-scope" "under-the-root" = LocalsUnderRoot;
    UNLISTED_1_0 "self-binding" "program-at-top" = SelfIsProgramAtTop;
    UNLISTED_1_0 "thread-start" "int-ids" = ThreadIdsAreInts;
    UNLISTED_1_0 "thread-start" "str-ids" = ThreadIdsAreStrs;
    UNLISTED_1_0 "thread-result" "al-of-failed" = FailedThreadGivesAl;
    UNLISTED_1_0 "push-order" "top-list-consumed" = PushConsumesTopList;
    UNLISTED_1_0 "thing-words" "empty-pop-fatal" = EmptyPopFatal;
    UNLISTED_1_0 "thing-words" "no-pop-or-len" NoPopOrLen;
    UNLISTED_1_1 "ref-chain" "own-children-first" = OwnChildrenFirst;
    UNLISTED_1_1 "chain-non-block" "empty-stops" = ChainStopsOnEmpty;
    UNLISTED_1_1 "equality" "any-one-type" = RefsEqualByIdentity BlocksEqualByIdentity BoolsOrdered;

    // Answers that the texts rule out.
    UNLISTED "equality" "any-two-values" MixedTypesUnequal
        = RefsEqualByIdentity BlocksEqualByIdentity;
    UNLISTED_1_0 "chain-non-block" "leaves" ChainLeavesNonBlock;
    UNLISTED_1_1 "fatal-al" "cleared" = FatalClearsAl;
    UNLISTED_1_1 "choose-condition" "only-true" OnlyTrueIsTrue;
    UNLISTED_1_1 "odd-characters" "unicode-whitespace" = UnicodeWhitespace;
    UNLISTED_1_1 "times-zero" "fatal" TimesZeroFatal = TimesNegativeFatal;
    UNLISTED_1_1 "dict-shape" "unbalanced" DictUnbalanced;
}
