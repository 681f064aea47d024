//! Tokens as the reducers see them: text that may be malformed, with the whitespace after it.

/// A token or a comment, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) text: String,
    /// The whitespace after it.
    pub(crate) gap: String,
}

impl Token {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), gap: " ".to_owned() }
    }

    /// One token for each word of `code`.
    pub(crate) fn words(code: &str) -> Vec<Self> {
        code.split_whitespace().map(Self::new).collect()
    }

    /// Splits `source`. `length` gives the length of the token at the start of a text.
    pub(crate) fn split(
        source: &str,
        is_gap: impl Fn(char) -> bool,
        length: impl Fn(&str) -> usize,
    ) -> Vec<Self> {
        let mut tokens = Vec::new();
        let mut rest = source;
        while !rest.is_empty() {
            let (text, after) = rest.split_at(length(rest));
            rest = after.trim_start_matches(&is_gap);
            let gap = match &after[..after.len() - rest.len()] {
                "" if rest.is_empty() => " ",
                gap => gap,
            };
            tokens.push(Self { text: text.to_owned(), gap: gap.to_owned() });
        }
        tokens
    }

    /// The length of the string in double quotes that starts `text`, if it is closed.
    pub(crate) fn quoted_length(text: &str) -> Option<usize> {
        let mut escaped = true;
        let close = text.bytes().position(|byte| {
            let closes = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        });
        close.map(|close| close + 1)
    }

    /// A name for each escape in `text`, if that is a string in double quotes.
    pub(crate) fn escapes(text: &str) -> impl Iterator<Item = &'static str> {
        let mut characters = text.strip_prefix('"').unwrap_or_default().chars();
        std::iter::from_fn(move || {
            characters.find(|&character| character == '\\')?;
            Some(match characters.next()? {
                'n' => "escaped n",
                't' => "escaped t",
                'r' => "escaped r",
                '"' => "escaped quote",
                '\\' => "escaped backslash",
                _ => "other escape",
            })
        })
    }

    /// How the token changes the depth of braces.
    pub(crate) fn nesting(&self) -> isize {
        match self.text.as_str() {
            "{" | ">{" => 1,
            "}" => -1,
            _ => 0,
        }
    }
}

/// Whether `tokens` start with `{` and `}`.
pub(crate) fn is_empty_block(tokens: &[Token]) -> bool {
    matches!(tokens, [open, close, ..] if open.text == "{" && close.text == "}")
}

/// The text of `tokens`. The last gap is left out if it is a single space.
pub(crate) fn join<'p>(tokens: impl IntoIterator<Item = &'p Token>) -> String {
    let mut text = String::new();
    let mut gap = "";
    for token in tokens {
        text.push_str(gap);
        text.push_str(&token.text);
        gap = &token.gap;
    }
    if gap == " " { text } else { text + gap }
}
