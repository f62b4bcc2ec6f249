//! Which file imports from which, and what is wrong with that.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// For each file, the files that it imports from, each with the name of one such item.
#[derive(Default)]
pub struct Graph(BTreeMap<String, BTreeMap<String, String>>);

/// `sim` for both `sim/tick.rs` and `sim.rs`.
fn folder(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap_or(file)
}

impl Graph {
    pub fn add(&mut self, from: &str, to: &str, item: &str) {
        if from != to {
            self.0.entry(from.into()).or_default().entry(to.into()).or_insert(item.into());
        }
    }

    fn edges(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        self.0.iter().flat_map(|(from, targets)| targets.iter().map(move |(to, item)| (&**from, &**to, &**item)))
    }

    /// Whether a file of one folder imports from a file of the other.
    pub fn joins(&self, from_folder: &str, to_folder: &str) -> bool {
        self.edges().any(|(from, to, _)| folder(from) == from_folder && folder(to) == to_folder)
    }

    /// The imports that point up the order of folders, or join a forbidden pair.
    pub fn against(&self, order: &[&str], forbidden: &[(&str, &str)]) -> Vec<String> {
        let rank = |file| match folder(file) {
            "lib" => 0,
            name => 1 + order.iter().position(|listed| *listed == name).unwrap_or(order.len()),
        };
        self.edges()
            .filter(|(from, to, _)| rank(from) > rank(to) || forbidden.contains(&(folder(from), folder(to))))
            .map(|(from, to, item)| format!("{from} imports {item} from {to}"))
            .collect()
    }

    /// The shortest circle through each file that is in one. Each file is shown with what it takes from the next.
    pub fn circles(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let circles = self.0.keys().filter_map(|file| self.shortest_circle(file));
        let distinct = circles.filter(|circle| seen.insert(BTreeSet::from_iter(circle.iter().copied())));
        let describe = |circle: Vec<&str>| {
            let steps = circle.windows(2).map(|pair| format!("{} ({}) -> ", pair[0], self.0[pair[0]][pair[1]]));
            String::from_iter(steps) + circle[0]
        };
        distinct.map(describe).collect()
    }

    fn shortest_circle<'a>(&'a self, start: &'a str) -> Option<Vec<&'a str>> {
        let mut reached = BTreeSet::new();
        let mut routes = VecDeque::from([vec![start]]);
        while let Some(route) = routes.pop_front() {
            for next in self.0.get(route[route.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
                let longer = [&route[..], &[next]].concat();
                if next == start {
                    return Some(longer);
                }
                if reached.insert(next) {
                    routes.push_back(longer);
                }
            }
        }
        None
    }
}
