//! `random:*`, from a fixed seed, so that every run repeats (ruling `random-values`).

use super::Context;
use crate::sof::fault::{Flow, Kind, Stop};
use crate::sof::value::Value;

/// The bits in one draw: as many as a Decimal holds.
const BITS: u32 = f64::MANTISSA_DIGITS;

/// A linear congruential generator with Knuth's MMIX constants, of which the high bits are used.
#[derive(Default)]
pub(super) struct Generator(u64);

impl Generator {
    fn draw(&mut self) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        self.0 >> (u64::BITS - BITS)
    }

    fn unit(&mut self) -> f64 {
        self.draw() as f64 / (1u64 << BITS) as f64
    }
}

impl<const ON: bool> Context<'_, ON> {
    pub(super) fn random_unit(&mut self) -> Value {
        self.log.mark("builtin-random-01");
        self.log.touch("random-values");
        Value::decimal(self.library.random.unit())
    }

    pub(super) fn random_int(&mut self, start: Value, end: Value) -> Flow<Value> {
        self.log.mark("builtin-random-int");
        let (start, end) = (self.heap.int(start)?, self.heap.int(end)?);
        self.log.touch_if("random-values", || start != end);
        if start > end {
            return Err(empty_range());
        }
        let offset = ((&*end - &*start + 1u8) * self.library.random.draw()) >> BITS;
        self.heap.integer(&*start + offset)
    }

    pub(super) fn random_float(&mut self, start: Value, end: Value) -> Flow<Value> {
        self.log.mark("builtin-random-float");
        let (start, end) = (self.float(start)?, self.float(end)?);
        self.log.touch_if("random-values", || start != end);
        if start > end {
            return Err(empty_range());
        }
        let share = self.library.random.unit();
        Ok(Value::decimal((start * (1.0 - share) + end * share).max(start).min(end)))
    }
}

fn empty_range() -> Stop {
    Kind::ARITHMETIC.error("the range starts above its end")
}
