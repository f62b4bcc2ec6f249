//! In VST3 an automation point is the end of a straight line from the point before, and the first line of a block starts
//! at the value that the last block left. The framework jumps at each point. So points are added along the lines.

use std::cell::{Cell, RefCell};
use std::ptr;

use vst3::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait, ParamID,
};
use vst3::Steinberg::{kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComRef, ComWrapper};

use crate::params::{Control, Params};

/// The least frames between two added points. The engine smooths each step over longer than this.
const SHORTEST_STEP: usize = 64;
/// The most points that are added to one parameter in a block, each of which splits the block.
const MOST_ADDED: usize = 32;
/// A host that sends more points than this in a block needs none added.
const MOST_GIVEN: usize = 32;

/// A block's parameter changes, with the ramps filled in. It allocates nothing after it is made.
pub struct Ramps(ComWrapper<Changes>);

struct Changes {
    host: Cell<*mut IParameterChanges>,
    /// The first `used` stand in for some of the host's queues.
    queues: Vec<ComWrapper<Queue>>,
    used: Cell<usize>,
}

struct Queue {
    /// Its place in the host's list.
    index: Cell<i32>,
    id: Cell<ParamID>,
    /// Frames and positions.
    points: RefCell<Vec<(i32, f64)>>,
}

impl Ramps {
    pub fn new() -> Self {
        let queue = |_| {
            let points = RefCell::new(Vec::with_capacity(MOST_ADDED + MOST_GIVEN));
            ComWrapper::new(Queue { index: Cell::new(0), id: Cell::new(0), points })
        };
        let queues = Control::with_mix().map(queue).collect();
        Self(ComWrapper::new(Changes { host: Cell::new(ptr::null_mut()), queues, used: Cell::new(0) }))
    }

    /// The changes to hand to the wrapper for this block. If they are `automation`, they also end held values.
    ///
    /// # Safety
    ///
    /// `host` must be null, or valid for as long as the result is used. Only one thread may call this at a time.
    pub unsafe fn fill(
        &self,
        host: *mut IParameterChanges,
        params: &Params,
        frames: usize,
        automation: bool,
    ) -> *mut IParameterChanges {
        let changes = &*self.0;
        changes.host.set(host);
        changes.used.set(0);
        // SAFETY: as the caller vouches, and each index is below the count that the host gives.
        unsafe {
            let Some(list) = ComRef::from_raw(host) else { return host };
            for index in 0..list.getParameterCount() {
                let Some(given) = ComRef::from_raw(list.getParameterData(index)) else { continue };
                let (id, count) = (given.getParameterId(), given.getPointCount());
                let Some(control) = params.with_host_id(id) else { continue };
                let points = (0..count).filter_map(|index| {
                    let mut point = (0, 0.0);
                    (given.getPoint(index, &mut point.0, &mut point.1) == kResultOk).then_some(point)
                });
                if let Some((_, first)) = points.clone().next().filter(|_| automation) {
                    params.automated(id, first as f32);
                }
                let is_sparse = control != Control::Clock && count <= MOST_GIVEN as i32;
                let Some(queue) = changes.queues.get(changes.used.get()).filter(|_| is_sparse) else { continue };
                changes.used.update(|used| used + 1);
                queue.index.set(index);
                queue.id.set(id);
                let start = params.position(control, params.value(control));
                interpolate(start.into(), points, frames, &mut queue.points.borrow_mut());
            }
        }
        self.0.as_com_ref().map_or(host, |changes| changes.as_ptr())
    }
}

/// Every parameter's added points fall on one grid, so that they share the splits of the block.
fn interpolate(start: f64, given: impl Iterator<Item = (i32, f64)>, frames: usize, points: &mut Vec<(i32, f64)>) {
    let mut grid = (0..frames as i32).step_by(frames.div_ceil(MOST_ADDED).max(SHORTEST_STEP)).peekable();
    let (mut from, mut low) = (-1, start);
    points.clear();
    for (to, high) in given {
        while let Some(frame) = grid.next_if(|frame| *frame < to) {
            if frame > from && (high - low).abs() > 1e-6 {
                points.push((frame, low + (high - low) * f64::from(frame - from) / (f64::from(to) - f64::from(from))));
            }
        }
        points.push((to, high));
        (from, low) = (to.max(from), high);
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        // SAFETY: the host's list is valid for the block, which is the only time that the wrapper calls this.
        unsafe { ComRef::from_raw(self.host.get()).map_or(0, |host| host.getParameterCount()) }
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        let ours = self.queues[..self.used.get()].iter().find(|queue| queue.index.get() == index);
        // SAFETY: as above.
        let theirs = || unsafe { ComRef::from_raw(self.host.get()).map(|host| host.getParameterData(index)) };
        ours.and_then(|queue| Some(queue.as_com_ref()?.as_ptr())).or_else(theirs).unwrap_or_default()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.get()
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, position: *mut f64) -> tresult {
        let Some(point) = self.points.borrow().get(index as usize).copied() else { return kInvalidArgument };
        // SAFETY: the wrapper gives a place for each.
        unsafe { (*frame, *position) = point };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}
