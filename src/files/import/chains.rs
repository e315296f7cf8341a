//! Cutting a graph of operations into chains, since a job's route is one.

/// `[before, after]`.
pub type Link = [usize; 2];

pub struct Chains {
    /// Each operation is in one. They are in the order of their first operations.
    pub chains: Vec<Vec<usize>>,
    /// The links that lead from one chain to another.
    pub joins: Vec<Link>,
}

/// The operations are `0..count`. The error is the index of a link that is part of a cycle.
pub fn cut(count: usize, links: &[Link]) -> Result<Chains, usize> {
    let mut incoming = vec![Vec::new(); count];
    for (index, &[_, after]) in links.iter().enumerate() {
        incoming[after].push(index);
    }
    let mut depths = vec![0; count];
    let mut next = vec![None; count];
    let mut is_first = vec![true; count];
    for op in topological_order(links, &incoming)? {
        let earlier = incoming[op].iter().map(|&link| links[link][0]);
        depths[op] = earlier.clone().map(|before| depths[before] + 1).max().unwrap_or(0);
        // Continuing the deepest predecessor keeps a chain whole where a link is implied by others.
        let chain_ends = earlier.filter(|&before| next[before].is_none());
        if let Some(before) = chain_ends.rev().max_by_key(|&before| depths[before]) {
            next[before] = Some(op);
            is_first[op] = false;
        }
    }
    let chain = |first| std::iter::successors(Some(first), |&op| next[op]).collect();
    let chains: Vec<Vec<_>> = (0..count).filter(|&op| is_first[op]).map(chain).collect();
    let mut owners = vec![0; count];
    for (owner, chain) in chains.iter().enumerate() {
        for &op in chain {
            owners[op] = owner;
        }
    }
    let joins = links.iter().filter(|&&[before, after]| owners[before] != owners[after]);
    Ok(Chains { chains, joins: joins.copied().collect() })
}

impl Chains {
    /// Each operation's index, once the chains are laid end to end.
    pub fn places(&self) -> Vec<usize> {
        let mut indexes = vec![0; self.chains.iter().map(Vec::len).sum()];
        for (index, &op) in self.chains.iter().flatten().enumerate() {
            indexes[op] = index;
        }
        indexes
    }
}

#[derive(Clone, Copy, PartialEq)]
enum SearchState {
    NotYet,
    Open,
    Done,
}

/// Each operation comes after all that lead to it. Found by depth-first search.
fn topological_order(links: &[Link], incoming: &[Vec<usize>]) -> Result<Vec<usize>, usize> {
    let mut visits = vec![SearchState::NotYet; incoming.len()];
    let mut order = Vec::with_capacity(incoming.len());
    for root in 0..incoming.len() {
        if visits[root] == SearchState::Done {
            continue;
        }
        let mut path = vec![(root, incoming[root].iter())];
        while let Some((op, rest)) = path.last_mut() {
            visits[*op] = SearchState::Open;
            let Some(&link) = rest.next() else {
                visits[*op] = SearchState::Done;
                order.push(*op);
                path.pop();
                continue;
            };
            let [before, _] = links[link];
            match visits[before] {
                SearchState::NotYet => path.push((before, incoming[before].iter())),
                SearchState::Open => return Err(link),
                SearchState::Done => {}
            }
        }
    }
    Ok(order)
}
