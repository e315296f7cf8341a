//! HSP and the tightening loop.
