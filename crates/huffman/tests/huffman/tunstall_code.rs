use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(tunstall::Tunstall::default);
}

#[test]
fn tunstall_words() -> Result<()> {
    let dictionary = tunstall::Dictionary::new(&[7, 2, 1], 3, 99)?;
    let mut words = Vec::new();
    let mut codes = Vec::new();
    dictionary.for_each_word(|word| {
        words.push(word.iter().map(|&symbol| ["a", "b", "c"][symbol]).collect::<String>());
    });
    assert_eq!(words.join(" "), "aaa aab aac ab ac b c");
    dictionary.parse([0, 1, 2, 0, 0], |code| {
        codes.push(code);
        Ok(())
    })?;
    assert_eq!(codes, [3, 6, 0]);
    Ok(())
}
