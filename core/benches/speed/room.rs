//! A band in a room, and one source's echoes beside IEM's RoomEncoder.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, Playing, RATE, row};

/// From Debian's `iem-plugin-suite-vst`.
const ROOM_ENCODER: &str = "/usr/lib/x86_64-linux-gnu/iem-plugin-suite/vst/libRoomEncoder.so";
/// As RoomEncoder has shelves on its walls.
const BY_BAND: &str = "absorption = [0.2, 0.3, 0.5]";

/// Agents that each circle in the default room, at 5 m/s or less.
fn scene(agents: usize, layout: &str, room: &str) -> String {
    let agent = |number: usize| {
        let (radius, hz) = (10 - number % 8, 440 + 13 * number);
        format!(
            "[[agent]]\nname = 'a{number}'\ncode = '''x = w/2 + {radius} * cos(2 * secs + {number});
            y = h/2 + {radius} * sin(2 * secs + {number}); synth(\"sine\").freq({hz}).gain(0.05);'''\n"
        )
    };
    format!(
        "format = 2\n[listener]\nlayout = '{layout}'\n[room]\n{room}\n{}",
        String::from_iter((0..agents).map(agent))
    )
}

fn percent(load: f64) -> String {
    format!("{:.1}% of a core", 100.0 * load)
}

pub fn band() -> Outcome {
    for (layout, room, work, target) in [
        ("stereo", "", "32 moving agents in a room, second order and tail (800 paths), stereo", "under 15%"),
        ("stereo", BY_BAND, "The same with absorption by band", "under 15%"),
        ("binaural", "", "The same, binaural", "under 30%"),
        ("binaural", BY_BAND, "Binaural with absorption by band", "under 30%"),
    ] {
        row(work, percent(Playing::new(&scene(32, layout, room))?.load(1.0)?), "", target);
    }
    Ok(())
}

/// The share of one core that RoomEncoder takes for each number of reflections, or why that is not known.
fn room_encoder(reflections: [usize; 3]) -> Result<Vec<f64>, String> {
    if !Path::new(ROOM_ENCODER).exists() {
        return Err("iem-plugin-suite-vst is not installed".to_owned());
    }
    let venv = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/venv/bin/python");
    let ran = Command::new(std::env::var_os("WAVEFOLK_PYTHON").unwrap_or(venv.into()))
        .args(["-c", include_str!("room_encoder.py"), ROOM_ENCODER])
        .args(reflections.map(|count| count.to_string()))
        .output()
        .map_err(|error| format!("no Python with tests/python/requirements.txt: {error}"))?;
    let last_line = |bytes| String::from_utf8_lossy(bytes).lines().last().unwrap_or_default().to_owned();
    let loads = Vec::from_iter(last_line(&ran.stdout).split(' ').filter_map(|load| load.parse().ok()));
    if loads.len() == reflections.len() { Ok(loads) } else { Err(last_line(&ran.stderr)) }
}

pub fn echoes() -> Outcome {
    let reflections = [0, 24, 62];
    let load =
        |order| Playing::new(&scene(1, "ambisonic", &format!("{BY_BAND}\ntail = false\norder = {order}")))?.load(2.0);
    let (ours, peer) = ([load(0)?, load(2)?, load(3)?], room_encoder(reflections));
    for (index, count) in reflections.into_iter().enumerate().skip(1) {
        // With no reflections, what is left is the host, the voice and the direct sound.
        let each = |loads: &[f64]| (loads[index] - loads[0]) * 1e9 / RATE / count as f64;
        let work =
            format!("One moving source with {count} reflections into first-order AmbiX, per reflection and sample");
        let (whole, target) = (|loads: &[f64]| format!("{:.2}% of a core in all", 100.0 * loads[index]), "4 times");
        match &peer {
            Ok(peer) => row(
                work,
                format!("{:.2} ns, {:.1} times as fast; {}", each(&ours), each(peer) / each(&ours), whole(&ours)),
                format!("IEM RoomEncoder: {:.1} ns; {}", each(peer), whole(peer)),
                target,
            ),
            Err(why) => row(work, format!("{:.2} ns", each(&ours)), format!("IEM RoomEncoder not run: {why}"), target),
        }
    }
    Ok(())
}
