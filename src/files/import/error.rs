//! Why a file was refused.

/// Prints as one line for each fault, with the file and the place in it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct ImportError {
    pub(super) message: String,
}
