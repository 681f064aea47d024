//! The `somacheck` command, run as a user runs it.

mod adapters;
mod against;
mod baselines;
mod bless;
mod broken;
mod case_files;
mod catalog;
mod causes;
mod compare;
mod docs;
mod false_alarms;
mod false_passes;
mod features;
mod formats;
mod fuzzing;
mod guidance;
mod import;
mod plain;
mod readings;
mod reruns;
mod run;
mod schemas;
mod selection;
mod site;
mod stopping;
mod support;
