//! What an archive says about one of its members, and its form as the headers of a pax tar.

use std::io::{self, Read, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use tar::{EntryType, Header};

use crate::console::printable_bytes;
use crate::convert::attributes::Attributes;

/// A tar consists of records of this length.
pub(super) const RECORD: u64 = 512;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Member {
    pub(super) name: Vec<u8>,
    pub(super) kind: EntryType,
    pub(super) mode: u32,
    /// The length of its data.
    pub(super) size: u64,
    /// In seconds since 1970.
    pub(super) modified: i64,
    /// What a link points to.
    pub(super) target: Vec<u8>,
}

/// The whole seconds since 1970, rounded down.
pub(super) fn seconds(time: SystemTime) -> i64 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_secs() as i64,
        Err(before) => {
            -(before.duration().as_secs() as i64) - i64::from(before.duration().subsec_nanos() > 0)
        }
    }
}

impl Member {
    /// Appends it with its `data`. What a ustar header has no room for goes into pax records before that.
    pub(super) fn write(
        &self,
        attributes: Attributes,
        device: Option<(u32, u32)>,
        data: impl Read,
        builder: &mut tar::Builder<impl Write>,
    ) -> io::Result<()> {
        /// The most that fields of 8 and of 12 bytes hold in octal.
        const MAX_ID: i128 = (1 << 21) - 1;
        const MAX_NUMBER: i128 = (1 << 33) - 1;

        let mut records = Vec::new();
        let mut number = |key: &'static str, value: i128, most: i128| {
            let fits = (0..=most).contains(&value);
            records.extend((!fits).then(|| (key, value.to_string().into_bytes())));
            if fits { value as u64 } else { 0 }
        };
        let mut header = Header::new_ustar();
        header.set_entry_type(self.kind);
        header.set_mode(self.mode);
        header.set_uid(number("uid", attributes.user.into(), MAX_ID));
        header.set_gid(number("gid", attributes.group.into(), MAX_ID));
        header.set_mtime(number("mtime", self.modified.into(), MAX_NUMBER));
        number("size", self.size.into(), MAX_NUMBER);
        // A reader that knows no pax may still know this field's binary form.
        header.set_size(self.size);
        if let Some((major, minor)) = device {
            header.set_device_major(major)?;
            header.set_device_minor(minor)?;
        }
        let fields = header.as_ustar_mut().expect("it was made as one");
        match split_name(&self.name, fields.prefix.len(), fields.name.len()) {
            Some((prefix, rest)) => {
                fill(&mut fields.prefix, prefix);
                fill(&mut fields.name, rest);
            }
            None => {
                fill(&mut fields.name, &self.name);
                records.push(("path", self.name.clone()));
            }
        }
        fill(&mut fields.linkname, &self.target);
        if self.target.len() > fields.linkname.len() {
            records.push(("linkpath", self.target.clone()));
        }
        header.set_cksum();
        builder.append_pax_extensions(records.iter().map(|(key, value)| (*key, &value[..])))?;
        builder.append(&header, data)
    }

    /// Its line in a listing, much as `tar -tv` has it. The time is in UTC.
    pub(super) fn details(&self) -> String {
        let (letter, arrow) = match self.kind {
            EntryType::Regular => ('-', ""),
            EntryType::Directory => ('d', ""),
            EntryType::Symlink => ('l', " -> "),
            EntryType::Link => ('h', " link to "),
            EntryType::Fifo => ('p', ""),
            EntryType::Char => ('c', ""),
            EntryType::Block => ('b', ""),
            _ => ('?', ""),
        };
        let target = if arrow.is_empty() { String::new() } else { printable_bytes(&self.target) };
        let name = printable_bytes(&self.name);
        format!(
            "{letter}{} {:>12} {} {name}{arrow}{target}",
            rights(self.mode),
            self.size,
            date(self.modified)
        )
    }
}

/// Copies as much of `text` as `field` has room for.
fn fill(field: &mut [u8], text: &[u8]) {
    field.iter_mut().zip(text).for_each(|(place, &byte)| *place = byte);
}

/// `name` as the two fields of a ustar header, which a reader joins with a slash.
fn split_name(name: &[u8], max_prefix: usize, max_rest: usize) -> Option<(&[u8], &[u8])> {
    let Some(first) = name.len().checked_sub(max_rest + 1) else { return Some((b"", name)) };
    let slash =
        (first..name.len() - 1).take_while(|&at| at <= max_prefix).find(|&at| name[at] == b'/')?;
    Some((&name[..slash], &name[slash + 1..]))
}

/// As in `rwxr-xr-x`.
fn rights(mode: u32) -> String {
    let triple = |(shift, special, letter): (u32, u32, char)| {
        let has = |bit: u32| mode >> shift & bit != 0;
        let last = match (mode & special != 0, has(1)) {
            (true, true) => letter,
            (true, false) => letter.to_ascii_uppercase(),
            (false, true) => 'x',
            (false, false) => '-',
        };
        [if has(4) { 'r' } else { '-' }, if has(2) { 'w' } else { '-' }, last]
    };
    [(6, 0o4000, 's'), (3, 0o2000, 's'), (0, 0o1000, 't')].into_iter().flat_map(triple).collect()
}

/// As in `2001-09-09 01:46`.
fn date(seconds: i64) -> String {
    const DAY: i64 = 24 * 60 * 60;
    /// The calendar repeats after 400 years, which have so many days.
    const CYCLE: i64 = 146_097;

    let days = seconds.div_euclid(DAY);
    let mut year = 1970 + 400 * days.div_euclid(CYCLE);
    let mut day = days.rem_euclid(CYCLE);
    let leap_days = |year: i64| i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    while day >= 365 + leap_days(year) {
        day -= 365 + leap_days(year);
        year += 1;
    }
    let mut month = 1;
    for len in [31, 28 + leap_days(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day < len {
            break;
        }
        day -= len;
        month += 1;
    }
    let minutes = seconds.rem_euclid(DAY) / 60;
    format!("{year:04}-{month:02}-{:02} {:02}:{:02}", day + 1, minutes / 60, minutes % 60)
}

#[test]
fn dates_are_those_of_the_calendar() {
    assert_eq!(date(1_000_000_000), "2001-09-09 01:46");
    assert_eq!(date(951_782_400), "2000-02-29 00:00");
    assert_eq!(date(-1), "1969-12-31 23:59");
}
