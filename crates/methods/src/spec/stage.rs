//! A method with a value for each of its options.

use alloc::{string::String, vec, vec::Vec};
use core::{fmt, str::FromStr};

use super::error::nearest;
use crate::table::Built;
use crate::{Method, MethodTable, Parameter, SpecError};

/// One stage of a [`Pipeline`](crate::Pipeline), written `name` or `name:key=value,key=value`.
///
/// It displays with the options that differ from their defaults, or under `{:#}` with them all.
#[derive(Clone, Debug)]
pub struct Stage {
    method: &'static Method,
    values: Vec<u64>,
}

impl Stage {
    /// A stage from a header. Values that are left out are zero.
    pub(crate) fn from_values(
        table: MethodTable,
        id: u8,
        mut values: Vec<u64>,
    ) -> Result<Self, SpecError> {
        let method = table
            .methods()
            .find(|method| method.id == id && values.len() <= method.parameters.len())
            .ok_or(SpecError::Unsupported { id })?;
        values.resize(method.parameters.len(), 0);
        let stage = Self { method, values };
        if let Some((parameter, value)) = stage.settings().find(|(p, value)| !p.allows(*value)) {
            return Err(invalid_value(method, parameter, parameter.format(value)));
        }
        stage.checked()
    }

    /// The method.
    pub fn method(&self) -> &'static Method {
        self.method
    }

    /// The options' values as a header stores them, without trailing zeros.
    /// [`MethodTable::stage`] takes them back.
    pub fn stored_values(&self) -> &[u64] {
        &self.values[..self.values.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1)]
    }

    fn settings(&self) -> impl Iterator<Item = (&'static Parameter, u64)> {
        self.method.parameters.iter().zip(self.values.iter().copied())
    }

    /// The value of an option: a number, a choice's index, or a decimal's millionths.
    ///
    /// # Errors
    /// An invalid option, if the method has none by that `key` or `T` cannot hold its value.
    pub fn get<T: TryFrom<u64>>(&self, key: &'static str) -> codec::Result<T> {
        self.settings()
            .find(|(parameter, _)| parameter.key() == key)
            .and_then(|(_, value)| value.try_into().ok())
            .ok_or(codec::Error::invalid_option(key, "a value that this platform can hold"))
    }

    /// The value of an option that may be left out.
    #[cfg(any(feature = "lz-family", feature = "samples"))]
    pub(crate) fn optional(&self, key: &'static str) -> codec::Result<Option<usize>> {
        Ok(self.get::<usize>(key)?.checked_sub(1))
    }

    /// What a choice stands for; `meanings` is in the order of its names.
    ///
    /// # Errors
    /// An invalid option, if the method has none by that `key` or `meanings` is too short.
    pub fn choice<T, const N: usize>(
        &self,
        key: &'static str,
        meanings: [T; N],
    ) -> codec::Result<T> {
        let meaning = meanings.into_iter().nth(self.get(key)?);
        meaning.ok_or(codec::Error::invalid_option(key, "one of the listed names"))
    }

    /// The stage, if its method takes this combination of values.
    fn checked(self) -> Result<Self, SpecError> {
        match (self.method.build)(&self) {
            Ok(_) => Ok(self),
            Err(cause) => Err(SpecError::Refused { method: self.method.name, cause }),
        }
    }

    pub(crate) fn built(&self) -> Built {
        (self.method.build)(self).expect("a stage is built once before it is accepted")
    }
}

fn invalid_value(method: &Method, parameter: &Parameter, value: String) -> SpecError {
    let expected = parameter.allowed_values();
    SpecError::InvalidValue { method: method.name, key: parameter.key(), value, expected }
}

impl FromStr for Stage {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        Self::parse(MethodTable::BUILT_IN, text)
    }
}

impl Stage {
    pub(crate) fn parse(table: MethodTable, text: &str) -> Result<Self, SpecError> {
        let (name, options) = text.split_once(':').unwrap_or((text, ""));
        let name = name.trim();
        let method =
            table.methods().find(|m| m.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
                let nearest = nearest(name, table.methods().map(Method::name));
                SpecError::UnknownMethod { name: name.into(), nearest }
            })?;

        let keys = || method.parameters.iter().map(Parameter::key);
        let mut given = vec![None; method.parameters.len()];
        for option in options.split(',').filter(|option| !option.trim().is_empty()) {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            let key = key.trim();
            let value = value.trim();
            let index = keys().position(|k| k.eq_ignore_ascii_case(key)).ok_or_else(|| {
                let nearest = nearest(key, keys());
                SpecError::UnknownOption { method: method.name, key: key.into(), nearest }
            })?;
            let parameter = &method.parameters[index];
            let parsed = parameter.parse(value);
            let parsed = parsed.ok_or_else(|| invalid_value(method, parameter, value.into()))?;
            if given[index].replace(parsed).is_some() {
                return Err(SpecError::RepeatedOption {
                    method: method.name,
                    key: parameter.key(),
                });
            }
        }

        let values = given.iter().zip(method.parameters).map(|(v, p)| v.unwrap_or(p.default));
        let stage = Self { method, values: values.collect() };
        stage.checked()
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.method.name)?;
        let all = f.alternate();
        let shown = self.settings().filter(|(parameter, value)| all || *value != parameter.default);
        for (index, (parameter, value)) in shown.enumerate() {
            let separator = if index == 0 { ':' } else { ',' };
            write!(f, "{separator}{}={}", parameter.key(), parameter.format(value))?;
        }
        Ok(())
    }
}

impl PartialEq for Stage {
    fn eq(&self, other: &Self) -> bool {
        self.method.id == other.method.id
            && self.method.name == other.method.name
            && self.values == other.values
    }
}

impl Eq for Stage {}
