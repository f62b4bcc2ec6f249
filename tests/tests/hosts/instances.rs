//! Instances share nothing.

use std::sync::Barrier;
use std::thread;

use wavefolk_hosts::audio::{assert_same, minus, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::busy;

#[test]
fn sixteen_instances_on_threads_equal_their_solo_renders() {
    let built = need!(Built::find());
    let state = built.state(&busy());
    let states: Vec<_> =
        (0..16).map(|seed| state.with("scene", busy().replace("seed = 7", &format!("seed = {seed}")))).collect();
    let solos: Vec<_> = states.iter().map(|state| Clap::playing(&built, state).bounce(1.0)).collect();
    assert!(peak(&minus(&solos[0][0], &solos[1][0])) > 1e-3, "the scenes must differ for this test to mean anything");

    let start = Barrier::new(states.len() + 1);
    thread::scope(|scope| {
        for (state, solo) in states.iter().zip(&solos) {
            scope.spawn(|| {
                start.wait();
                assert_same(&Clap::playing(&built, state).bounce(1.0), solo, -200.0);
            });
        }
        start.wait();
        // Others come and go meanwhile.
        (0..8).for_each(|_| drop(Clap::playing(&built, &state)));
    });
}
