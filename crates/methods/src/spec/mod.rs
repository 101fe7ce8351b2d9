//! Method specs such as `bwt+weighted:g=bw,k=16`: their parts, their text, and their errors.

mod error;
mod number;
mod parameter;
mod stage;

pub use error::SpecError;
pub use number::parse_size;
pub use parameter::Parameter;
pub use stage::Stage;
