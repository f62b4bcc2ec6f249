use proptest::prelude::*;
use serde::Deserialize;

use crate::betablocker::{BYTES, Heap, Played, Program, Rules, SharedHeap, Thread};

#[derive(Deserialize)]
struct Trace {
    name: String,
    heap: Vec<u8>,
    steps: usize,
    pc: Vec<u8>,
    origin: Vec<u8>,
    top: Vec<u8>,
    final_heap: Vec<u8>,
    #[serde(default)]
    notes: Vec<(usize, u8)>,
}

/// Gives how many traces there were.
fn replay(json: &str, rules: Rules) -> usize {
    let traces: Vec<Trace> = serde_json::from_str(json).unwrap();
    for trace in &traces {
        let (mut heap, mut thread, mut notes) = (Program::new(trace.heap.clone()).heap(), Thread::default(), vec![]);
        for step in 0..trace.steps {
            if let Some(Played::Note(pitch)) = thread.step(&mut heap, rules) {
                notes.push((step, pitch));
            }
            let expected = (trace.origin[step], trace.pc[step], trace.top[step]);
            assert_eq!((thread.origin, thread.pc, thread.peek(0)), expected, "{} at step {step}", trace.name);
        }
        assert_eq!((&heap[..], &notes), (&trace.final_heap[..], &trace.notes), "{}", trace.name);
    }
    traces.len()
}

#[test]
fn all_71_reference_traces_match_at_every_step() {
    assert_eq!(replay(include_str!("audio.json"), Rules::Audio), 57);
    assert_eq!(replay(include_str!("rhythm.json"), Rules::Rhythm), 14);
}

/// Half of them hold instructions alone, since most other bytes do nothing.
fn heaps() -> impl Strategy<Value = Heap> {
    let of = |highest| prop::collection::vec(0..=highest, BYTES).prop_map(|bytes| Program::new(bytes).heap());
    prop_oneof![of(24u8), of(255u8)]
}

proptest! {
    #![proptest_config(crate::seeded::config(512))]

    #[test]
    fn any_heap_is_a_valid_program_and_runs_the_same_wherever_it_lies(start in heaps(), origin: u8, audio: bool) {
        let rules = if audio { Rules::Audio } else { Rules::Rhythm };
        let (mut heap, mut moved) = (start, start);
        moved.rotate_right(origin.into());
        let (mut thread, mut other) = (Thread::default(), Thread::at(origin));
        for _ in 0..2000 {
            prop_assert_eq!(thread.step(&mut heap, rules), other.step(&mut moved, rules));
            prop_assert_eq!((thread.address().wrapping_add(origin), thread.peek(0)), (other.address(), other.peek(0)));
        }
        moved.rotate_left(origin.into());
        prop_assert_eq!(heap, moved);
    }
}

#[test]
fn the_latest_write_to_a_shared_heap_holds_in_whatever_order_they_are_posted() {
    let posts = [(5, 1, 200), (9, 1, 0), (0, 2, 7), (0, 2, 8)];
    for order in [[0, 1, 2, 3], [3, 2, 1, 0]] {
        let (mut heap, mut written) = (SharedHeap::default(), Vec::new());
        order.map(|index| posts[index]).iter().for_each(|&(time, address, value)| heap.post(time, address, value));
        assert_eq!(heap.bytes, [0; BYTES]);
        heap.commit(|address, value| written.push((address, value)));
        assert_eq!((&heap.bytes[..3], &written[..]), (&[0, 0, 8][..], &[(1, 0), (2, 8)][..]));
    }
}
