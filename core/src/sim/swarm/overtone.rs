//! Pulls a frequency into a harmonic series.

/// The member of a harmonic series that is nearest to `hz`. The series also holds so many octaves under its
/// fundamental. With no fundamental, `hz` stays as it is.
pub fn overtone(fundamental: f64, hz: f64, undertones: f64) -> f64 {
    let ratio = hz / fundamental;
    if fundamental <= 0.0 || !ratio.is_finite() {
        hz
    } else if ratio >= 1.0 {
        fundamental * ratio.round()
    } else {
        // Halfway between two octaves lies 3/4 of the upper one.
        let octaves = (0.75 / ratio.max(0.0)).log2().ceil();
        fundamental / octaves.clamp(0.0, undertones.floor().clamp(0.0, 64.0)).exp2()
    }
}
