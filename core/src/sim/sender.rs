//! Who a MIDI message for the host comes from.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sender {
    /// An agent's slot lasts through swaps, as its number does not.
    pub slot: usize,
    pub copy: usize,
    pub voice: usize,
}
