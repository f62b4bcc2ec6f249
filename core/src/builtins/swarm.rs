//! Swarms: what the copies of one agent do together.

use super::Row;
use crate::chunk::CHUNK;
use crate::point::Point;
use crate::script::{Call, Gives, Outcome, Param};
use crate::sim::TickContext;
use crate::sim::slot;
use crate::sim::swarm::{Bird, Boid, Kuramoto, Oscillator, Steering, Urges, overtone};
use crate::sim::{Swarms, catch_up};

const GROUP: &str = "Swarms";
const HZ: Param = Param::number("hz", "Hz");
const FIREFLY: &str = "kuramoto(rand(1, 2), 0.5);\nsynth(\"pluck\").trigger(swarm.flash).note(i, 3).gain(swarm.order);";
const WIDTH: &str = "synth(\"sine\").freq(audioboid(1, 2, 1, 1));\nprint([swarm.centre, swarm.spread]);";
/// What one bird's look round costs, in the budget's steps.
const STEERING: usize = 100;

pub(super) const ROWS: &[Row] = &[
    Row::function(
        "audioboid",
        &[
            Param::number("avoid", ""),
            Param::number("cohere", ""),
            Param::number("contrary", ""),
            Param::number("walls", ""),
            Param::number("consonance", "").optional(),
            Param::number("speed", "octaves/s").optional(),
        ],
        Gives::Number,
        |tick, call| {
            let [avoid, cohere, contrary, walls, consonance] = std::array::from_fn(|index| call.number(index));
            let speed = call.number_or(5, Urges::NONE.speed);
            let boid = boid(tick, call);
            boid.urge(Urges { avoid, cohere, contrary, walls, consonance, speed });
            Ok(boid.hz())
        },
    )
    .doc(
        GROUP,
        "This copy's frequency in a flock of pitches, between 50 Hz and 20 kHz. Weights of 1 are a good start.",
        "synth(\"sine\").freq(audioboid(1, 2, 1, 1, knob(1))).gain(1 / sqrt(n));",
    ),
    Row::function("perch", &[HZ], Gives::Nothing, |tick, call| {
        boid(tick, call).perch(call.number(0));
        Ok(0.0)
    })
    .doc(
        GROUP,
        "Puts this copy's audioboid on a frequency, at rest.",
        "if age == 0 { perch(220); }\nsynth(\"sine\").freq(audioboid(1, 1, 1, 1));",
    ),
    Row::function("leader", &[HZ, Param::number("pull", "").optional()], Gives::Nothing, |tick, call| {
        boid(tick, call).follow(call.number(0), call.number_or(1, 4.0));
        Ok(0.0)
    })
    .doc(
        GROUP,
        "Until the next tick the audioboid follows this frequency, or the nearest of several.",
        "for note in keys { leader(mtof(note), 8); }\nsynth(\"sine\").freq(audioboid(1, 1, 1, 1));",
    ),
    Row::function("predator", &[HZ, Param::number("push", "").optional()], Gives::Nothing, |tick, call| {
        boid(tick, call).flee(call.number(0), call.number_or(1, 1.0));
        Ok(0.0)
    })
    .doc(
        GROUP,
        "Until the next tick the audioboid flees this frequency, or the nearest of several.",
        "predator(100 * 2 ** (5 * knob(1)));\nsynth(\"sine\").freq(audioboid(1, 4, 1, 1));",
    ),
    Row::function("influence", &[Param::number("weight", "")], Gives::Nothing, |tick, call| {
        boid(tick, call).set_influence(call.number(0));
        Ok(0.0)
    })
    .doc(
        GROUP,
        "From now on this audioboid counts so much in the forces on the others. It starts at 1.",
        "let level = 1 / (i + 1);\ninfluence(level);\nsynth(\"sine\").freq(audioboid(1, 2, 1, 1)).gain(level);",
    ),
    Row::getter("swarm.centre", Gives::Number, |tick, call| Ok(of_boid(tick, call, Boid::centre))).doc(
        GROUP,
        "The middle of this agent's audioboids in Hz.",
        WIDTH,
    ),
    Row::getter("swarm.spread", Gives::Number, |tick, call| Ok(of_boid(tick, call, Boid::spread))).doc(
        GROUP,
        "Their standard deviation in octaves.",
        WIDTH,
    ),
    Row::getter("swarm.glide", Gives::Number, |tick, call| Ok(of_boid(tick, call, |boid| boid.velocity))).doc(
        GROUP,
        "How fast this copy's audioboid rises, in octaves per second.",
        "synth(\"sine\").freq(audioboid(1, 2, 1, 1)).gain(abs(swarm.glide));",
    ),
    Row::function("kuramoto", &[HZ, Param::number("coupling", "Hz")], Gives::Number, |tick, call| {
        let oscillator = oscillator(tick, call);
        oscillator.tune(call.number(0), call.number(1));
        Ok(oscillator.reading.phase)
    })
    .doc(
        GROUP,
        "The phase, from 0 to 1, of an oscillator that is drawn into step with those of the other copies.",
        "let phase = kuramoto(1 + i / n, 1);\nsynth(\"sine\").note(7 * i).gain(sin(PI() * phase) ** 4);",
    ),
    Row::getter("swarm.order", Gives::Number, |tick, call| Ok(of_oscillator(tick, call, |it| it.order))).doc(
        GROUP,
        "How well this agent's `kuramoto` phases agree, from 0 to 1.",
        FIREFLY,
    ),
    Row::getter("swarm.flash", Gives::Number, |tick, call| Ok(of_oscillator(tick, call, |it| it.reading.flash.into())))
        .doc(GROUP, "True on the tick where this copy's `kuramoto` phase starts a new cycle.", FIREFLY),
    Row::function(
        "overtone",
        &[Param::number("fundamental", "Hz"), HZ, Param::number("undertones", "octaves").optional()],
        Gives::Number,
        |_, call| Ok(overtone(call.number(0), call.number(1), call.number(2))),
    )
    .doc(
        GROUP,
        "The multiple of the fundamental that is nearest to `hz`, or `hz` itself for a fundamental of 0.",
        "synth(\"sine\").freq(overtone(heard.pitch, 700));",
    ),
    Row::function(
        "flock",
        &[
            Param::number("cohesion", ""),
            Param::number("separation", ""),
            Param::number("alignment", ""),
            Param::number("speed", "cells/s").optional(),
        ],
        Gives::Nothing,
        flock,
    )
    .doc(
        GROUP,
        "Flies with the other copies nearby: towards them, clear of them, and their way.",
        "flock(1, 1, 1);\nsynth(\"triangle\").note(0, 3).gain(1 / n);",
    ),
];

/// Each draws from a stream of its own, so that joining one swarm changes no other chance.
enum Stream {
    Boid,
    Phase,
    TakeOff,
}

fn boid<'a>(tick: &'a mut TickContext, call: &mut Call<'_>) -> &'a mut Boid {
    let (at, rng) = (tick.attendance(), tick.state().rng);
    let Swarms { audioboids, boids, .. } = &mut tick.swarms;
    let join = || Boid::new(rng.fork(Stream::Boid as u64));
    let (place, first_ask) = catch_up(audioboids, boids, &mut tick.copies, |it| &mut it.boid, &at, join);
    if first_ask {
        place.member.forget_lures();
        call.charge(place.cost);
    }
    &mut place.member
}

fn oscillator<'a>(tick: &'a mut TickContext, call: &mut Call<'_>) -> &'a mut Oscillator {
    let (at, rng) = (tick.attendance(), tick.state().rng);
    let join = || Oscillator::new(rng.fork(Stream::Phase as u64).unit());
    let scratch = &mut tick.swarms.oscillators;
    let (place, first_ask) = catch_up(&mut Kuramoto, scratch, &mut tick.copies, |it| &mut it.oscillator, &at, join);
    if first_ask {
        place.member.read(place.lag());
        call.charge(place.cost);
    }
    &mut place.member
}

/// Reading does not make a copy a member.
fn of_boid(tick: &mut TickContext, call: &mut Call<'_>, read: fn(&Boid) -> f64) -> f64 {
    if tick.state().swarms.boid.is_some() { read(boid(tick, call)) } else { 0.0 }
}

fn of_oscillator(tick: &mut TickContext, call: &mut Call<'_>, read: fn(&Oscillator) -> f64) -> f64 {
    if tick.state().swarms.oscillator.is_some() { read(oscillator(tick, call)) } else { 0.0 }
}

fn flock(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    // A force shows only in the next tick.
    if tick.replaying {
        return Ok(0.0);
    }
    let velocity = Point::new(call.vars()[slot::VX], call.vars()[slot::VY]);
    let me = Bird { copy: tick.me, position: tick.here(call), velocity };
    let (now, crowd) = ((tick.world.mail.round(), tick.moment.time.0.ceil()), &tick.world.crowd);
    let flock = &mut tick.swarms.flocks[tick.agent];
    let surveyed = &mut tick.swarms.surveyed[tick.agent];
    // Copies that tick a few frames apart share one survey.
    if surveyed.is_none_or(|(round, frame)| round != now.0 && (now.1 - frame).abs() >= CHUNK as f64) {
        let birds = tick.ranges[tick.agent].copies.clone().filter_map(|copy| {
            let seen = crowd.get(copy).filter(|seen| seen.alive)?;
            Some(Bird { copy, position: seen.position.flat(), velocity: seen.velocity.flat() })
        });
        flock.survey(birds, tick.moment.count as usize);
        *surveyed = Some(now);
    }
    let state = &mut tick.copies[tick.me].state;
    let [cohesion, separation, alignment] = std::array::from_fn(|index| call.number(index));
    let (speed, heading) = (call.number_or(3, flock.sight()), 360.0 * state.rng.fork(Stream::TakeOff as u64).unit());
    let steering = Steering { cohesion, separation, alignment, speed, heading, edges: state.body.edges };
    state.body.force += flock.steer(&me, &steering, tick.moment.dt.0);
    call.charge(STEERING);
    Ok(0.0)
}
