//! Messages between agents: a box per name, which every copy can read once.

use crate::state::state;

#[derive(Clone, Copy, Debug, Default)]
struct Letter {
    value: f64,
    /// The round in which it was sent; 0 for none.
    round: u64,
}

/// A round is the ticks of one frame. What is sent in a round can be read from the next one on.
#[derive(Clone)]
pub struct Mail {
    /// For each name, the latest letter and the latest of an earlier round.
    boxes: Vec<[Letter; 2]>,
    round: u64,
}

state!(Mail { boxes: buffer + no_adopt, round: value(1) + copied });

impl Mail {
    /// With a box for each of so many names.
    pub fn new(names: usize) -> Self {
        Self { boxes: vec![Default::default(); names], round: 1 }
    }

    /// The number of the current round, from 1.
    pub fn round(&self) -> u64 {
        self.round
    }

    /// Whether nobody has ticked yet.
    pub fn is_first_round(&self) -> bool {
        self.round == 1
    }

    /// Delivers what was sent in it.
    pub fn end_round(&mut self) {
        self.round += 1;
    }

    /// A later letter of the same round takes an earlier one's place.
    pub fn send(&mut self, name: usize, value: f64) {
        let Some([latest, earlier]) = self.boxes.get_mut(name) else { return };
        if latest.round != self.round {
            *earlier = *latest;
        }
        *latest = Letter { value, round: self.round };
    }

    /// The latest value that arrived since the reader's last tick, which was in the round `since`.
    pub fn received(&self, name: usize, since: u64) -> Option<f64> {
        let arrived = self.boxes.get(name)?.iter().find(|letter| letter.round < self.round)?;
        (arrived.round >= since.max(1)).then_some(arrived.value)
    }

    /// Takes over the letters of another score. `kept` pairs a name's number here with its number in `old`.
    pub fn adopt_letters(&mut self, old: &Self, kept: impl Iterator<Item = (usize, usize)>) {
        for (name, old_name) in kept {
            self.boxes[name] = old.boxes[old_name];
        }
    }
}
