//! The table of methods. Help, verification, fuzzing and benchmarks all read it, so adding a
//! method is one entry in its family's file.

/// Names a function below `explain`, in a build that has them.
#[allow(unused_macros, reason = "a build may have no family")]
macro_rules! explainer {
    ($family:ident::$function:ident) => {{
        #[cfg(feature = "explain")]
        {
            crate::explain::$family::$function
        }
    }};
}

#[cfg(feature = "auto")]
pub(crate) mod auto;
#[cfg(feature = "bwt-mtf")]
pub(crate) mod bwt_mtf;
#[cfg(feature = "bz2")]
pub(crate) mod bz2;
#[cfg(feature = "deflate")]
pub(crate) mod deflate;
#[cfg(feature = "entropy-arith")]
pub(crate) mod entropy_arith;
mod entry;
#[cfg(feature = "filters")]
pub(crate) mod filters;
#[cfg(feature = "grammar")]
pub(crate) mod grammar;
#[cfg(feature = "huffman")]
pub(crate) mod huffman;
#[cfg(feature = "lz-family")]
pub(crate) mod lz_family;
#[cfg(feature = "lz-huffman")]
pub(crate) mod lz_huffman;
#[cfg(feature = "lzrw1")]
pub(crate) mod lzrw1;
#[cfg(feature = "mixing")]
pub(crate) mod mixing;
mod open;
#[cfg(feature = "ppm")]
pub(crate) mod ppm;
#[cfg(feature = "rejpeg")]
pub(crate) mod rejpeg;
#[cfg(feature = "samples")]
pub(crate) mod samples;
#[cfg(feature = "weighted")]
pub(crate) mod weighted;
#[cfg(feature = "xpress")]
pub(crate) mod xpress;

pub(crate) use entry::Role;
pub use entry::{Built, Memory, Method};
pub use open::MethodTable;

/// The methods that one crate provides.
#[derive(Debug)]
pub struct Family {
    name: &'static str,
    methods: &'static [Method],
}

impl Family {
    /// The name of the crate, and of its Cargo feature here.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Its methods.
    pub const fn methods(&self) -> &'static [Method] {
        self.methods
    }
}

static TABLE: &[Family] = &[
    #[cfg(feature = "huffman")]
    Family { name: "huffman", methods: huffman::METHODS },
    #[cfg(feature = "entropy-arith")]
    Family { name: "entropy-arith", methods: entropy_arith::METHODS },
    #[cfg(feature = "lzrw1")]
    Family { name: "lzrw1", methods: lzrw1::METHODS },
    #[cfg(feature = "lz-family")]
    Family { name: "lz-family", methods: lz_family::METHODS },
    #[cfg(feature = "filters")]
    Family { name: "filters", methods: filters::METHODS },
    #[cfg(feature = "bwt-mtf")]
    Family { name: "bwt-mtf", methods: bwt_mtf::METHODS },
    #[cfg(feature = "ppm")]
    Family { name: "ppm", methods: ppm::METHODS },
    #[cfg(feature = "weighted")]
    Family { name: "weighted", methods: weighted::METHODS },
    #[cfg(feature = "grammar")]
    Family { name: "grammar", methods: grammar::METHODS },
    #[cfg(feature = "samples")]
    Family { name: "samples", methods: samples::METHODS },
    #[cfg(feature = "auto")]
    Family { name: "auto", methods: auto::METHODS },
    #[cfg(feature = "bz2")]
    Family { name: "bz2", methods: bz2::METHODS },
    #[cfg(feature = "deflate")]
    Family { name: "deflate", methods: deflate::METHODS },
    #[cfg(feature = "lz-huffman")]
    Family { name: "lz-huffman", methods: lz_huffman::METHODS },
    #[cfg(feature = "mixing")]
    Family { name: "mixing", methods: mixing::METHODS },
    #[cfg(feature = "xpress")]
    Family { name: "xpress", methods: xpress::METHODS },
    #[cfg(feature = "rejpeg")]
    Family { name: "rejpeg", methods: rejpeg::METHODS },
];

/// The families in this build.
pub fn families() -> &'static [Family] {
    TABLE
}

/// Every method in this build.
pub fn methods() -> impl Iterator<Item = &'static Method> + Clone {
    TABLE.iter().flat_map(Family::methods)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_and_names_are_unique() {
        for (index, method) in methods().enumerate() {
            assert!((1..*MethodTable::PRIVATE_IDS.start()).contains(&method.id), "{}", method.name);
            let clash = methods().take(index).find(|m| m.id == method.id || m.name == method.name);
            assert_eq!(clash.map(Method::name), None, "{}", method.name);
        }
    }
}
