//! The answers to each ruling, and the features. `suites/sof/rulings.toml` says what they mean.

/// An open point, and its answers.
pub(super) struct Ruling {
    pub(super) id: &'static str,
    /// The reference's answer, which holds unless another is chosen.
    pub(super) first: &'static str,
    pub(super) others: &'static [(&'static str, Answer)],
}

macro_rules! answers {
    (
        rulings { $($id:literal: $first:literal $(, $name:literal $answer:ident)*;)* }
        features { $($feature:literal $absence:ident;)* }
    ) => {
        /// A way in which an implementation may differ from the reference.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Answer { $($($answer,)*)* $($absence,)* }

        /// How many variants [`Answer`] has.
        pub(super) const ANSWERS: usize = [$($($name,)*)* $($feature,)*].len();

        pub(super) const RULINGS: &[Ruling] =
            &[$(Ruling { id: $id, first: $first, others: &[$(($name, Answer::$answer)),*] }),*];

        /// Each optional feature, with what stands for its absence.
        pub(super) const FEATURES: &[(&str, Answer)] = &[$(($feature, Answer::$absence)),*];
    };
}

answers! {
    rulings {
        "escapes": "usual", "ordinary" BackslashOrdinary, "backslash-only" OnlyBackslashEscape,
            "drops-unknown" UnknownEscapeDropped, "refuses-unknown" UnknownEscapeRefused;
        "final-backslash": "refused", "closes" FinalBackslashCloses;
        "brace-boundary": "allowed", "refused" BracesNeedWhitespace;
        "string-boundary": "refused", "allowed" QuoteEndsToken;
        "comment-boundary": "separates", "refused" CommentsNeedWhitespace, "joins" CommentsJoin;
        "final-comment": "accepted", "refused" FinalCommentRefused;
        "unclosed-comment": "refused", "line-comment" UnclosedCommentIsLine,
            "to-the-end" UnclosedCommentRunsOn;
        "octal-digits": "refused", "face-value" OctalFaceValue;
        "line-ends": "unicode", "lf" CommentEndsAtLf, "lf-or-cr" CommentEndsAtLfOrCr;
        "whitespace": "unicode", "no-break-excluded" NoBreakIsNoSpace, "ascii" AsciiWhitespace;
        "byte-order-mark": "skipped", "refused" ByteOrderMarkRefused;
        "input-line-ends": "lf-or-cr", "lf" InputEndsAtLf, "unicode" InputEndsAtAnyBreak;
        "unicode-letters": "category-l", "alphabetic" AlphabeticLetters,
            "identifier-rules" IdentifierRules;
        "reserved-words": "identifiers", "refused" ReservedWords;
        "stack-words": "identifiers", "words" StackWords, "words-rot-down" StackWordsRotDown;
        "syntax-first": "checks-first", "runs-until" RunsUntilSyntaxError;
        "int-width": "unbounded", "wraps-64" Wraps64, "wraps-wider" Wraps128, "narrower" Wraps32,
            "overflow-error" Checked64;
        "int-range": "fits", "refused" RangeRefused, "wraps" RangeWraps, "saturates" RangeSaturates;
        "wide-shift": "in-full", "masks" WideShiftMasks, "error" WideShiftFails;
        "int-division": "truncates", "floors" DivisionFloors, "euclidean" DivisionEuclidean;
        "decimal-precision": "binary64", "dec64" Dec64, "wider" WideDecimals;
        "infinity": "infinite", "nan" OverflowIsNan, "error" OverflowFails;
        "math-domain": "not-finite", "error" MathDomainFails;
        "decimal-modulus": "fraction", "truncates" ModulusTruncates, "rounds" ModulusRounds;
        "decimal-shift": "truncates", "type-error" ShiftWantsIntegers;
        "negative-shift": "logical", "extends-sign" ShiftExtends, "reverses" ShiftReverses,
            "masks" ShiftMasks, "extends-and-reverses" ShiftExtendsAndReverses,
            "extends-and-masks" ShiftExtendsAndMasks;
        "inplace-order": "left", "right" VariableOnRight;
        "rounding-ties": "away", "up" TiesUp, "even" TiesToEven;
        "print-form": "plain", "other-spelling" CapitalBooleans;
        "print-decimal": "fraction", "positional" PositionalDecimals,
            "whole-bare" WholeDecimalsBare, "exponent" JavaDecimals, "own" OwnDecimalText;
        "print-identifier": "name", "own" OwnIdentifierText;
        "print-list": "spaced", "tight" ListsTight, "commas" ListsWithCommas,
            "spaced-commas" ListsSpacedWithCommas, "own" OwnListText;
        "print-list-string": "bare", "quoted" ListsQuoteStrings;
        "upcast-equality": "upcast", "never" NoUpcast;
        "upcast-boolean-string": "printed", "via-number" BooleanViaNumber;
        "other-equality": "structural", "never" OthersNeverEqual, "functions-too" FunctionsEqual;
        "cyclic-equality": "equal", "error" CyclicEqualityFails;
        "call-number": "itself", "error" NumberCallFails;
        "call-boolean": "itself", "chooses" BooleanChooses, "error" BooleanCallFails;
        "call-container": "itself", "type-error" ContainerCallFails;
        "condition-type": "type-error", "truthiness" ConditionTruthy, "false" ConditionFalse;
        "marker-fate": "dropped", "beneath-result" MarkerBeneath, "above-result" MarkerAbove;
        "curry-marker-fate": "consumed", "stays" CurryMarkerStays;
        "dup-object": "shared", "dup-copies" DupCopies, "always-copies" ObjectsAreValues;
        "switch-stack": "keeps", "drops" SwitchDrops, "sees-cases" SwitchBodySeesCases,
            "collects-first" SwitchCollectsFirst;
        "return-nothing": "both", "nothing-only" NoReturnZero, "zero-only" NoReturnNothing;
        "top-level-return": "ends", "error" TopLevelReturnFails;
        "constructor-return": "object", "value" ConstructorReturnsValue,
            "error" ConstructorReturnFails;
        "negative-arity": "refused", "zero" NegativeArityIsZero,
            "fails-when-called" NegativeArityFailsLate;
        "field-fallback": "outer", "name-error" FieldsOnly;
        "field-callable": "own-table", "delimited" FieldFunctionIsMethod,
            "needs-value" FieldNeedsValue, "shared-stack" FieldSharesStack;
        "method-callable": "functions-only", "any-callable" AnyMethod, "list-receiver" ListReceiver;
        "builtin-methods": "none", "some" BuiltinMethods;
        "depth": "deep", "error" DepthBounded;
        "fatal-al": "unchanged", "popped" FatalPopsOperands;
        "grammar-only": "joins-any", "strict-types" StrictCatAndAssert;
        "describe-words": "silent", "print" DescribePrints;
        "native-functions": "none", "host" HostFunctions;
        "end-of-input": "error", "empty" EndOfInputEmpty;
        "input-delimiter": "keeps", "consumes-one" InputTakesOneBlank,
            "consumes-all" InputTakesAllBlanks;
        "blank-lines": "empty-string", "skipped" BlankLinesSkipped;
        "convert-boolean": "type-error", "one-or-zero" BooleansConvert;
        "church-encoding": "type-error", "encodes" ChurchEncodes, "unchanged" PrimitivesUnchanged;
        "integer-for-float": "accepted", "type-error" FloatsOnly;
        "abs-type": "integer", "decimal" AbsIsDecimal;
        "random-values": "fixed-seed", "any" OtherSeed;
        "random-reversed": "error", "some-number" ReversedRangeAllowed;
        "fmt-specifiers": "java-subset", "other-set" OtherSpecifiers, "no-ninth" NoNinthFormat,
            "other-set-no-ninth" OtherSpecifiersNoNinth;
        "fmt-modifiers": "as-java", "refused" ModifiersRefused, "own" OwnModifiers;
        "rebinding": "independent", "dependent" BuiltinsDepend;
        "extra-builtins": "none", "later-list" LaterBuiltins, "more" MathInPrelude,
            "decimal-names" DecimalBuiltins;
        "module-cache": "once", "each-time" ModulesRunAgain;
        "module-cycle": "error", "recurses" CyclesRecurse;
        "module-stack": "own-stack", "shared" ModulesShareStack;
        "module-path": "one-per-extra-dot", "after-leading-dot" UpAfterLeadingDot,
            "one-per-pair" UpPerPair, "error" UpFails;
        "module-above-root": "error", "stays" UpStopsAtRoot;
        "module-slash": "refused", "enters-folder" SlashEntersFolder;
        "use-origin": "running", "containing" UseFromContainingModule;
        "module-name-characters": "any", "ascii" AsciiModuleNames;
        "export-scope": "looks-up", "local-only" ExportLocalOnly;
        "dexport-shadow": "given", "local" DexportLooksUp;
        "library-modules": "prelude", "more" MoreLibraries, "no-prelude" NoPreludeModule,
            "more-no-prelude" MoreLibrariesNoPrelude, "op-only" OnlyOpLibrary;
    }
    features {
        "convert-bool" NoConvertBool;
        "convert-float" NoConvertFloat;
        "convert-callable" NoConvertCallable;
        "random-float" NoRandomFloat;
    }
}
