//! The stream of group codes and values that both forms of DXF consist of.

use std::borrow::Cow;

use crate::text::{Message, msg};
use crate::{Error, Result, files};

pub(in crate::import) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: i32 = 999;

#[derive(Clone, Copy, Debug)]
pub(super) enum Value<'a> {
    /// Not yet parsed, so that a bad value in a group we never use does no harm.
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Line(usize),
    Byte(usize),
}

impl Place {
    pub fn error(self, cause: Message) -> Error {
        match self {
            Self::Line(line) => Error::input(cause).at_line(line),
            Self::Byte(offset) => Error::input(cause).at(msg!("place-byte", offset = offset)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Group<'a> {
    pub code: i32,
    pub value: Value<'a>,
    pub place: Place,
}

impl<'a> Group<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        match self.value {
            Value::Text(text) => text,
            Value::Number(_) => b"",
        }
    }

    pub fn number(&self) -> Result<f64> {
        let number = match self.value {
            Value::Number(number) => Some(number),
            Value::Text(text) => std::str::from_utf8(text)
                .ok()
                .and_then(|text| text.parse().or_else(|_| text.replace(',', ".").parse()).ok()),
        };
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| self.place.error(msg!("dxf-not-a-number", value = excerpt(self.bytes()), code = self.code)))
    }
}

/// The file without a byte-order mark, and in UTF-8 if an editor saved it as UTF-16.
pub(super) fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") || bytes.iter().take(2).any(|byte| *byte == 0) {
        return files::decode(bytes).into_bytes().into();
    }
    bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).into()
}

enum Form {
    Text {
        line: usize,
        /// The first line ends in a bare CR, so two in a row enclose an empty line.
        bare_returns: bool,
        after_free_text: bool,
    },
    /// R12 writes a code in one byte, later versions in two.
    Binary { wide_codes: bool },
}

pub(super) struct Groups<'a> {
    bytes: &'a [u8],
    offset: usize,
    form: Form,
}

impl<'a> Groups<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        if let Some(rest) = bytes.strip_prefix(BINARY_MARK) {
            let form = Form::Binary { wide_codes: rest.get(1) == Some(&0) };
            return Ok(Self { bytes, offset: BINARY_MARK.len(), form });
        }
        let after_first_line = bytes.trim_ascii_start().iter().skip_while(|byte| !is_line_end(byte));
        let bare_returns = after_first_line.take_while(|byte| is_line_end(byte)).all(|byte| *byte == b'\r');
        let start = || Self { bytes, offset: 0, form: Form::Text { line: 0, bare_returns, after_free_text: false } };
        match start().next() {
            Ok(Some(first)) if first.code == 0 => Ok(start()),
            _ if bytes.trim_ascii().is_empty() => Err(Error::input(msg!("file-empty"))),
            _ => Err(Error::input(msg!("format-unknown"))),
        }
    }

    /// `None` at the end of the file, even in the middle of a group.
    pub fn next(&mut self) -> Result<Option<Group<'a>>> {
        loop {
            let group = match self.form {
                Form::Text { .. } => self.next_in_text()?,
                Form::Binary { wide_codes } => self.next_in_binary(wide_codes),
            };
            if group.is_none_or(|group| group.code != COMMENT) {
                return Ok(group);
            }
        }
    }

    pub fn place(&self) -> Place {
        match self.form {
            Form::Text { line, .. } => Place::Line(line),
            Form::Binary { .. } => Place::Byte(self.offset),
        }
    }

    /// One file may mix CR, LF and CR LF. Where it has line feeds, the returns on either side of one belong to it.
    fn line(&mut self) -> Option<&'a [u8]> {
        let Form::Text { line, bare_returns, .. } = &mut self.form else { return None };
        let rest = self.bytes.get(self.offset..).filter(|rest| !rest.is_empty())?;
        let length = rest.iter().position(is_line_end).unwrap_or(rest.len());
        let ending = match &rest[length..] {
            [b'\r', b'\n', ..] => 2,
            [b'\r', b'\r', b'\n', ..] if !*bare_returns => 3,
            [b'\n', b'\r', ..] if !*bare_returns => 2,
            _ => 1,
        };
        self.offset += length + ending;
        *line += 1;
        Some(rest[..length].trim_ascii())
    }

    fn next_in_text(&mut self) -> Result<Option<Group<'a>>> {
        while let Some(line) = self.line() {
            let Some(code) = std::str::from_utf8(line).ok().and_then(|line| line.parse().ok()) else {
                // Some programs let a text run on over several lines.
                if line.is_empty() || line == b"\x1a" || matches!(self.form, Form::Text { after_free_text: true, .. }) {
                    continue;
                }
                return Err(self.place().error(msg!("dxf-not-a-code", value = excerpt(line))));
            };
            if let Form::Text { after_free_text, .. } = &mut self.form {
                *after_free_text = matches!(code, 1 | 3 | COMMENT | 1000);
            }
            return Ok(self.line().map(|value| Group { code, value: Value::Text(value), place: self.place() }));
        }
        Ok(None)
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken = self.bytes.get(self.offset..self.offset + count)?;
        self.offset += count;
        Some(taken)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    fn next_in_binary(&mut self, wide_codes: bool) -> Option<Group<'a>> {
        let place = self.place();
        let narrow = if wide_codes { u8::MAX } else { self.array::<1>()?[0] };
        let code = if narrow == u8::MAX { i16::from_le_bytes(self.array()?).into() } else { narrow.into() };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(self.array()?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(self.array()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(self.array()?).into()),
            160..=169 => Value::Number(i64::from_le_bytes(self.array()?) as f64),
            290..=299 => Value::Number(self.array::<1>()?[0].into()),
            310..=319 | 1004 => {
                let [length] = self.array()?;
                Value::Text(self.take(length.into())?)
            }
            _ => {
                let length = self.bytes[self.offset..].iter().position(|byte| *byte == 0)?;
                Value::Text(self.take(length + 1)?[..length].trim_ascii())
            }
        };
        Some(Group { code, value, place })
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).chars().filter(|letter| !letter.is_control()).take(30).collect()
}
