//! The `somacheck` command, run as a user runs it.

mod adapters;
mod bless;
mod broken;
mod case_files;
mod desk;
mod docs;
mod import;
mod plain;
mod run;
mod schemas;
mod selection;
mod support;
