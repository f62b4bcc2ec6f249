//! Prices what a trial did, and says what is to blame for a high load.

use super::hearing::{self, Audible, Ear};
use super::load::{AgentLoad, Estimate, Load, percent};
use super::room::{self, Echoes};
use super::tally::Activity;
use super::trial::{Trial, Usage};
use super::{ears, prices};
use crate::acoustics::Setup;
use crate::clock::Clock;
use crate::problem::Problem;
use crate::scene::{LawKind, Quality};
use crate::sim::{STEPS_PER_SECOND, Score};
use crate::sound::{SYNTHS, Sound, Source};
use crate::units::Seconds;

/// The length of a trial for the user's estimate, and of one that must not hold up a run.
const FULL_TRIAL: Seconds = Seconds(4.0);
const QUICK_TRIAL: Seconds = Seconds(0.05);
/// The load that is warned of. The estimate can be half of the truth.
const NEAR_REAL_TIME: f64 = 0.5;
/// The same for the most that the score may come to.
const NEAR_REAL_TIME_AT_MOST: f64 = 0.8;
/// Above this `absorption` times the metres of a usual path, the air needs a filter of its own.
const FILTERED_METRES: f64 = 25.0;
/// So many sources keep the limiter at work as a rule, in so many channels at most.
const LOUD_SOURCES: f64 = 64.0;
const LOUD_EARS: usize = 4;

/// The mean load of a score's first seconds in this air, with warnings.
pub fn estimate(score: &Score, air: &Setup) -> Estimate {
    let trial = Trial::run(score, air, FULL_TRIAL);
    let load = price(score, air, &trial.mean);
    let most = price(score, air, &at_most(score, &trial));
    let overload = if load.total() >= NEAR_REAL_TIME {
        Some(blame(score, &load, "takes about"))
    } else {
        (most.total() >= NEAR_REAL_TIME_AT_MOST).then(|| blame(score, &most, "can take up to"))
    };
    Estimate { load, overload, warnings: trial.warnings }
}

/// The mean load of the seconds from wherever in the song a clock has just started.
pub fn load_from(score: &Score, air: &Setup, clock: Clock) -> Load {
    price(score, air, &Trial::run_from(score, air, clock, FULL_TRIAL).mean)
}

/// The most that a score is likely to cost, from a trial of a few ticks.
pub fn ceiling(score: &Score, air: &Setup) -> Load {
    price(score, air, &at_most(score, &Trial::run(score, air, QUICK_TRIAL)))
}

/// The trial's busiest moment, with every pool full, and with a note from each copy of an agent that has yet to sound.
fn at_most(score: &Score, trial: &Trial) -> Vec<Usage> {
    let usage = |(agent, (busiest, mean)): (usize, (&Usage, &Usage))| {
        let plan = &score.plans()[agent];
        let copies = plan.copies.len() as f64;
        let growth = if plan.hatches { copies / busiest.living.max(1.0) } else { 1.0 };
        let Activity { voices, sounding, moving } = busiest.activity;
        let mut activity = Activity { voices: voices * growth, sounding: sounding * growth, moving: moving * growth };
        if mean.activity.sounding == 0.0 && plan.voices > 0 {
            let synths = (0..SYNTHS.len()).map(Source::Synth).chain([Source::Kit(0)]);
            let sounds = synths.filter(|source| plan.needs.plays(*source)).map(Sound::new);
            let dearest =
                sounds.map(|sound| prices::note(&sound, None) + prices::voice(&sound, &plan.needs)).fold(0.0, f64::max);
            let written =
                plan.functions.iter().map(|function| prices::written(function, plan.copies.len())).sum::<f64>();
            (activity.voices, activity.sounding) =
                (copies * (dearest + written), copies * plan.needs.channels() as f64);
        }
        let growth = if plan.hatches { copies / mean.living.max(1.0) } else { 1.0 };
        let steps = (mean.steps * growth).min(STEPS_PER_SECOND);
        Usage {
            activity,
            living: if plan.hatches { copies } else { busiest.living },
            steps,
            commands: mean.commands * growth,
        }
    };
    trial.busiest.iter().zip(&trial.mean).enumerate().map(usage).collect()
}

fn price(score: &Score, air: &Setup, usages: &[Usage]) -> Load {
    let (scene, plans) = (score.scene(), score.plans());
    // From nanoseconds for each frame.
    let share = air.sample_rate * 1e-9;
    let (bands, split) = if air.law.kind == LawKind::Prism { (4.0, prices::SPLIT) } else { (1.0, 0.0) };
    let delays = air.law.kind != LawKind::Flat;
    let metres = score.terrain().field().size().length() * scene.world.cell / 4.0;
    let is_filtered = scene.terrain.walls || delays && air.law.absorption * metres > FILTERED_METRES;
    let read = if delays { prices::READ } else { prices::READ / 2.0 } + if is_filtered { prices::FILTER } else { 0.0 };
    let sinc = if delays && air.law.quality == Quality::High { prices::SINC } else { 0.0 };
    let sight = if scene.terrain.walls { prices::SIGHT } else { 0.0 };

    let moves = |usage: &Usage| (usage.activity.moving / usage.living.max(1.0)).min(1.0);
    let listener_moves = usages.last().map_or(0.0, moves);
    let sounding: f64 = usages.iter().map(|usage| usage.activity.sounding).sum();
    let sounding_and_moving: f64 = usages.iter().map(|usage| usage.activity.sounding * moves(usage)).sum();
    let hearers: f64 = plans.iter().zip(usages).filter(|(plan, _)| plan.hears()).map(|(_, usage)| usage.living).sum();
    let copies_factor = prices::memory_factor(air.sources as f64, 15_000.0);
    let voices_factor = prices::memory_factor(sounding, if air.usual_travel.is_some() { 16_000.0 } else { 7000.0 });
    let audible = Audible { sounding, hearers, read, sight };

    let collision = if plans.iter().any(|plan| plan.motion.solid) { prices::COLLISION } else { 0.0 };

    let agents = plans.iter().zip(usages).map(|(plan, usage)| {
        let Activity { voices, sounding: own, moving } = usage.activity;
        let turns = moves(usage).max(listener_moves);
        let path = prices::SOLVE * turns;
        let path = path + if plan.motion.beams { prices::BEAM } else { 0.0 };
        let forecast = if plan.motion.foreseen { prices::FORECAST * moves(usage) } else { 0.0 };
        let body = usage.living * scene.world.rate * (collision + forecast);
        let hearers = if plan.hears() { usage.living } else { 0.0 };
        let solved = sounding_and_moving.max(sounding * moves(usage));
        let ear = Ear::of(air, plan, audible, solved / sounding.max(1e-9));
        // An ear rests while the others are silent.
        let others = (sounding - own / usage.living.max(1.0)).clamp(0.0, 1.0);
        let linked = plan.linked();
        let sources = (1 + linked.dry + linked.sent) as f64;
        let to_listener = Echoes::to_listener(air, path);
        let to_hearer = Echoes::to_hearer(air, prices::SOLVE * solved / sounding.max(1e-9));
        let (echoing, echoes_heard) =
            (bands * own, bands * hearers * (sounding - own / usage.living.max(1.0)).max(0.0));
        let echo_factor = prices::memory_factor(bands * sounding * to_listener.paths, 7000.0);
        let echoes = |order: usize| echoing * to_listener.price[order] + echoes_heard * to_hearer.price[order];
        let echo_reads = echoing * to_listener.paths * ears::reads(air) + echoes_heard * to_hearer.paths;
        let copy = sources * (prices::COPY + sight + room::upkeep(air)) + plan.voices as f64 * prices::SILENT_VOICE;
        let upkeep = plan.copies.len() as f64 * copy + moving * sources * prices::MOTION;
        let sound =
            voices + own * (prices::LINE + split + bands * path + ears::direct(air, plan, read, bands, turns, metres));
        let sound = sound + echoing * room::send(air) + own.min(1.0) * room::colour(air);
        let reverb = if plan.reverb && own > 0.0 { prices::REVERB } else { 0.0 };
        AgentLoad {
            ticks: (usage.steps * prices::STEP * if plan.steady_voices { prices::STEADY } else { 1.0 } + body)
                * 1e-9
                * copies_factor,
            voices: voices_factor * (share * sound + usage.commands * 1e-9)
                + share * own * hearing::source(air, sounding),
            hearing: share * hearers * ear.sound,
            path: share * ear.path,
            analysis: share * hearers * ear.analysis * others,
            echoes: std::array::from_fn(|order| share * echo_factor * echoes(order)),
            quality: share * sinc * (bands * (own * ears::reads(air) + hearers * ear.paths) + echo_reads),
            fixed: share * (prices::AGENT + reverb + copies_factor * upkeep),
            copies: usage.living,
            steps: usage.steps,
        }
    });
    // The trial has no levels, so the limiter is taken to work the more, the more sources sound.
    let limiter = f64::from(scene.settings.true_peaks) * prices::TRUE_PEAKS * (sounding / LOUD_SOURCES).min(1.0);
    let base = share
        * (air.layout.ears() as f64 * prices::MIXER
            + air.layout.ears().min(LOUD_EARS) as f64 * limiter
            + ears::decoder(air, plans)
            + room::tail(air));
    Load { agents: agents.collect(), base, sounding }
}

/// Names the dearest agent and its dearest cause.
fn blame(score: &Score, load: &Load, verb: &str) -> Problem {
    let dearest = load.agents.iter().enumerate().max_by(|a, b| a.1.total().total_cmp(&b.1.total()));
    let (agent, own) = dearest.map_or((0, AgentLoad::default()), |(agent, own)| (agent, *own));
    let copies = if own.copies < 1.5 { "1 copy".to_owned() } else { format!("{:.0} copies", own.copies) };
    let mut causes = [
        (
            own.hearing + own.analysis,
            format!("hearing, in {copies} with {:.0} sources to hear", load.sounding),
            "let fewer copies read `heard` or play `echo`",
        ),
        (own.voices + own.fixed, format!("the voices of {copies}"), "use fewer copies, notes or effects"),
        (
            own.echoes.iter().sum(),
            format!("the echoes of {copies}"),
            "lower the room's `order`, or use fewer copies or walls",
        ),
        (own.quality, "`high` quality".to_owned(), "set the law's `quality` to `normal`"),
        (
            own.ticks,
            format!("its code, at {:.0} million steps a second", own.steps / 1e6),
            "give it fewer copies, a lower rate, shorter loops or fewer neighbours",
        ),
    ];
    causes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(_, cause, advice), ..] = causes;
    let text = format!(
        "the scene {verb} {}% of real time, and this agent {}%, mostly for {cause}; {advice}",
        percent(load.total()),
        percent(own.total())
    );
    score.warning_about(agent, &text)
}
