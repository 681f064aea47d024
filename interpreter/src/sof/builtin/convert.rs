//! `convert:*`.

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::Context;
use crate::sof::fault::{Flow, Kind, Stop, quote};
use crate::sof::number::{decimal_result, integer_result};
use crate::sof::syntax::{TokenKind, literal};
use crate::sof::value::{Type, Value};

impl<const ON: bool> Context<'_, ON> {
    pub(super) fn convert_float(&mut self, value: Value) -> Flow<Value> {
        self.log.mark("builtin-convert-float");
        match value {
            Value::Decimal(_) => Ok(value),
            Value::Str(index) => match self.number_in(index, Type::Decimal)? {
                Some(TokenKind::Decimal(decimal)) => Ok(Value::decimal(decimal)),
                _ => Err(self.no_literal(index, "a Decimal")),
            },
            _ => Ok(decimal_result(self.heap.float(value)?, self.log)),
        }
    }

    pub(super) fn convert_int(&mut self, value: Value) -> Flow<Value> {
        self.log.mark("builtin-convert-int");
        let int = match value {
            Value::Int(_) | Value::Big(_) => return Ok(value),
            Value::Str(index) => match self.number_in(index, Type::Integer)? {
                Some(TokenKind::Int(int)) => int,
                _ => return Err(self.no_literal(index, "an Integer")),
            },
            Value::Decimal(bits) => {
                let decimal = f64::from_bits(bits);
                self.log.touch_if("rounding-ties", || decimal.fract().abs() == 0.5);
                BigInt::from_f64(decimal.round())
                    .ok_or_else(|| Kind::TYPE.error("this Decimal is not finite"))?
            }
            _ => {
                self.log.touch_if("convert-boolean", || value.kind() == Type::Boolean);
                return Err(value.is_not("a Number or a String"));
            }
        };
        integer_result(int, self.heap, self.log)
    }

    /// The literal that a String holds, if it may be of the `wanted` type.
    fn number_in(&mut self, string: usize, wanted: Type) -> Flow<Option<TokenKind>> {
        let text = &self.heap.strings[string];
        self.work += text.len();
        if text.contains('.') != (wanted == Type::Decimal) {
            return Ok(None);
        }
        literal::number(text.trim(), &self.heap.limits, self.log)
    }

    fn no_literal(&self, string: usize, wanted: &str) -> Stop {
        Kind::TYPE.error(format!("{} is not {wanted} literal", quote(&self.heap.strings[string])))
    }

    pub(super) fn convert_string(&mut self, value: Value) -> Flow<Value> {
        self.log.mark("builtin-convert-string");
        let text = self.text(value)?;
        self.heap.string(text)
    }

    pub(super) fn convert_callable(&mut self, value: Value) -> Flow<Value> {
        self.log.mark("builtin-convert-callable");
        self.log.touch_if("church-encoding", || value.is_number() || value.kind() == Type::Boolean);
        match value.kind() {
            Type::Identifier | Type::Block | Type::Function | Type::Constructor => Ok(value),
            _ => Err(value.is_not("a Function, a code block or an Identifier")),
        }
    }
}
