//! What can be proved: lower bounds, optima and conflicts.
