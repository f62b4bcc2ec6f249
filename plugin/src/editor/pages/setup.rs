//! The window's zoom, shedding, OSC, and the list of keys.

use std::net::{Ipv4Addr, SocketAddr};

use egui::{DragValue, RichText, Ui};

use crate::editor::live::Live;
use crate::editor::session::{CODE_SIZES, Settings, ZOOMS};
use crate::editor::theme;
use crate::editor::widgets::{self, field, section};
use crate::project::OscSettings;

const KEYS: [(&str, &str); 13] = [
    ("Ctrl+Enter", "Run this tab; with Shift, every changed tab"),
    ("Ctrl+T", "Add an agent"),
    ("Ctrl+PgUp, PgDn", "The previous or the next tab"),
    ("Ctrl+F, H, F3", "Find, replace, the next match"),
    ("Ctrl+J", "List every fn and const"),
    ("Ctrl+B", "Go to the definition of this name"),
    ("Ctrl+M", "Go to the other bracket"),
    ("Ctrl+G", "Enter or leave the stage"),
    ("Ctrl+P", "Panic"),
    ("Ctrl+S", "Save the scene file"),
    ("Alt+W A S D", "Up, left, down, right"),
    ("Alt+Q, Z, B", "Top, bottom, backspace"),
    ("Alt+C, X, /", "Duplicate, delete or comment a line"),
];

#[derive(Default)]
pub struct Setup {
    /// An address that was typed and not understood.
    refused: Option<String>,
}

impl Setup {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, settings: &mut Settings) {
        widgets::page(ui, "setup", |ui| {
            section(ui, "Window");
            field(ui, "Zoom", |ui| widgets::choices(ui, &mut settings.zoom, &ZOOMS));
            field(ui, "Code size", |ui| {
                ui.add(DragValue::new(&mut settings.code_size).range(CODE_SIZES).speed(0.1).max_decimals(1))
            });
            ui.checkbox(&mut settings.others, "Show the other agents under the open tab");
            section(ui, "Load");
            let mut sheds = live.project.sheds();
            let help = "Turn this off to bounce in a host that does not say that it is rendering offline";
            if ui.checkbox(&mut sheds, "Leave work out to keep up with the host").on_hover_text(help).changed() {
                live.project.set_sheds(sheds);
            }
            section(ui, "OSC");
            self.osc(ui, live);
            section(ui, "Keys");
            egui::Grid::new("keys").spacing([14.0, 0.0]).show(ui, |ui| {
                for (keys, meaning) in KEYS {
                    ui.label(RichText::new(keys).monospace().size(11.0));
                    ui.label(theme::dim(meaning));
                    ui.end_row();
                }
            });
        });
    }

    fn osc(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let (before, status) = (live.project.osc(), live.project.osc_status());
        let OscSettings { mut enabled, mut listen, mut send_to } = before;
        ui.checkbox(&mut enabled, "Take commands and send positions over OSC");
        if let Some(typed) = field(ui, "Listen on", |ui| widgets::entry(ui, "Listen on", &listen.to_string(), 170.0).1)
        {
            listen = self.address(&typed).unwrap_or(listen);
        }
        let target = send_to.map(|address| address.to_string()).unwrap_or_default();
        if let Some(typed) = field(ui, "Send to", |ui| widgets::entry(ui, "Send to", &target, 170.0).1) {
            send_to = if typed.trim().is_empty() { None } else { self.address(&typed).or(send_to) };
        }
        let after = OscSettings { enabled, listen, send_to };
        if after != before {
            live.project.set_osc(after);
        }

        let refused =
            self.refused.as_ref().map(|typed| format!("`{typed}` is no address. Write a port, or 127.0.0.1:9000."));
        for error in refused.into_iter().chain(status.error) {
            ui.colored_label(theme::ERROR, error);
        }
        if !listen.ip().is_loopback() {
            ui.colored_label(theme::WARNING, "On this address, anyone on the network can change your scene.");
        }
        if let Some(address) = status.listening {
            let counts = format!("{} received, {} dropped, {} sent", status.received, status.dropped, status.sent);
            ui.label(theme::dim(format!("Listening on {address}: {counts}.")));
        }
    }

    /// A port alone means this machine.
    fn address(&mut self, typed: &str) -> Option<SocketAddr> {
        let typed = typed.trim();
        let port = typed.strip_prefix("localhost:").unwrap_or(typed).parse::<u16>();
        let address = port.map(|port| (Ipv4Addr::LOCALHOST, port).into()).or_else(|_| typed.parse()).ok();
        self.refused = address.is_none().then(|| typed.to_owned());
        address
    }
}
