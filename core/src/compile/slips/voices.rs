//! Slips that show in a voice's whole chain of calls.

use super::findings::{Findings, values};
use super::pitch;
use crate::builtins::{self, Need, VOICE, names};
use crate::limits::RING;
use crate::plan::Plan;
use crate::script::{Program, Usage};
use crate::sim::TickContext;
use crate::sound::{SAMPLER, SYNTHS, Source, SynthInfo};

const PITCH_CALLS: &[&str] = &["note", "pitch", "freq", "degree", "chords"];
/// The calls that mean nothing to a voice that sounds all the time.
const HIT_CALLS: &[&str] = &["beat", "swing", "hold", "legato"];
/// The calls that mean nothing to a voice that no keys play.
const KEY_CALLS: &[&str] = &["mono", "bend", "pressure", "timbre"];
/// The calls that give a synth its program. They have no parameters by which to tell whose they are.
const PROGRAM_CALLS: &[&str] = &["program", "prose"];

/// One `synth` or `sample`, with what is chained to it.
struct Chain<'a> {
    start: &'a Usage,
    calls: Vec<&'a Usage>,
    /// All that it can play, and perhaps more.
    sources: Vec<Source>,
}

/// With `has_bad_rhythm`, a silent `.beat` has been explained already.
pub fn check(program: &Program<TickContext>, plan: &Plan, has_bad_rhythm: bool, findings: &mut Findings) {
    let usages = program.usages();
    let row = |call: &Usage| call.row.and_then(builtins::row);
    let mut chained = vec![Vec::new(); usages.len()];
    // A call on a variable that holds one of several voices can change any of them.
    let mut is_all_known = !plan.thread;
    for call in usages.iter().filter(|call| row(call).is_some_and(|row| row.doc.receiver() == Some(VOICE))) {
        match call.receiver.and_then(|start| chained.get_mut(start)) {
            Some(calls) => calls.push(call),
            None => is_all_known = false,
        }
    }
    let is_start = |(call, _): &(&Usage, _)| row(call).is_some_and(|row| row.needs.contains(&Need::Voice));
    for (start, calls) in usages.iter().zip(chained).filter(is_start) {
        if findings.is_full() {
            return;
        }
        let synths = values(start, 0).unwrap_or(program.names(names::SYNTH));
        let synths = synths.iter().map(|synth| Source::Synth(*synth as usize));
        let sources = if start.name == names::SYNTH { synths.collect() } else { vec![Source::Kit(0)] };
        let chain = Chain { start, calls, sources };
        chain.check_count(plan, findings);
        chain.check_ignored(findings);
        if is_all_known {
            chain.check_silence(has_bad_rhythm, findings);
            chain.check_continuous(findings);
            chain.check_keys(findings);
        }
        // A voice that plays another instrument can mean a key that is no pitch.
        if let Some(call) = chain.last(PITCH_CALLS).filter(|_| chain.last(&["midi"]).is_none()) {
            pitch::check(call, &chain.sources, findings);
        }
    }
}

impl Chain<'_> {
    /// The call with one of these names that counts.
    fn last(&self, names: &[&str]) -> Option<&Usage> {
        self.calls.iter().copied().rfind(|call| names.contains(&call.name))
    }

    fn check_count(&self, plan: &Plan, findings: &mut Findings) {
        // A loop over a ring of unknown length is counted as the longest ring.
        let is_counted = self.start.repeats != RING && self.start.repeats != usize::MAX && self.start.rank < RING;
        if is_counted
            && self.start.rank.saturating_add(self.start.repeats) > plan.voices
            && self.start.rank <= plan.voices
        {
            let most = plan.voices;
            let message = format!(
                "this snippet sounds {most} voices at most, and stops if it names more at once: stack patterns with `,`, \
                 or use another agent"
            );
            findings.at_call(self.start, message);
        }
    }

    fn check_ignored(&self, findings: &mut Findings) {
        let playing = Vec::from_iter(self.sources.iter().filter_map(|source| source.info()));
        for call in &self.calls {
            let wanted = if PROGRAM_CALLS.contains(&call.name) { "random_fill" } else { call.name };
            let reads = |info: &&SynthInfo| info.reads.iter().any(|param| param.call() == wanted);
            let readers = Vec::from_iter(SYNTHS.iter().chain([&SAMPLER]).filter(reads).map(|info| info.name));
            let Some(first) = playing.first().map(|info| info.name) else { return };
            if !readers.is_empty() && !playing.iter().any(reads) {
                let readers = readers.join("` and `");
                let who = if self.sources[0].is_written() { "a written synth".into() } else { format!("`{first}`") };
                findings.at_call(call, format!("{who} ignores `.{}`, which is for `{readers}`", call.name));
            } else if PITCH_CALLS.contains(&call.name)
                && playing.iter().all(|info| ["noise", "input", "echo"].contains(&info.name))
                && self.last(&["midi"]).is_none()
            {
                findings
                    .at_call(call, format!("`{first}` has no pitch, and ignores `.{}`: try `.bandpass`", call.name));
            }
        }
    }

    fn check_silence(&self, has_bad_rhythm: bool, findings: &mut Findings) {
        let is_all = |call: &Usage, test: fn(&f64) -> bool| values(call, 0).is_some_and(|all| all.iter().all(test));
        for call in [self.start].into_iter().chain(self.calls.iter().copied()) {
            // One that a later call replaces, or that is made only at times, leaves the voice a way to sound.
            let counts = self.last(&[call.name]).is_none_or(|last| std::ptr::eq(last, call));
            let is_empty = call.arguments.iter().any(|argument| argument.values.as_ref().is_some_and(Vec::is_empty));
            let why = match call.name {
                _ if !counts || call.branch != self.start.branch => continue,
                "gain" if self.last(&["cc"]).is_some() && !is_empty => continue,
                _ if is_empty => "is given nothing but rests, or an empty ring",
                "gain" | "hold" | "legato" if is_all(call, |value| *value == 0.0) => "is always 0",
                "beat" if has_bad_rhythm => continue,
                "beat" if is_all(call, |value| *value <= 0.0) && self.has_hits() => "has no hits",
                "trigger" if is_all(call, |value| *value == 0.0) && self.last(&["time", "keys"]).is_none() => {
                    "is never true"
                }
                _ => continue,
            };
            findings.at_call(call, format!("this voice can never sound: `{}` {why}", call.name));
        }
    }

    fn check_keys(&self, findings: &mut Findings) {
        for call in self.calls.iter().filter(|call| KEY_CALLS.contains(&call.name) && self.last(&["keys"]).is_none()) {
            findings.at_call(call, format!("`.{}` is for notes that keys play: give the voice `.keys()`", call.name));
        }
    }

    fn has_hits(&self) -> bool {
        let mut arguments = self.calls.iter().chain([&self.start]).flat_map(|call| &call.arguments);
        self.last(&["time", "trigger", "keys"]).is_some() || arguments.any(|argument| argument.is_pattern)
    }

    fn check_continuous(&self, findings: &mut Findings) {
        const CURE: &str = "give the voice `.time` or a pattern";
        if self.has_hits() {
            return;
        }
        for call in &self.calls {
            if HIT_CALLS.contains(&call.name) {
                findings.at_call(call, format!("a voice that sounds all the time ignores `.{}`: {CURE}", call.name));
            } else if PITCH_CALLS.contains(&call.name) && values(call, 0).is_some_and(|ring| ring.len() > 1) {
                let message = format!("a voice that sounds all the time plays only the first of these: {CURE}");
                findings.at_argument(&call.arguments[0], message);
            }
        }
    }
}
