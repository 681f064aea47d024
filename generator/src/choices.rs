//! Random choices, drawn from a seeded stream or from libFuzzer's bytes.

use arbitrary::Unstructured;

/// A source of choices that never fails: once the bytes run out, each takes its first option.
pub(crate) struct Choices<'a> {
    bytes: Unstructured<'a>,
    /// The stratified sample: a fraction of 2^64, from the first eight bytes.
    sample: u64,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut bytes = Unstructured::new(bytes);
        Self { sample: bytes.arbitrary().unwrap_or(0), bytes }
    }

    /// A number from `0` to `count - 1`. `count` is at most 65,536.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        // One byte modulo a large count would be too biased.
        let point = if count <= 32 {
            usize::from(self.bytes.arbitrary::<u8>().unwrap_or(0))
        } else {
            usize::from(self.bytes.arbitrary::<u16>().unwrap_or(0))
        };
        point % count.max(1)
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// True about `percent` times in a hundred.
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        let point = usize::from(self.bytes.arbitrary::<u8>().unwrap_or(0));
        (255 - point) * 100 < percent * 256
    }

    /// One of `options`, which must not be empty.
    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// One of `options`, if there are any.
    pub(crate) fn any_of<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.below(options.len())))
    }

    /// One of `options`, in proportion to `weight`. `None` if every weight is zero.
    pub(crate) fn weighted<'o, T>(
        &mut self,
        options: &'o [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'o T> {
        let point = self.below(options.iter().map(&weight).sum());
        Self::at(options, weight, point).map(|(option, _)| option)
    }

    /// Like [`Self::weighted`], for a choice that a program makes only once, such as its error.
    ///
    /// The choice consumes the leading digits of the stratified sample, which a seeded run spaces
    /// evenly. So even a rare combination of such choices gets its share of a short run.
    pub(crate) fn stratified<'o, T>(
        &mut self,
        options: &'o [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'o T> {
        let scaled = u128::from(self.sample) * options.iter().map(&weight).sum::<usize>() as u128;
        let (option, within) = Self::at(options, &weight, (scaled >> 64) as usize)?;
        let rest = (within as u128) << 64 | u128::from(scaled as u64);
        self.sample = (rest / weight(option) as u128) as u64;
        Some(option)
    }

    /// Like [`Self::pick`], but from the stratified sample.
    pub(crate) fn pick_stratified<T: Copy>(&mut self, options: &[T]) -> T {
        *self.stratified(options, |_| 1).unwrap_or(&options[0])
    }

    /// With the weights laid end to end, the option that holds `point`, and the offset within it.
    fn at<T>(options: &[T], weight: impl Fn(&T) -> usize, mut point: usize) -> Option<(&T, usize)> {
        for option in options {
            match point.checked_sub(weight(option)) {
                Some(rest) => point = rest,
                None => return Some((option, point)),
            }
        }
        None
    }

    /// Whether the bytes have run out.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.bytes.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exhausted_choices_take_the_first_option() {
        let mut choices = Choices::new(&[]);
        assert_eq!((choices.below(9), choices.between(3, 5), choices.chance(99)), (0, 3, false));
    }

    #[test]
    fn evenly_spaced_samples_give_each_combination_its_share() {
        let combination = |sixteenth: u64| {
            let sample = (sixteenth << 60 | 1 << 59).to_le_bytes();
            let mut choices = Choices::new(&sample);
            let first = choices.stratified(&[('a', 1), ('b', 3)], |option| option.1).unwrap().0;
            String::from_iter([first, choices.pick_stratified(&['1', '2']), ' '])
        };
        let all: String = (0..16).step_by(2).map(combination).collect();
        assert_eq!(all, "a1 a2 b1 b1 b1 b2 b2 b2 ");
    }

    #[test]
    fn options_are_chosen_in_proportion_to_their_weights() {
        let mut choices = Choices::new(&[9, 9, 9, 9, 9, 9, 9, 9, 0, 1, 2, 3, 0]);
        let options = [('a', 1), ('b', 0), ('c', 3)];
        let picks: String =
            (0..4).filter_map(|_| choices.weighted(&options, |o| o.1)).map(|o| o.0).collect();
        assert_eq!(picks, "accc");
        assert_eq!(choices.weighted(&options, |_| 0), None);
    }
}
