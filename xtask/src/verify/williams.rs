//! Percent remaining on the Calgary corpus, from Williams, "An Extremely Fast Ziv-Lempel Data
//! Compression Algorithm" (1991).

/// Each file, with its figures for LZRW1, LZRW1 in 16 KiB blocks, A1 and `compress`.
pub(crate) const TABLE: [(&str, [f64; 4]); 14] = [
    ("bib", [59.4, 61.0, 53.8, 41.8]),
    ("book1", [67.9, 69.5, 61.6, 43.2]),
    ("book2", [59.0, 60.5, 52.5, 41.1]),
    ("geo", [84.4, 85.6, 94.0, 76.0]),
    ("news", [61.3, 63.0, 56.8, 48.3]),
    ("obj1", [61.7, 61.9, 60.8, 65.3]),
    ("obj2", [51.3, 52.5, 47.0, 52.1]),
    ("paper1", [57.8, 59.5, 51.5, 47.2]),
    ("paper2", [61.0, 62.4, 54.0, 44.0]),
    ("pic", [25.6, 25.8, 23.3, 12.1]),
    ("progc", [54.6, 55.7, 49.1, 48.3]),
    ("progl", [43.7, 44.7, 35.5, 37.9]),
    ("progp", [42.8, 44.2, 35.4, 38.9]),
    ("trans", [46.1, 47.9, 40.8, 40.8]),
];
