//! Asking long work to end early, or to rest for a moment.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// A flag shared between long work and whoever may want it to end. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    pause: Option<Pause>,
}

impl Stop {
    /// One that also counts as requested from this moment on.
    pub fn at(deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..Self::default() }
    }

    /// One whose work also rests during a pause, wherever it looks at the flag.
    pub fn pausing(pause: Pause) -> Self {
        Self { pause: Some(pause), ..Self::default() }
    }

    pub fn request(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    pub fn requested(&self) -> bool {
        if let Some(pause) = &self.pause {
            pause.wait();
        }
        self.flag.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The flag itself, for a signal handler to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.flag)
    }
}

/// Frees the cores for a moment. It ends by the clock, so no work can be left waiting for good.
/// Clones share it.
#[derive(Clone, Debug)]
pub struct Pause {
    created: Instant,
    /// In microseconds from `created`.
    ends: Arc<AtomicU64>,
}

impl Default for Pause {
    fn default() -> Self {
        Self { created: Instant::now(), ends: Arc::default() }
    }
}

impl Pause {
    pub fn begin(&self, length: Duration) {
        let ends = self.created.elapsed() + length;
        self.ends.store(ends.as_micros() as u64, Ordering::Relaxed);
    }

    /// Sleeps for what is left of it.
    pub fn wait(&self) {
        let ends = Duration::from_micros(self.ends.load(Ordering::Relaxed));
        if let Some(left) = ends.checked_sub(self.created.elapsed()) {
            thread::sleep(left);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_rests_through_a_pause_and_then_goes_on() {
        let pause = Pause::default();
        let stop = Stop::pausing(pause.clone());
        let began = Instant::now();
        pause.begin(Duration::from_millis(21));
        assert!(!stop.requested());
        assert!(began.elapsed() >= Duration::from_millis(20));
    }
}
