//! The algorithm Context, from Rissanen, "A Universal Data Compression System" (1983).
//!
//! The tree grows where the data goes: when its deepest node on the way sees a bit for the second time, it gets a child.
//! Each bit is coded in one node, the deepest that predicts clearly better than its parent. The test for that has the form
//! of Weinberger, Rissanen and Feder (1995): the bits that the node's own frequencies save on what it has seen must exceed
//! half the logarithm of its parent's count.

use codec::cost::log2;

use super::nodes::{Counts, Nodes, narrow};
use super::{MAX_DEPTH, Step, Tree, impl_classic};
use crate::Result;

codec::one_liners!(Context);

/// Rissanen's Context (1983). By default a context has at most six bytes.
///
/// ```
/// let steps = mixing::context::Context::default().steps(&b"ab".repeat(20))?;
/// // Only the byte before tells the last but one bit of "a" from that of "b".
/// assert_eq!(steps[steps.len() - 2].depth, 1);
/// # Ok::<(), mixing::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Context {
    depth: usize,
}

impl Default for Context {
    fn default() -> Self {
        Self { depth: 6 }
    }
}

impl_classic!(Context, ChosenTree);

struct ChosenTree(Nodes<Counts>);

impl ChosenTree {
    fn new() -> Result<Self> {
        Nodes::new().map(Self)
    }
}

fn pays(node: Counts, parent: Counts) -> bool {
    let price = |counts: Counts, bit: usize| {
        i64::from(log2(counts.total())) - i64::from(log2(counts.0[bit].into()))
    };
    let saving: i64 =
        (0..2).map(|bit| i64::from(node.0[bit]) * (price(parent, bit) - price(node, bit))).sum();
    2 * saving > log2(parent.total()).into()
}

impl Tree for ChosenTree {
    fn step(
        &mut self,
        root: u8,
        context: &[u8],
        code: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<Step> {
        let nodes = &mut self.0;
        let mut path = [0; MAX_DEPTH + 1];
        let len = nodes.climb(root, context, &mut path);
        let depth = (1..len)
            .rfind(|&depth| pays(*nodes.get(path[depth]), *nodes.get(path[depth - 1])))
            .unwrap_or(0);
        let one = narrow(nodes.get(path[depth]).estimate());
        let bit = code(one)?;

        path[..len].iter().for_each(|&node| nodes.get(node).add(bit));
        let deepest = path[len - 1];
        if let Some(&byte) = context.get(len - 1)
            && nodes.get(deepest).0[usize::from(bit)] > 1
            && let Some(child) = nodes.grow(deepest, byte)?
        {
            nodes.get(child).add(bit);
        }
        Ok(Step { bit, one, depth })
    }
}
