//! What a plain command adds to every program's output: a banner, and CRs before its line ends.

use somacheck_judge::Program;

use crate::{
    engine::{
        implementation::{Implementation, Request},
        reference::Reference,
    },
    language::support,
    text::quoted,
};

#[derive(Default)]
pub(super) struct Framing {
    /// What it prints before the program does anything.
    banner: String,
    line_ends: LineEnds,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LineEnds {
    #[default]
    Lf,
    /// Each LF becomes CRLF, which can be undone exactly.
    AllCrlf,
    /// Only the line end after a printed value is CRLF.
    PrintCrlf,
}

impl Framing {
    /// The framing that accounts for all of `printed`, the output of the smoke test, if one does.
    /// `output_of` runs a program, and gives its output if it halts.
    pub(super) fn learn(
        smoke_test: &Request<'_>,
        printed: &str,
        output_of: impl Fn(&str) -> Option<String>,
    ) -> Option<Self> {
        let (banner, is_crlf) = match printed.strip_suffix("1\r\n") {
            Some(banner) => (banner, true),
            None => (printed.strip_suffix("1\n")?, false),
        };
        // Otherwise it is no banner, but a part of what printing does.
        if !banner.is_empty() && output_of("")? != banner {
            return None;
        }
        let two_lines = || output_of(support(smoke_test.language).samples.prints_two_lines);
        let line_ends = match is_crlf {
            false => LineEnds::Lf,
            true if two_lines().is_some_and(|it| it.ends_with("1\r\n2\r\n")) => LineEnds::AllCrlf,
            true => LineEnds::PrintCrlf,
        };
        Some(Self { banner: banner.to_owned(), line_ends })
    }

    /// What the program itself printed.
    pub(super) fn strip(&self, stdout: &str) -> String {
        let own = stdout.strip_prefix(&self.banner).unwrap_or(stdout);
        if self.line_ends == LineEnds::Lf { own.to_owned() } else { own.replace("\r\n", "\n") }
    }

    /// Whether [`strip`](Self::strip) would take a CRLF of the program's own for a line end.
    pub(super) fn garbles(&self, request: &Request<'_>) -> bool {
        let prints_crlf = |program: Program| {
            let stdout = Reference.run(&Request::new(&program)).stdout;
            stdout.is_some_and(|it| it.contains("\r\n"))
        };
        self.line_ends == LineEnds::PrintCrlf && prints_crlf(request.to_program())
    }

    /// A sentence for each thing that is cut.
    pub(super) fn remarks(&self) -> Vec<String> {
        let banner =
            format!("its output starts with {}, which is not compared", quoted(&self.banner));
        let line_ends = "its lines end in CRLF, which is taken for LF".to_owned();
        let remarks =
            [(!self.banner.is_empty(), banner), (self.line_ends != LineEnds::Lf, line_ends)];
        remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark)).collect()
    }
}
