use super::*;

#[test]
fn keeps_the_contract() {
    contract::check_one_pass(fgk::Fgk::default);
    contract::check_one_pass(vitter::Vitter::default);
}
