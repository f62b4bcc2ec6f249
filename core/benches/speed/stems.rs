//! What sixteen outputs cost beside one.

use wavefolk_core::Bounce;
use wavefolk_core::engine::Stems;
use wavefolk_core::limits::OUTPUTS;

use crate::measure::{BLOCK, Outcome, RATE, row, score, side_by_side};

const BLOCKS: usize = 100;

/// One light voice for each output, so that little else hides the outputs' cost.
fn band(head: &str) -> String {
    let agent = |number| {
        format!(
            "[[agent]]\nname = 'a{number}'\ncode = '''
            x = w/2 + 12 * cos(secs + {number});
            y = h/2 + 12 * sin(secs + {number});
            synth(\"saw\").time(1/16).pitch(48 + {number}).shape(2, 200).lowpass(1200, 0.6).gain(0.3);'''\n"
        )
    };
    format!("format = 2\n{head}\n{}", String::from_iter((0..OUTPUTS).map(agent)))
}

fn player(head: &str, stems: Stems, connected: usize) -> Outcome<impl FnMut()> {
    let mut bounce = Bounce::with_stems(&score(&band(head))?, RATE, stems)?;
    let (mut main, mut outputs) = ([[0.0; BLOCK]; 2], [[0.0; BLOCK]; 2 * OUTPUTS]);
    Ok(move || {
        let mut main = main.each_mut().map(|channel| &mut channel[..]);
        let mut outputs = outputs.each_mut().map(|channel| &mut channel[..]);
        (0..BLOCKS).for_each(|_| bounce.render_stems(&[], &[], &mut main, &mut outputs[..2 * connected], &mut |_| {}));
        let last = if connected > 0 { &outputs[2 * connected - 1] } else { &main[0] };
        assert!(last.iter().any(|sample| *sample != 0.0), "the scene is silent");
    })
}

pub fn stems() -> Outcome {
    for (place, head) in [("in open air", ""), ("in a room", "[room]")] {
        let [stereo, connected, unconnected] = side_by_side([
            &mut player(head, Stems::None, 0)?,
            &mut player(head, Stems::Outputs, OUTPUTS)?,
            &mut player(head, Stems::Outputs, 0)?,
        ]);
        let ours = format!("{:.2} times ({:.2} with none connected)", connected / stereo, unconnected / stereo);
        let peer = format!("in stereo {:.1}% of a core", 100.0 * stereo * RATE / (BLOCKS * BLOCK) as f64);
        row(format!("16 saws {place}, each on its own output"), ours, peer, "1.15 times at most");
    }
    Ok(())
}
