//! The flags that bound `somacheck run`.

use clap::Args;
use somacheck_interpreter::Limits;

/// The limits of `somacheck run`. Each takes a number, with K, M or G for powers of 1024.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Limits (a number, with K, M or G for powers of 1024)")]
pub(super) struct LimitFlags {
    /// Steps: about one for each token that runs [default: none]
    #[arg(long, value_name = "N", value_parser = parse_size)]
    pub(super) max_steps: Option<usize>,
    /// Bytes of program text
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().source)]
    max_source: usize,
    /// Brackets open at once
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().nesting)]
    max_nesting: usize,
    /// Segments in a path
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().path)]
    max_path: usize,
    /// Executions in progress
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().depth)]
    max_depth: usize,
    /// Values on the AL
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().al)]
    max_al: usize,
    /// Reachable Cells
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().cells)]
    max_cells: usize,
    /// Bits in an integer
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().int_bits as usize)]
    max_int_bits: usize,
    /// Bytes in a string
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().string)]
    max_string: usize,
    /// Bytes of reachable data
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().memory)]
    max_memory: usize,
    /// Further steps of costly tokens while the data keeps growing
    #[arg(long, value_name = "N", value_parser = parse_size, default_value_t = Limits::default().growth as usize)]
    max_growth: usize,
    /// Bytes of output that --json captures
    #[arg(long, value_name = "N", value_parser = parse_size, default_value = "64M")]
    pub(super) max_output: usize,
}

impl LimitFlags {
    pub(super) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.steps = self.max_steps.map_or(limits.steps, |steps| steps as u64);
        limits.source = self.max_source;
        limits.nesting = self.max_nesting;
        limits.path = self.max_path;
        limits.depth = self.max_depth;
        limits.al = self.max_al;
        limits.cells = self.max_cells;
        limits.int_bits = self.max_int_bits as u64;
        limits.string = self.max_string;
        limits.memory = self.max_memory;
        limits.growth = self.max_growth as u64;
        limits
    }
}

pub(super) fn parse_size(text: &str) -> Result<usize, String> {
    let unit =
        [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)].into_iter().find_map(|(letter, unit)| {
            Some((text.strip_suffix([letter, letter.to_ascii_lowercase()])?, unit))
        });
    let (digits, unit) = unit.unwrap_or((text, 1));
    let size = digits.replace('_', "").parse::<usize>().ok().and_then(|n| n.checked_mul(unit));
    size.ok_or_else(|| "write a whole number, such as 5000 or 64M".to_owned())
}
