//! Real spherical harmonics as AmbiX has them: in ACN order, with SN3D weights (Nachbar, Zotter, Deleflie and Sontacchi, 2011).

/// How many there are up to the third order.
pub const HARMONICS: usize = 16;

/// For a vector that points so far ahead, to the left and up. Order n grows with the nth power of its length, so one that is
/// shorter than 1 gives a sound that is less directed, and zero gives one with no direction.
#[inline(always)]
pub fn harmonics([x, y, z]: [f32; 3]) -> [f32; HARMONICS] {
    // The roots of 3, 15, 5/8 and 3/8.
    const A: f32 = 1.732_050_8;
    const B: f32 = 3.872_983_3;
    const C: f32 = 0.790_569_4;
    const D: f32 = 0.612_372_46;
    let (xx, yy, zz) = (x * x, y * y, z * z);
    let level = xx + yy;
    [
        1.0,
        y,
        z,
        x,
        A * x * y,
        A * y * z,
        zz - 0.5 * level,
        A * x * z,
        0.5 * A * (xx - yy),
        C * y * (3.0 * xx - yy),
        B * x * y * z,
        D * y * (4.0 * zz - level),
        z * (zz - 1.5 * level),
        D * x * (4.0 * zz - level),
        0.5 * B * z * (xx - yy),
        C * x * (xx - 3.0 * yy),
    ]
}
