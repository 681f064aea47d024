//! `somacheck fuzz`

use std::{
    path::PathBuf,
    time::{Duration, SystemTime},
};

use indicatif::{ProgressBar, ProgressStyle};

use super::{
    Exit,
    options::{CampaignFlags, ImplementationFlags, LanguageFlag},
    output,
};
use crate::{
    baseline::{Baseline, Fault},
    duration,
    error::{Error, Result},
    fuzz::{
        Bench, Campaign, Finding, FindingKind, Progress,
        oracles::{SecondOpinion, has_model},
        render,
        results::FuzzResults,
    },
    implementation::{Choice, Subject},
    interrupt,
    language::Language,
    results::Tested,
    text::{counted, quoted, shell_line},
};

/// How long a run takes that is given no other bound.
const DEFAULT_TIME: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    language: LanguageFlag,
    /// The seed from which the programs come [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after N programs, counted over all shards
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// Stop after this long, shrinking included [default: 30s, if there is no --runs]
    #[arg(long, value_name = "TIME", value_parser = duration::parse)]
    time: Option<Duration>,
    /// The folder for a case file of each finding
    #[arg(long, value_name = "DIR", default_value = "findings")]
    findings: PathBuf,
    #[command(flatten)]
    campaign: CampaignFlags,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    if args.findings.exists() && !args.findings.is_dir() {
        return Err(Error::new(format!("--findings: {} is not a folder", args.findings.display())));
    }
    args.campaign.check_out()?;
    let baseline = args.campaign.baseline()?;
    let known = baseline.as_ref().map(Baseline::faults).unwrap_or_default();
    let subject = opponent(&args.implementation, args.language.chosen)?;
    let time = args.time.or(args.runs.is_none().then_some(DEFAULT_TIME));
    let flags = &args.campaign;
    let campaign = Campaign {
        bench: &Bench::new(&subject, flags.strict, time),
        seed: args.seed.unwrap_or_else(fresh_seed),
        runs: args.runs,
        shard: flags.shard,
        jobs: flags.jobs(),
        folder: Some(&args.findings),
        known: &known,
    };
    if args.seed.is_none() {
        output::note(&format!("seed {}", campaign.seed));
    }
    let spinner = spinner();
    let results = campaign.run(&|progress| show(&spinner, progress));
    spinner.finish_and_clear();
    let mut results = results?;
    let mut lost_a_feature = false;
    if let Some(mut baseline) = baseline {
        if flags.update_baseline && !interrupt::requested() {
            update(&mut baseline, &Tested::of(&subject), &mut results)?;
        }
        for (language, feature) in baseline.lost_features(&Tested::of(&subject)) {
            output::note(&format!(
                "the baseline has the {language} feature {}, and this run lacks it",
                quoted(&feature)
            ));
            lost_a_feature = true;
        }
    }
    add_reruns(&mut results.findings, &args.implementation, flags.strict);
    output::deliver(&render::render(&results, flags.format), flags.out.as_deref())?;
    if flags.out.is_some() {
        output::note(render::summary(&results).trim_end());
    }
    check_something_was_compared(&results)?;
    Ok(Exit::failure_if(results.fails() || lost_a_feature))
}

/// Lists each finding that fails the run, and drops the faults that are gone.
fn update(baseline: &mut Baseline, tested: &Tested, results: &mut FuzzResults) -> Result<()> {
    let mut found = Vec::new();
    // A result that does not repeat would fail a later run for seeming fixed.
    for finding in
        results.findings.iter_mut().filter(|it| it.fails(results.strict) && !it.unrepeatable)
    {
        let fault = Fault { program: finding.program.clone(), stdin: finding.stdin.clone() };
        found.push((finding.language.clone(), fault));
        finding.known = true;
    }
    baseline.update_faults(tested, found, &std::mem::take(&mut results.fixed))?;
    output::note("the baseline is up to date");
    Ok(())
}

/// The implementation that the user names, or else what the reference is checked against.
pub(super) fn opponent(
    flags: &ImplementationFlags,
    language: Option<&'static dyn Language>,
) -> Result<Subject> {
    if !matches!(flags.choice(), Choice::Reference) {
        return flags.start(language);
    }
    interrupt::catch();
    let mut subject = Subject::of(Box::new(SecondOpinion), &flags.settings(language))?;
    if let Some(language) = language.filter(|&language| !has_model(language)) {
        "reference".clone_into(&mut subject.name);
        output::note(&format!(
            "{} has no model, so only what needs no second oracle is checked: that programs print \
             and parse back, and that the reference does not panic and runs alike with its observer off",
            language.name()
        ));
    } else {
        subject.abilities.retain(|ability| has_model(ability.language));
        output::note(&format!("setting the reference against the {}", subject.introduction()));
    }
    Ok(subject)
}

/// Gives each finding that has a file the command that shows it again.
pub(super) fn add_reruns(findings: &mut [Finding], flags: &ImplementationFlags, strict: bool) {
    // `test` cannot be given the model.
    if matches!(flags.choice(), Choice::Reference) {
        return;
    }
    for finding in findings {
        let Some(file) = &finding.file else { continue };
        let strict = (strict || finding.kind == FindingKind::SpecGap).then_some("--strict");
        let words =
            ["somacheck", "test", file, "--lang", &finding.language].into_iter().chain(strict);
        finding.rerun = Some(shell_line(words.map(str::to_owned).chain(flags.words())));
    }
}

/// A run that compared nothing must not pass for one that found nothing.
fn check_something_was_compared(results: &FuzzResults) -> Result<()> {
    if results.programs > results.inconclusive || results.fails() {
        return Ok(());
    }
    Err(match results.programs {
        0 => Error::new("no program was run")
            .help("allow more --time or --runs, or use fewer shards"),
        programs => Error::new(format!(
            "{} ran, and none could be compared",
            counted(programs as usize, "program")
        ))
        .help("`somacheck diff` says why for one program"),
    })
}

/// Short enough to type, and to survive a JSON reader that has only doubles.
fn fresh_seed() -> u64 {
    let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    u64::from(now.subsec_nanos() ^ now.as_secs() as u32)
}

/// Drawn only on a terminal.
fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {elapsed} {human_pos} programs, {len} found");
    let spinner =
        ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(120));
    }
    spinner
}

fn show(spinner: &ProgressBar, progress: Progress) {
    if !spinner.is_hidden() {
        spinner.set_position(progress.programs);
        spinner.set_length(progress.findings as u64);
    }
}
