//! Says what the scene costs, and what is being left out for the host to keep up.

use egui::{Id, Label, RichText, Ui};
use wavefolk_core::engine::AgentShedding;
use wavefolk_core::problem::Problem;

use super::live::Live;
use super::theme;

/// The estimate, as `check` gives it. Until drafts are run, it is theirs.
pub fn estimate(ui: &mut Ui, live: &Live<'_>) {
    let Some(forecast) = live.forecast else { return };
    let warnings = Vec::from_iter(forecast.overload.iter().chain(&forecast.warnings).map(|it| it.message.as_str()));
    let count = match warnings.len() {
        0 => String::new(),
        1 => ", 1 warning".to_owned(),
        count => format!(", {count} warnings"),
    };
    let text = format!("{}load {}%{count}", if forecast.is_draft { "if run: " } else { "" }, forecast.percent);
    let colour = if warnings.is_empty() { theme::FAINT } else { theme::WARNING };
    let help = "The share of real time that the scene is estimated to take";
    let label = ui.add(Label::new(RichText::new(text).size(11.5).color(colour)).extend());
    label.on_hover_text(if warnings.is_empty() { help.to_owned() } else { warnings.join("\n\n") });
}

/// The warning about the load of what plays, unless the user has ignored one about that agent.
pub fn overload<'a>(ui: &Ui, live: &'a Live<'_>) -> Option<&'a Problem> {
    let overload = live.forecast.filter(|forecast| !forecast.is_draft)?.overload.as_ref()?;
    ui.data(|data| data.get_temp::<bool>(ignored(overload)).is_none()).then_some(overload)
}

pub fn ignore(ui: &Ui, overload: &Problem) {
    ui.data_mut(|data| data.insert_temp(ignored(overload), true));
}

fn ignored(overload: &Problem) -> Id {
    Id::unique(("ignored overload", &overload.snippet))
}

/// A sentence on what is being shed, if anything is.
pub fn shedding(live: &Live<'_>) -> Option<String> {
    let shedding = &live.snapshot.shedding;
    let mut cuts = Vec::from_iter(shedding.quality.then(|| "the air is at normal quality".to_owned()));
    cuts.extend(shedding.order.map(|order| match order {
        0 => "walls give no echoes".to_owned(),
        _ => format!("echoes stop at order {order}"),
    }));
    for (agent, AgentShedding { sounding, hearers, heard }) in live.snapshot_scene.agents.iter().zip(shedding.agents) {
        let name = &agent.name;
        cuts.extend(hearers.map(|copies| format!("only {copies} of {name} hear")));
        cuts.extend(heard.map(|sources| format!("{name} hears only the {sources} nearest")));
        cuts.extend(sounding.map(|copies| format!("only {copies} of {name} sound")));
    }
    (!cuts.is_empty()).then(|| format!("Overload: to keep up with the host, {}.", cuts.join("; ")))
}
