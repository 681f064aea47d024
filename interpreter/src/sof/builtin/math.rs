//! The library `math`.

use num_traits::Signed;

use super::Context;
use crate::sof::fault::Flow;
use crate::sof::number::integer_result;
use crate::sof::value::Value;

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
        self.log.touch_if("decimal-precision", || argument != exact_at);
        Ok(Value::decimal(function(argument)))
    }

    pub(super) fn binary(
        &mut self,
        clause: &'static str,
        function: fn(f64, f64) -> f64,
        arguments: &[Value],
    ) -> Flow<Value> {
        self.log.mark(clause);
        let result = function(self.float(arguments[0])?, self.float(arguments[1])?);
        self.log.touch("decimal-precision");
        Ok(Value::decimal(result))
    }
}
