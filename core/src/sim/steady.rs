//! Ticks that have nothing new to say about the voices.
//!
//! In most snippets only the body moves: what the voices' calls are given depends on nothing but constants, `i`, `n`, `w`
//! and `h`. The compiler finds that, in `script/steady.rs`. After one tick in full, such a copy keeps its settings and
//! skips those calls. It still pays their steps, so that the budget skips the same ticks either way.

use super::copy::Described;
use super::simulation::TICK_BUDGET;
use super::{AgentCopy, EventSink, Sim};
use crate::script::Fault;
use crate::state::State;

impl Sim {
    /// Runs a copy's snippet in a tick that has been opened. Gives its steps, and whether it has kept its settings.
    #[inline]
    pub(super) fn run_snippet(
        &mut self,
        agent: usize,
        copy: usize,
        is_running: bool,
        events: &mut dyn EventSink,
    ) -> (Result<u32, Fault>, bool) {
        let (own, id, living) = (&mut self.agents[agent], self.tick.me, self.tick.ranges[agent].living as u32);
        // While the transport stands, each tick's settings are cut down afterwards.
        let can_keep = is_running && self.score.plans()[agent].steady_voices;
        let AgentCopy { state, parts } = &mut self.tick.copies[id];
        let kept = state.described.filter(|described| can_keep && described.living == living);
        if kept.is_none() {
            parts.iter_mut().for_each(|part| part.settings.reset());
        }
        let skipped = kept.map_or(0, |described| described.steps);
        own.machine.skip_descriptions(kept.is_some());
        let (program, memory) = (self.score.program(agent), &mut own.memories[copy]);
        let outcome = match events.observer().map(|observer| observer.probes(agent, copy)) {
            None | Some([]) => own.machine.run(program, memory, &mut self.tick, &mut self.shared, TICK_BUDGET),
            Some(probes) => {
                own.machine.run_probed((program, probes), memory, &mut self.tick, &mut self.shared, TICK_BUDGET)
            }
        };
        // A tick that is near its budget counts every step where it is taken.
        let is_light = outcome.as_ref().is_ok_and(|steps| steps + skipped < TICK_BUDGET / 2);
        let described = Described { steps: skipped + own.machine.described(), living };
        self.tick.copies[id].state.described = (can_keep && is_light).then_some(described);
        (outcome.map(|steps| steps + skipped), kept.is_some())
    }
}

#[cfg(test)]
mod tests {
    use crate::sim::Score;

    fn is_steady(code: &str) -> bool {
        Score::parse(&format!("format = 2\n[[agent]]\nname = 'a'\ncode = '''{code}'''")).unwrap().plans()[0]
            .steady_voices
    }

    #[test]
    fn voices_are_steady_if_their_calls_depend_only_on_constants_the_copy_and_the_size() {
        for code in [
            r#"synth("saw").time(1/16).pitch(48 + i % 24).lowpass(w * 40 + n);"#,
            r#"let a = secs * 2; x = 3 * cos(a); a = i + 1; synth("saw").freq(110 * a);"#,
            r#"if rand() < 0.5 { turn(9); } if i < 4 { synth("saw").note([0, 3] + i, 1); } else { sample("hat*4"); }"#,
            r#"for k in 0..i % 3 { synth("sine").time(1/4).note(k, 2); } mem.count += 1; print(mem.count);"#,
            r#"every(1/32); sample("hat").trigger(true).reverb(0.1 * i); if t == 5 { die(); }"#,
            r#"fn tone(k) { 200 + 10 * k } x = tone(secs); synth("saw").lowpass(tone(i));"#,
        ] {
            assert!(is_steady(code), "{code}");
        }
    }

    #[test]
    fn voices_are_not_steady_if_anything_else_reaches_their_calls() {
        for code in [
            r#"synth("saw").lowpass(400 + y);"#,
            r#"synth("saw").gain(0.3 + 0 * t);"#,
            r#"x = 3; jump(rand(0, 9), 1); synth("saw").lowpass(100 * x);"#,
            r#"synth("saw").gain(knob(1));"#,
            r#"synth("saw").freq(tempo);"#,
            r#"synth("saw").freq(world.hz);"#,
            r#"mem.hz += 1; synth("saw").freq(mem.hz);"#,
            r#"mem.notes = [0, 3] + mem.notes; synth("saw").time(1/4).note(mem.notes);"#,
            r#"if bar > 2 { synth("saw"); }"#,
            r#"if bar > 2 { return; } synth("saw");"#,
            r#"let hz = 100; if chance(0.5) { hz = 200; } synth("saw").freq(hz);"#,
            r#"let hz = 100; while hz < 50 * secs { hz *= 2; } synth("saw").freq(hz);"#,
            r#"let hz = 100; for k in 0..i + 2 { if k > t { break; } hz += 9; } synth("saw").freq(hz);"#,
            r#"let a = 1; let b = 1; for k in 0..i + 3 { b = a; a = secs; } synth("saw").freq(b);"#,
            r#"let notes = [0, 3, 7]; notes[1] = t; synth("saw").time(1/4).note(notes);"#,
            r#"let notes = [0, i]; notes.push(t); synth("saw").time(1/4).note(notes);"#,
            r#"synth("saw").time(1/4).chord([[0, 4], [0, t]]);"#,
            r#"synth("saw").lowpass(now("400 900"));"#,
            r#"scale("<minor:C major:Eb>"); synth("saw").degree("0 2", 2);"#,
        ] {
            assert!(!is_steady(code), "{code}");
        }
    }
}
