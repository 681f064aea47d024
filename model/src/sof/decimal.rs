//! Decimals, in binary64 or in one of the decimal formats of ruling `decimal-precision`.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, One, Signed, ToPrimitive, Zero};

use super::answers::Answer;
use super::choices::Choices;
use super::integer;
use super::stop::{Step, Stop, require};
use super::syntax::Arithmetic;

/// No format needs more of a literal's digits, or an exponent farther from zero.
const MAX_DIGITS: usize = 60;
const MAX_EXPONENT: i64 = 1200;

#[derive(Clone, PartialEq)]
pub(super) enum Decimal {
    /// Any number of binary64, or an infinity or NaN of any format.
    Binary(f64),
    Scaled(Rc<Scaled>),
}

/// A coefficient times a power of ten. In a [`Decimal`] the coefficient has no trailing zero.
#[derive(Clone, PartialEq)]
pub(super) struct Scaled {
    pub(super) coefficient: BigInt,
    pub(super) exponent: i64,
}

/// A numerator, and a denominator above zero.
pub(super) struct Ratio(pub(super) BigInt, pub(super) BigInt);

/// Which way a half goes.
#[derive(Clone, Copy)]
pub(super) enum Ties {
    Away,
    Up,
    Even,
}

/// A decimal format: the bound on its coefficients, and its greatest exponent.
fn format(choices: &Choices) -> Option<(u128, i64)> {
    let dec64 = choices.has(Answer::Dec64).then_some((1 << 55, 127));
    dec64.or(choices.has(Answer::WideDecimals).then_some((10_u128.pow(34), 999)))
}

impl Ratio {
    /// This times a power of ten.
    pub(super) fn scale(&self, exponent: i64) -> Self {
        let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
        if exponent < 0 {
            Self(self.0.clone(), &self.1 * power)
        } else {
            Self(&self.0 * power, self.1.clone())
        }
    }

    pub(super) fn round(&self, ties: Ties) -> BigInt {
        let (floor, rest) = self.0.div_mod_floor(&self.1);
        let up = match ((rest * 2_u8).cmp(&self.1), ties) {
            (Ordering::Equal, Ties::Away) => !floor.is_negative(),
            (Ordering::Equal, Ties::Up) => true,
            (Ordering::Equal, Ties::Even) => floor.is_odd(),
            (order, _) => order.is_gt(),
        };
        floor + u8::from(up)
    }

    /// The nearest number of a decimal format.
    fn nearest(&self, (bound, max_exponent): (u128, i64)) -> Decimal {
        let spare_bits = self.0.bits() as f64 - self.1.bits() as f64 - f64::from(bound.ilog2());
        let least = ((spare_bits * LOG10_2) as i64 - 3).max(-max_exponent);
        for exponent in least..=max_exponent {
            let coefficient = self.scale(-exponent).round(Ties::Even);
            if coefficient.abs() < bound.into() {
                return Decimal::Scaled(Scaled::new(coefficient, exponent).into());
            }
        }
        Decimal::Binary(if self.0.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY })
    }
}

impl Scaled {
    fn new(mut coefficient: BigInt, mut exponent: i64) -> Self {
        if coefficient.is_zero() {
            return Self { coefficient, exponent: 0 };
        }
        while (&coefficient % 10_u8).is_zero() {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        Self { coefficient, exponent }
    }

    /// Reads a finite number that Rust's parser would take.
    fn parse(text: &str) -> Option<Self> {
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let digits = digits.trim_start_matches(['+', '-', '0']);
        let (kept, cut) = digits.split_at_checked(MAX_DIGITS).unwrap_or((digits, ""));
        let exponent = power.parse::<f64>().ok()? + cut.len() as f64 - fraction.len() as f64;
        let sign = if text.starts_with('-') { "-" } else { "" };
        let coefficient = format!("{sign}0{kept}").parse().ok()?;
        Some(Self::new(coefficient, (exponent as i64).clamp(-MAX_EXPONENT, MAX_EXPONENT)))
    }

    pub(super) fn ratio(&self) -> Ratio {
        Ratio(self.coefficient.clone(), BigInt::one()).scale(self.exponent)
    }
}

impl Decimal {
    /// The nearest Decimal to a literal.
    pub(super) fn parse(text: &str, choices: &Choices) -> Option<Self> {
        match format(choices) {
            Some(format) => Some(Scaled::parse(text)?.ratio().nearest(format)),
            None => text.parse().ok().map(Self::Binary),
        }
    }

    pub(super) fn from_int(number: &BigInt, choices: &Choices) -> Self {
        match format(choices) {
            Some(format) => Ratio(number.clone(), BigInt::one()).nearest(format),
            None => Self::Binary(number.to_f64().unwrap_or(f64::NAN)),
        }
    }

    pub(super) fn from_f64(number: f64, choices: &Choices) -> Self {
        let binary = Self::Binary(number);
        let scaled = format(choices).and_then(|it| Some(binary.shortest()?.ratio().nearest(it)));
        scaled.unwrap_or(binary)
    }

    pub(super) fn to_f64(&self) -> f64 {
        match self {
            Self::Binary(number) => *number,
            Self::Scaled(it) => {
                format!("{}e{}", it.coefficient, it.exponent).parse().unwrap_or(f64::NAN)
            }
        }
    }

    /// The fewest digits that read back as this number, if it is finite.
    pub(super) fn shortest(&self) -> Option<Scaled> {
        match self {
            Self::Binary(it) => it.is_finite().then(|| Scaled::parse(&format!("{it:e}")))?,
            Self::Scaled(scaled) => Some(Scaled::clone(scaled)),
        }
    }

    /// Its exact value, if it is finite.
    pub(super) fn ratio(&self) -> Option<Ratio> {
        match self {
            Self::Binary(number) if number.is_finite() => {
                let (mantissa, exponent, sign) = number.integer_decode();
                let numerator = (BigInt::from(mantissa) * sign) << exponent.max(0);
                Some(Ratio(numerator, BigInt::one() << (-exponent).max(0)))
            }
            Self::Binary(_) => None,
            Self::Scaled(scaled) => Some(scaled.ratio()),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        match self {
            Self::Binary(number) => *number == 0.0,
            Self::Scaled(scaled) => scaled.coefficient.is_zero(),
        }
    }

    /// About the bytes that arithmetic on it works with.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Binary(_) => 0,
            Self::Scaled(scaled) => 64 + scaled.exponent.unsigned_abs() as usize / 2,
        }
    }

    pub(super) fn abs(&self) -> Self {
        match self {
            Self::Binary(number) => Self::Binary(number.abs()),
            Self::Scaled(it) => Self::Scaled(Scaled::new(it.coefficient.abs(), it.exponent).into()),
        }
    }

    /// Ruling `infinity`.
    pub(super) fn fit(self, choices: &Choices) -> Step<Self> {
        let overflows = matches!(self, Self::Binary(number) if number.is_infinite());
        require(!(overflows && choices.has(Answer::OverflowFails)), Stop::Arithmetic)?;
        let is_nan = overflows && choices.has(Answer::OverflowIsNan);
        Ok(if is_nan { Self::Binary(f64::NAN) } else { self })
    }

    /// Two exact values, if either number is of a decimal format and both are finite.
    fn ratios(&self, other: &Self) -> Option<(Ratio, Ratio)> {
        let scaled = matches!(self, Self::Scaled(_)) || matches!(other, Self::Scaled(_));
        scaled.then(|| self.ratio().zip(other.ratio()))?
    }

    /// The nearest binary64 number, but finite if this one is.
    fn saturated(&self) -> f64 {
        match self {
            Self::Binary(number) => *number,
            Self::Scaled(_) => self.to_f64().clamp(f64::MIN, f64::MAX),
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match self.ratios(other) {
            Some((left, right)) => Some((left.0 * right.1).cmp(&(right.0 * left.1))),
            None => self.saturated().partial_cmp(&other.saturated()),
        }
    }

    /// `arith-mixed`. A remainder takes its sign as one of Integers does (ruling `int-division`).
    pub(super) fn compute(
        &self,
        operation: Arithmetic,
        other: &Self,
        choices: &Choices,
    ) -> Step<Self> {
        let divides = matches!(operation, Arithmetic::Divide | Arithmetic::Modulus);
        require(!(divides && other.is_zero()), Stop::Arithmetic)?;
        if let Some(format) = format(choices)
            && let Some((Ratio(a, b), Ratio(c, d))) = self.ratios(other)
        {
            let exact = match operation {
                Arithmetic::Multiply => Ratio(a * c, b * d),
                Arithmetic::Divide => Ratio(a * d * c.signum(), b * c.abs()),
                _ => Ratio(integer::compute(operation, &(a * &d), &(c * &b), choices)?, b * d),
            };
            return exact.nearest(format).fit(choices);
        }
        let (left, right) = (self.saturated(), other.saturated());
        let result = match operation {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Modulus if choices.has(Answer::DivisionEuclidean) => left.rem_euclid(right),
            Arithmetic::Modulus => {
                let rest = left % right;
                let signs_differ = rest != 0.0 && (rest < 0.0) != (right < 0.0);
                if signs_differ && choices.has(Answer::DivisionFloors) {
                    rest + right
                } else {
                    rest
                }
            }
        };
        Self::from_f64(result, choices).fit(choices)
    }
}
