//! The instructions of the machine.

/// A register. Numbers and rings have a bank each.
pub(super) type Reg = u16;
/// The index of an instruction.
pub(super) type Address = u16;

/// An instruction. `out` may be one of the registers that it reads.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Move {
        out: Reg,
        a: Reg,
    },
    Add {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Subtract {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Multiply {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Divide {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Modulo {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Unary {
        code: u8,
        out: Reg,
        a: Reg,
    },
    Binary {
        code: u8,
        out: Reg,
        a: Reg,
        b: Reg,
    },
    /// A move into one of the host's variables, which only takes finite numbers.
    Store {
        var: Reg,
        a: Reg,
    },
    LoadMemory {
        out: Reg,
        slot: u16,
    },
    StoreMemory {
        slot: u16,
        a: Reg,
    },
    LoadShared {
        out: Reg,
        slot: u16,
    },
    StoreShared {
        slot: u16,
        a: Reg,
    },
    Length {
        out: Reg,
        ring: Reg,
    },
    /// An empty ring gives 0, or a fault if `strict`.
    Index {
        strict: bool,
        out: Reg,
        ring: Reg,
        index: Reg,
    },
    Call {
        out: Reg,
        site: u16,
    },
    Ring(RingOp),

    Jump {
        to: Address,
    },
    /// These jump if their test comes out as `when`.
    IfTrue {
        when: bool,
        a: Reg,
        to: Address,
    },
    IfLess {
        when: bool,
        a: Reg,
        b: Reg,
        to: Address,
    },
    IfAtMost {
        when: bool,
        a: Reg,
        b: Reg,
        to: Address,
    },
    IfEqual {
        when: bool,
        a: Reg,
        b: Reg,
        to: Address,
    },
    /// Jumps over a counted loop that has no turn to make.
    Skip {
        counter: Reg,
        limit: Reg,
        to: Address,
    },
    /// Counts, and jumps back while under the limit.
    Next {
        counter: Reg,
        limit: Reg,
        to: Address,
    },
    /// Jumps back.
    Repeat {
        to: Address,
    },
    /// Calls a recursive function. All others are inlined.
    Enter {
        to: Address,
    },
    Leave,
    Throw,
    Stop,
}

/// An instruction whose cost depends on the length of a ring or a frame.
#[derive(Clone, Copy, Debug)]
pub(super) enum RingOp {
    Copy {
        out: Reg,
        ring: Reg,
    },
    /// Puts a number in a ring register.
    Lift {
        out: Reg,
        a: Reg,
    },
    /// Takes the number out of a ring of one.
    Single {
        out: Reg,
        ring: Reg,
    },
    /// Fetches a ring that is an element of another.
    Row {
        out: Reg,
        a: Reg,
    },
    Set {
        ring: Reg,
        index: Reg,
        a: Reg,
    },
    Map {
        code: u8,
        out: Reg,
        ring: Reg,
    },
    Zip {
        code: u8,
        out: Reg,
        a: Reg,
        b: Reg,
    },
    Plus {
        out: Reg,
        a: Reg,
        b: Reg,
    },
    /// Turns texts into the numbers that they name.
    Resolve {
        domain: u8,
        out: Reg,
        ring: Reg,
    },
    /// Fetches the pattern that a text was parsed to.
    Parsed {
        table: u16,
        out: Reg,
        a: Reg,
    },
    Save {
        frame: u16,
    },
    Restore {
        frame: u16,
    },
}

impl Op {
    /// The register that takes the result.
    pub fn out(&mut self) -> Option<&mut Reg> {
        match self {
            Self::Move { out, .. }
            | Self::Add { out, .. }
            | Self::Subtract { out, .. }
            | Self::Multiply { out, .. }
            | Self::Divide { out, .. }
            | Self::Modulo { out, .. }
            | Self::Unary { out, .. }
            | Self::Binary { out, .. }
            | Self::LoadMemory { out, .. }
            | Self::LoadShared { out, .. }
            | Self::Length { out, .. }
            | Self::Index { out, .. }
            | Self::Call { out, .. }
            | Self::Ring(
                RingOp::Copy { out, .. }
                | RingOp::Lift { out, .. }
                | RingOp::Single { out, .. }
                | RingOp::Row { out, .. }
                | RingOp::Map { out, .. }
                | RingOp::Zip { out, .. }
                | RingOp::Plus { out, .. }
                | RingOp::Parsed { out, .. }
                | RingOp::Resolve { out, .. },
            ) => Some(out),
            _ => None,
        }
    }

    /// Where a forward jump goes.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump { to }
            | Self::IfTrue { to, .. }
            | Self::IfLess { to, .. }
            | Self::IfAtMost { to, .. }
            | Self::IfEqual { to, .. }
            | Self::Skip { to, .. } => Some(to),
            _ => None,
        }
    }
}
