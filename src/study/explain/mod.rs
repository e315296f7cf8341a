//! Why is it late, and what would help?
