//! The messages that come in.

use percent_encoding::percent_decode_str;
use rosc::{OscMessage, OscPacket, OscType};
use wavefolk_core::engine::{Command, When};
use wavefolk_core::point::Point;
use wavefolk_core::problem::Owner;

use super::address::ROOT;
use crate::params::Control;
use crate::project::Project;

/// A sender that is faster than the compiler must not pile up work without end.
const BACKLOG: usize = 256;

enum Request {
    Add { code: String, at: Option<Point> },
    Remove,
    Code(String),
    Nudge(Nudge),
}

/// A request that leaves the scene's text alone.
enum Nudge {
    Move { to: Point, copy: Option<usize> },
    Volume(f32),
    Set { name: String, value: f64 },
}

/// Bundles are taken at once, whatever their time tag says.
pub fn take(project: &Project, packet: &[u8]) {
    let Ok((_, packet)) = rosc::decoder::decode_udp(packet) else { return count(project, false) };
    let mut packets = vec![packet];
    while let Some(packet) = packets.pop() {
        match packet {
            OscPacket::Bundle(bundle) => packets.extend(bundle.content.into_iter().rev()),
            OscPacket::Message(message) => match parse(&message).filter(|_| project.backlog() < BACKLOG) {
                Some((name, request)) => grant(project, name, request),
                None => count(project, false),
            },
        }
    }
}

fn count(project: &Project, taken: bool) {
    project.update_osc_status(|status| *if taken { &mut status.received } else { &mut status.dropped } += 1);
}

fn parse(message: &OscMessage) -> Option<(String, Request)> {
    let (name, verb) = message.addr.strip_prefix(ROOT)?.rsplit_once('/')?;
    let name = percent_decode_str(name).decode_utf8().ok()?.into_owned();
    let point = |x, y| Some(Point::new(number(x)?, number(y)?));
    let request = match (verb, &message.args[..]) {
        ("add", []) => Request::Add { code: String::new(), at: None },
        ("add", [OscType::String(code)]) => Request::Add { code: code.clone(), at: None },
        ("add", [x, y]) => Request::Add { code: String::new(), at: Some(point(x, y)?) },
        ("add", [OscType::String(code), x, y]) => Request::Add { code: code.clone(), at: Some(point(x, y)?) },
        ("remove", []) => Request::Remove,
        ("code", [OscType::String(code)]) => Request::Code(code.clone()),
        ("move", [x, y]) => Request::Nudge(Nudge::Move { to: point(x, y)?, copy: None }),
        ("move", [x, y, copy]) => {
            let copy = number(copy).filter(|copy| *copy >= 0.0)? as usize;
            Request::Nudge(Nudge::Move { to: point(x, y)?, copy: Some(copy) })
        }
        ("volume", [decibels]) => Request::Nudge(Nudge::Volume(number(decibels)? as f32)),
        ("set", [OscType::String(key), value]) if name == "world" => {
            Request::Nudge(Nudge::Set { name: key.clone(), value: number(value)? })
        }
        // For controllers that can send nothing but a number.
        (key, [value]) if name == "world" => Request::Nudge(Nudge::Set { name: key.into(), value: number(value)? }),
        _ => return None,
    };
    Some((name, request))
}

fn number(argument: &OscType) -> Option<f64> {
    let value = match *argument {
        OscType::Float(value) => value.into(),
        OscType::Double(value) => value,
        OscType::Int(value) => value.into(),
        OscType::Long(value) => value as f64,
        OscType::Bool(value) => value.into(),
        _ => return None,
    };
    value.is_finite().then_some(value)
}

/// A change that the scene refuses is dropped, and reported like one from the editor.
fn grant(project: &Project, name: String, request: Request) {
    match request {
        Request::Add { code, at } => {
            project.enqueue(move |project, job| count(project, project.add_agent_now(job, &name, &code, at)))
        }
        Request::Remove => project.enqueue(move |project, job| count(project, project.remove_agent_now(job, &name))),
        Request::Code(code) => {
            let agent = Owner::Agent(name.clone());
            let owner = match name.as_str() {
                "listener" => Owner::Listener,
                "prelude" if project.playing().code(&agent).is_none() => Owner::Prelude,
                _ => agent,
            };
            project.run_code(vec![owner], vec![code], When::Now, count);
        }
        // It waits behind queued changes, because an agent may be moved right after it was added.
        Request::Nudge(nudge) => project.in_turn(move |project| count(project, nudge.apply(project, &name).is_some())),
    }
}

impl Nudge {
    fn apply(self, project: &Project, name: &str) -> Option<()> {
        let agents = &project.playing().scene.agents;
        let agent = agents.iter().position(|agent| agent.name == name);
        match self {
            Self::Move { to, .. } if name == "listener" => project.send(Command::MoveListener { to }),
            Self::Move { to, copy } => project.send(Command::MoveAgent { agent: agent?, copy, to }),
            Self::Volume(decibels) => project.params.hold(Control::Volume(agents[agent?].slot), decibels),
            Self::Set { name, value } => project.share(&name, value).then_some(())?,
        }
        Some(())
    }
}
