//! The rule-to-clause table: for each thing that the observer sees, its id in each edition.

use super::Edition;

macro_rules! rules {
    ($($rule:ident: $v1_0:literal, $v1_1:literal;)*) => {
        /// A rule of the language that a run can pass through. Words have marks of their own.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Rule { $($rule),* }

        /// The ids in SOMA 1.0 and SOMA 1.1, by rule. An empty one means no clause.
        pub(super) const CLAUSES: &[[&str; 2]] = &[$([$v1_0, $v1_1]),*];
    };
}

rules! {
    Parses: "16.2", "lexer-3.2.1";
    Whitespace: "3.2", "lexer-2.3";
    Comment: "", "lexer-2.4";
    Int: "16.5", "lexer-2.8";
    SignedInt: "16.5-negative", "lexer-2.8-signed";
    MalformedInt: "16.5-malformed", "lexer-2.8-malformed";
    BoolLiteral: "16.6", "";
    NilOrVoidLiteral: "errata-2", "";
    String: "16.7", "lexer-2.5";
    Escape: "16.7-escape", "lexer-2.5.1";
    UnterminatedString: "16.7-unterminated", "lexer-2.5-unterminated";
    MalformedEscape: "16.7-bad-escape", "lexer-2.5.1-malformed";
    RawString: "16.8", "";
    NestedRawString: "16.8-nested", "";
    UnterminatedRawString: "16.8-unterminated", "";
    UnicodeString: "3.11.7", "";
    PathToken: "16.9", "lexer-2.9";
    MalformedPath: "16.9-malformed", "lexer-3.3.1-empty";
    UnderscoreName: "", "lexer-3.3.2";
    ModifierInPath: "", "lexer-2.7.3";
    UnicodeName: "16.10", "";
    NormalizedName: "16.10-nfc", "";
    BlockSyntax: "16.11", "lexer-2.6";
    Unbalanced: "16.11-unbalanced", "lexer-3.4-unbalanced";
    WriteToken: "errata-1", "lexer-2.7.2";
    MalformedWrite: "errata-1-malformed", "lexer-2.7.2-target";
    ExecToken: "errata-3", "lexer-2.7.1";
    MalformedExec: "", "lexer-2.7.1-target";
    ExecOfRef: "", "lexer-3.5.1";
    InvalidToken: "3.10", "";
    SyntaxError: "16.14", "errors-2.1.4";

    LiteralPushed: "15.5", "machine-1.2";
    BlockPushed: "15.7", "machine-1.2";
    BlockRuns: "15.9", "";
    ExecPath: "intro-exec", "machine-5.4";
    ExecBlock: "intro-exec", "lexer-3.2.7";
    Halt: "15.10", "machine-8";
    Fatal: "14.2", "errors-2";
    Underflow: "7.4-underflow", "errors-5.5-E1";
    WrongType: "7.4-type", "errors-5.5-E2";
    ExecNonBlock: "errata-3-unknown", "errors-5.5-E5";
    ExecMissing: "errata-3-unknown", "errors-5.5-E6";

    Read: "6.2", "errors-5.2-R1";
    ReadVoid: "", "errors-3.1.2";
    ReadMissing: "6.7", "errors-5.2-R2";
    RefTaken: "6.3", "errors-5.2-R3";
    RefMissing: "6.3-missing", "errors-5.2-R4";
    ThroughRef: "", "errors-4.6-through";
    Write: "6.4", "errors-5.1-W1";
    WriteCreates: "5.5", "";
    WriteCreatesParents: "5.5-parents", "errors-5.3-C1";
    WriteExisting: "6.4-existing", "errors-4.2-existing";
    WriteVoid: "addendum-4.1", "errors-1.3";
    Replace: "6.5", "errors-5.1-W3";
    ReplaceWithRef: "5.7", "machine-2.6";
    Delete: "6.6", "errors-5.1-W4";
    DeleteMissing: "6.6-missing", "errors-5.4-D2";
    Local: "3.6", "machine-3.1";
    RegisterRoot: "", "machine-3.3";
    RegisterAlias: "", "machine-3.7";
    OwnBlock: "errata-5", "";
    Override: "", "words-override";
    WordAsValue: "", "words-value";

    CompareStrings: "9.3-strings", "words-strings";
    CompareCrossType: "9.3-cross-type", "words-cross-type";
    CompareThings: "13.5", "";
    ThingIdentity: "13.4", "";
    ChooseTrue: "10.4-true", "";
    ChooseFalse: "10.4-false", "";
    ChainRepeats: "10.5-repeat", "words-chain-repeat";
    ChainStops: "10.5-stop", "words-chain-stop";
    ChainEmpties: "10.5-empty", "words-chain-empty";
    ThreadUsesStore: "11.5", "";
    ThreadFails: "11.8", "";
    Unnamed: "12.4-unnamed", "";
}

impl Rule {
    pub(super) fn clause(self, edition: Edition) -> &'static str {
        CLAUSES[self as usize][edition as usize]
    }
}
