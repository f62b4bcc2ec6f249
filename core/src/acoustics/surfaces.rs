//! What reflects sound in a scene, and how many paths that takes.

use crate::point::{Point, Point3};
use crate::scene::{LawKind, RoomSettings, Scene};

/// The painted and moving walls that give one receiver an echo of one source at once.
pub const REFLECTIONS: usize = 8;
/// The most paths of echoes that lead to all the agents that hear.
const HEARD_ECHOES: usize = 2048;

/// The box round the world, and whether its painted cells reflect. The default is open air.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Surfaces {
    /// Of the world, in metres. It is 0 where nothing reflects.
    pub size: Point,
    /// The box.
    pub room: Option<RoomSettings>,
    /// Whether the terrain's walls give echoes.
    pub painted: bool,
    /// How many sources can be walls.
    pub walls: usize,
}

/// The echoes that a receiver can have of one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tracing {
    /// The most reflections in the box.
    pub order: usize,
    /// The most echoes from painted and moving walls.
    pub reflections: usize,
}

impl Tracing {
    /// How many images a box has up to an order: 6, 24 and 62.
    pub const fn images(order: usize) -> usize {
        2 * order * (2 * order * order + 3 * order + 4) / 3
    }

    /// All of its paths.
    pub fn paths(self) -> usize {
        Self::images(self.order) + self.reflections
    }
}

impl Surfaces {
    /// Those of a scene whose world is so many metres in size.
    pub fn of(scene: &Scene, size: Point, walls: usize) -> Self {
        // Echoes that take no time would only add to the direct sound. A tail still makes sense.
        let surfaces = if scene.law.kind == LawKind::Flat {
            Self { size, room: scene.room.map(|room| RoomSettings { order: 0, ..room }), ..Self::default() }
        } else {
            Self { size, room: scene.room, painted: scene.terrain.reflect, walls }
        };
        if surfaces.room.is_some() || surfaces.has_reflectors() { surfaces } else { Self::default() }
    }

    /// Whether there are painted or moving walls.
    pub fn has_reflectors(&self) -> bool {
        self.painted || self.walls > 0
    }

    /// Whether reverberation follows the echoes.
    pub fn has_tail(&self) -> bool {
        self.room.is_some_and(|room| room.tail)
    }

    /// The lengths of the box's sides, in metres.
    pub fn sides(&self) -> Point3 {
        self.size.at_height(self.room.map_or(0.0, |room| room.floor + room.ceiling))
    }

    /// The area of the box's surfaces, in square metres.
    pub fn area(&self) -> f64 {
        let Point3 { x, y, z } = self.sides();
        2.0 * (x * y + y * z + z * x)
    }

    /// The metres that sound travels from one reflection in the box to the next, on average.
    pub fn mean_free_path(&self) -> f64 {
        let Point3 { x, y, z } = self.sides();
        4.0 * x * y * z / self.area()
    }

    /// The longest way that an echo takes between two places in the world, in metres.
    pub fn reach(&self) -> f64 {
        let sides = self.sides();
        let longest = sides.x.max(sides.y).max(sides.z);
        let order = self.room.map_or(0.0, |room| room.order as f64 + f64::from(room.tail) * 0.5);
        let in_box = (sides.dot(sides) + order * (order + 2.0) * longest * longest).sqrt();
        if self.has_reflectors() { in_box.max(2.0 * sides.length()) } else { in_box }
    }

    /// What the listener hears.
    pub fn tracing(&self) -> Tracing {
        // A wall that jumps needs two, while its echo from the old place fades.
        let reflections = if self.painted { REFLECTIONS } else { (2 * self.walls).min(REFLECTIONS) };
        Tracing { order: self.room.map_or(0, |room| room.order), reflections }
    }

    /// What agents hear, where they have so many direct paths in all. In a crowd it is less.
    pub fn tracing_for_hearers(&self, direct_paths: usize) -> Tracing {
        let full = self.tracing();
        let mut lesser = (0..=full.order).rev().map(|order| Tracing { order, ..full });
        lesser.find(|tracing| tracing.paths() * direct_paths <= HEARD_ECHOES).unwrap_or_default()
    }
}
