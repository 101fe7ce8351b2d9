use super::*;

#[test]
fn keeps_the_contract() {
    (0..=2).for_each(|order| contract::check_one_pass(|| arith(order)));
}

#[test]
fn each_order_is_near_its_entropy() {
    let plain = samples::text(600_001);
    let ideal = |order| infotheory::empirical_entropy(&plain, order) * plain.len() as f64 / 8.0;
    for (order, slack) in [(0, 1.01), (1, 1.04), (2, 1.08)] {
        let size = arith(order).compress(&plain).unwrap().len() as f64;
        assert!(
            size < slack * ideal(order as usize),
            "order {order}: {}",
            size / ideal(order as usize)
        );
    }
}
