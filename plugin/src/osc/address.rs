//! What all addresses share.

/// Every address is this, then a name, a slash and a verb.
pub const ROOT: &str = "/wavefolk/";
