use super::*;

#[test]
fn keeps_the_contract() {
    contract::check(shannon::Shannon::default);
    contract::check(shannon_fano::ShannonFano::default);
}
