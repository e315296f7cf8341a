//! Slow work off the drawing thread.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::action::Action;
use super::desk::Desk;
use crate::stop::{Pause, Stop};

/// Results that follow each other faster than this could not be read. Each also takes a whole new
/// frame, behind which a key may have to wait.
const PACE: Duration = Duration::from_millis(250);

/// What wakes the main loop.
pub enum Message {
    /// All that had arrived together, so that one frame answers them.
    Events(Vec<Event>),
    /// What a worker has found, to be taken up on the drawing thread.
    Finding(Box<dyn FnOnce(&mut Desk) -> Action + Send>),
    Quit,
}

pub struct Workers {
    messages: Sender<Message>,
    /// Holds all of them back while a key is answered.
    pub pause: Pause,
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
        Self { messages, pause: Pause::default(), running: Arc::default() }
    }

    #[must_use = "the work stops when its worker is dropped"]
    pub fn spawn(&self, work: impl FnOnce(&Link) + Send + 'static) -> Worker {
        let worker = Worker { stop: Stop::pausing(self.pause.clone()), dropped: Stop::default() };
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
        let pause = self.pause.clone();
        thread::spawn(move || {
            give_way();
            pause.wait();
            work(&link);
        });
    }

    #[cfg(test)]
    pub fn are_idle(&self) -> bool {
        self.running.load(Ordering::SeqCst) == 0
    }
}

/// Lets the drawing thread have a core at once, also from the threads that this one starts.
#[cfg(target_os = "linux")]
fn give_way() {
    const NICENESS: i32 = 5;
    _ = rustix::process::nice(NICENESS);
}

/// Elsewhere niceness belongs to the whole process.
#[cfg(not(target_os = "linux"))]
fn give_way() {}

/// Runs work that passes on a stream of results. `take` gets the first at once and then the newest
/// at a steady pace, on a thread of its own. What is still waiting when the work ends is dropped.
pub fn with_newest<T: Send, R>(take: impl Fn(T) + Send, work: impl FnOnce(&dyn Fn(T)) -> R) -> R {
    let (sender, results) = mpsc::channel();
    let relay = move || {
        let mut due = Instant::now();
        while let Ok(mut newest) = results.recv() {
            loop {
                match results.recv_timeout(due.saturating_duration_since(Instant::now())) {
                    Ok(newer) => newest = newer,
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
            take(newest);
            due = Instant::now() + PACE;
        }
    };
    thread::scope(|scope| {
        scope.spawn(relay);
        work(&move |result| _ = sender.send(result))
    })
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
    /// Sends a result to the view that asked for it.
    pub fn update<Owner: Any>(
        &self,
        change: impl FnOnce(&mut Owner, &Desk) -> Action + Send + 'static,
    ) {
        self.send(|_| Action::update(change));
    }

    /// The same for a result that asks for nothing more.
    pub fn set<Owner: Any>(&self, change: impl FnOnce(&mut Owner) + Send + 'static) {
        self.send(|_| Action::set(change));
    }

    /// For the desk's own planning and proving.
    pub fn change_desk(&self, change: impl FnOnce(&mut Desk) + Send + 'static) {
        self.send(|desk| {
            change(desk);
            Action::None
        });
    }

    fn send(&self, finding: impl FnOnce(&mut Desk) -> Action + Send + 'static) {
        let dropped = self.dropped.clone();
        let if_wanted =
            move |desk: &mut Desk| if dropped.requested() { Action::None } else { finding(desk) };
        // Sending fails only once the workbench has quit.
        _ = self.messages.send(Message::Finding(Box::new(if_wanted)));
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.running.fetch_sub(1, Ordering::SeqCst);
    }
}
