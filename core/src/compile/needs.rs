//! Adds up the needs of the built-ins that a snippet can reach.

use std::ops::Range;

use crate::builtins::{self, Need, Row, VOICE, names};
use crate::clock::Cadence;
use crate::host::Midi;
use crate::limits;
use crate::plan::{MotionNeeds, Plan, Senses};
use crate::random::Random;
use crate::scene::Scene;
use crate::script::{Mention, Program, Usage};
use crate::sim::{TickContext, slot};
use crate::sound::{Param, Source, VoiceNeeds};

/// The places where a snippet names a built-in, each with its row.
pub(super) struct Mentions<'a> {
    program: &'a Program<TickContext>,
    rows: Vec<(Mention, &'static Row)>,
}

impl<'a> Mentions<'a> {
    pub fn of(program: &'a Program<TickContext>) -> Self {
        let rows = program.mentions().iter().filter_map(|mention| Some((*mention, builtins::row(mention.row)?)));
        Self { program, rows: rows.collect() }
    }

    /// The name of the first built-in that has this need.
    pub fn first_name(&self, need: Need) -> Option<&'static str> {
        self.rows.iter().find(|(_, row)| row.needs.contains(&need)).map(|(_, row)| row.doc.name)
    }

    /// The plan of an agent whose first copies have these ids.
    pub fn plan(&self, scene: &Scene, agent: usize, copies: Range<usize>) -> Plan {
        let every = self.constant(Need::SetsTickLength).and_then(|length| builtins::every(length).ok());
        let constant_cadence = every.or(self.constant(Need::SetsRate).and_then(|hz| builtins::rate(hz).ok()));
        let senses = Senses {
            pitch: self.has(Need::Pitch),
            centroid: self.has(Need::Centroid),
            bands: self.has(Need::Bands),
            direction: self.has(Need::Direction),
        };
        let can_be_early = scene.law.on_beat && !self.has(Need::InOrder);
        let leads = can_be_early && self.has_hits();
        let ticks_on_grid = self.has(Need::SetsTickLength);
        let own_position = scene.settings.steps_see_own_position && !self.has(Need::InOrder);
        let reads_world = self.program.reads_shared();
        let steady_voices = self.has_steady_voices();
        let previews = own_position && self.hits_read_time() && (reads_world || !steady_voices);
        Plan {
            rng: Random::new(scene.seed).fork_text(scene.name_of(agent)),
            first_linked: 0,
            count: copies.len(),
            voices: self.voices(copies.len()),
            shares_voices: self.certain_voices() < limits::FIRST_VOICES && !self.gives_voices_patterns(),
            copies,
            capacity: self.capacity(),
            steady_voices,
            needs: self.voice_needs(),
            functions: Vec::new(),
            reads_place: false,
            output_is_read: false,
            senses: self.has(Need::Ear).then_some(senses),
            echo: self.synth("echo"),
            reverb: self.has(Need::Reverb),
            hatches: self.has(Need::Pool),
            hatches_on_keys: self.has(Need::HatchOnKeys),
            leads,
            cues: can_be_early && ticks_on_grid && self.program.writes_shared(),
            follows: leads && (ticks_on_grid || previews) && reads_world,
            previews,
            scouts: previews && self.has_steps(),
            foreseen: own_position && self.has(Need::Position) && self.program.writes_shared(),
            reads_world,
            reads_keys: self.has(Need::Keys) || self.has(Need::HatchOnKeys),
            reads_held_keys: self.has(Need::HeldKeys),
            reads_midi: self.has(Need::Midi),
            reads_pedal: self.reads_controller(Midi::PEDAL),
            assumes_mpe: self.has(Need::Mpe),
            reads_macros: self.has(Need::Macros),
            input: self.synth("input"),
            writes_heap: self.has(Need::WritesHeap),
            paints: self.has(Need::Canvas) || self.with(Need::CanvasIfAssigned).any(|mention| mention.assigns),
            prints: self.has(Need::Console),
            thread: self.has(Need::Thread),
            cadence: constant_cadence.unwrap_or(Cadence::Rate(scene.world.rate)),
            cadence_is_constant: constant_cadence.is_some(),
            sets_cadence: ticks_on_grid || self.has(Need::SetsRate),
            sets_edges: self.has(Need::SetsEdges),
            sets_friction: self.has(Need::SetsFriction),
            motion: self.motion(scene, agent, leads && ticks_on_grid && !self.program.writes_shared()),
        }
    }

    fn motion(&self, scene: &Scene, agent: usize, can_run_up: bool) -> MotionNeeds {
        let is_in_the_air =
            agent == scene.agents.len() || [Need::Voice, Need::Ear, Need::Wall].iter().any(|need| self.has(*need));
        let foreseen = scene.settings.motion_on_time && is_in_the_air;
        // A variable places it only when it is assigned to, and a path always.
        let is_placed = self.with(Need::Places).any(|mention| mention.assigns || mention.values > 1);
        let is_asked = foreseen && !self.has(Need::InOrder) && is_placed;
        let is_fixed =
            |name| self.rows.iter().any(|(it, row)| row.doc.name == name && it.assigns && it.constant.is_some());
        MotionNeeds {
            climbs: self.with(Need::Climbs).any(|mention| mention.assigns || mention.values > 2),
            beams: self.has(Need::Beam),
            reflects: self.has(Need::Wall),
            solid: self.has(Need::Solid),
            pinned: is_fixed("x") && is_fixed("y"),
            foreseen,
            timed: is_asked && (self.has(Need::Position) || self.has(Need::Foreseeable)),
            paced: is_asked && self.has(Need::TickLength),
            runs_up: scene.settings.motion_on_time && can_run_up && self.has(Need::Jumps),
        }
    }

    /// Whether it can move.
    pub fn moves(&self) -> bool {
        self.rows.iter().any(|(mention, row)| {
            row.doc.group == "Motion" && (mention.assigns || mention.values > 0) || row.doc.group == "Swarms"
        })
    }

    /// The largest first argument of the calls with such a need, if all of them are constants.
    pub fn largest_constant(&self, wanted: impl Fn(Need) -> bool) -> Option<f64> {
        let mut constants = self.needs().filter(|(_, need)| wanted(*need)).map(|(mention, _)| mention.constant);
        constants.try_fold(0.0, |largest: f64, constant| Some(largest.max(constant?)))
    }

    fn with(&self, need: Need) -> impl Iterator<Item = &Mention> {
        self.rows.iter().filter(move |(_, row)| row.needs.contains(&need)).map(|(mention, _)| mention)
    }

    /// Whether the snippet can reach a built-in with this need.
    pub fn has(&self, need: Need) -> bool {
        self.with(need).next().is_some()
    }

    fn needs(&self) -> impl Iterator<Item = (&Mention, Need)> {
        self.rows.iter().flat_map(|(mention, row)| row.needs.iter().map(move |need| (mention, *need)))
    }

    /// The first argument of the last such call that every run makes with a constant.
    fn constant(&self, need: Need) -> Option<f64> {
        self.with(need).filter_map(|mention| mention.constant).last()
    }

    fn synths(&self) -> impl Iterator<Item = Source> {
        self.program.names(names::SYNTH).iter().map(|synth| Source::Synth(*synth as usize))
    }

    /// Each call that starts a voice or is chained to one, with its row.
    fn voice_calls(&self) -> impl Iterator<Item = (&Usage, &'static Row)> {
        let calls = self.program.usages().iter().filter_map(|usage| Some((usage, builtins::row(usage.row?)?)));
        calls.filter(|(_, row)| is_of_voice(row))
    }

    /// Whether its hits can depend on the song's position, directly or through `world`.
    pub fn hits_read_time(&self) -> bool {
        self.has_hits() && (self.has(Need::Position) || self.program.reads_shared())
    }

    fn has_steady_voices(&self) -> bool {
        let reads_pattern = |usage: &Usage| {
            usage.row.and_then(builtins::row).is_some_and(|row| row.needs.contains(&Need::AllVoices))
                && usage.arguments.iter().any(|argument| argument.is_pattern)
        };
        // A thread changes the voices after the snippet has run.
        self.has(Need::Voice)
            && !self.has(Need::Thread)
            && !self.program.usages().iter().any(reads_pattern)
            && self.program.describes_alike(&[slot::I, slot::N, slot::W, slot::H])
    }

    /// Whether it reads a controller by this very number.
    fn reads_controller(&self, number: u8) -> bool {
        let reads =
            |usage: &&Usage| usage.row.and_then(builtins::row).is_some_and(|row| row.needs.contains(&Need::Controller));
        let mut numbers =
            self.program.usages().iter().filter(reads).filter_map(|usage| usage.arguments.first()?.values.as_ref());
        numbers.any(|values| values.contains(&number.into()))
    }

    /// Whether it can give this parameter a value.
    pub fn sets(&self, param: Param) -> bool {
        self.needs().any(|(_, need)| matches!(need, Need::Params(params) if params.contains(&param)))
    }

    /// The synth with this name, if the snippet can play it.
    fn synth(&self, name: &str) -> Option<Source> {
        Source::synth(name).filter(|wanted| self.synths().any(|synth| synth == *wanted))
    }

    fn has_hits(&self) -> bool {
        self.has(Need::Hits) || self.has_steps()
    }

    /// Whether it has hits that come from the grid or from a pattern, and not from its ticks.
    fn has_steps(&self) -> bool {
        self.with(Need::Hits).count() > self.with(Need::Triggers).count() || self.gives_voices_patterns()
    }

    fn gives_voices_patterns(&self) -> bool {
        self.voice_calls().any(|(usage, _)| usage.arguments.iter().any(|argument| argument.is_pattern))
    }

    /// How many voices every run names.
    fn certain_voices(&self) -> usize {
        self.voice_calls().filter(|(usage, row)| usage.is_certain && row.needs.contains(&Need::Voice)).count()
    }

    /// How many voices each of so many copies has. Branches that exclude each other share theirs.
    pub fn voices(&self, copies: usize) -> usize {
        /// In a crowd, a loop that the compiler cannot count has only the first few, since each takes memory in every copy.
        const CROWD: usize = 32;
        let open = if copies > CROWD || self.has(Need::Pool) { limits::FIRST_VOICES } else { limits::VOICES / 2 };
        let starts = self.voice_calls().filter(|(_, row)| row.needs.contains(&Need::Voice));
        let ends = starts.map(|(usage, _)| usage.rank.saturating_add(usage.repeats));
        let most = ends.map(|end| if end < limits::RING { end } else { open }).max().unwrap_or(0);
        most.max(total(self.with(Need::Voice).map(|mention| mention.repeats)).min(limits::FIRST_VOICES))
            .min(limits::VOICES)
    }

    /// How many numbers one voice's settings must hold.
    fn capacity(&self) -> usize {
        if !self.has(Need::Voice) {
            return 0;
        }
        let arguments =
            self.rows.iter().filter(|(_, row)| is_of_voice(row)).map(|(mention, _)| (mention, mention.values));
        let extras = self.needs().filter_map(|(mention, need)| match need {
            Need::Numbers(numbers) => Some((mention, numbers)),
            _ => None,
        });
        let numbers = arguments.chain(extras).map(|(mention, numbers)| numbers.saturating_mul(mention.repeats));
        total(numbers).min(8 * limits::RING)
    }

    fn voice_needs(&self) -> VoiceNeeds {
        let mut needs = VoiceNeeds::default();
        self.synths().for_each(|synth| needs.add_source(synth));
        // The steps of a pattern can be stacked, and notes with a length can overlap.
        needs.chords = self.gives_voices_patterns();
        let mut delays = Vec::new();
        for (mention, need) in self.needs() {
            match need {
                Need::Sampler => needs.add_source(Source::Kit(0)),
                Need::Chords => needs.chords = true,
                Need::Keys => needs.keys = true,
                Need::Params(params) => {
                    params.iter().for_each(|param| needs.add_param(*param));
                    delays.extend(params.contains(&Param::DelayLength).then_some(mention.constant));
                }
                _ => {}
            }
        }
        if let [only] = delays[..] {
            needs.longest_delay = only;
        }
        needs
    }
}

fn is_of_voice(row: &Row) -> bool {
    row.doc.receiver() == Some(VOICE) || row.needs.contains(&Need::Voice)
}

/// Whether all that a built-in does is to write the settings of voices.
pub(super) fn describes_voices(row: &Row) -> bool {
    is_of_voice(row) || row.needs.contains(&Need::AllVoices)
}

fn total(counts: impl Iterator<Item = usize>) -> usize {
    counts.fold(0, usize::saturating_add)
}
