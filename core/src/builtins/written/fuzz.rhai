// Drives the sound far into a soft limit. A voice peaks at about 0.25, which is scaled to 1 first.
fn fuzz(sound, drive) {
    0.2 * saturate(4 * sound * clamp(drive, 1, 100))
}
