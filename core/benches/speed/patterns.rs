//! The same voices driven by patterns and by rings.

use crate::measure::{Outcome, Playing, row, side_by_side};

/// Each pair plays the same notes with the same envelope, so only the sequencing differs.
const PAIRS: [(&str, &str, &str); 2] = [
    (
        "A bass line with three patterns",
        r#"synth("saw").note("0 0 12 0 3 0 7 10 0 12 0 3 5 0 7 12").gain("[1 0.5]*8").lowpass("[400 900 600 1200]*4").shape(2, 100);"#,
        r#"synth("saw").time(1/16).note([0, 0, 12, 0, 3, 0, 7, 10, 0, 12, 0, 3, 5, 0, 7, 12]).gain([1, 0.5])
            .lowpass([400, 900, 600, 1200]).shape(2, 100);"#,
    ),
    (
        "A drum part with nested steps",
        r#"sample("kick [hat hat] snare [hat <hat rim>]");"#,
        r#"sample(["kick", "hat", "hat", "snare", "hat", "hat", "kick", "hat", "hat", "snare", "hat", "rim"])
            .time([1/4, 1/8, 1/8, 1/4, 1/8, 1/8]);"#,
    ),
];

pub fn patterns() -> Outcome {
    // The flat law is the cheapest, so the sequencer has its largest share.
    let playing = |code| {
        Playing::new(&format!("format = 2\nlaw.kind = 'flat'\n[[agent]]\nname = 'a'\ncount = 64\ncode = '''{code}'''"))
    };
    for (work, by_patterns, by_rings) in PAIRS {
        let (mut ours, mut peer) = (playing(by_patterns)?, playing(by_rings)?);
        let [patterns, rings] = side_by_side([&mut || ours.play(2.0), &mut || peer.play(2.0)]);
        if let Some(fault) = ours.bounce.faults().pop().or(peer.bounce.faults().pop()) {
            return Err(fault.into());
        }
        row(format!("{work}, 64 copies"), format!("{:.2} times the cost of rings", patterns / rings), "", "1.2");
    }
    Ok(())
}
