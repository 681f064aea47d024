//! The primitive tokens.

/// Defines [`Word`] from one table, so that a word and its spelling cannot drift apart.
macro_rules! words {
    ($($word:ident $text:literal)*) => {
        /// A primitive token: a keyword or an operator.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Word {
            $(#[doc = concat!("`", $text, "`")] $word,)*
        }

        impl Word {
            /// Every primitive token.
            pub const ALL: &[Self] = &[$(Self::$word),*];

            /// How a program spells it.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$word => $text,)*
                }
            }

            /// The word that is spelled `text`, if there is one.
            pub fn named(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$word),)*
                    _ => None,
                }
            }
        }
    };
}

words! {
    Def "def" GlobalDef "globaldef" Dexport "dexport" Use "use" Export "export"
    Dup "dup" Pop "pop" Swap "swap"
    Write "write" WriteLn "writeln" Input "input" InputLn "inputln"
    If "if" IfElse "ifelse" While "while" DoWhile "dowhile" Switch "switch"
    Function "function" Constructor "constructor" Return "return"
    ReturnNothing "return:nothing" ReturnZero "return:0"
    Add "+" Subtract "-" Multiply "*" Divide "/" Modulus "%" ShiftLeft "<<" ShiftRight ">>"
    Cat "cat" And "and" Or "or" Xor "xor" Not "not"
    Less "<" LessOrEqual "<=" Greater ">" GreaterOrEqual ">=" Equal "=" Unequal "/="
    Call "." DoubleCall ":" FieldCall "," MethodCall ";" NativeCall "nativecall"
    ListStart "[" ListEnd "]" Curry "|"
    Describe "describe" Describes "describes" Assert "assert"
}
