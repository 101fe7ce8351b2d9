//! The ways in which a cell is written.

use super::decimal::Style;
use super::records::Field;

/// What stands between a form's prefix and its suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    Nothing,
    /// The column's next string.
    Text,
    Decimal(Style),
    /// The column's groups of digits.
    Pattern,
    Integer(Field),
    /// The float that is nearest to a decimal with so many places.
    Float(Field, u8),
}

impl Body {
    /// For a number, its digits after the point.
    pub(super) fn places(self) -> Option<u8> {
        match self {
            Self::Nothing | Self::Text => None,
            Self::Pattern | Self::Integer(_) => Some(0),
            Self::Decimal(style) => Some(style.places),
            Self::Float(_, places) => Some(places),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form<Affix> {
    pub(super) prefix: Affix,
    pub(super) body: Body,
    pub(super) suffix: Affix,
}

impl<'a> Form<&'a [u8]> {
    /// The form of cells that are exactly `text`.
    pub(super) fn literal(text: &'a [u8]) -> Self {
        Self { prefix: text, body: Body::Nothing, suffix: &[] }
    }

    pub(super) fn bare(body: Body) -> Self {
        Self { prefix: &[], body, suffix: &[] }
    }
}
