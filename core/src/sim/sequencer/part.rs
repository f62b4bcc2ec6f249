//! One voice of one copy, through time.

use super::counter::Counter;
use super::hit::{Hit, patterns_allow};
use super::setting::Setting;
use super::settings::{Values, VoiceSettings};
use super::steps::{Pulse, VoiceSteps, beats, onsets_between, wholes};
use crate::clock::{BEATS_PER_WHOLE, Cadence, Clock, Cursor, Grid, Moment, Step, Steps};
use crate::notation::Pattern;
use crate::random::Random;
use crate::state::{State, state};
use crate::units::{Beats, Frames};

/// Two positions this near are the same.
const SAME: Beats = Beats(1e-7);
/// A draw that no probability is above.
const NO_HIT: f64 = f64::INFINITY;

/// What a tick asks of the voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It was silent, and stays so.
    Rest,
    /// It no longer sounds all the time.
    Release,
    /// It sounds all the time.
    Sustain,
    /// What is sounding follows the new settings.
    Modulate,
    /// The settings are as they were, so only a voice that reads the ground has anything to follow.
    Keep,
    /// It was triggered.
    Hit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Silent,
    Sustained,
    Struck,
}

/// One voice of one copy: what its snippet last said, and how far it has played.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// What the latest tick said.
    pub settings: VoiceSettings,
    progress: Progress,
}

state!(Part { settings: nested, progress: value });

#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    mode: Mode,
    cursor: Cursor,
    counter: Counter,
    pulse: Pulse,
    triggers: u64,
    /// Which stretch between resets the latest trigger, or step of a pattern, fell in.
    stretch: i64,
    /// The song's position at the latest tick.
    ticked: Beats,
    /// The latest step of a pattern: its position before any swing, and how far played beats were ahead of the song.
    stepped: Option<(Beats, Beats)>,
    /// The latest hit.
    struck: Option<Strike>,
    /// A trigger whose tick came before its time: the played beat and the host's position that it stands for.
    held: Option<(Beats, Beats)>,
    /// The fingerprint of the last tick's settings.
    said: u64,
    /// Whether another tick with those settings would ask nothing of the voice.
    is_settled: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Strike {
    frame: u64,
    /// Before any swing.
    position: Beats,
    grid_step: Option<Beats>,
    gain: f64,
}

impl Part {
    /// With a capacity of so many numbers in its settings.
    pub fn new(capacity: usize) -> Self {
        Self { settings: VoiceSettings::new(capacity), progress: Progress::default() }
    }

    /// Says that the code is no longer that which wrote its settings.
    pub fn outdate(&mut self) {
        self.settings.outdated = true;
    }

    /// Acts on the settings that a tick has just written. `rng` is this part's own stream, never advanced. With
    /// `holds`, a trigger waits for [`Part::release_trigger`].
    pub fn tick(
        &mut self,
        moment: &Moment,
        cadence: Cadence,
        holds: bool,
        clock: &Clock,
        now: u64,
        rng: Random,
    ) -> Action {
        self.aim(moment.played, clock);
        let (settings, progress) = (&self.settings, &mut self.progress);
        let mode = match () {
            _ if !settings.sounds() => Mode::Silent,
            _ if settings.has_steps() || settings.trigger.is_some() || settings.has(Setting::Keys) => Mode::Struck,
            _ => Mode::Sustained,
        };
        let before = std::mem::replace(&mut progress.mode, mode);
        let said = if mode == Mode::Struck { settings.fingerprint() } else { 0 };
        let same = std::mem::replace(&mut progress.said, said) == said;
        let off_the_grid = moment.between && matches!(cadence, Cadence::Every(_));
        let triggered = settings.trigger == Some(true) && mode == Mode::Struck && !off_the_grid;
        progress.held = (triggered && holds).then_some((moment.played, moment.beats));
        progress.ticked = moment.beats;
        progress.is_settled = mode == Mode::Silent || mode == Mode::Struck && settings.trigger.is_none();
        match (before, mode) {
            (_, Mode::Sustained) => Action::Sustain,
            (Mode::Silent, Mode::Silent) => Action::Rest,
            (_, Mode::Silent) => Action::Release,
            _ if triggered && !holds && self.trigger(moment.beats, now, rng) => Action::Hit,
            (Mode::Sustained, _) => Action::Release,
            _ if same || triggered && holds => Action::Keep,
            _ => Action::Modulate,
        }
    }

    /// In place of [`Part::tick`], for settings that are as the last tick left them. False if that is still called for.
    #[inline]
    pub fn keep(&mut self, moment: &Moment) -> bool {
        self.progress.ticked = moment.beats;
        self.progress.is_settled
    }

    /// Whether it has steps at places in the song.
    pub fn is_timed(&self) -> bool {
        self.settings.sounds() && self.settings.has_steps()
    }

    /// Walks its steps from a played beat on, unless it walks them already.
    pub fn aim(&mut self, from: Beats, clock: &Clock) {
        self.progress.pulse.follow(&self.settings);
        match VoiceSteps::of(&self.settings, self.progress.pulse).filter(|_| self.settings.sounds()) {
            Some(steps) => self.progress.cursor.aim(steps, from, clock),
            None => self.stop_steps(),
        }
    }

    fn stop_steps(&mut self) {
        self.progress.cursor.stop();
        self.progress.stepped = None;
    }

    /// Its first step at or after a position, whatever it has played.
    pub fn first_step_from(&self, position: Beats) -> Option<Beats> {
        let steps = VoiceSteps::of(&self.settings, self.progress.pulse).filter(|_| self.settings.sounds())?;
        Some(steps.next_from(position).1).filter(|first| *first < Beats::NEVER)
    }

    /// Whether a trigger is held back.
    #[inline]
    pub fn holds_trigger(&self) -> bool {
        self.progress.held.is_some()
    }

    /// The exact frame at which a trigger that is held back is due.
    #[inline]
    pub fn trigger_due(&self, clock: &Clock, lead: Frames) -> Frames {
        self.progress.held.map_or(Frames::NEVER, |(played, _)| clock.time_of(played) - lead)
    }

    /// Takes a trigger that was held back, and gives its played beat if it is a hit.
    pub fn release_trigger(&mut self, now: u64, rng: Random) -> Option<Beats> {
        let (played, position) = self.progress.held.take()?;
        // The voice has not followed the settings yet.
        self.progress.said = 0;
        self.trigger(position, now, rng).then_some(played)
    }

    fn trigger(&mut self, position: Beats, now: u64, rng: Random) -> bool {
        let hits = if self.settings.has_steps() {
            let hits = patterns_allow(&self.settings, wholes(position), 0.0);
            if hits {
                self.progress.counter.strike();
            }
            hits
        } else {
            let step = if self.enters_stretch(position) { 0 } else { self.progress.counter.following() };
            self.progress.triggers += 1;
            self.count(step, position, rng.fork(self.progress.triggers).unit())
        };
        if hits {
            self.strike(now, position, None);
        }
        hits
    }

    /// Counts a hit from a MIDI key, unless a pattern has a rest just now.
    pub fn press(&mut self, now: u64) -> bool {
        let hits = patterns_allow(&self.settings, wholes(self.progress.ticked), 0.0);
        if hits {
            self.progress.counter.strike();
            self.strike(now, self.progress.ticked, None);
        }
        hits
    }

    /// Whether a reset lies between this position and the last one that was asked about.
    fn enters_stretch(&mut self, position: Beats) -> bool {
        let stretch = self.settings.number(Setting::Reset).map_or(0, |reset| stretch_of(position, reset) as i64);
        std::mem::replace(&mut self.progress.stretch, stretch) != stretch
    }

    /// Counts a step, and says whether it is a hit.
    fn count(&mut self, step: i64, position: Beats, draw: f64) -> bool {
        let draw = if patterns_allow(&self.settings, wholes(position), draw) { draw } else { NO_HIT };
        self.progress.counter.count(step, self.settings.ring(Setting::Beat).unwrap_or(&[1.0]), draw)
    }

    fn strike(&mut self, frame: u64, position: Beats, grid_step: Option<Beats>) {
        let strike = Strike { frame, position, grid_step, gain: 1.0 };
        self.progress.struck = Some(strike);
        self.progress.struck = Some(Strike { gain: Hit { kept_gain: None, ..self.hit() }.gain(), ..strike });
    }

    /// The exact frame at which the next step is due.
    #[inline]
    pub fn due(&mut self, clock: &Clock, lead: Frames) -> Frames {
        if self.progress.cursor.is_stale(clock)
            && let Some(steps) = VoiceSteps::of(&self.settings, self.progress.pulse)
        {
            self.progress.cursor.follow(steps, clock);
        }
        self.progress.cursor.due(clock, lead)
    }

    /// The step that it will take next.
    pub fn next_step(&self) -> Option<Step> {
        self.progress.cursor.next()
    }

    /// Takes the step that is due, and gives it if it is a hit.
    pub fn step(&mut self, clock: &Clock, now: u64, lead: Frames, rng: Random) -> Option<Step> {
        let Some(steps) = VoiceSteps::of(&self.settings, self.progress.pulse) else {
            self.stop_steps();
            return None;
        };
        let step = self.progress.cursor.take(steps, clock, Frames(now as f64), lead)?;
        let position = steps.straightened(step.beats);
        let hits = match self.settings.grid().map(|grid| step.index - self.first_since_reset(grid, step.index)) {
            Some(number) => {
                let hits = self.count(number, position, rng.fork(step.index as u64).unit());
                // A trigger on the same frame has played this hit.
                hits && self.progress.struck.is_none_or(|strike| strike.frame != now)
            }
            None => self.step_of_pattern(position, step.played - step.beats, rng),
        };
        hits.then(|| {
            self.strike(now, position, Some(step.length));
            step
        })
    }

    fn first_since_reset(&self, grid: Grid<'_>, index: i64) -> i64 {
        let start = |reset: f64| Beats(stretch_of(grid.start(index), reset) * reset * BEATS_PER_WHOLE);
        self.settings.number(Setting::Reset).map_or(0, |reset| grid.first_from(start(reset)))
    }

    /// Counts a step of the pattern that gives the steps, and says whether it is a hit. `lap` is how far played beats
    /// are ahead of the song, which changes with each seek and loop wrap.
    fn step_of_pattern(&mut self, position: Beats, lap: Beats, rng: Random) -> bool {
        let before = self.progress.stepped.replace((position, lap));
        let before = before.filter(|(_, earlier)| (*earlier - lap).abs() < SAME * 10.0);
        // More swing can move a step that has been played ahead of the cursor again.
        let is_new = before.is_none_or(|(earlier, _)| (earlier - position).abs() > SAME);
        let (Some((_, pattern)), at) = (self.settings.rhythm(), wholes(position)) else { return false };
        let reading = pattern.read(at, self.settings.chance);
        let has_onset = reading.has_onset_at(at);
        if before.is_none() {
            let step = self.onsets_before(pattern, position);
            self.progress.counter.skip_to(step, self.settings.ring(Setting::Beat).unwrap_or(&[1.0]));
            self.enters_stretch(position);
        }
        if !is_new || !has_onset {
            return false;
        }
        let step = if self.enters_stretch(position) { 0 } else { self.progress.counter.following() };
        let place = reading.latest().map_or(0, |event| event.start().to_bits());
        self.count(step, position, rng.fork(place).unit())
    }

    /// How many onsets playing through would have passed since the last reset. Only rings need to know.
    fn onsets_before(&self, pattern: Pattern<'_>, position: Beats) -> i64 {
        let advances = |values| matches!(values, Values::Ring([_, _, ..], _) | Values::Rows(..));
        if !self.settings.all().any(|(_, values)| advances(values)) {
            return 0;
        }
        let from = self.settings.number(Setting::Reset).map_or(0.0, |reset| stretch_of(position, reset) * reset);
        onsets_between(pattern, self.settings.chance, from, wholes(position))
    }

    /// Falls silent until the next tick says otherwise.
    pub fn stop(&mut self) {
        self.settings.reset();
        self.progress.mode = Mode::Silent;
        self.progress.held = None;
        self.stop_steps();
    }

    /// Whether it sounds all the time.
    pub fn is_sustained(&self) -> bool {
        self.progress.mode == Mode::Sustained
    }

    /// Its latest hit, as the settings now describe it. A continuous voice has the first element of each ring.
    #[inline]
    pub fn hit(&self) -> Hit<'_> {
        let (settings, progress) = (&self.settings, &self.progress);
        let strike = progress.struck.unwrap_or_default();
        Hit {
            settings,
            pulse: progress.pulse,
            index: if self.is_sustained() { 0 } else { progress.counter.hit },
            position: wholes(strike.position),
            grid_step: strike.grid_step,
            kept_gain: settings.trigger.map(|_| strike.gain),
            layer: 0,
        }
    }

    /// The number of the latest step, and its position in whole notes, once there has been a hit.
    pub(super) fn latest_step(&self) -> Option<(i64, f64)> {
        let strike = self.progress.struck.filter(|_| self.progress.mode == Mode::Struck)?;
        Some((
            self.progress.counter.step,
            wholes(self.progress.stepped.map_or(strike.position, |(position, _)| position)),
        ))
    }
}

/// How many resets of this length in whole notes come before a position.
fn stretch_of(position: Beats, reset: f64) -> f64 {
    ((position + SAME) / beats(reset)).floor()
}
