//! Reading shops from tables and benchmark formats.
