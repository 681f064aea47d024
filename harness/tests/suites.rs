//! Each embedded case as a test of the references.

fn main() -> std::process::ExitCode {
    somacheck::run_trials(somacheck::Reference, true)
}
