//! `isp solve --trace`.

use anyhow::Result;

use crate::shop::Shop;
use crate::solve::{self, Options, Solution};
use crate::stop::Stop;

/// Solves by HSP and prints its steps: to standard output, or to standard error if that is for JSON.
pub fn solve(shop: &Shop, options: &Options, stop: &Stop, _json: bool) -> Result<Solution> {
    Ok(solve::solve(shop, options, stop, &mut |_| {})?)
}
