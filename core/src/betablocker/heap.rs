//! The memory of a machine.

/// Bytes in a heap.
pub const BYTES: usize = 256;
/// Cells along each side of a heap that is laid out as a terrain.
pub const SIDE: usize = 16;

/// All of a machine's code and data.
pub type Heap = [u8; BYTES];
