//! Triangles that join a set's directions and cover the sphere: their convex hull.

use std::collections::{HashMap, HashSet};

/// The cosine of the angle within which a direction counts as one that is there already: 0.05°.
const SAME: f64 = 1.0 - 3.8e-7;
/// The cosine of the widest gap at an axis that is left unfilled: 15°.
const GAP: f64 = 0.966;
/// A gap is filled from the directions that are at most this many radians further from it than the nearest.
const RING: f64 = 0.05;
/// No search takes more steps. Crossing the finest mesh takes a few hundred.
const STEPS: usize = 1000;

pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn minus(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// `None` for a vector with no direction.
pub fn unit(vector: [f64; 3]) -> Option<[f64; 3]> {
    let length = dot(vector, vector).sqrt();
    length.is_normal().then(|| vector.map(|part| part / length))
}

/// The direction at an azimuth, counterclockwise from ahead, and an elevation, both in degrees.
pub fn direction(azimuth: f64, elevation: f64) -> [f64; 3] {
    let ((left, ahead), (up, level)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    [ahead * level, left * level, up]
}

/// A triangle of the hull while it grows. Its corners run counterclockwise, seen from outside.
struct Face {
    corners: [usize; 3],
    normal: [f64; 3],
    /// Of its plane, along the normal.
    height: f64,
}

impl Face {
    fn new(corners: [usize; 3], points: &[[f64; 3]]) -> Self {
        let [a, b, c] = corners.map(|corner| points[corner]);
        let normal = unit(cross(minus(b, a), minus(c, a))).unwrap_or(a);
        Self { corners, normal, height: dot(normal, a) }
    }

    /// Each lies across from the corner of the same number.
    fn edges(&self) -> [[usize; 2]; 3] {
        let [a, b, c] = self.corners;
        [[b, c], [c, a], [a, b]]
    }
}

struct Triangle {
    corners: [usize; 3],
    /// A direction's dot product with each is the weight of that corner.
    duals: [[f64; 3]; 3],
    /// Across from each corner.
    neighbours: [usize; 3],
}

pub struct Mesh {
    triangles: Vec<Triangle>,
    /// The corners that fill gaps, such as that below a head, are numbered after the set's own. For each, the directions round it.
    pub fillers: Vec<Vec<usize>>,
}

impl Mesh {
    /// For one or more unit vectors. It starts from an octahedron, so that the head is inside however few they are.
    pub fn new(directions: &[[f64; 3]]) -> Self {
        let (mut points, mut fillers) = (directions.to_vec(), Vec::new());
        let mut corner_at = |axis: [f64; 3]| {
            let nearness = |index: &usize| dot(directions[*index], axis).clamp(-1.0, 1.0);
            let nearest = (0..directions.len()).max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(0);
            if nearness(&nearest) > GAP {
                return nearest;
            }
            let widest = nearness(&nearest).acos() + RING;
            fillers.push(Vec::from_iter((0..directions.len()).filter(|index| nearness(index).acos() < widest)));
            points.push(axis);
            points.len() - 1
        };
        let ring = [0.0, 90.0, 180.0, 270.0].map(|azimuth| corner_at(direction(azimuth, 0.0)));
        let [top, bottom] = [90.0, -90.0].map(|elevation| corner_at(direction(0.0, elevation)));
        let sides = (0..4).map(|side| (ring[side], ring[(side + 1) % 4]));
        let octahedron = sides.flat_map(|(a, b)| [[a, b, top], [b, a, bottom]]);
        let mut faces = Vec::from_iter(octahedron.map(|corners| Face::new(corners, &points)));
        (0..directions.len()).for_each(|point| add(&mut faces, point, &points));
        Self { triangles: link(&faces, &points), fillers }
    }

    /// The three corners round a direction, with weights that sum to 1. The search walks from the triangle in `near`, and leaves
    /// there the one that it found.
    #[inline]
    pub fn find(&self, direction: [f64; 3], near: &mut usize) -> [(usize, f32); 3] {
        let weights = |triangle: usize| self.triangles[triangle].duals.map(|dual| dot(dual, direction));
        *near = (*near).min(self.triangles.len() - 1);
        for _ in 0..STEPS {
            let weights = weights(*near);
            let least = (1..3).fold(0, |least, corner| if weights[corner] < weights[least] { corner } else { least });
            if weights[least] > -1e-9 {
                break;
            }
            *near = self.triangles[*near].neighbours[least];
        }
        let weights = weights(*near).map(|weight| weight.max(1e-12));
        let sum: f64 = weights.iter().sum();
        std::array::from_fn(|corner| (self.triangles[*near].corners[corner], (weights[corner] / sum) as f32))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.triangles)
    }
}

/// Replaces the faces that a point can see by a fan from it to their outline.
fn add(faces: &mut Vec<Face>, point: usize, points: &[[f64; 3]]) {
    let place = points[point];
    let seen =
        Vec::from_iter((0..faces.len()).filter(|face| dot(faces[*face].normal, place) > faces[*face].height + 1e-11));
    let edges = Vec::from_iter(seen.iter().flat_map(|face| faces[*face].edges()));
    if edges.iter().any(|[corner, _]| dot(points[*corner], place) > SAME) {
        return;
    }
    for face in seen.into_iter().rev() {
        faces.swap_remove(face);
    }
    let all = HashSet::<[usize; 2]>::from_iter(edges.iter().copied());
    let outline = edges.iter().filter(|[a, b]| !all.contains(&[*b, *a]));
    faces.extend(outline.map(|&[a, b]| Face::new([a, b, point], points)));
}

fn link(faces: &[Face], points: &[[f64; 3]]) -> Vec<Triangle> {
    let edges = faces.iter().enumerate().flat_map(|(number, face)| face.edges().map(|edge| (edge, number)));
    let owners = HashMap::<[usize; 2], usize>::from_iter(edges);
    let triangle = |(number, face): (usize, &Face)| Triangle {
        corners: face.corners,
        duals: face.edges().map(|[a, b]| cross(points[a], points[b])),
        neighbours: face.edges().map(|[a, b]| owners.get(&[b, a]).copied().unwrap_or(number)),
    };
    faces.iter().enumerate().map(triangle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_weighted_corners_point_the_way_that_was_asked_for() {
        let mut random = Random::new(1);
        let mut anywhere = || direction(random.between(0.0, 360.0), random.between(-1.0, 1.0).asin().to_degrees());
        // Any four neighbours of a grid lie in one plane, and its poles are named many times.
        let grid = (0..24 * 13).map(|index| direction(f64::from(index % 24) * 15.0, f64::from(index / 24 - 6) * 15.0));
        for directions in [Vec::from_iter(grid), Vec::from_iter((0..600).map(|_| anywhere()))] {
            let (mesh, mut near) = (Mesh::new(&directions), 0);
            for wanted in (0..300).map(|_| anywhere()).chain(directions.iter().copied()) {
                let corners = mesh.find(wanted, &mut near);
                let part =
                    |axis: usize| corners.iter().map(|(at, weight)| directions[*at][axis] * f64::from(*weight)).sum();
                let found = [0, 1, 2].map(part);
                assert!(dot(unit(found).unwrap(), wanted) > 1.0 - 1e-9 && dot(found, found) > 0.85, "{wanted:?}");
            }
        }
    }

    #[test]
    fn a_level_ring_is_closed_above_and_below() {
        let mesh = Mesh::new(&Vec::from_iter((0..12).map(|step| direction(f64::from(step) * 30.0, 0.0))));
        assert_eq!(mesh.fillers, [Vec::from_iter(0..12), Vec::from_iter(0..12)]);
        let mut corners = mesh.find(direction(45.0, 0.0), &mut 0);
        corners.sort_by_key(|corner| corner.0);
        assert_eq!(corners[..2], [(1, 0.5), (2, 0.5)]);
    }
}
