//! The messages that go out.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};
use wavefolk_core::engine::Report;
use wavefolk_core::point::Point;

use super::address::ROOT;
use crate::project::Project;

/// An agent's name may hold characters that mean something in an address.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');
/// With names of ordinary length, so many fit in one Ethernet frame.
const PER_BUNDLE: usize = 24;
const IMMEDIATELY: OscTime = OscTime { seconds: 0, fractional: 1 };

fn message(agent: &str, verb: &str, values: &[f64], copy: u32) -> OscMessage {
    let args = values.iter().map(|value| OscType::Float(*value as f32)).chain([OscType::Int(copy as i32)]).collect();
    OscMessage { addr: format!("{ROOT}{}/{verb}", utf8_percent_encode(agent, ESCAPED)), args }
}

pub fn hit(report: &Report) -> Option<OscMessage> {
    let Report::Hit { agent, copy, note, gain } = report else { return None };
    Some(message(agent, "hit", &[*note, *gain], *copy))
}

pub fn positions(project: &Project) -> Vec<OscMessage> {
    let playing = project.playing();
    let seen = project
        .snapshot(|snapshot| (snapshot.run, snapshot.listener.at_height(snapshot.height), snapshot.copies.clone()));
    let Some((_, listener, copies)) = seen.filter(|(run, ..)| *run == playing.run) else { return Vec::new() };
    let position = |name: &str, at: Point, copy: u16| message(name, "position", &[at.x, at.y], copy.into());
    let agents = copies.iter().filter_map(|copy| {
        Some(position(&playing.scene.agents.get(usize::from(copy.agent))?.name, copy.position, copy.copy))
    });
    // Heights have an address of their own, since receivers count on the arguments of a position.
    let has_height = |agent: usize| playing.score.has_height(agent);
    let heights = copies.iter().filter(|copy| has_height(copy.agent.into())).filter_map(|copy| {
        let name = &playing.scene.agents.get(usize::from(copy.agent))?.name;
        Some(message(name, "height", &[copy.height.into()], copy.copy.into()))
    });
    let own_height = has_height(playing.scene.agents.len()).then(|| message("listener", "height", &[listener.z], 0));
    agents.chain([position("listener", listener.flat(), 0)]).chain(heights).chain(own_height).collect()
}

/// Each packet with its number of messages. A few go singly, which every receiver reads; a swarm goes in bundles.
pub fn packets(messages: Vec<OscMessage>) -> impl Iterator<Item = (Vec<u8>, usize)> {
    let size = if messages.len() > 2 * PER_BUNDLE { PER_BUNDLE } else { 1 };
    let mut messages = messages.into_iter().map(OscPacket::Message);
    std::iter::from_fn(move || {
        let mut content: Vec<_> = messages.by_ref().take(size).collect();
        let count = content.len();
        let packet =
            if count > 1 { OscPacket::Bundle(OscBundle { timetag: IMMEDIATELY, content }) } else { content.pop()? };
        Some((rosc::encoder::encode(&packet).ok()?, count))
    })
}
