//! The steps of the methods of `huffman`.
