//! One event simulator, and the procedures that decide in it.
