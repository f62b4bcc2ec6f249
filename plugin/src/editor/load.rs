//! Says what the scene costs, and what is being left out for the host to keep up.

use egui::{Align2, FontId, Id, Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::compile::cost::AgentLoad;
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

/// An agent's share of what all agents are estimated to cost in the seconds from the playhead.
pub fn share(ui: &mut Ui, live: &Live<'_>, name: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(34.0, 20.0), Sense::hover());
    let Some((agent, load)) = live.notes.load_of(name) else { return };
    // The last is the listener.
    let (own, all) = (load.agents[agent], load.sum(AgentLoad::total) - load.agents[load.agents.len() - 1].total());
    let share = own.total() / all.max(f64::MIN_POSITIVE);
    let (percent, font) = (format!("{:.0}%", 100.0 * share), FontId::proportional(10.5));
    ui.painter().text(rect.right_center() - vec2(3.0, 0.0), Align2::RIGHT_CENTER, &percent, font, theme::FAINT);
    let words = || {
        let causes = [
            (own.ticks, "its code"),
            (own.voices + own.fixed + own.quality, "its voices"),
            (own.hearing + own.analysis, "hearing"),
            (own.echoes.iter().sum(), "echoes"),
        ];
        let cause = causes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or("", |(_, cause)| cause);
        let time = 100.0 * own.total();
        format!("{name} takes {percent} of the agents' load here: about {time:.2}% of real time, mostly for {cause}")
    };
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words()));
    response.on_hover_ui(|ui| _ = ui.label(words()));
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
