//! Random numbers that belong to a subject rather than to a sequence.
//!
//! Each draw has its own generator, keyed by what it is for. So no edit, procedure or thread can
//! shift another operation's draws. Seeding ChaCha once a draw would cost more than simulating the
//! operation; SplitMix64 needs no set-up.

use std::convert::Infallible;

use rand::TryRng;
use rand::rand_core::utils::fill_bytes_via_next_word;

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// Names a subject, and is the state of that subject's generator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct RandomKey(u64);

impl RandomKey {
    pub fn of_name(name: &str) -> Self {
        name.bytes().fold(Self::default(), |key, byte| key.with(byte.into()))
    }

    pub fn with(self, part: u64) -> Self {
        Self(mix(self.0.wrapping_add(GOLDEN_GAMMA) ^ part))
    }

    pub fn and(self, other: Self) -> Self {
        self.with(other.0)
    }
}

fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl TryRng for RandomKey {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.try_next_u64()? >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        Ok(mix(self.0))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
