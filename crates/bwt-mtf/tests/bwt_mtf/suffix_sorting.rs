use super::*;

#[test]
fn suffixes_come_out_sorted() {
    fn holds(bytes: Vec<u8>, alphabet: u8, repeats: u8) {
        let text = bytes
            .iter()
            .map(|byte| byte % (1 + alphabet % 4))
            .collect::<Vec<_>>()
            .repeat(1 + usize::from(repeats % 9));
        check(&text);
    }
    fn check(text: &[u8]) {
        let mut expected: Vec<u32> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&start| &text[start as usize..]);
        assert!(suffix_array(text) == Ok(expected));
    }
    property(holds as fn(_, _, _));
    samples::standard()
        .iter()
        .for_each(|sample| check(&sample.data[..sample.data.len().min(70_000)]));
}
