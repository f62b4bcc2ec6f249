//! Puts the reason for a silence into words, on the agent's strip.

use egui::{Align2, FontId, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::engine::AgentShedding;
use wavefolk_core::problem::Owner;
use wavefolk_core::scene::Agent;

use super::{PATIENCE, Silences};
use crate::editor::live::Live;
use crate::editor::theme;
use crate::editor::timeline::place;
use crate::params::Control;

/// An agent that will play within so many beats is only in a rest.
const SOON: f64 = 4.0;
const ERROR: &str = "error";

struct Reason {
    word: &'static str,
    detail: String,
}

impl Silences {
    fn reason(&self, live: &Live<'_>, agent: &Agent) -> Option<Reason> {
        let because = |word, detail: &str| Some(Reason { word, detail: detail.to_owned() });
        let owner = Owner::Agent(agent.name.clone());
        if live.state_of(&owner).stopped {
            let cause = live.problems_of(&owner).next().map_or("see its tab", |problem| &problem.message);
            return because(ERROR, &format!("An error has stopped it: {cause}"));
        } else if live.controls.slot_gain(agent.slot) == 0.0 {
            return match () {
                () if live.project.muted(agent.slot) => because("muted", "Its M is on"),
                () if live.controls.muted[agent.slot] => because("muted", "Another agent is soloed"),
                () => because("muted", "Its fader is all the way down"),
            };
        }
        let index = live.snapshot_scene.agents.iter().position(|other| other.name == agent.name)?;
        let since = self.since.get(&agent.name).filter(|_| live.running)?;
        match live.snapshot.shedding.agents[index] {
            AgentShedding { sounding: Some(copies), .. } => {
                because("shed", &format!("To keep up with the host, only {copies} of its copies sound"))
            }
            AgentShedding { hearers: Some(copies), .. } if since.played > PATIENCE => {
                because("shed", &format!("To keep up with the host, only {copies} of its copies hear"))
            }
            _ if since.played > PATIENCE => because("no hits", &why_no_hits(live, agent, index)?),
            _ if since.heard <= PATIENCE || since.played >= since.heard => None,
            _ if since.loud.is_some_and(|loud| loud <= since.heard) => {
                let copies = live.snapshot.copies.iter().filter(|copy| usize::from(copy.agent) == index);
                let ways = copies.map(|copy| {
                    (copy.position - live.snapshot.listener)
                        .length()
                        .hypot(f64::from(copy.height) - live.snapshot.height)
                });
                let metres = ways.reduce(f64::min)? * live.snapshot_scene.world.cell;
                because("too far", &format!("It plays {metres:.0} m away, and under -60 dB of it reaches the listener"))
            }
            _ => because("too quiet", "It plays, but its gain and its fader leave under -60 dB"),
        }
    }
}

/// Lays the reason, if there is one, on the agent's empty meter, at the end that its handle is not.
pub fn show(ui: &Ui, fader: Rect, live: &Live<'_>, agent: &Agent) {
    let Some(Reason { word, detail }) = live.silences.reason(live, agent) else { return };
    let colour = match word {
        ERROR => theme::ERROR,
        "no hits" => theme::DIM,
        _ => theme::WARNING,
    };
    let (text, control) =
        (ui.painter().layout_no_wrap(word.into(), FontId::proportional(10.5), colour), Control::Volume(agent.slot));
    let is_low = live.project.position(control, live.project.value(control)) < 0.5;
    let end = if is_low { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
    let rect = end.align_size_within_rect(text.size() + vec2(10.0, 2.0), fader.shrink2(vec2(2.0, 0.0)));
    ui.painter().rect_filled(rect, 4.0, theme::NIGHT.lerp_to_gamma(colour, 0.12));
    ui.painter().galley(rect.center() - text.size() / 2.0, text, colour);
    let response = ui.interact(rect, ui.make_persistent_id("silence"), Sense::hover());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{} is silent: {word}. {detail}", agent.name)));
    response.on_hover_text(detail);
}

/// None for an agent that is only in a rest.
fn why_no_hits(live: &Live<'_>, agent: &Agent, index: usize) -> Option<String> {
    let (now, score) = (live.snapshot.beats, &live.playing.score);
    let number = live.scene().agents.iter().position(|other| other.name == agent.name)?;
    let next = live.notes.of(&agent.name).map(|shown| shown.note.start).filter(|start| *start >= now).reduce(f64::min);
    Some(match next {
        Some(next) if next < now + SOON => return None,
        Some(next) => format!("Its next note is at {}", place(&live.snapshot.bars, next)),
        None if !score.has_voices(number) => "Its code starts no voice: add `synth` or `sample`".into(),
        None if score.reads_keys(number) => "It waits for MIDI keys".into(),
        None if live.snapshot.copies.iter().all(|copy| usize::from(copy.agent) != index) => "No copy is alive".into(),
        None => "Its code plays nothing here: look at its conditions, rests and gains".into(),
    })
}
