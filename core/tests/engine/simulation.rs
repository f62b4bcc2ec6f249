//! The simulation by itself: it can be copied, and needs no renderer.

use wavefolk_core::clock::{BarMap, Clock};
use wavefolk_core::engine::{EventKind, Score};
use wavefolk_core::protocol::NoSound;
use wavefolk_core::sim::{EventSink, Outputs, Sim};
use wavefolk_core::{compile, presets};

use crate::rig::{RATE, Rig, What, score};

/// The frame, agent, copy and pitch of each note.
#[derive(Debug, Default, PartialEq)]
struct Notes(Vec<(usize, String, u32, f64)>);

impl EventSink for Notes {
    fn report(&mut self, score: &Score, agent: Option<usize>, copy: usize, frame: u64, kind: EventKind<'_>) {
        if let (EventKind::Note { note, .. }, Some(agent)) = (kind, agent) {
            self.0.push((frame as usize, score.scene().name_of(agent).into(), copy as u32, note));
        }
    }
}

fn run_to(frame: u64, sim: &mut Sim, clock: &mut Clock) -> Notes {
    let (controls, mut notes) = (sim.score().controls(), Notes::default());
    while clock.frame() < frame {
        let out = &mut Outputs { commands: &mut NoSound, events: &mut notes };
        let span = sim.run((frame - clock.frame()) as usize, &controls, clock, out);
        clock.advance(span.len());
    }
    notes
}

#[test]
fn a_simulation_copied_in_mid_piece_plays_the_notes_of_a_full_render_on_another_thread() {
    const MIDDLE: u64 = 100_003;
    const END: u64 = 300_000;
    for name in ["default", "random-walks", "starlings", "fireflies", "arpeggiator", "mercury", "walls"] {
        let text = presets::find(name).unwrap().text;
        let mut rig = Rig::new(text);
        rig.play_frames(END as usize);
        let rendered =
            rig.log.iter().filter(|logged| logged.frame >= MIDDLE as usize).filter_map(|logged| match logged.what {
                What::Note { note, .. } => Some((logged.frame, logged.agent.clone(), logged.copy, note)),
                _ => None,
            });
        let rendered = Notes(rendered.collect());
        assert!(!rendered.0.is_empty(), "{name}");

        let score = score(text);
        let mut sim = Sim::new(&score, &compile::air(&score, score.setup(RATE)).unwrap());
        let mut clock = Clock::from_the_top(RATE, score.scene().tempo, &BarMap::default());
        run_to(MIDDLE, &mut sim, &mut clock);
        let (mut copy, mut its_clock) = (sim.clone(), clock);
        let ahead = std::thread::spawn(move || run_to(END, &mut copy, &mut its_clock));
        assert_eq!(run_to(END, &mut sim, &mut clock), rendered, "{name}");
        assert_eq!(ahead.join().unwrap(), rendered, "{name}");
    }
}
