//! A saved state, open for a test to read and to tamper with.

use serde_json::Value;

/// The framework's JSON. Wavefolk's session is a JSON text within it.
#[derive(Clone, Debug, PartialEq)]
pub struct State(pub Value);

impl State {
    pub fn parse(json: &[u8]) -> Self {
        Self(serde_json::from_slice(json).unwrap())
    }

    /// Follows the file's list of chunks, as a host does.
    pub fn in_vstpreset(file: &[u8]) -> Self {
        let number = |at: usize| u64::from_le_bytes(file[at..at + 8].try_into().unwrap()) as usize;
        let list = number(40);
        assert_eq!(
            (&file[..4], &file[list..list + 4], &file[list + 8..list + 12]),
            (&b"VST3"[..], &b"List"[..], &b"Comp"[..])
        );
        Self::parse(&file[number(list + 12)..][..number(list + 20)])
    }

    pub fn session(&self) -> Value {
        serde_json::from_str(self.0["fields"]["wavefolk"].as_str().unwrap()).unwrap()
    }

    pub fn with(&self, key: &str, value: impl Into<Value>) -> Self {
        let mut session = self.session();
        session[key] = value.into();
        self.with_session(&session.to_string())
    }

    pub fn with_session(&self, text: &str) -> Self {
        let mut state = self.clone();
        state.0["fields"]["wavefolk"] = text.into();
        state
    }
}
