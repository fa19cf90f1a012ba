//! Words, numbers and parenthesised points of a text, each with its line.

use std::fmt::Display;

use crate::limits::check_point;
use crate::{Error, ErrorKind, Result};

/// Splits at white space. A parenthesis is a token of its own.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
    /// The line of the last token taken.
    line: usize,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        let (mut start, mut line) = (self.at, self.line);
        while *bytes.get(start)? <= b' ' {
            line += usize::from(bytes[start] == b'\n');
            start += 1;
        }
        let in_word = |byte: &u8| *byte > b' ' && !matches!(byte, b'(' | b')');
        let length = bytes[start..].iter().take_while(|b| in_word(b)).count();
        (self.at, self.line) = (start + length.max(1), line);
        Some(&self.text[start..self.at])
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            line: 1,
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    /// Whether the next token is the last of its line.
    pub fn next_ends_line(&self) -> bool {
        let mut ahead = self.clone();
        let line = ahead.next().map(|_| ahead.line);
        line.is_some_and(|line| ahead.next().is_none() || ahead.line > line)
    }

    /// Puts the line of the last token in front of `error`.
    pub fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }

    /// A refusal of a file that a compiler should have written otherwise.
    #[cold]
    pub fn fault(&self, cause: impl Display) -> Error {
        let message = format!("{cause}; compile the map again, or correct the file");
        self.locate(Error::new(ErrorKind::Format, message))
    }

    #[cold]
    pub fn unexpected(&self, found: Option<&str>, wanted: impl Display) -> Error {
        match found {
            Some(token) => self.fault(format_args!("expected {wanted}, found {}", quoted(token))),
            None => self.fault(format_args!(
                "the file is cut short: it ends before {wanted}"
            )),
        }
    }

    /// A whole number that is not negative.
    #[inline]
    pub fn natural(&mut self, what: impl Display) -> Result<usize> {
        let token = self.next();
        (token.and_then(|token| token.parse().ok())).ok_or_else(|| self.unexpected(token, what))
    }

    /// The number of one of `count` things.
    #[inline]
    pub fn index(&mut self, noun: &str, count: usize) -> Result<usize> {
        let token = self.next();
        match token.and_then(|token| token.parse::<i64>().ok()) {
            Some(index) if (0..count as i64).contains(&index) => Ok(index as usize),
            Some(index) => Err(self.fault(format_args!(
                "{noun} {index} is out of range: the header counts {count}, numbered from 0"
            ))),
            None => Err(self.unexpected(token, format_args!("a {noun} number"))),
        }
    }

    /// Replaces `points` with the next `count`, each written as `(x y z)`.
    pub fn points(&mut self, count: usize, points: &mut Vec<[f64; 3]>) -> Result<()> {
        points.clear();
        for number in 1..=count {
            let before = self.clone();
            match self.next() {
                Some("(") => {}
                Some(_) if number > 1 && self.line > before.line => {
                    let found = number - 1;
                    let cause = format!("the line counts {count} points but has {found}");
                    return Err(before.fault(cause));
                }
                other => {
                    let wanted = format!("the \"(\" of point {number} of {count}");
                    return Err(self.unexpected(other, wanted));
                }
            }
            let point = [self.coordinate()?, self.coordinate()?, self.coordinate()?];
            check_point(point).map_err(|e| self.locate(e))?;
            points.push(point);
            match self.next() {
                Some(")") => {}
                other => return Err(self.unexpected(other, "the \")\" after three coordinates")),
            }
        }
        if self.peek() == Some("(") {
            return Err(self.fault(format_args!("the line counts {count} points but has more")));
        }
        Ok(())
    }

    #[inline]
    fn coordinate(&mut self) -> Result<f64> {
        let token = self.next();
        // Most coordinates are whole, and those parse faster as integers.
        let value = token.and_then(|t| t.parse::<i32>().map(f64::from).or_else(|_| t.parse()).ok());
        value.ok_or_else(|| self.unexpected(token, "a coordinate such as -12.5"))
    }
}

/// The start of a token, safe to print.
pub(super) fn quoted(token: &str) -> String {
    format!("{:?}", token.chars().take(32).collect::<String>())
}
