//! The one error type: something that stops a command from running, with its place and likely fix.

use std::{fmt, io, ops::Range, path::Path};

#[cfg(feature = "cli")]
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::text::visible_lines;

/// How many bytes of a line an excerpt shows on each side of the place.
const CONTEXT: usize = 60;

/// A reason why a command could not run. `Display` shows it in full, with its place.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    excerpt: Option<Box<Excerpt>>,
    help: Vec<String>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Part of one line of a file.
#[derive(Clone, Debug)]
struct Excerpt {
    path: String,
    line: usize,
    column: usize,
    text: String,
    span: Range<usize>,
    starts_line: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), excerpt: None, help: Vec::new() }
    }

    /// A failure to `action` (a verb) the file at `path`.
    pub(crate) fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        Self::new(format!("cannot {action} {}: {error}", path.display()))
    }

    /// The cause alone, on one line.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Places the error at `span` in `text`, the content of the file `path`.
    pub(crate) fn at(mut self, path: &str, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let before = &text[..start];
        let line_start = before.rfind(['\r', '\n']).map_or(0, |at| at + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end.min(start + CONTEXT)));
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));
        self.excerpt = Some(Box::new(Excerpt {
            path: visible_lines(path),
            line: before.matches(['\r', '\n']).count() - before.matches("\r\n").count() + 1,
            column: text[line_start..start].chars().count() + 1,
            text: text[from..to].to_owned(),
            span: start - from..end - from,
            starts_line: from == line_start,
        }));
        self
    }
}

#[cfg(feature = "cli")]
impl Error {
    /// The same error, said to have arisen in `context`.
    pub(crate) fn within(mut self, context: &str) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }

    /// The error with terminal colours, for a stream that strips them where they are unwanted.
    pub(crate) fn styled(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(visible_lines(&self.message)));
        if let Some(excerpt) = &self.excerpt {
            let snippet = Snippet::source(&excerpt.text)
                .line_start(excerpt.line)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()));
            // The renderer counts columns from the start of the text that it is given.
            group = if excerpt.starts_line {
                group.element(snippet.path(&excerpt.path))
            } else {
                let origin = annotate_snippets::Origin::path(&excerpt.path);
                group
                    .element(origin.line(excerpt.line).char_column(excerpt.column))
                    .element(snippet)
            };
        }
        let help = self.help.iter().map(|help| Level::HELP.message(visible_lines(help)));
        renderer.render(&[group.elements(help)])
    }
}

impl fmt::Display for Error {
    #[cfg(feature = "cli")]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }

    #[cfg(not(feature = "cli"))]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error: {}", visible_lines(&self.message))?;
        if let Some(Excerpt { path, line, column, text, .. }) = self.excerpt.as_deref() {
            write!(f, "\n --> {path}:{line}:{column}: {}", visible_lines(text))?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {}", visible_lines(help)))
    }
}

impl std::error::Error for Error {}
