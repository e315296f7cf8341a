//! The price of one pool's time in each bucket, and how much of that time the jobs take.

use super::ascent::{Bucket, Price};
use super::forest::MachinePool;
use super::units::DEAREST_MACHINE;

/// The boundary between two buckets, as seen from some time before it.
struct Edge {
    index: usize,
    distance: i64,
}

pub struct Tariff {
    width: i64,
    /// The position at which the first bucket begins.
    origin: i64,
    /// The machine time in each bucket.
    capacity: Vec<i64>,
    used: Vec<i64>,
    /// For each bucket, as the ascent keeps them.
    proposed: Vec<Price>,
    /// Of a grain in the bucket that ends at each edge. Zeros follow the last bucket, as far as work
    /// that starts within the buckets is followed.
    prices: Vec<i64>,
    /// Of one machine's time up to each edge.
    totals: Vec<i64>,
}

impl Tariff {
    pub fn new(pool: &MachinePool, width: i64) -> Self {
        let origin = pool.priced.start;
        let buckets = (pool.priced.end - origin) / width;
        let capacity = |bucket: i64| {
            let end = origin + (bucket + 1) * width;
            pool.free_from.iter().map(|&free_from| (end - free_from).clamp(0, width)).sum()
        };
        Self {
            width,
            origin,
            capacity: (0..buckets).map(capacity).collect(),
            used: vec![0; buckets as usize],
            proposed: vec![Price::default(); buckets as usize],
            prices: vec![0; 2 * buckets as usize + 3],
            totals: vec![0; buckets as usize + 1],
        }
    }

    /// The same prices in buckets half as wide.
    pub fn finer(&self, pool: &MachinePool) -> Self {
        let mut finer = Self::new(pool, self.width / 2);
        for (halves, whole) in finer.proposed.chunks_mut(2).zip(&self.proposed) {
            halves.fill(whole.handed_on());
        }
        finer
    }

    fn buckets(&self) -> usize {
        self.capacity.len()
    }

    /// All the buckets together, in grains.
    fn span(&self) -> i64 {
        self.buckets() as i64 * self.width
    }

    /// Puts the trial prices in force, and forgets what was used.
    pub fn post(&mut self) {
        let dearest = DEAREST_MACHINE / self.span().max(1);
        for (bucket, price) in self.proposed.iter().enumerate() {
            let price = (price.trial as i64).clamp(0, dearest);
            self.prices[bucket + 1] = price;
            self.totals[bucket + 1] = self.totals[bucket] + price * self.width;
        }
        self.used.fill(0);
    }

    /// Of all the pool's time.
    pub fn worth(&self) -> i128 {
        let buckets = self.capacity.iter().zip(&self.prices[1..]);
        buckets.map(|(&time, &price)| i128::from(time) * i128::from(price)).sum()
    }

    pub fn after_round(&mut self) -> impl Iterator<Item = Bucket<'_>> {
        let per_grain = 1.0 / self.width as f64;
        let excesses = self.used.iter().zip(&self.capacity).map(|(used, capacity)| used - capacity);
        let buckets = self.proposed.iter_mut().zip(excesses);
        buckets.map(move |(price, excess)| Bucket { price, excess: excess as f64 * per_grain })
    }

    /// Adds to each cell's cost the least that work of this length pays for a start within it. The
    /// first cell begins at `from`.
    ///
    /// The bill is linear in the start, except where the work's start or its end crosses an edge. In
    /// a cell each does that once, so the least is at one of those two starts, the first or the last.
    pub fn charge(&self, from: i64, length: i64, costs: &mut [i64]) {
        let start = from - self.origin;
        if start >= self.span() {
            return;
        }
        let end = start + length.min(self.span());
        let Edge { index: start_edge, distance: to_start_edge } = self.next_edge(start);
        let Edge { index: end_edge, distance: to_end_edge } = self.next_edge(end);
        let to_first = to_start_edge.min(to_end_edge);
        let between = (to_start_edge - to_end_edge).abs();
        let rest = self.width - to_first - between;

        let mut bill = self.total(end) - self.total(start);
        let given_up = self.prices[start_edge..self.buckets() + 2].array_windows();
        let taken_on = self.prices[end_edge..].array_windows();
        for ((cost, &[given, given_next]), &[taken, taken_next]) in
            costs.iter_mut().zip(given_up).zip(taken_on)
        {
            let middle_slope =
                if to_start_edge < to_end_edge { taken - given_next } else { taken_next - given };
            let last_slope = taken_next - given_next;
            let at_first_edge = bill + (taken - given) * to_first;
            let at_second_edge = at_first_edge + middle_slope * between;
            let at_next_cell = at_second_edge + last_slope * rest;
            *cost += bill.min(at_first_edge).min(at_second_edge).min(at_next_cell - last_slope);
            bill = at_next_cell;
        }
    }

    /// Uses the time for work of this length, at its cheapest start in the cell that begins at `from`.
    pub fn book(&mut self, from: i64, length: i64) {
        let first = from - self.origin;
        let to_start_edge = self.next_edge(first).distance;
        let to_end_edge = self.next_edge(first + length).distance;
        let delays = [0, to_start_edge, to_end_edge, self.width - 1];
        let bill = |start: &i64| self.total(start + length) - self.total(*start);
        let start = delays.map(|delay| first + delay).into_iter().min_by_key(bill).unwrap_or(first);

        let end = (start + length).min(self.span());
        let mut bucket = (start / self.width) as usize;
        let mut at = start;
        while at < end {
            let edge = end.min((bucket as i64 + 1) * self.width);
            self.used[bucket] += edge - at;
            at = edge;
            bucket += 1;
        }
    }

    /// The first edge from a time on. Times count from the origin.
    fn next_edge(&self, time: i64) -> Edge {
        let edge = (time + self.width - 1) / self.width;
        Edge { index: edge as usize, distance: edge * self.width - time }
    }

    /// The price of one machine's time from the origin up to this one.
    fn total(&self, time: i64) -> i64 {
        let edge = self.next_edge(time.min(self.span()));
        self.totals[edge.index] - self.prices[edge.index] * edge.distance
    }
}
