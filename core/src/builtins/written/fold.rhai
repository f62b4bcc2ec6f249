// What rises past the top is folded back down. At an `amount` of 1, a voice just reaches the top.
fn fold(sound, amount) {
    0.25 * wavefold(4 * sound * clamp(amount, 1, 20))
}
