//! Making untrusted text safe and short enough to show, and suggesting what a name meant.

use std::fmt::Write;

/// `text` on one line, with each character that a terminal hides or obeys written as an escape.
pub(crate) fn visible(text: &str) -> String {
    escape(text, is_invisible)
}

/// Like [`visible`], but line feeds stay.
pub(crate) fn visible_lines(text: &str) -> String {
    escape(text, |c| c != '\n' && is_invisible(c))
}

fn escape(text: &str, needs_escape: impl Fn(char) -> bool) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) {
            let _ = write!(shown, "{}", c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c,
            '\u{AD}' | '\u{300}'..='\u{36F}' | '\u{61C}' | '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// At most `max` bytes of `text`, and a note of how much was left out.
pub(crate) fn clip(text: &str, max: usize) -> String {
    if text.len() <= max {
        return text.to_owned();
    }
    let end = text.floor_char_boundary(max);
    format!("{}… ({} more bytes)", &text[..end], text.len() - end)
}

/// How many bytes two texts share at their start. That may end inside a character.
pub(crate) fn common_prefix(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}

/// A name from a user or an implementation, in backticks, fit for a one-line message.
pub(crate) fn quoted(name: &str) -> String {
    format!("`{}`", visible(&clip(name, 80)))
}

/// `count` with its noun, as in "1 case" and "2 cases".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The `known` names that `wrong` most resembles, best first.
pub(crate) fn near_matches<'a>(
    wrong: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Vec<&'a str> {
    let wrong = clip(wrong, 200).to_lowercase();
    let mut scored: Vec<_> = known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(&wrong, &name.to_lowercase()), name))
        .filter(|(score, _)| *score > 0.75)
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, name)| name).collect()
}

/// The likely fix for a name that is not among `known`, or else `otherwise`.
pub(crate) fn did_you_mean<'a>(
    wrong: &str,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match near_matches(wrong, known).first() {
        Some(name) => format!("did you mean `{name}`?"),
        None => otherwise.to_owned(),
    }
}

/// `words` as a command line that a POSIX shell splits back into the same words.
pub(crate) fn shell_line<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quote = |word: S| {
        let word = word.as_ref();
        shlex::try_quote(word).map_or_else(|_| visible(word), |quoted| quoted.into_owned())
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_become_escapes() {
        assert_eq!(visible("a\r\n\u{1b}[0m\u{a0}é"), "a\\r\\n\\u{1b}[0m\\u{a0}é");
        assert_eq!(visible_lines("a\r\nb"), "a\\r\nb");
    }

    #[test]
    fn clipping_keeps_whole_characters() {
        assert_eq!(clip("ééé", 3), "é… (4 more bytes)");
        assert_eq!(clip("abc", 3), "abc");
    }

    #[test]
    fn a_shell_line_splits_back() {
        let words = ["my soma", "it's", "$(x)", "{}", ""];
        assert_eq!(shlex::split(&shell_line(words)).unwrap(), words);
    }
}
