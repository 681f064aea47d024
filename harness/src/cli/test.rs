//! `somacheck test`

use super::{
    Exit,
    options::{CampaignFlags, ImplementationFlags},
    output,
    selection::Selection,
};
use crate::{
    baseline::{Baseline, Scope},
    case::{self, Case},
    error::{Error, Result},
    implementation::Subject,
    interrupt, report,
    results::{CaseResult, Grade, Results, Tested},
    runner,
    text::{counted, shell_line, visible},
};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    selection: Selection,
    /// First fill in, from the reference, what the cases under PATH leave blank or get wrong
    #[arg(long, requires = "paths", conflicts_with_all = ["command", "described", "filter", "shard"])]
    bless: bool,
    #[command(flatten)]
    campaign: CampaignFlags,
    #[command(flatten)]
    implementation: ImplementationFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.campaign.check_out()?;
    if args.bless {
        bless(&args.selection)?;
    }
    let from_paths = args.selection.read_paths()?;
    let baseline = args.campaign.baseline()?;
    let subject = args.implementation.start(args.selection.language.chosen)?;
    let languages: Vec<_> = subject.abilities.iter().map(|ability| ability.language).collect();
    let candidates = args.selection.candidates(from_paths, &languages)?;
    let is_whole = args.selection.filter.is_empty() && args.campaign.shard.is_none();
    let baseline = baseline.map(|baseline| (baseline, Scope::new(&candidates, is_whole)));
    let cases = in_shard(args.selection.filtered(candidates)?, &args.campaign)?;

    let mut results = Results::new(Tested::of(&subject), judge_all(&cases, &subject, args));
    if interrupt::requested() {
        return Ok(Exit::Failure);
    }
    results.strict = args.campaign.strict;
    results.shard = args.campaign.shard.map(|shard| shard.to_string());
    if let Some((baseline, scope)) = baseline {
        hold_against(baseline, &scope, &mut results, args)?;
    }
    add_reruns(&mut results.cases, &cases, args);
    if results.summary.skip == results.cases.len() {
        let reason = results.cases[0].reason.as_deref().unwrap_or_default();
        return Err(Error::new(format!(
            "every selected case was skipped; the first, because {reason}"
        )));
    }
    let CampaignFlags { format, out, .. } = &args.campaign;
    output::deliver(&report::render(&results, *format), out.as_deref())?;
    if out.is_some() {
        output::note(report::text::summary(&results).trim_end());
    }
    Ok(Exit::failure_if(results.summary.fail > 0))
}

fn bless(selection: &Selection) -> Result<()> {
    for argument in &selection.paths {
        for path in case::case_files(argument)? {
            let count = case::bless(&path, selection.language.chosen, selection.max_case_file)?;
            if count > 0 {
                let path = visible(&path.to_string_lossy());
                output::note(&format!("blessed {} in {path}", counted(count, "case")));
            }
        }
    }
    Ok(())
}

fn in_shard(cases: Vec<Case>, campaign: &CampaignFlags) -> Result<Vec<Case>> {
    let Some(shard) = campaign.shard else { return Ok(cases) };
    let kept = cases.into_iter().zip(0..).filter(|(_, index)| shard.holds(*index));
    let cases: Vec<_> = kept.map(|(case, _)| case).collect();
    if cases.is_empty() {
        return Err(Error::new(format!("no case was selected: shard {shard} is empty"))
            .help("use fewer shards"));
    }
    Ok(cases)
}

fn judge_all(cases: &[Case], subject: &Subject, args: &Args) -> Vec<CaseResult> {
    let bar = output::progress_bar(cases.len());
    let results = runner::in_parallel(cases, args.campaign.jobs(), |case| {
        let result = runner::judge(case, subject, args.campaign.strict);
        bar.inc(1);
        result
    });
    bar.finish_and_clear();
    results
}

fn hold_against(
    mut baseline: Baseline,
    scope: &Scope,
    results: &mut Results,
    args: &Args,
) -> Result<()> {
    // A run in which nothing was judged is an error, and must not be recorded.
    if args.campaign.update_baseline && results.summary.skip < results.cases.len() {
        baseline.update_cases(results, scope)?;
        output::note("the baseline is up to date");
    }
    baseline.apply(results);
    if args.selection.language.chosen.is_none() {
        for language in baseline.other_languages(&results.implementation) {
            output::warn(&format!("the baseline has {language}, and this implementation lacks it"));
        }
    }
    baseline.warnings(scope)?.iter().for_each(|warning| output::warn(warning));
    Ok(())
}

fn add_reruns(results: &mut [CaseResult], cases: &[Case], args: &Args) {
    for (result, case) in results.iter_mut().zip(cases) {
        if !matches!(result.outcome, Grade::Pass | Grade::Skip) {
            result.rerun = Some(rerun_command(case, args));
        }
    }
}

fn rerun_command(case: &Case, args: &Args) -> String {
    let mut words = vec!["somacheck".to_owned(), "test".to_owned()];
    words.extend(case.argument.iter().map(|path| path.to_string_lossy().into_owned()));
    words.extend(["--lang", case.language().name(), "--filter", &case.id].map(str::to_owned));
    words.extend(args.campaign.strict.then(|| "--strict".to_owned()));
    words.extend(args.implementation.words());
    shell_line(words)
}
