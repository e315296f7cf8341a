//! Saving and recovery.
