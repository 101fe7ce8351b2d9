//! Counting bytes, which every static model starts with.

/// How often each byte value occurs.
pub fn histogram(bytes: &[u8]) -> [u64; 256] {
    let mut totals = [0; 256];
    for part in bytes.chunks(1 << 30) {
        // Four tables, so that a run of one byte does not wait for its own last store.
        let mut tables = [[0u32; 256]; 4];
        let (words, rest) = part.as_chunks::<8>();
        for word in words {
            for (at, &byte) in word.iter().enumerate() {
                tables[at % 4][usize::from(byte)] += 1;
            }
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        for (byte, total) in totals.iter_mut().enumerate() {
            *total += u64::from(tables.iter().map(|table| table[byte]).sum::<u32>());
        }
    }
    totals
}
