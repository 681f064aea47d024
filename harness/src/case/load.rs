//! Finding case files, in the binary or on disk.

use std::{
    collections::{HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use somacheck_judge::Language;

use super::{
    definition::{Case, GENERATED},
    entry::Source,
};
use crate::{
    catalog::{CLAUSES_FILE, Catalog, RULINGS_FILE},
    error::{Error, Result},
    files::{read_clean, walk},
    text::quoted,
};

/// The embedded suite of `language`.
pub(crate) fn load_embedded(language: Language) -> Result<Vec<Case>> {
    load_embedded_files(language, |_| true)
}

/// The same without its generated tier.
pub(crate) fn load_written(language: Language) -> Result<Vec<Case>> {
    load_embedded_files(language, |stem| !stem.contains(GENERATED))
}

/// The embedded cases of `language` in the files whose path, without `.toml`, `is_wanted`.
pub(super) fn load_embedded_files(
    language: Language,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (name, text) in somacheck_suites::FILES {
        let Some((folder, file)) = name.split_once('/') else { continue };
        let stem = name.trim_end_matches(".toml");
        if folder == language.name() && is_case_file(Path::new(file)) && is_wanted(stem) {
            cases.extend(
                Source { name, text, stem, catalog: None, allows_blanks: false }
                    .read(Some(language))?,
            );
        }
    }
    Ok(cases)
}

/// What the user's case files hold.
#[derive(Default)]
pub(crate) struct Loaded {
    pub(crate) cases: Vec<Case>,
    /// For each file with no case, a sentence that says so.
    pub(crate) warnings: Vec<String>,
}

/// The cases in the files and folders `arguments`. A file that names no language is in `default`.
pub(super) fn load_paths(
    arguments: &[PathBuf],
    default: Option<Language>,
    max_file: usize,
) -> Result<Loaded> {
    let Loaded { mut cases, mut warnings } = Loaded::default();
    let mut catalogs: HashMap<PathBuf, Option<Arc<Catalog>>> = HashMap::new();
    let mut stems: HashMap<String, PathBuf> = HashMap::new();
    let mut seen = HashSet::new();
    for argument in arguments {
        for path in case_files(argument)? {
            if !seen.insert(fs::canonicalize(&path).unwrap_or_else(|_| path.clone())) {
                continue;
            }
            let stem = id_stem(argument, &path);
            if let Some(other) = stems.insert(stem.clone(), path.clone()) {
                let (other, path, stem) = (other.display(), path.display(), quoted(&stem));
                return Err(Error::new(format!("{other} and {path} both give the ids {stem}"))
                    .help("name a folder that holds both, or rename one"));
            }
            let folder = path.parent().unwrap_or(Path::new("")).to_owned();
            if !catalogs.contains_key(&folder) {
                catalogs.insert(folder.clone(), Catalog::beside(&folder)?.map(Arc::new));
            }
            let text = read_clean(&path, max_file)?;
            let name = path.display().to_string();
            let catalog = catalogs[&folder].clone();
            let found =
                Source { name: &name, text: &text, stem: &stem, catalog, allows_blanks: false }
                    .read(default)?;
            warnings.extend(found.is_empty().then(|| format!("{name} has no case")));
            cases.extend(found.into_iter().map(|c| Case {
                argument: Some(argument.clone()),
                is_own: true,
                ..c
            }));
        }
    }
    if cases.is_empty() && !arguments.is_empty() {
        let cause = warnings.first().map_or("the given paths hold none", String::as_str);
        return Err(Error::new(format!("no case was selected: {cause}"))
            .help("a case file ends in .toml, and has each case under [[case]]"));
    }
    mark_copies(&mut cases)?;
    Ok(Loaded { cases, warnings })
}

/// A case of an exported suite speaks for the text, unless it was edited.
fn mark_copies(cases: &mut [Case]) -> Result<()> {
    let files: HashSet<_> =
        cases.iter().filter_map(|case| Some(case.id.split_once("::")?.0.to_owned())).collect();
    for &language in Language::ALL {
        let embedded = load_embedded_files(language, |stem| files.contains(stem))?;
        let embedded: HashMap<_, _> =
            embedded.iter().map(|it| (&it.id, (&it.program, &it.expectation))).collect();
        for case in cases.iter_mut() {
            case.is_own &= embedded.get(&case.id) != Some(&(&case.program, &case.expectation));
        }
    }
    Ok(())
}

/// `argument` itself, or the case files beneath it in a stable order.
pub(crate) fn case_files(argument: &Path) -> Result<Vec<PathBuf>> {
    if !fs::metadata(argument).map_err(|error| Error::io("read", argument, &error))?.is_dir() {
        return Ok(if is_catalog(argument) { Vec::new() } else { vec![argument.to_owned()] });
    }
    let files = walk(argument, is_case_file).collect::<Result<_, _>>();
    files.map_err(|error| Error::new(format!("cannot list the cases: {error}")))
}

fn is_case_file(path: &Path) -> bool {
    path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml")) && !is_catalog(path)
}

fn is_catalog(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name == CLAUSES_FILE || name == RULINGS_FILE)
}

/// The path of `file` from the parent of `argument`, without its extension.
fn id_stem(argument: &Path, file: &Path) -> String {
    // `.` and `..` have their names only once they are resolved.
    let resolved = || fs::canonicalize(argument).ok()?.file_name().map(PathBuf::from);
    let mut path = argument.file_name().map(PathBuf::from).or_else(resolved).unwrap_or_default();
    path.extend(file.strip_prefix(argument).unwrap_or(file));
    path.with_extension("").to_string_lossy().into_owned()
}
