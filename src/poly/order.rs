//! Monomial orders.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Exponent;

/// Weight rows, compared first; then blocks of consecutive variables, each with its own order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MonomialOrder {
    rows: Vec<Vec<u32>>,
    blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Block {
    /// So many variables, in lex order.
    Lex(usize),
    /// One positive weight a variable: weighted degree, then reverse lex.
    Grevlex(Vec<u32>),
}

impl Block {
    pub fn variables(&self) -> usize {
        match self {
            Block::Lex(n) => *n,
            Block::Grevlex(weights) => weights.len(),
        }
    }
}

/// Keys compare as their monomials do, and the key of a product is the sum of the keys.
pub type OrderKey = SmallVec<i64, 12>;

impl MonomialOrder {
    /// The largest weight. With the limit on exponents, it keeps degrees inside a word.
    pub const MAX_WEIGHT: u32 = 1 << 24;

    pub fn new(rows: Vec<Vec<u32>>, mut blocks: Vec<Block>) -> Self {
        blocks.retain(|block| block.variables() > 0);
        MonomialOrder { rows, blocks }
    }

    pub fn lex(variables: usize) -> Self {
        Self::new(vec![], vec![Block::Lex(variables)])
    }

    pub fn glex(variables: usize) -> Self {
        Self::new(vec![vec![1; variables]], vec![Block::Lex(variables)])
    }

    pub fn grevlex(variables: usize) -> Self {
        Self::weighted_grevlex(vec![1; variables])
    }

    pub fn weighted_grevlex(weights: Vec<u32>) -> Self {
        Self::new(vec![], vec![Block::Grevlex(weights)])
    }

    /// Grevlex on the first `eliminated` variables, then grevlex on the others.
    pub fn elimination(variables: usize, eliminated: usize) -> Self {
        let block = |n| Block::Grevlex(vec![1; n]);
        Self::new(vec![], vec![block(eliminated), block(variables - eliminated)])
    }

    /// By the weight rows in turn, and then lex.
    pub fn by_weights(variables: usize, rows: Vec<Vec<u32>>) -> Self {
        Self::new(rows, vec![Block::Lex(variables)])
    }

    pub fn rows(&self) -> &[Vec<u32>] {
        &self.rows
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn variables(&self) -> usize {
        self.blocks.iter().map(Block::variables).sum()
    }

    pub fn is_lex(&self) -> bool {
        self.rows.is_empty() && self.blocks.iter().all(|block| matches!(block, Block::Lex(_)))
    }

    /// The weights, if this is a weighted grevlex order.
    pub fn grevlex_weights(&self) -> Option<&[u32]> {
        match (self.rows.as_slice(), self.blocks.as_slice()) {
            ([], [Block::Grevlex(weights)]) => Some(weights),
            _ => None,
        }
    }

    #[inline]
    pub fn cmp(&self, a: &[Exponent], b: &[Exponent]) -> Ordering {
        let by_weight = |weights: &[u32], a: &[Exponent], b: &[Exponent]| {
            let gaps =
                a.iter().zip(b).zip(weights).map(|((x, y), &w)| i64::from(x - y) * i64::from(w));
            gaps.sum::<i64>().cmp(&0)
        };
        if let Some(decided) = self.rows.iter().map(|row| by_weight(row, a, b)).find(|o| o.is_ne())
        {
            return decided;
        }
        let mut start = 0;
        for block in &self.blocks {
            let end = start + block.variables();
            let (a, b) = (&a[start..end], &b[start..end]);
            let ordering = match block {
                Block::Lex(_) => a.cmp(b),
                Block::Grevlex(weights) => {
                    by_weight(weights, a, b).then_with(|| b.iter().rev().cmp(a.iter().rev()))
                }
            };
            if ordering.is_ne() {
                return ordering;
            }
            start = end;
        }
        Ordering::Equal
    }

    pub fn key(&self, m: &[Exponent]) -> OrderKey {
        let weigh = |weights: &[u32], m: &[Exponent]| -> i64 {
            m.iter().zip(weights).map(|(&e, &w)| i64::from(e) * i64::from(w)).sum()
        };
        let mut key: OrderKey = self.rows.iter().map(|row| weigh(row, m)).collect();
        let mut rest = m;
        for block in &self.blocks {
            let (part, after) = rest.split_at(block.variables());
            match block {
                Block::Lex(_) => key.extend(part.iter().map(|&e| i64::from(e))),
                Block::Grevlex(weights) => {
                    key.push(weigh(weights, part));
                    key.extend(part[1..].iter().rev().map(|&e| -i64::from(e)));
                }
            }
            rest = after;
        }
        key
    }

    /// Magma's name for the order.
    pub fn describe(&self) -> String {
        let plain = |weights: &[u32]| weights.iter().all(|&w| w == 1);
        match (self.rows.as_slice(), self.blocks.as_slice()) {
            _ if self.is_lex() => "Lexicographical".into(),
            ([row], [Block::Lex(_)]) if plain(row) => "Graded Lexicographical".into(),
            ([], [Block::Grevlex(w)]) if plain(w) => "Graded Reverse Lexicographical".into(),
            ([], [Block::Grevlex(w)]) => format!("Grevlex with weights {w:?}"),
            ([], [first, _]) => format!("Elimination (k = {})", first.variables()),
            (rows, _) => format!("Weight {rows:?}"),
        }
    }
}
