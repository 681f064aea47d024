//! The command that shows a result again, wherever it is pasted.

use std::{collections::HashMap, env, ffi::OsString, path::Path};

use super::{
    options::{ImplementationFlags, ReadingsFlag},
    shell::{as_argument, quote},
};
use crate::{
    results::{CaseResult, Grade, Origin, Results},
    text::visible,
};

const NAME: &str = "somacheck";

/// Gives one to each case that neither passed nor was skipped, to each finding with a file, and to
/// each cause, which takes that of its shortest case.
pub(super) fn add_to(
    results: &mut Results,
    readings: &ReadingsFlag,
    implementation: &ImplementationFlags,
) {
    let is_due = |case: &CaseResult| !matches!(case.outcome, Grade::Pass | Grade::Skip);
    if !results.cases.iter().any(is_due) {
        return;
    }
    let needs = implementation.needs();
    let variables =
        needs.variables.iter().map(|(name, path)| format!("{name}={} ", quote(path.as_ref())));
    let start = format!("{}{} test", variables.collect::<String>(), quote(&program()));
    let end = [readings.words(), implementation.words()].concat();
    let folder = env::current_dir().ok();
    for case in results.cases.iter_mut().filter(|it| is_due(it)) {
        let Some((path, flags)) = arguments(case, results.strict) else { continue };
        let is_local = needs.folder
            || path.into_iter().chain(readings.pinned.as_deref()).any(Path::is_relative);
        let dir = folder.iter().filter(|_| is_local).flat_map(|it| ["--dir".into(), it.into()]);
        let words = dir.chain(path.map(as_argument)).chain(flags).chain(end.iter().cloned());
        case.rerun =
            Some(words.fold(start.clone(), |line, word| format!("{line} {}", quote(&word))));
    }
    let commands: HashMap<_, _> =
        results.cases.iter().map(|it| ((&it.language, &it.id), &it.rerun)).collect();
    for cause in &mut results.causes {
        let own = cause.cases.iter().filter_map(|id| commands.get(&(&cause.example.language, id)));
        cause.example.rerun = own.copied().flatten().next().cloned();
    }
}

/// The name of this program if that finds it, and otherwise its path.
fn program() -> OsString {
    let Ok(own) = env::current_exe().and_then(|it| it.canonicalize()) else { return NAME.into() };
    let search = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&search).map(|folder| folder.join(NAME)).find(|it| it.is_file());
    let is_own =
        found.is_some_and(|it| it.is_absolute() && it.canonicalize().is_ok_and(|it| it == own));
    if is_own { NAME.into() } else { own.into() }
}

/// The PATH and the flags that select `case`.
fn arguments(case: &CaseResult, strict: bool) -> Option<(Option<&Path>, Vec<OsString>)> {
    let (path, is_strict) = match &case.origin {
        Origin::Suite => (None, strict),
        Origin::Path(path) => (Some(path.as_path()), strict),
        Origin::Search(found) => {
            (Some(Path::new(found.file.as_ref()?)), strict || case.is_reading())
        }
        Origin::Probe | Origin::Baseline => return None,
    };
    let mut flags = vec!["--lang".to_owned(), case.language.clone()];
    match visible(&case.id) {
        _ if case.found().is_some() => {}
        id if id.starts_with('-') => flags.push(format!("--filter={id}")),
        id => flags.extend(["--filter".to_owned(), id]),
    }
    flags.extend(is_strict.then(|| "--strict".to_owned()));
    Some((path, flags.into_iter().map(OsString::from).collect()))
}
