//! Moves values to where they are used, so that the writes and swaps in between can be deleted.

use crate::interest::Interest;
use crate::reducer::Reducer;
use crate::token::Token;

/// Replaces each use of a Cell by the one token or Block that was written to it.
pub(super) fn inline_writes(reducer: &mut Reducer<'_>) {
    for write in (1..reducer.len()).rev() {
        let tokens = reducer.tokens();
        let Some(name) = tokens.get(write).and_then(|token| token.text.strip_prefix('!')) else {
            continue;
        };
        let start = (0..write)
            .find(|&open| reducer.block_end(open) == Some(write - 1))
            .unwrap_or(write - 1);
        let value = &tokens[start..write];
        let inlined =
            tokens[write + 1..].iter().flat_map(|token| match token.text.strip_prefix('>') {
                _ if token.text == name => value.to_vec(),
                Some(run) if run == name && value[0].text == "{" => {
                    [&[Token::new(">{")], &value[1..]].concat()
                }
                _ => vec![token.clone()],
            });
        let inlined: Vec<_> = inlined.collect();
        if inlined != tokens[write + 1..] {
            reducer.try_splice(start..tokens.len(), &inlined);
        }
    }
}

/// Pushes a value earlier, in place of swapping it beneath another.
pub(super) fn undo_swaps(reducer: &mut Reducer<'_>) {
    let mut swap = 2;
    while swap < reducer.len() {
        let tokens = reducer.tokens().to_vec();
        let places = (0..swap - 1).rev().filter(|_| tokens[swap].text == ">swap");
        let interests = places.map(|place| {
            let moved = [&tokens[swap - 1..swap], &tokens[place..swap - 1]].concat();
            reducer.try_splice(place..swap + 1, &moved)
        });
        let kept = interests
            .filter(|interest| *interest != Interest::Invalid)
            .take(3)
            .any(|it| it == Interest::Interesting);
        swap += usize::from(!kept);
    }
}
