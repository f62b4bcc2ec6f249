//! The instruction set.

/// What the byte after an instruction means to it. Addresses count from the thread's origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The instruction is one byte long.
    None,
    /// A value.
    Literal,
    /// A place in the heap, from the origin.
    Address,
    /// The address of an address.
    Indirect,
}

macro_rules! instructions {
    ($($name:ident $mnemonic:literal $operand:ident,)*) => {
        /// In the order of their bytes, from 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $(#[doc = concat!("`", $mnemonic, "`")] $name,)*
        }

        const TABLE: &[(Instruction, &str, Operand)] = &[$((Instruction::$name, $mnemonic, Operand::$operand)),*];
    };
}

instructions! {
    Nop "NOP" None,
    Org "ORG" None,
    Equ "EQU" None,
    Jmp "JMP" Address,
    Jmpz "JMPZ" Address,
    Pshl "PSHL" Literal,
    Psh "PSH" Address,
    Pshi "PSHI" Indirect,
    Pop "POP" Address,
    Popi "POPI" Indirect,
    Add "ADD" None,
    Sub "SUB" None,
    Inc "INC" None,
    Dec "DEC" None,
    And "AND" None,
    Or "OR" None,
    Xor "XOR" None,
    Not "NOT" None,
    Ror "ROR" Literal,
    Rol "ROL" Literal,
    Pip "PIP" Address,
    Pdp "PDP" Address,
    Dup "DUP" None,
    Note "NOTE" None,
    Vox "VOX" None,
}

impl Instruction {
    /// How many there are.
    pub const COUNT: usize = TABLE.len();

    /// In the order of their bytes.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The bytes from 25 on are none, and do nothing.
    #[inline]
    pub fn of(byte: u8) -> Option<Self> {
        TABLE.get(usize::from(byte)).map(|row| row.0)
    }

    /// By mnemonic, in any letter case.
    pub fn named(mnemonic: &str) -> Option<Self> {
        Self::all().find(|instruction| instruction.mnemonic().eq_ignore_ascii_case(mnemonic))
    }

    /// Its code in the heap.
    pub const fn byte(self) -> u8 {
        self as u8
    }

    /// Its name in a program's text.
    pub fn mnemonic(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// What the byte after it means.
    pub fn operand(self) -> Operand {
        TABLE[self as usize].2
    }
}
