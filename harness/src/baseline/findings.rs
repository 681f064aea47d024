//! A baseline against the results of `fuzz`.

use somacheck_judge::{Language, Program};

use super::{capabilities, file::Baseline, readings, section::Fault};
use crate::{
    engine::running::Engine,
    error::Result,
    results::{CaseResult, Grade, Results},
};

impl Baseline {
    /// The programs on which fuzzing is known to show a difference.
    pub(crate) fn programs(&self, language: Language) -> impl Iterator<Item = Program> {
        let faults = self.sections.get(language.name()).into_iter().flat_map(|it| &it.findings);
        faults.map(move |fault| {
            let mut program = Program::new(language, &fault.program).with_stdin(&fault.stdin);
            program.files.clone_from(&fault.files);
            program
        })
    }

    /// Fails a listed finding that is now of another kind, and an unexplained one that is new.
    pub(crate) fn apply_to_finding(&self, finding: &mut CaseResult) {
        let is_new = finding.outcome == Grade::Differs && !finding.unrepeatable;
        if is_new && finding.unexplained && self.has_readings(&finding.language) {
            finding.fail_as_unlisted();
        }
        let mut faults =
            self.sections.get(&finding.language).into_iter().flat_map(|it| &it.findings);
        let listed = faults.find(|fault| fault.is(finding)).and_then(|fault| fault.kind);
        if let Some(listed) = listed {
            finding.expect_kind(listed);
        }
    }

    /// Lists each finding that fails the run or is unexplained, and drops those that are mended.
    /// Returns the findings that are new to it, and those that it should list and cannot.
    pub(crate) fn update_findings(
        &mut self,
        results: &mut Results,
        engine: &Engine,
    ) -> Result<[Vec<CaseResult>; 2]> {
        let is_due = |it: &CaseResult| it.outcome != Grade::Differs || it.unexplained;
        let new = results
            .cases
            .iter()
            .filter(|it| is_due(it) && it.outcome != Grade::Known && !it.mended);
        // A result that does not repeat would fail a later run for seeming mended.
        let (refused, recorded) = new.cloned().partition(|it| it.unrepeatable);
        let is_kept = |it: &&mut CaseResult| is_due(it) && !it.unrepeatable;
        self.update(|sections| {
            capabilities::record(sections, engine);
            readings::record(sections, results);
            for finding in results.cases.iter_mut().filter(is_kept) {
                let faults = &mut sections.entry(finding.language.clone()).or_default().findings;
                faults.retain(|fault| !fault.is(finding));
                if !finding.mended {
                    let CaseResult { program, stdin, files, kind, .. } = finding.clone();
                    faults.push(Fault { program, stdin, files, kind });
                    finding.outcome = Grade::Known;
                }
            }
        })?;
        results.cases.retain(|finding| !finding.mended);
        Ok([recorded, refused])
    }
}

impl Fault {
    fn is(&self, finding: &CaseResult) -> bool {
        (&self.program, &self.stdin, &self.files)
            == (&finding.program, &finding.stdin, &finding.files)
    }
}
