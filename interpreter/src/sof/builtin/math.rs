//! The library `math`.

use num_traits::Signed;

use super::Context;
use crate::sof::fault::Flow;
use crate::sof::number::integer_result;
use crate::sof::value::Value;

/// Ruling `decimal-precision`: on numbers below this, 15 digits leave an error far below its inverse.
const MODERATE: f64 = 1024.0;

impl<const ON: bool> Context<'_, ON> {
    pub(super) fn abs(&mut self, value: Value) -> Flow<Value> {
        self.log.mark("math-abs");
        let magnitude = self.heap.float(value)?.abs();
        if matches!(value, Value::Decimal(_)) {
            return Ok(Value::decimal(magnitude));
        }
        self.log.touch("abs-type");
        integer_result(self.heap.int(value)?.abs(), self.heap, self.log)
    }

    /// A function of one Float, whose result only `exact_at` one point is the same everywhere.
    pub(super) fn unary(
        &mut self,
        clause: &'static str,
        function: fn(f64) -> f64,
        exact_at: f64,
        argument: Value,
    ) -> Flow<Value> {
        self.log.mark(clause);
        let argument = self.float(argument)?;
        let result = function(argument);
        let is_settled = argument == exact_at || self.is_clear_of_bound(result, &[argument]);
        self.log.touch_if("decimal-precision", || !is_settled);
        Ok(Value::decimal(result))
    }

    pub(super) fn binary(
        &mut self,
        clause: &'static str,
        function: fn(f64, f64) -> f64,
        arguments: &[Value],
    ) -> Flow<Value> {
        self.log.mark(clause);
        let (lower, upper) = (self.float(arguments[0])?, self.float(arguments[1])?);
        let result = function(lower, upper);
        let is_settled = lower != 0.0 && self.is_clear_of_bound(result, &[lower, upper]);
        self.log.touch_if("decimal-precision", || !is_settled);
        Ok(Value::decimal(result))
    }

    /// Whether `result` lies on the same side of [`Self::bound`] at any fair precision.
    fn is_clear_of_bound(&self, result: f64, arguments: &[f64]) -> bool {
        let is_moderate = arguments.iter().chain([&result]).all(|it| it.abs() < MODERATE);
        is_moderate && self.bound.is_some_and(|bound| (result - bound).abs() > 1.0 / MODERATE)
    }
}
