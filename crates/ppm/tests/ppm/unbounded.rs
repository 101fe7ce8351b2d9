use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(star::PpmStar::default);
}

#[test]
fn ppm_star_starts_from_the_shortest_deterministic_context() {
    contract::property(check as fn(Vec<u8>));
    fn check(bytes: Vec<u8>) {
        let text = bytes.iter().map(|byte| byte % 3).collect::<Vec<_>>().repeat(2);
        let mut model = star::Model::default();
        for (at, &symbol) in text.iter().enumerate() {
            let followers = |len: usize| {
                (len..at)
                    .filter(|&end| text[end - len..end] == text[at - len..at])
                    .map(|end| text[end])
                    .collect::<BTreeSet<_>>()
                    .len()
            };
            let shortest = (0..at).find(|&len| followers(len) == 1);
            let longest = (0..at).take_while(|&len| followers(len) > 0).last();
            assert_eq!(model.steps(symbol).unwrap()[0].order, shortest.or(longest));
        }
    }
}

/// A quadratic search would take hours on these.
#[test]
fn ppm_star_is_linear_on_repeats() {
    let broken_runs = b"aaaaab".repeat(100_000);
    for text in [
        vec![0; 1 << 19],
        samples::fibonacci_word(1 << 19),
        broken_runs,
        [vec![0; 1 << 18], vec![1]].concat().repeat(2),
    ] {
        let coded = star::compress(&text).unwrap();
        assert!(coded.len() < text.len() / 50);
        assert!(star::decompress(&coded, text.len()).unwrap() == text);
    }
}
