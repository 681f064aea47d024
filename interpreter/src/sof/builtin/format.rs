//! `fmt'0` to `fmt'9`, with the specifiers of the ruling `fmt-specifiers`.

use super::Context;
use crate::sof::fault::{Flow, Kind, quote};
use crate::sof::value::Value;

/// No Decimal has more digits than this after its point.
const MOST_FRACTION_DIGITS: usize = 1074;

const DEFAULT_PRECISION: usize = 6;

/// `%[flags][width][.precision]conversion`
struct Specifier<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

impl<'a> Specifier<'a> {
    /// Reads what follows a `%`, and returns the rest of the format too.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let rest = text.trim_start_matches(['-', '+', '0']);
        let flags = &text[..text.len() - rest.len()];
        let (width, mut rest) = leading_number(rest);
        let mut precision = None;
        if let Some(digits) = rest.strip_prefix('.') {
            (precision, rest) = leading_number(digits);
            precision?;
        }
        let mut rest = rest.chars();
        let conversion = rest.next()?;
        Some((Self { flags, width: width.unwrap_or(0), precision, conversion }, rest.as_str()))
    }

    fn pad(&self, text: &str) -> String {
        let is_number = self.conversion != 's';
        let (sign, digits) = match text.strip_prefix('-').filter(|_| is_number) {
            Some(digits) => ("-", digits),
            None if is_number && self.flags.contains('+') => ("+", text),
            None => ("", text),
        };
        let room = self.width.saturating_sub(sign.len() + digits.chars().count());
        if self.flags.contains('-') {
            [sign, digits, &" ".repeat(room)].concat()
        } else if is_number && self.flags.contains('0') {
            [sign, &"0".repeat(room), digits].concat()
        } else {
            [&" ".repeat(room), sign, digits].concat()
        }
    }
}

fn leading_number(text: &str) -> (Option<usize>, &str) {
    let rest = text.trim_start_matches(|char: char| char.is_ascii_digit());
    let digits = &text[..text.len() - rest.len()];
    ((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)), rest)
}

impl<const ON: bool> Context<'_, ON> {
    pub(super) fn format(&mut self, format: Value, arguments: &[Value]) -> Flow<Value> {
        self.log.mark("builtin-fmt");
        let Value::Str(index) = format else { return Err(format.is_not("a String")) };
        let format = self.heap.strings[index].clone();
        self.log.touch_if("fmt-specifiers", || !arguments.is_empty() || format.contains('%'));
        let mut arguments = arguments.iter().copied();
        let (mut out, mut rest) = (String::new(), &*format);
        while let Some((plain, tail)) = rest.split_once('%') {
            let malformed =
                || Kind::FORMAT.error(format!("no specifier starts at {}", quote(tail)));
            let (specifier, after) = Specifier::parse(tail).ok_or_else(malformed)?;
            out.push_str(plain);
            match &tail[..tail.len() - after.len()] {
                "n" => out.push('\n'),
                "%" => out.push('%'),
                _ => out.push_str(&self.field(&specifier, arguments.next())?),
            }
            self.heap.allow_string(out.len())?;
            rest = after;
        }
        out.push_str(rest);
        self.work += (format.len() + out.len()) / 16;
        self.heap.string(out)
    }

    fn field(&mut self, specifier: &Specifier<'_>, argument: Option<Value>) -> Flow<String> {
        let argument = argument
            .ok_or_else(|| Kind::FORMAT.error("the format has more specifiers than arguments"))?;
        self.heap.allow_string(specifier.width)?;
        let text = match (specifier.conversion, argument) {
            ('s', _) => self
                .text(argument)?
                .chars()
                .take(specifier.precision.unwrap_or(usize::MAX))
                .collect(),
            ('d', Value::Int(_) | Value::Big(_)) => self.text(argument)?,
            ('x', Value::Int(_) | Value::Big(_)) => self.heap.int(argument)?.to_str_radix(16),
            ('o', Value::Int(_) | Value::Big(_)) => self.heap.int(argument)?.to_str_radix(8),
            ('f', _) if argument.is_number() => {
                let precision = specifier.precision.unwrap_or(DEFAULT_PRECISION);
                self.heap.allow_string(precision)?;
                let exact = precision.min(MOST_FRACTION_DIGITS);
                format!("{:.exact$}{}", self.heap.float(argument)?, "0".repeat(precision - exact))
            }
            _ => return Err(Kind::FORMAT.error("a specifier does not fit its argument")),
        };
        Ok(specifier.pad(&text))
    }
}
