//! Puts values where they are used, which frees the tokens that carried them there.

use crate::fuzz::{Draft, Piece, Trial};

/// Replaces each use of a Cell by the one token or Block that was written to it.
pub(super) fn inline_writes(draft: &mut Draft<'_, '_>) {
    for write in (1..draft.len()).rev() {
        let pieces = draft.pieces();
        let Some(name) = pieces.get(write).and_then(|piece| piece.text.strip_prefix('!')) else {
            continue;
        };
        let start =
            (0..write).find(|&open| draft.block_end(open) == Some(write - 1)).unwrap_or(write - 1);
        let value = &pieces[start..write];
        let inlined =
            pieces[write + 1..].iter().flat_map(|piece| match piece.text.strip_prefix('>') {
                _ if piece.text == name => value.to_vec(),
                Some(run) if run == name && value[0].text == "{" => {
                    [&[Piece::new(">{")], &value[1..]].concat()
                }
                _ => vec![piece.clone()],
            });
        let inlined: Vec<_> = inlined.collect();
        if inlined != pieces[write + 1..] {
            draft.try_splice(start..pieces.len(), &inlined);
        }
    }
}

/// Pushes a value earlier, in place of swapping it beneath another.
pub(super) fn undo_swaps(draft: &mut Draft<'_, '_>) {
    let mut swap = 2;
    while swap < draft.len() {
        let pieces = draft.pieces().to_vec();
        let places = (0..swap - 1).rev().filter(|_| pieces[swap].text == ">swap");
        let trials = places.map(|place| {
            let moved = [&pieces[swap - 1..swap], &pieces[place..swap - 1]].concat();
            draft.try_splice(place..swap + 1, &moved)
        });
        let kept =
            trials.filter(|trial| *trial != Trial::Unfit).take(3).any(|it| it == Trial::Kept);
        swap += usize::from(!kept);
    }
}
