mod audioboids;
mod flock;
mod kuramoto;

use super::overtone;

const TICK: f64 = 1.0 / 60.0;

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn an_overtone_is_the_nearest_multiple_or_an_allowed_octave_below() {
    let nearest = |undertones| [0.0, 30.0, 70.0, 80.0, 149.0, 151.0, 1234.0].map(|hz| overtone(100.0, hz, undertones));
    assert_eq!(nearest(0.0), [100.0, 100.0, 100.0, 100.0, 100.0, 200.0, 1200.0]);
    assert_eq!(nearest(2.0), [25.0, 25.0, 50.0, 100.0, 100.0, 200.0, 1200.0]);
    assert_eq!([0.0, -5.0, 1e-320].map(|fundamental| overtone(fundamental, 440.0, 0.0)), [440.0; 3]);
}
