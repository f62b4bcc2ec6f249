//! The OSC settings, as the editor and the OSC service use them.

use std::io;

use super::{OscSettings, OscStatus, Project};

impl Project {
    /// What the user has chosen.
    pub fn osc(&self) -> OscSettings {
        self.data().osc.settings
    }

    /// Call it only for a choice that the user has made, never for a loaded state.
    pub fn set_osc(&self, settings: OscSettings) {
        let mut data = self.data();
        if data.osc.settings != settings {
            data.osc.choose(settings);
            data.changed();
        }
    }

    /// What the service has done with that.
    pub fn osc_status(&self) -> OscStatus {
        self.data().osc.status.clone()
    }

    /// For the service itself.
    pub(crate) fn update_osc_status(&self, update: impl FnOnce(&mut OscStatus)) {
        update(&mut self.data().osc.status);
    }

    /// Lets this user's projects open with OSC on, as it is set now.
    pub(crate) fn list_osc_ticket(&self) -> io::Result<()> {
        let osc = self.data().osc.clone();
        osc.store_ticket()
    }
}
