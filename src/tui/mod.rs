//! The workbench: event → command → change of state → draw.
//!
//! [`app::App`] holds all state. Each view is a [`pane::Pane`] with its own commands, and drawing
//! never changes anything. Slow work runs on a [`worker::Worker`].

mod app;
mod ascii;
mod changes;
mod chart;
mod commands;
mod compare;
mod config;
mod dialog;
mod editing;
mod file;
mod frame;
#[cfg(test)]
mod harness;
mod help;
mod hsp;
mod import;
mod keys;
mod launch;
mod lessons;
mod pane;
mod phrases;
mod plan;
mod planner;
mod prover;
mod replay;
mod risk;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod why;
mod widgets;
mod worker;

pub use launch::{Launch, run};
pub use theme::ThemeName;
