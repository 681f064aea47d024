//! The `somacheck` command.

fn main() -> std::process::ExitCode {
    somacheck::main()
}
