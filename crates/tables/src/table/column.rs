//! One column: its forms, and for each row a form and a number.

use alloc::vec::Vec;

use codec::memory::{extend, push};

use super::form::{Body, Form};
use super::pattern::Pattern;
use crate::terminated::Reserved;
use crate::{Error, Output, Result};

/// What ends each string of a column, and escapes that.
pub(super) const STRINGS: Reserved = Reserved { escape: 1, ends: [0; 2] };

/// A range of a column's affixes.
type Range = (u32, u32);

/// A column of a [`Table`](super::Table).
#[derive(Clone, Debug, Default)]
pub struct Column {
    /// In the order of their first use.
    forms: Vec<Form<Range>>,
    affixes: Vec<u8>,
    pub(super) pattern: Pattern,
    pub(super) cells: Vec<u16>,
    /// Empty if no form has a number.
    pub(super) numbers: Vec<i64>,
    pub(super) text: Vec<u8>,
}

impl Column {
    /// The most forms.
    pub const MAX_FORMS: usize = u16::MAX as usize;

    /// The number of its forms.
    pub fn form_count(&self) -> usize {
        self.forms.len()
    }

    /// If `form` has a number, how many of that number's digits are after the point.
    pub fn places(&self, form: u16) -> Option<u8> {
        self.forms.get(usize::from(form))?.body.places()
    }

    /// Each row's form. Forms are numbered in the order of their first use.
    pub fn cells(&self) -> &[u16] {
        &self.cells
    }

    /// Each row's number, or nothing if no form has one. A row whose form has none repeats the row before.
    pub fn numbers(&self) -> &[i64] {
        &self.numbers
    }

    /// The [`cells`](Self::cells) and the [`numbers`](Self::numbers), for a decoder to fill.
    pub fn values_mut(&mut self) -> (&mut [u16], &mut [i64]) {
        (&mut self.cells, &mut self.numbers)
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn add_form(&mut self, form: Form<&[u8]>) -> Result<()> {
        let mut keep = |affix: &[u8]| {
            let start = self.affixes.len() as u32;
            extend(&mut self.affixes, affix)?;
            let end = u32::try_from(self.affixes.len())
                .map_err(|_| Error::corrupt(0, "a column's forms exceed 4 GiB"))?;
            Ok::<_, Error>((start, end))
        };
        let kept = Form { prefix: keep(form.prefix)?, body: form.body, suffix: keep(form.suffix)? };
        push(&mut self.forms, kept)
    }

    #[inline(always)]
    fn resolved(&self, form: &Form<Range>) -> Form<&[u8]> {
        let affix = |(start, end): Range| &self.affixes[start as usize..end as usize];
        Form { prefix: affix(form.prefix), body: form.body, suffix: affix(form.suffix) }
    }

    pub(super) fn forms(&self) -> impl Iterator<Item = Form<&[u8]>> {
        self.forms.iter().map(|form| self.resolved(form))
    }

    /// Appends the cell of `row`. `text` is what is left of the column's strings.
    #[inline(always)]
    pub(super) fn write_cell(
        &self,
        row: usize,
        text: &mut &[u8],
        output: &mut Output<'_>,
    ) -> Result<()> {
        let form = self
            .forms
            .get(usize::from(self.cells[row]))
            .ok_or(Error::corrupt(0, "a cell has no form"))?;
        let Form { prefix, body, suffix } = self.resolved(form);
        let number = self.numbers.get(row).copied().unwrap_or(0);
        write_affix(prefix, output)?;
        match body {
            Body::Nothing => {}
            Body::Text => STRINGS.read(text, output).map(drop)?,
            Body::Decimal(style) => style.write(number, output)?,
            Body::Pattern => self.pattern.write(number, output)?,
            Body::Integer(field) => {
                field.order.write(number as u64, output.claim(field.width.into())?);
            }
            Body::Float(field, places) => {
                let bits = field.float().map_or(0, |float| float.of_decimal(number, places));
                field.order.write(bits, output.claim(field.width.into())?);
            }
        }
        write_affix(suffix, output)
    }
}

/// Most are nothing or a delimiter, for which a call to copy memory is slow.
#[inline(always)]
fn write_affix(affix: &[u8], output: &mut Output<'_>) -> Result<()> {
    match *affix {
        [] => Ok(()),
        [byte] => output.push(byte),
        _ => output.extend(affix),
    }
}
