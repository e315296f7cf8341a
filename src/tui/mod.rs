//! The workbench: event → command → action → draw.
//!
//! A view owns its state, reads the [`desk::Desk`], and returns an [`action::Action`] for whatever
//! else is to change. Only the main loop knows [`app::App`], which carries actions out. Drawing
//! never changes anything, and slow work runs on a [`worker::Worker`].

mod action;
mod app;
mod ascii;
mod changes;
mod chart;
mod command;
mod commands;
mod compare;
mod config;
mod desk;
mod dialog;
mod edit_line;
mod file;
mod frame;
#[cfg(test)]
mod harness;
mod hsp;
mod import;
mod keys;
mod launch;
mod lessons;
mod load;
mod navigation;
mod pane;
mod paths;
mod phrases;
mod plan;
mod practice;
mod replay;
mod risk;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod views;
mod why;
mod widgets;
mod worker;

pub use launch::{Launch, run};
pub use theme::ThemeName;
