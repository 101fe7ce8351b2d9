//! Context-tree weighting, from Willems, Shtarkov and Tjalkens, "The Context-Tree Weighting Method: Basic Properties"
//! (1995).
//!
//! A node's *weighted probability* is the mean of its own estimate and the product of its children's. That mixes every
//! tree of the depth at once. For one more bit, it is the same to mix the node's prediction and the child's on the way, by
//! how well each has done so far. So a node keeps just that share.

use super::nodes::{Counts, Nodes, ONE, narrow};
use super::{MAX_DEPTH, Step, Tree, impl_classic};
use crate::Result;

codec::one_liners!(Ctw);

/// Neither side's share falls below this, out of 2³², so that it can come back if the data changes.
const MIN_SHARE: u64 = 1 << 12;

/// Context-tree weighting (1995). By default a context has at most four bytes.
///
/// ```
/// let steps = mixing::ctw::Ctw::new(0)?.steps(&[0, 0])?;
/// // After one zero, the estimate of a one is ½ / 2.
/// assert_eq!(steps[8].one, 1 << 14);
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ctw {
    depth: usize,
}

impl Default for Ctw {
    fn default() -> Self {
        Self { depth: 4 }
    }
}

impl_classic!(Ctw, WeightedTree);

#[derive(Clone, Copy)]
struct Node {
    counts: Counts,
    /// The share of its own estimate in its weighted probability, out of 2³².
    share: u32,
}

impl Default for Node {
    fn default() -> Self {
        Self { counts: Counts::default(), share: (ONE / 2) as u32 }
    }
}

struct WeightedTree(Nodes<Node>);

impl WeightedTree {
    fn new() -> Result<Self> {
        Nodes::new().map(Self)
    }
}

impl Tree for WeightedTree {
    fn step(
        &mut self,
        root: u8,
        context: &[u8],
        code: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<Step> {
        let nodes = &mut self.0;
        let mut path = [0; MAX_DEPTH + 1];
        let mut len = nodes.climb(root, context, &mut path);
        while let Some(&byte) = context.get(len - 1)
            && let Some(child) = nodes.grow(path[len - 1], byte)?
        {
            path[len] = child;
            len += 1;
        }

        // From the leaf up: each node's own probability of a one, and its weighted one.
        let mut own = [0; MAX_DEPTH + 1];
        let mut weighted = [0; MAX_DEPTH + 1];
        for depth in (0..len).rev() {
            let Node { counts, share } = *nodes.get(path[depth]);
            own[depth] = counts.estimate();
            let below = if depth + 1 < len { weighted[depth + 1] } else { own[depth] };
            weighted[depth] =
                (u64::from(share) * own[depth] + (ONE - u64::from(share)) * below) / ONE;
        }
        let one = narrow(weighted[0]);
        let bit = code(one)?;

        let of_bit = |one: u64| if bit { one } else { ONE - one };
        let mut left = ONE;
        let mut heaviest = (0, 0);
        for (depth, &node) in path[..len].iter().enumerate() {
            let node = nodes.get(node);
            let weight = if depth + 1 < len { left * u64::from(node.share) / ONE } else { left };
            left -= weight;
            heaviest = core::cmp::max_by_key((depth, weight), heaviest, |&(_, weight)| weight);
            let share = u64::from(node.share) * of_bit(own[depth]) / of_bit(weighted[depth]);
            node.share = share.clamp(MIN_SHARE, ONE - MIN_SHARE) as u32;
            node.counts.add(bit);
        }
        Ok(Step { bit, one, depth: heaviest.0 })
    }
}
