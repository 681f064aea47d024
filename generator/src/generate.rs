//! From a seed to bytes, and from bytes to a program.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};
use somacheck_judge::{FeatureId, Language, Program};

use crate::language::{backend, reads_input};

/// How many bytes one program may draw on.
const BYTES: usize = 1536;
/// 2^64 divided by the golden ratio. Its multiples spread evenly over the range of `u64`.
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// The 1,536 bytes for the program at `index` in the run with `seed`.
///
/// They depend on nothing else, so a run can be split up or resumed at any index. The first eight
/// are a stratified sample: consecutive indices spread them evenly, so that each rare kind of SOMA
/// program gets its share of even a short run.
pub fn seeded_bytes(seed: u64, index: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let sample = random.next_u64().wrapping_add(index.wrapping_mul(GOLDEN_RATIO));
    random.set_stream(index);
    let mut bytes = vec![0; BYTES];
    random.fill_bytes(&mut bytes);
    bytes[..8].copy_from_slice(&sample.to_le_bytes());
    bytes
}

/// The program that `bytes` encode, which uses no optional feature but `features`.
///
/// The id of a group, such as `stdlib`, stands for all of its members.
///
/// Any bytes give a program, and the same bytes give the same one. Most programs halt; the rest end
/// in a fatal error or are malformed on purpose. Only a program that reads input is given any,
/// because some commands cannot take it. A SOF program may have modules.
pub fn generate(language: Language, features: &[FeatureId], bytes: &[u8]) -> Program {
    with_input(backend(language).generate(features, bytes))
}

/// `program`, changed as `bytes` say and perhaps spliced with `donor`, which is in the same language.
///
/// Like a generated program, the result uses only `features`, and most often halts. It is `None` if
/// these bytes give no such program.
pub fn mutate(
    program: &Program,
    donor: &Program,
    features: &[FeatureId],
    bytes: &[u8],
) -> Option<Program> {
    backend(program.language).mutate(features, [program, donor], bytes).map(with_input)
}

fn with_input(program: Program) -> Program {
    let stdin = if reads_input(&program) { backend(program.language).input() } else { "" };
    program.with_stdin(stdin)
}
