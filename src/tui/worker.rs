//! Slow work off the drawing thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::thread;

use super::app::App;
use crate::stop::Stop;

/// A change to make on the drawing thread.
pub type Message = Box<dyn FnOnce(&mut App) + Send>;

pub struct Workers {
    messages: Sender<Message>,
    running: Arc<AtomicUsize>,
}

/// Dropping it stops the work and discards whatever it still sends, so the newest request wins.
pub struct Worker {
    stop: Stop,
    dropped: Stop,
}

/// The work's end of the line.
pub struct Link {
    pub stop: Stop,
    dropped: Stop,
    messages: Sender<Message>,
    running: Arc<AtomicUsize>,
}

impl Workers {
    pub fn new(messages: Sender<Message>) -> Self {
        Self { messages, running: Arc::default() }
    }

    #[must_use = "the work stops when its worker is dropped"]
    pub fn spawn(&self, work: impl FnOnce(&Link) + Send + 'static) -> Worker {
        let worker = Worker { stop: Stop::default(), dropped: Stop::default() };
        self.run(worker.stop.clone(), worker.dropped.clone(), work);
        worker
    }

    /// For work that nothing may cut short.
    pub fn detach(&self, work: impl FnOnce(&Link) + Send + 'static) {
        self.run(Stop::default(), Stop::default(), work);
    }

    fn run(&self, stop: Stop, dropped: Stop, work: impl FnOnce(&Link) + Send + 'static) {
        self.running.fetch_add(1, Ordering::SeqCst);
        let link = Link {
            stop,
            dropped,
            messages: self.messages.clone(),
            running: Arc::clone(&self.running),
        };
        thread::spawn(move || work(&link));
    }

    #[cfg(test)]
    pub fn are_idle(&self) -> bool {
        self.running.load(Ordering::SeqCst) == 0
    }
}

impl Worker {
    /// Asks the work to end, and still takes what it sends.
    pub fn finish(&self) {
        self.stop.request();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.dropped.request();
        self.stop.request();
    }
}

impl Link {
    pub fn send(&self, change: impl FnOnce(&mut App) + Send + 'static) {
        let dropped = self.dropped.clone();
        // Sending fails only once the workbench has quit.
        _ = self.messages.send(Box::new(move |app| {
            if !dropped.requested() {
                change(app);
            }
        }));
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.running.fetch_sub(1, Ordering::SeqCst);
    }
}
