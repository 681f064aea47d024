//! `builtin-fmt`. Rulings `fmt-specifiers` and `fmt-modifiers`.
//!
//! The text leaves formats to a native function, so an error in one is a native error.

use num_traits::Signed;

use super::answers::Answer;
use super::datum::Datum;
use super::decimal::Ties;
use super::machine::Machine;
use super::stop::{Step, Stop, require};
use super::{operators, text};

/// What follows a `%`.
#[derive(Default)]
struct Specifier<'a> {
    flags: &'a str,
    width: Option<usize>,
    precision: Option<usize>,
    conversion: char,
}

/// The function that takes a format and `N` values.
pub(super) fn fmt<const N: usize>(machine: &mut Machine) -> Step {
    let mut values = machine.pop_many(N)?.into_iter();
    let format = machine.pop()?;
    let mut rest = format.as_str()?;
    machine.spend_bytes(rest.len())?;
    let lenient =
        machine.choices.has_any(&[Answer::OtherSpecifiers, Answer::OtherSpecifiersNoNinth]);
    let mut result = String::new();
    while let Some((plain, after)) = rest.split_once('%') {
        result += plain;
        let piece = match Specifier::parse(after) {
            Some((specifier, after)) => {
                rest = after;
                specifier.convert(machine, &mut values)?
            }
            None if lenient => {
                rest = after;
                "%".into()
            }
            None => return Err(Stop::Native),
        };
        machine.spend(1)?;
        machine.spend_bytes(piece.len())?;
        result += &piece;
        require(result.len() <= text::MAX_BYTES, Stop::Limit)?;
    }
    machine.push(Datum::Str((result + rest).into()))
}

/// Splits off a leading run of digits, if there is one.
fn number(text: &str) -> (Option<usize>, &str) {
    let rest = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let digits = &text[..text.len() - rest.len()];
    ((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)), rest)
}

impl<'a> Specifier<'a> {
    /// A specifier that Java would take, and what follows it.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let rest = text.trim_start_matches(['-', '#', '+', ' ', '0', ',', '(']);
        let flags = &text[..text.len() - rest.len()];
        let (width, rest) = number(rest);
        let (precision, rest) = match rest.strip_prefix('.').map(number) {
            Some((precision, rest)) => (Some(precision?), rest),
            None => (None, rest),
        };
        let mut rest = rest.chars();
        let specifier = Self { flags, width, precision, conversion: rest.next()? };
        specifier.is_valid().then_some((specifier, rest.as_str()))
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn is_valid(&self) -> bool {
        let (allowed, takes_precision) = match self.conversion {
            'd' => ("-+ 0,(", false),
            'x' | 'o' => ("-#+ 0(", false),
            'f' => ("-#+ 0,(", true),
            's' => ("-", true),
            '%' => ("-", false),
            'n' if self.width.is_none() => ("", false),
            _ => return false,
        };
        let is_sound =
            |(place, flag)| allowed.contains(flag) && !self.flags[..place].contains(flag);
        let clashes = (self.has('-') && self.has('0')) || (self.has('+') && self.has(' '));
        self.flags.char_indices().all(is_sound)
            && !clashes
            && (takes_precision || self.precision.is_none())
            && (self.width.is_some() || !(self.has('-') || self.has('0')))
    }

    fn convert(
        &self,
        machine: &mut Machine,
        values: &mut impl Iterator<Item = Datum>,
    ) -> Step<String> {
        if self.flags.is_empty() && self.width.is_none() && self.precision.is_none() {
            return self.convert_as_java(machine, values);
        }
        require(!machine.reads(Answer::ModifiersRefused), Stop::Native)?;
        if machine.reads(Answer::OwnModifiers) {
            let bare = Self { conversion: self.conversion, ..Self::default() };
            return Ok(machine.choices.own_text(&bare.convert_as_java(machine, values)?));
        }
        require(self.width.max(self.precision) <= Some(text::MAX_BYTES), Stop::Limit)?;
        self.convert_as_java(machine, values)
    }

    fn convert_as_java(
        &self,
        machine: &mut Machine,
        values: &mut impl Iterator<Item = Datum>,
    ) -> Step<String> {
        let mut value = || values.next().ok_or(Stop::Native);
        let text = match self.conversion {
            'n' => "\n".into(),
            '%' => "%".into(),
            's' => {
                let text = text::of(machine, &value()?)?;
                text.chars().take(self.precision.unwrap_or(usize::MAX)).collect()
            }
            'f' => self.decimal(machine, &value()?)?,
            _ => self.integer(machine, &value()?)?,
        };
        let padding = " ".repeat(self.width.unwrap_or(0).saturating_sub(text.chars().count()));
        Ok(if self.has('-') { text + &padding } else { padding + &text })
    }

    fn integer(&self, machine: &mut Machine, value: &Datum) -> Step<String> {
        let number = value.as_int().map_err(|_| Stop::Native)?;
        machine.spend_product(value.size(), value.size())?;
        let (radix, prefix) = match self.conversion {
            'x' => (16, "0x"),
            'o' => (8, "0"),
            _ => (10, ""),
        };
        let digits = self.group(&number.magnitude().to_str_radix(radix));
        Ok(self.signed(number.is_negative(), if self.has('#') { prefix } else { "" }, &digits))
    }

    /// Java rounds the shortest digits, and a half goes up.
    fn decimal(&self, machine: &mut Machine, value: &Datum) -> Step<String> {
        machine.spend_bytes(value.size())?;
        let number =
            operators::decimal_argument(value, machine.choices).map_err(|_| Stop::Native)?;
        let Some(shortest) = number.abs().shortest() else {
            return Ok(text::not_finite(number.to_f64()).into());
        };
        let places = self.precision.unwrap_or(6);
        let needed = places.min(shortest.exponent.min(0).unsigned_abs() as usize);
        let digits = shortest.ratio().scale(needed as i64).round(Ties::Away).to_string();
        let text = text::positional(&digits, -(needed as i64));
        let (whole, fraction) = text.split_once('.').ok_or(Stop::Native)?;
        let point = if places > 0 || self.has('#') { "." } else { "" };
        let zeros = "0".repeat(places - needed);
        let digits = [&self.group(whole), point, &fraction[..needed], &zeros].concat();
        Ok(self.signed(number.to_f64().is_sign_negative(), "", &digits))
    }

    /// The flag `,`.
    fn group(&self, digits: &str) -> String {
        let mut text = String::new();
        for (place, digit) in digits.char_indices() {
            if self.has(',') && place > 0 && (digits.len() - place).is_multiple_of(3) {
                text.push(',');
            }
            text.push(digit);
        }
        text
    }

    /// The flags `(`, `+`, space and `0`.
    fn signed(&self, negative: bool, prefix: &str, digits: &str) -> String {
        let (before, after) = match negative {
            true if self.has('(') => ("(", ")"),
            true => ("-", ""),
            false if self.has('+') => ("+", ""),
            false if self.has(' ') => (" ", ""),
            false => ("", ""),
        };
        let length = before.len() + prefix.len() + digits.len() + after.len();
        let width = self.width.filter(|_| self.has('0')).unwrap_or(0);
        [before, prefix, &"0".repeat(width.saturating_sub(length)), digits, after].concat()
    }
}
