//! The codeword lengths that writers make of their counts.
//!
//! All use Huffman's method, and differ in how they break ties and shorten a code that is too deep. These are part of the
//! format, which is why they are not those of the crate `huffman`.

use alloc::vec::Vec;

use crate::stream::alphabets::MAX_CODEWORD;

/// The value is its number in corrections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Builder {
    /// A binary heap, in which the shallower of two equal trees comes first, as in zlib.
    #[default]
    Heap,
    /// Two queues, where a leaf wins a tie, as in miniz and libdeflate.
    LeafFirst,
    /// Two queues, where a tree wins a tie, as in Go.
    TreeFirst,
}

/// Huffman's tree, as the order in which its nodes were merged. The nodes `2 * i` and `2 * i + 1` in that order are the
/// children of the tree `i`.
#[derive(Clone, Copy)]
enum Node {
    Leaf(u16),
    Tree(u16),
}

#[derive(Clone, Copy)]
struct Weighted {
    /// Its count, above the height of its tree.
    key: u32,
    node: Node,
}

const HEIGHT_BITS: u32 = 8;

impl Weighted {
    fn merge(self, other: Self, order: &mut Vec<Node>) -> Self {
        let height = (self.key as u8).max(other.key as u8) + 1;
        let count = (self.key >> HEIGHT_BITS) + (other.key >> HEIGHT_BITS);
        let node = Node::Tree((order.len() / 2) as u16);
        order.extend([self.node, other.node]);
        Self { key: count << HEIGHT_BITS | u32::from(height), node }
    }
}

fn sift_down(heap: &mut [Weighted], mut at: usize) {
    let moved = heap[at];
    while 2 * at + 1 < heap.len() {
        let left = 2 * at + 1;
        let child =
            left + usize::from(heap.get(left + 1).is_some_and(|right| right.key <= heap[left].key));
        if moved.key <= heap[child].key {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = moved;
}

fn merge_by_heap(mut heap: Vec<Weighted>, order: &mut Vec<Node>) {
    (0..heap.len() / 2).rev().for_each(|at| sift_down(&mut heap, at));
    while heap.len() > 1 {
        let least = heap.swap_remove(0);
        sift_down(&mut heap, 0);
        heap[0] = least.merge(heap[0], order);
        sift_down(&mut heap, 0);
    }
}

fn merge_by_queues(mut leaves: Vec<Weighted>, trees_win_ties: bool, order: &mut Vec<Node>) {
    leaves.sort_by_key(|leaf| leaf.key);
    let mut trees: Vec<Weighted> = Vec::with_capacity(leaves.len());
    let mut next_leaf = 0;
    let mut next_tree = 0;
    for _ in 1..leaves.len() {
        let mut take = || {
            let count = |queue: &[Weighted], at: usize| {
                queue.get(at).map_or(u32::MAX - 1, |item| item.key >> HEIGHT_BITS)
            };
            if count(&trees, next_tree) < count(&leaves, next_leaf) + u32::from(trees_win_ties) {
                next_tree += 1;
                trees[next_tree - 1]
            } else {
                next_leaf += 1;
                leaves[next_leaf - 1]
            }
        };
        let tree = take().merge(take(), order);
        trees.push(tree);
    }
}

impl Builder {
    pub(super) const ALL: [Self; 3] = [Self::Heap, Self::LeafFirst, Self::TreeFirst];

    /// Lengths of at most `cap` bits. The counts must add up to less than 2²⁴.
    pub(super) fn lengths<const N: usize>(self, counts: &[u32; N], cap: usize) -> [u8; N] {
        let mut lengths = [0; N];
        self.fill(counts, cap, &mut lengths);
        lengths
    }

    fn fill(self, counts: &[u32], cap: usize, lengths: &mut [u8]) {
        let used = (0..).zip(counts).filter(|(_, count)| **count > 0);
        let leaves: Vec<_> = used
            .map(|(symbol, count)| Weighted { key: count << HEIGHT_BITS, node: Node::Leaf(symbol) })
            .collect();
        if leaves.len() < 2 {
            return self.fill_trivial(counts.iter().position(|&count| count > 0), lengths);
        }
        let mut order = Vec::with_capacity(2 * leaves.len());
        match self {
            Self::Heap => merge_by_heap(leaves, &mut order),
            Self::LeafFirst | Self::TreeFirst => {
                merge_by_queues(leaves, self == Self::TreeFirst, &mut order);
            }
        }

        // How many leaves have each length, if those that are too deep are lifted to the cap.
        let mut tally = [0u32; MAX_CODEWORD + 1];
        let mut depths = alloc::vec![0; order.len() / 2];
        for (index, &node) in order.iter().enumerate().rev() {
            let depth = cap.min(depths[index / 2] + 1);
            match node {
                Node::Leaf(symbol) => {
                    tally[depth] += 1;
                    lengths[usize::from(symbol)] = depth as u8;
                }
                Node::Tree(tree) => depths[usize::from(tree)] = depth,
            }
        }
        // If that overfills the code, each step makes room for one leaf, beside the deepest leaf that is above the cap.
        let space: u32 = (1..=cap).map(|length| tally[length] << (cap - length)).sum();
        if space == 1 << cap {
            return;
        }
        for _ in 1 << cap..space {
            let length = (1..cap).rfind(|&length| tally[length] > 0).unwrap_or(0);
            tally[length] -= 1;
            tally[length + 1] += 2;
            tally[cap] -= 1;
        }
        // The leaves that were merged first get the longest codewords.
        let mut longest_first = (1..=cap)
            .rev()
            .flat_map(|length| core::iter::repeat_n(length as u8, tally[length] as usize));
        for node in order {
            if let Node::Leaf(symbol) = node {
                lengths[usize::from(symbol)] = longest_first.next().unwrap_or(0);
            }
        }
    }

    /// The code for one symbol, or for none.
    fn fill_trivial(self, only: Option<usize>, lengths: &mut [u8]) {
        let symbols = match (self, only) {
            (Self::Heap, None | Some(0)) => [Some(0), Some(1)],
            (Self::Heap, Some(1)) => [only, Some(2)],
            (Self::Heap, Some(_)) => [only, Some(0)],
            (Self::LeafFirst, _) => [only, None],
            (Self::TreeFirst, _) => [only.or(Some(0)), None],
        };
        symbols.into_iter().flatten().for_each(|symbol| lengths[symbol] = 1);
    }
}
