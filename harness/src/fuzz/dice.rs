//! Random choices, drawn from a seeded stream or from libFuzzer's bytes.

use arbitrary::Unstructured;

/// Choices that never fail: once the bytes run out, each takes its first and plainest option.
pub(crate) struct Dice<'a, 'bytes> {
    bytes: &'a mut Unstructured<'bytes>,
    /// A fraction of 2^64, from the first eight bytes.
    ticket: u64,
}

impl<'a, 'bytes> Dice<'a, 'bytes> {
    pub(crate) fn new(bytes: &'a mut Unstructured<'bytes>) -> Self {
        Self { ticket: bytes.arbitrary().unwrap_or(0), bytes }
    }

    /// A number from `0` to `count - 1`. `count` is at most 65,536.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        // A single byte is too uneven for a wide choice.
        let roll = if count <= 32 {
            usize::from(self.bytes.arbitrary::<u8>().unwrap_or(0))
        } else {
            usize::from(self.bytes.arbitrary::<u16>().unwrap_or(0))
        };
        roll % count.max(1)
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// True about `percent` times in a hundred.
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        let roll = usize::from(self.bytes.arbitrary::<u8>().unwrap_or(0));
        (255 - roll) * 100 < percent * 256
    }

    /// One of `options`, which must not be empty.
    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// One of `options`, if there are any.
    pub(crate) fn any_of<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.below(options.len())))
    }

    /// One of `options`, in proportion to `weight`. `None` if they all weigh nothing.
    pub(crate) fn weighted<'o, T>(
        &mut self,
        options: &'o [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'o T> {
        let roll = self.below(options.iter().map(&weight).sum());
        Self::at(options, weight, roll).map(|(option, _)| option)
    }

    /// Like [`Self::weighted`], for a choice that a program makes only once, such as its error.
    ///
    /// Each takes the leading digits of the ticket, and a seeded run spaces its tickets evenly. So
    /// a rare run of such choices comes up as often as it should, and is not missed by bad luck.
    pub(crate) fn in_turn<'o, T>(
        &mut self,
        options: &'o [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'o T> {
        let scaled = u128::from(self.ticket) * options.iter().map(&weight).sum::<usize>() as u128;
        let (option, within) = Self::at(options, &weight, (scaled >> 64) as usize)?;
        let rest = (within as u128) << 64 | u128::from(scaled as u64);
        self.ticket = (rest / weight(option) as u128) as u64;
        Some(option)
    }

    /// Like [`Self::pick`], in the way of [`Self::in_turn`].
    pub(crate) fn pick_in_turn<T: Copy>(&mut self, options: &[T]) -> T {
        *self.in_turn(options, |_| 1).unwrap_or(&options[0])
    }

    /// The option on whose share `roll` falls, and how far into that share.
    fn at<T>(options: &[T], weight: impl Fn(&T) -> usize, mut roll: usize) -> Option<(&T, usize)> {
        for option in options {
            match roll.checked_sub(weight(option)) {
                Some(rest) => roll = rest,
                None => return Some((option, roll)),
            }
        }
        None
    }

    /// Whether the bytes have run out.
    pub(crate) fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spent_dice_take_the_plainest_option() {
        let mut bytes = Unstructured::new(&[]);
        let mut dice = Dice::new(&mut bytes);
        assert_eq!((dice.below(9), dice.between(3, 5), dice.chance(99)), (0, 3, false));
    }

    #[test]
    fn evenly_spaced_tickets_give_each_run_of_choices_its_share() {
        let choices = |sixteenth: u64| {
            let ticket = (sixteenth << 60 | 1 << 59).to_le_bytes();
            let mut bytes = Unstructured::new(&ticket);
            let mut dice = Dice::new(&mut bytes);
            let first = dice.in_turn(&[('a', 1), ('b', 3)], |option| option.1).unwrap().0;
            String::from_iter([first, dice.pick_in_turn(&['1', '2']), ' '])
        };
        let all: String = (0..16).step_by(2).map(choices).collect();
        assert_eq!(all, "a1 a2 b1 b1 b1 b2 b2 b2 ");
    }

    #[test]
    fn weights_divide_the_rolls() {
        let mut bytes = Unstructured::new(&[9, 9, 9, 9, 9, 9, 9, 9, 0, 1, 2, 3, 0]);
        let mut dice = Dice::new(&mut bytes);
        let options = [('a', 1), ('b', 0), ('c', 3)];
        let picks: String =
            (0..4).filter_map(|_| dice.weighted(&options, |o| o.1)).map(|o| o.0).collect();
        assert_eq!(picks, "accc");
        assert_eq!(dice.weighted(&options, |_| 0), None);
    }
}
