//! The numbers by which a solve shares out its effort.

use std::time::Duration;

/// Work is iterations times operations, which is what time is spent on.
///
/// Those that name no measurement are judgements, of which no tuning is on record.
pub struct Parameters {
    /// Up to this many tasks HSP is quick, and its plan is as good as any.
    pub hsp_tasks: usize,
    /// The iterations of the first epoch for each operation: enough for a descent, and over at once.
    pub first_epoch: u64,
    /// Each epoch is this many times as long as the one before, so plans come early and most of the
    /// effort still goes into one long search.
    pub growth: u64,
    /// The work of a search without limits: some seconds on two cores.
    pub usual_work: u64,
    /// The most work of the first epoch. A search without limits also ends once an epoch with so much
    /// has found nothing.
    pub short_work: u64,
    /// So it does if the epoch's iterations were this many times the square of the operations.
    pub patience: u64,
    /// The most work that goes to breaking ties.
    pub polish_work: u64,
    /// Trials times operations, for each walk of a re-plan without limits.
    pub calm_work: u64,
    /// From this many operations, a re-plan that has begun to gain does all the usual work. Below it,
    /// the epoch that ends a search is a good part of that work anyway.
    pub persistent_shop: u64,

    /// With fewer cells than this for each task, the Lagrangian bound does not get through its
    /// first grid.
    pub fewest_cells: u64,
    /// Beyond this many tasks the prover is not tried: in seconds it does not pass the quick bound.
    pub proof_tasks: usize,
    /// The iterations of the search that take as long as one conflict of the prover, as measured on
    /// shops of 100 to 300 operations.
    pub iterations_a_conflict: u64,
    /// The prover's share of the effort while no proof is in sight. The bound rises only with the
    /// logarithm of it.
    pub bound_share: f64,
    /// Between epochs, the share is a half up to this many operations, where the search is soon done.
    /// Beyond that it falls with the cube of the size.
    pub small_shop: u64,
    /// Under a time limit, a proof is in sight with up to this many pairs of options on one machine:
    /// those of 15 jobs on 15 machines, the largest of the public shops that were proved in seconds.
    pub provable_pairs: usize,
    /// The same under a sum: 10 jobs on 10 machines.
    pub provable_pairs_of_sum: usize,
    /// A proof is also in sight if its forecast is at most this many times what can be spent. The
    /// forecast counts every value on the way, which a proof that goes straight to the top skips.
    pub optimism: f64,
    /// The share of the prover's effort that goes on raising the bound while a proof is in sight.
    pub climbing_share: f64,
    /// The work that a proof in sight may take in a solve without limits: about a second.
    pub usual_proof_work: u64,
    /// The work that the prover gets however few iterations are asked for: enough for a tiny shop.
    pub least_proof_work: u64,
    /// The same in a solve without limits: some hundredths of a second.
    pub usual_least_proof_work: u64,
    /// Under a time limit, the prover hears of better plans and reports its bound this often.
    pub turn: Duration,
}

pub const PARAMETERS: Parameters = Parameters {
    hsp_tasks: 40,
    first_epoch: 20,
    growth: 6,
    usual_work: 1_000_000_000,
    short_work: 20_000_000,
    patience: 10,
    polish_work: 40_000_000,
    calm_work: 800_000_000,
    persistent_shop: 200,
    fewest_cells: 3000,
    proof_tasks: 1000,
    iterations_a_conflict: 250,
    bound_share: 0.05,
    small_shop: 60,
    provable_pairs: 1600,
    provable_pairs_of_sum: 500,
    optimism: 3.0,
    climbing_share: 0.2,
    usual_proof_work: 150_000_000,
    least_proof_work: 250_000,
    usual_least_proof_work: 8_000_000,
    turn: Duration::from_millis(100),
};
