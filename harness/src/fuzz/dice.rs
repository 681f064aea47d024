//! Random choices, drawn from a seeded stream or from libFuzzer's bytes.

use arbitrary::Unstructured;

/// Choices that never fail: once the bytes run out, each takes its first and plainest option.
pub(crate) struct Dice<'a, 'bytes>(&'a mut Unstructured<'bytes>);

impl<'a, 'bytes> Dice<'a, 'bytes> {
    pub(crate) fn new(bytes: &'a mut Unstructured<'bytes>) -> Self {
        Self(bytes)
    }

    /// A number from `0` to `count - 1`. `count` is at most 65,536.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        // A single byte is too uneven for a wide choice.
        let roll = if count <= 32 {
            usize::from(self.0.arbitrary::<u8>().unwrap_or(0))
        } else {
            usize::from(self.0.arbitrary::<u16>().unwrap_or(0))
        };
        roll % count.max(1)
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// True about `percent` times in a hundred.
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        let roll = usize::from(self.0.arbitrary::<u8>().unwrap_or(0));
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
        let mut roll = self.below(options.iter().map(&weight).sum());
        options.iter().find(|option| match roll.checked_sub(weight(option)) {
            Some(rest) => {
                roll = rest;
                false
            }
            None => true,
        })
    }

    /// Whether the bytes have run out.
    pub(crate) fn is_spent(&self) -> bool {
        self.0.is_empty()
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
    fn weights_divide_the_rolls() {
        let mut bytes = Unstructured::new(&[0, 1, 2, 3, 0]);
        let mut dice = Dice::new(&mut bytes);
        let options = [('a', 1), ('b', 0), ('c', 3)];
        let picks: String =
            (0..4).filter_map(|_| dice.weighted(&options, |o| o.1)).map(|o| o.0).collect();
        assert_eq!(picks, "accc");
        assert_eq!(dice.weighted(&options, |_| 0), None);
    }
}
