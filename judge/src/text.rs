//! Making text from a user or an implementation safe and short enough to show.

use std::fmt::Write;

/// `text` on one line, with each character that a terminal hides or obeys written as an escape.
pub fn visible(text: &str) -> String {
    escape(text, is_invisible)
}

/// Like [`visible`], but line feeds stay.
pub fn visible_lines(text: &str) -> String {
    escape(text, |c| c != '\n' && is_invisible(c))
}

/// Like [`visible`], but a backslash is doubled, so that no two texts look alike.
pub fn unambiguous(text: &str) -> String {
    escape(text, |c| c == '\\' || is_invisible(c))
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
pub fn clip(text: &str, max: usize) -> String {
    if text.len() <= max {
        return text.to_owned();
    }
    let end = text.floor_char_boundary(max);
    format!("{}… ({} more bytes)", &text[..end], text.len() - end)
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
}
