//! The readings in a baseline. A change in one is a failure.

use super::{file::Baseline, section::Sections};
use crate::results::{CaseResult, Results};

impl Baseline {
    /// Whether it records readings in `language`. Only then must it list what is unexplained.
    pub(crate) fn has_readings(&self, language: &str) -> bool {
        self.sections.get(language).is_some_and(|section| !section.readings.is_empty())
    }

    /// A failure for each ruling that `results` show to be answered in another way.
    pub(crate) fn changed_readings(&self, results: &Results) -> Vec<CaseResult> {
        let mut changes = Vec::new();
        for (language, section) in &self.sections {
            for (ruling, old) in section.readings.iter().filter_map(|entry| entry.split_once(": "))
            {
                let mut found = results.readings.get(language).into_iter().flatten();
                if let Some((id, new)) = found.find(|(id, new)| **id == *ruling && *new != old) {
                    let reason = format!(
                        "the baseline's run read {ruling} as {old}, and this one reads it as {new}: \
                         restore it, or run with --update-baseline"
                    );
                    let change = CaseResult::of_baseline(
                        format!("{language}::reading {ruling}"),
                        language,
                        reason,
                    );
                    changes.push(CaseResult { rulings: vec![id.clone()], ..change });
                }
            }
        }
        changes
    }
}

pub(super) fn record(sections: &mut Sections, results: &Results) {
    for (language, found) in &results.readings {
        let readings = found.iter().map(|(ruling, reading)| format!("{ruling}: {reading}"));
        sections.entry(language.clone()).or_default().readings = readings.collect();
    }
}
