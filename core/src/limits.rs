//! The limits of a scene. Input past one is refused with a message that names it.

#![warn(missing_docs)]

/// Agents in a scene, and so faders in the host.
pub const AGENTS: usize = 32;
/// The stereo outputs that a host can have beside the main one.
pub const OUTPUTS: usize = 16;
/// Copies of all agents together.
pub const COPIES: usize = 4096;
/// The host's parameters that `knob` reads.
pub const MACROS: usize = 8;
/// Cells along either side of a terrain.
pub const TERRAIN_SIDE: usize = 2048;
/// Sounds in one scene.
pub const SAMPLES: usize = 10_000;
/// The takes of one scene.
pub const TAKES: usize = 8;
/// The longest take.
pub const TAKE_SECONDS: f64 = 32.0;
/// What a host's project keeps of its takes.
pub const KEPT_TAKE_BYTES: usize = 64 << 20;
/// Elements of a ring.
pub const RING: usize = 1024;
/// The text of one snippet.
pub const SNIPPET_BYTES: usize = 64 << 10;
/// The text of a scene.
pub const SCENE_BYTES: usize = 4 << 20;
/// How long a sound may take to reach the listener.
pub const TRAVEL_SECONDS: f64 = 10.0;
/// How far into a song a locate is chased. Further in, it is a reset.
pub const CHASE_SECONDS: f64 = 4.0 * 3600.0;
/// What one scene may allocate for its agents, voices and air, and again for its decoded samples.
pub const MEMORY_BYTES: usize = 768 << 20;
/// Ticks, or sequencer steps, per second.
pub const RATE: f64 = 1000.0;
/// Voices that one snippet can sound at once.
pub const VOICES: usize = 32;
/// Written synths and effects that one snippet can play.
pub const FUNCTIONS: usize = 32;
/// `.fx` calls on one voice.
pub const EFFECTS: usize = 12;
/// Arguments after the name in one `synth` or `.fx`.
pub const ARGUMENTS: usize = 12;
/// The same in all the calls of one voice.
pub const VOICE_ARGUMENTS: usize = 32;
/// The voices that the first release had. Finished songs depend on how these are handed out.
pub const FIRST_VOICES: usize = 4;
/// Channels of the listener.
pub const EARS: usize = 16;
/// Channels of a bus before it is decoded to those: two ears and a third-order bed.
pub const BUS_CHANNELS: usize = 18;
/// A SOFA file.
pub const HRTF_BYTES: usize = 128 << 20;
/// Its measurements.
pub const HRTF_DIRECTIONS: usize = 20_000;
/// What is played of each.
pub const HRTF_SECONDS: f64 = 0.024;
/// On headphones, the copies of an agent up to which each has a filter of its own.
pub const FILTERED_COPIES: usize = 64;
/// Notes of one chord, and notes that one voice sounds at once.
pub const CHORD: usize = 8;
/// A fader at or under this level is silent.
pub const SILENT_DB: f32 = -80.0;
/// The top of a fader.
pub const LOUDEST_DB: f32 = 12.0;
/// The channels of the host's input: left and right of the main one, and then of the sidechain.
pub const INPUTS: usize = 4;
