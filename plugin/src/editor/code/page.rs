//! The tabs, the row of actions, the open sheet and the console.

use egui::{Button, Color32, Label, Popup, RichText, Sense, Stroke, Ui, WidgetInfo, WidgetText, vec2};
use wavefolk_core::engine::When;
use wavefolk_core::problem::Owner;

use super::keys::Action;
use super::{Sheet, Sheets, Style, Tools, console, others};
use crate::editor::live::{Live, title};
use crate::editor::session::{CODE_SIZES, EditorSession, Page};
use crate::editor::text::Edit;
use crate::editor::{load, theme, widgets};
use crate::project::About;

const TAB: f32 = 26.0;
const HINT: f32 = 21.0;
const TOOL_BUTTONS: f32 = 44.0;
/// What some keyboard layouts cannot type into a plugin's window.
const SYMBOLS: [&str; 18] =
    ["<", ">", "<=", ">=", "[", "]", "{", "}", "||", "&&", "!", "%", "^", "\"", "_", ";", "\\", "#"];

pub fn show(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets, tools: &mut Tools) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let corner = ui.available_rect_before_wrap().right_top() + vec2(-8.0 - TOOL_BUTTONS, 7.0);
    widgets::region(ui, "tool buttons", egui::Rect::from_min_size(corner, vec2(TOOL_BUTTONS, 22.0)), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        widgets::from_right(ui, |ui| tools.buttons(ui, live, session, sheets));
    });
    widgets::plate(Color32::TRANSPARENT, 8, 5).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - TOOL_BUTTONS);
        egui::ScrollArea::vertical().id_salt("tabs").max_height(3.5 * TAB).auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, 2.0);
            ui.horizontal_wrapped(|ui| live.owners().into_iter().for_each(|owner| tab(ui, live, session, owner)));
        });
    });
    ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), Stroke::new(1.0, theme::RAISED));

    let space = ui.available_rect_before_wrap();
    let console = console::height(live, session.settings.console, space.height());
    let (upper, console) = space.split_top_bottom_at_y((space.bottom() - console).round());
    let (paper, row) = upper.split_top_bottom_at_y(upper.bottom() - 38.0);
    let (paper, line) = paper.split_top_bottom_at_y(paper.bottom() - HINT);
    ui.painter().rect_filled(line.union(row).union(console), 0.0, theme::PANEL);
    ui.painter().hline(line.x_range(), line.top(), Stroke::new(1.0, theme::LINE));
    widgets::region(ui, "actions", row, |ui| {
        widgets::plate(Color32::TRANSPARENT, 12, 8)
            .show(ui, |ui| widgets::from_right(ui, |ui| actions(ui, live, session, sheets, tools)));
    });
    let (strip, paper) = paper.split_top_bottom_at_y(paper.top() + tools.height());
    if ui.rect_contains_pointer(paper) {
        let zoomed = session.settings.code_size * ui.input(|input| input.zoom_delta()).sqrt();
        session.settings.code_size = zoomed.clamp(*CODE_SIZES.start(), *CODE_SIZES.end());
    }
    let size = (session.settings.code_size * 2.0).round() / 2.0;
    let paper = if session.settings.others { others::show(ui, paper, size, live, session, sheets) } else { paper };
    widgets::region(ui, "sheet", paper, |ui| {
        let settings = &session.settings;
        let style = Style { size, stage: false, min_height: paper.height(), spare_lines: None };
        egui::ScrollArea::vertical().id_salt(&settings.tab).auto_shrink(false).show(ui, |ui| {
            let sheet = sheets.get(live, &settings.tab);
            sheet.mark(tools.search());
            let rect = sheet.show(ui, live, style, std::mem::take(&mut session.focus_code)).rect;
            if sheet.text().is_empty() {
                let font = egui::FontId::proportional(12.5);
                let hint = ui.painter().layout(
                    purpose(&settings.tab).into(),
                    font,
                    theme::FAINT,
                    rect.width() - 4.0 * size - 16.0,
                );
                ui.painter().galley(rect.min + vec2(3.2 * size, 10.0), hint, theme::FAINT);
            }
        });
    });
    tools.show(ui, strip, live, session, sheets);
    widgets::region(ui, "hint", line.shrink2(vec2(13.0, 0.0)), |ui| {
        let tip =
            || RichText::new("Drag a number to change it. Point at a name for help.").size(11.5).color(theme::FAINT);
        let sheet = sheets.get(live, &session.settings.tab);
        let hint = sheet.hint(&live.scene().prelude.text).map_or_else(|| tip().into(), WidgetText::from);
        let hint = sheet.macro_at_caret().and_then(|index| macro_hint(live, index)).unwrap_or(hint);
        ui.add_space(6.0);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
            load::estimate(ui, live);
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Min), |ui| ui.add(Label::new(hint).truncate()));
        });
    });
    widgets::region(ui, "console", console, |ui| console::show(ui, live, &mut session.settings.console));
}

/// What the scene says that a macro does.
fn macro_hint(live: &Live<'_>, index: usize) -> Option<WidgetText> {
    let purpose = Some(About::read(&live.scene().about).macros[index].clone()).filter(|text| !text.is_empty())?;
    Some(theme::dim(format!("knob({0}) is Macro {0}: {purpose}", index + 1)).size(11.5).into())
}

fn purpose(owner: &Owner) -> &'static str {
    match owner {
        Owner::Prelude => "Constants and functions that every snippet can use, such as  const notes = [0, 3, 7];",
        Owner::Listener => "Code that moves the listener, such as  x = w/2 + 6 * sin(secs);",
        Owner::Terrain => "The value of each cell, from its x and y, such as  sin(x * 0.4)",
        Owner::Agent(_) => "Try  synth(\"saw\").time(1/8).note([0, 3, 7], 1);  and press Ctrl+Enter.",
    }
}

/// The dot is the agent's colour. After the name, a cross marks an error and a ring a draft that has not been run.
fn tab(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, owner: Owner) {
    let (open, broken) = (session.settings.tab == owner, live.problems_of(&owner).next().is_some());
    let (edited, agent) = (live.edited.contains(&owner), matches!(owner, Owner::Agent(_)));
    let ink = if broken {
        theme::ERROR
    } else if open {
        theme::TEXT
    } else {
        theme::DIM
    };
    let name = widgets::clipped(ui, title(&owner), 120.0, ink);
    let inset = if agent { 21.0 } else { 7.0 };
    let (rect, response) = ui.allocate_exact_size(vec2(inset + name.size().x + 15.0, TAB), Sense::click());
    if open && session.focus_code {
        ui.scroll_to_rect_animation(rect, None, egui::style::ScrollAnimation::none());
    }
    let painter = ui.painter();
    if open || response.hovered() || response.has_focus() {
        painter.rect_filled(rect, theme::RADIUS, if open { theme::RAISED } else { theme::PANEL });
    }
    if agent {
        widgets::lamp(painter, rect.left_center() + vec2(12.0, 0.0), live.colour(&owner), live.state_of(&owner).peak);
    }
    painter.galley(rect.left_center() + vec2(inset, -name.size().y / 2.0), name, ink);
    let mark = rect.right_center() - vec2(7.0, 0.0);
    if broken {
        painter.text(mark, egui::Align2::CENTER_CENTER, "!", theme::bold(12.5), theme::ERROR);
    } else if edited {
        painter.circle_stroke(mark, 2.5, Stroke::new(1.3, theme::WARNING));
    }
    let state = if broken {
        ", has an error"
    } else if edited {
        ", not run"
    } else {
        ""
    };
    response.widget_info(|| WidgetInfo::selected(egui::Role::Tab, true, open, format!("{} tab{state}", title(&owner))));
    if let Owner::Agent(name) = &owner {
        response.context_menu(|ui| agent_menu(ui, live, session, name));
    }
    if response.clicked() {
        session.open(owner);
    }
}

/// The items that an agent's tab and its strip share.
pub fn agent_menu(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, name: &str) {
    widgets::roomy_menu(ui);
    if ui.add_enabled(live.has_room(), Button::new("Duplicate")).clicked() {
        live.project.duplicate_agent(name);
    }
    if ui.button("Save as part…").clicked() {
        (session.part_to_save, session.page) = (Some(name.to_owned()), Page::Library);
    }
}

pub fn run_button(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
    if widgets::primary(ui, "Run").on_hover_text("Run this tab (Ctrl+Enter)").clicked() {
        sheets.run(ui, live, std::slice::from_ref(&session.settings.tab), session.settings.when);
        session.focus_code = true;
    }
}

fn actions(ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets, tools: &mut Tools) {
    let owner = session.settings.tab.clone();
    let sheet = sheets.get(live, &owner);
    ui.spacing_mut().item_spacing.x = 2.0;
    Popup::menu(&widgets::quiet(ui, "Symbols")).show(|ui| session.focus_code |= symbols(ui, sheet));
    Popup::menu(&widgets::quiet(ui, "Edit")).show(|ui| {
        session.focus_code |= edit_menu(ui, sheets.get(live, &owner));
        if ui.add(Button::new("Go to definition").shortcut_text("Ctrl+B")).accessible_name("Go to definition").clicked()
        {
            tools.go_to_definition(live, session, sheets);
        }
        ui.separator();
        if ui.add_enabled(live.edited.contains(&owner), Button::new("Revert to what plays")).clicked() {
            live.project.revert(&owner);
        }
    });
    widgets::rest(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        run_button(ui, live, session, sheets);
        ui.add_space(2.0);
        let moments = [(When::Now, "Now"), (When::NextBeat, "Next beat"), (When::NextBar, "Next bar")];
        session.focus_code |= widgets::choices(ui, &mut session.settings.when, &moments);
        if live.playing.run > live.snapshot.run && session.settings.when != When::Now {
            ui.label(RichText::new("Waiting").color(theme::WARNING).small());
        } else if live.edited.iter().any(|other| *other != owner)
            && ui.button("Run all").on_hover_text("Run every changed tab (Ctrl+Shift+Enter)").clicked()
        {
            sheets.run(ui, live, &live.edited, session.settings.when);
            session.focus_code = true;
        }
    });
}

/// True when an item was chosen.
fn edit_menu(ui: &mut Ui, sheet: &mut Sheet) -> bool {
    widgets::roomy_menu(ui);
    ui.set_min_width(180.0);
    let items = [
        ("Undo", "Ctrl+Z", Action::Edit(Edit::Undo)),
        ("Redo", "Ctrl+Y", Action::Edit(Edit::Redo)),
        ("Cut", "Ctrl+X", Action::Cut),
        ("Copy", "Ctrl+C", Action::Copy),
        ("Paste", "Ctrl+V", Action::Paste),
        ("Select all", "Ctrl+A", Action::Edit(Edit::SelectAll)),
        ("Complete", "Ctrl+Space", Action::Complete),
        ("Comment line", "Ctrl+K", Action::Edit(Edit::Comment)),
        ("Duplicate line", "Ctrl+D", Action::Edit(Edit::Duplicate)),
        ("Delete line", "Ctrl+L", Action::Edit(Edit::DeleteLine)),
        ("Indent", "Tab", Action::Edit(Edit::Indent)),
        ("Outdent", "Shift+Tab", Action::Edit(Edit::Outdent)),
        ("Other bracket", "Ctrl+M", Action::OtherBracket),
    ];
    let mut chosen = None;
    for (label, keys, action) in items {
        if ui.add(Button::new(label).shortcut_text(keys)).accessible_name(label).clicked() {
            chosen = Some(action);
        }
    }
    chosen.map(|action| sheet.queue(action)).is_some()
}

/// True when a symbol was chosen.
fn symbols(ui: &mut Ui, sheet: &mut Sheet) -> bool {
    let mut chosen = None;
    for row in SYMBOLS.chunks(6) {
        ui.horizontal(|ui| {
            for &symbol in row {
                let key = Button::new(RichText::new(symbol).font(egui::FontId::monospace(14.0))).fill(theme::RAISED);
                if ui.add_sized([32.0, 28.0], key).clicked() {
                    chosen = Some(symbol);
                }
            }
        });
    }
    chosen.map(|symbol| sheet.queue_edit(Edit::Insert(symbol.into()))).is_some()
}
