//! The `somacheck` command, run as a user runs it.

mod adapters;
mod baselines;
mod bless;
mod broken;
mod case_files;
mod desk;
mod docs;
mod formats;
mod fuzzing;
mod import;
mod plain;
mod run;
mod schemas;
mod selection;
mod site;
mod support;
