//! The real terminal: taking it, the main loop, and giving it back whatever happens.

use std::io::{self, BufWriter};
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};
use std::{panic, process, thread};

use anyhow::Context;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
    MouseEventKind,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, event, execute, style, terminal};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::app::App;
use super::worker::Message;
use crate::stop::Pause;

/// How long workers rest after a key. A lower priority is not enough: the terminal needs a core too,
/// to take the frame in. At 10,000 operations, drawing and that take about half of this.
const PAUSE_FOR_KEY: Duration = Duration::from_millis(12);
/// How long waiting messages may put off a frame.
const CATCH_UP: Duration = Duration::from_millis(8);
/// A flood of keys still gets frames.
const MOST_AT_ONCE: usize = 16;
/// Room for a whole frame, so that it reaches the terminal in one piece.
const OUTPUT_BUFFER: usize = 1 << 18;
const PANIC_EXIT_CODE: i32 = 101;

#[derive(Clone, Copy, PartialEq)]
pub enum Mouse {
    Captured,
    /// Left to the terminal, for selecting text.
    Free,
}

/// Keys and workers' results arrive on one channel, so an idle workbench sleeps.
pub fn run(
    app: &mut App,
    mouse: Mouse,
    sender: Sender<Message>,
    messages: &Receiver<Message>,
) -> anyhow::Result<()> {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        release();
        report(info);
        // A worker's panic must not leave the loop drawing on a released terminal.
        process::exit(PANIC_EXIT_CODE);
    }));
    style::force_color_output(app.desk.theme().has_colour());
    let outcome = take(mouse).and_then(|()| {
        listen(sender, app.desk.workers.pause.clone())?;
        main_loop(app, mouse, messages)
    });
    release();
    outcome.context("the terminal failed")
}

fn main_loop(app: &mut App, mouse: Mouse, messages: &Receiver<Message>) -> io::Result<()> {
    let output = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout());
    let mut terminal = Terminal::new(CrosstermBackend::new(output))?;
    let mut last_frame = Instant::now();
    while !app.is_done {
        if std::mem::take(&mut app.wants_suspend) {
            release();
            suspend()?;
            take(mouse)?;
            terminal.resize(app.desk.screen)?;
        }
        terminal.draw(|screen| {
            app.desk.screen = screen.area();
            app.refresh();
            if let Some(cursor) = app.draw(screen.buffer_mut()) {
                screen.set_cursor_position(cursor);
            }
        })?;

        let next_frame = app.next_frame();
        let first = match next_frame {
            Some(wait) => messages.recv_timeout(wait).ok(),
            None => messages.recv().ok(),
        };
        let began = Instant::now();
        for message in first.into_iter().chain(messages.try_iter()) {
            app.receive(message);
            if app.is_done || began.elapsed() > CATCH_UP {
                break;
            }
        }
        if next_frame.is_some() && app.next_frame().is_some() {
            app.animate(last_frame.elapsed());
        }
        last_frame = Instant::now();
    }
    Ok(())
}

fn listen(sender: Sender<Message>, pause: Pause) -> io::Result<()> {
    quit_on_signal(sender.clone())?;
    thread::spawn(move || {
        while let Ok(events) = read_events() {
            if events.is_empty() {
                continue;
            }
            pause.begin(PAUSE_FOR_KEY);
            if sender.send(Message::Events(events)).is_err() {
                return;
            }
        }
        _ = sender.send(Message::Quit);
    });
    Ok(())
}

/// Waits for an event, and takes those that came with it. The mouse's mere moving is left out.
fn read_events() -> io::Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    while events.len() < MOST_AT_ONCE && event::poll(Duration::ZERO)? {
        events.push(event::read()?);
    }
    events.retain(|it| !matches!(it, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved));
    Ok(events)
}

fn take(mouse: Mouse) -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen)?;
    // The old Windows console has no bracketed paste; a paste then arrives as keys.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    if mouse == Mouse::Captured {
        execute!(io::stdout(), EnableMouseCapture)?;
    }
    Ok(())
}

/// Each part is tried even if the one before it fails.
fn release() {
    _ = execute!(io::stdout(), DisableMouseCapture);
    _ = execute!(io::stdout(), DisableBracketedPaste);
    _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
    _ = terminal::disable_raw_mode();
}

#[cfg(unix)]
fn suspend() -> io::Result<()> {
    signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)
}

/// There is no job control to hand over to.
#[cfg(not(unix))]
fn suspend() -> io::Result<()> {
    Ok(())
}

/// SIGHUP stays fatal: crossterm can spin once its terminal is gone, and recovery data is already
/// on the disk.
#[cfg(unix)]
fn quit_on_signal(sender: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    thread::spawn(move || {
        signals.forever().next();
        _ = sender.send(Message::Quit);
    });
    Ok(())
}

/// Closing the console ends the process together with its screen.
#[cfg(not(unix))]
fn quit_on_signal(_sender: Sender<Message>) -> io::Result<()> {
    Ok(())
}
