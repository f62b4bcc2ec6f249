//! The orbiting saws on SuperCollider's server, offline. Its graph and its score are written here in the server's
//! own binary formats ("Synth Definition File Format" version 2, and OSC), so that `sclang` is not needed.

use std::io::ErrorKind;
use std::process::Command;
use std::time::Instant;

use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};

use crate::measure::{BLOCK, Outcome, RATE};

const SECONDS: u32 = 4;
const PARAMETERS: [&str; 3] = ["freq", "speed", "phase"];
/// Rates, and the numbers of operators.
const CONTROL: u8 = 1;
const AUDIO: u8 = 2;
const ADD: u16 = 0;
const MULTIPLY: u16 = 2;
const DIVIDE: u16 = 4;
const HYPOT: u16 = 23;

/// A unit's number (-1 for a constant) and which of its outputs.
type Wire = (i32, i32);

#[derive(Default)]
struct Graph {
    constants: Vec<f32>,
    units: Vec<u8>,
    count: i32,
}

fn text(bytes: &mut Vec<u8>, text: &str) {
    bytes.push(text.len() as u8);
    bytes.extend(text.bytes());
}

impl Graph {
    fn constant(&mut self, value: f32) -> Wire {
        self.constants.push(value);
        (-1, self.constants.len() as i32 - 1)
    }

    fn add(&mut self, name: &str, rate: u8, special: u16, inputs: &[Wire], outputs: usize) -> Wire {
        text(&mut self.units, name);
        self.units.push(rate);
        self.units.extend([inputs.len() as i32, outputs as i32].map(i32::to_be_bytes).concat());
        self.units.extend(special.to_be_bytes());
        self.units.extend(inputs.iter().flat_map(|&(unit, output)| [unit, output]).flat_map(i32::to_be_bytes));
        self.units.extend(vec![rate; outputs]);
        self.count += 1;
        (self.count - 1, 0)
    }

    /// A unit with one output, whose wires are followed by constants.
    fn unit(&mut self, name: &str, rate: u8, wires: &[Wire], constants: &[f32]) -> Wire {
        let inputs = Vec::from_iter(wires.iter().copied().chain(constants.iter().map(|value| self.constant(*value))));
        self.add(name, rate, 0, &inputs, 1)
    }

    fn operator(&mut self, rate: u8, operator: u16, a: Wire, b: Wire) -> Wire {
        self.add("BinaryOpUGen", rate, operator, &[a, b], 1)
    }

    fn scale(&mut self, operator: u16, a: Wire, b: f32) -> Wire {
        let b = self.constant(b);
        self.operator(CONTROL, operator, a, b)
    }

    fn definition(self) -> Vec<u8> {
        let mut bytes = [&b"SCgf"[..], &2i32.to_be_bytes(), &1i16.to_be_bytes()].concat();
        text(&mut bytes, "orbit");
        for values in [&self.constants[..], &[0.0; PARAMETERS.len()]] {
            bytes.extend((values.len() as i32).to_be_bytes());
            bytes.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        }
        bytes.extend((PARAMETERS.len() as i32).to_be_bytes());
        for (index, name) in (0i32..).zip(PARAMETERS) {
            text(&mut bytes, name);
            bytes.extend(index.to_be_bytes());
        }
        [&bytes[..], &self.count.to_be_bytes(), &self.units, &0i16.to_be_bytes()].concat()
    }
}

/// `Saw` through `RLPF`, times `Decay2`, into a `DelayC` for each ear. The orbit is worked out at the control rate.
fn orbit() -> Vec<u8> {
    let mut graph = Graph::default();
    let (controls, _) = graph.add("Control", CONTROL, 0, &[], PARAMETERS.len());
    let [freq, speed, phase] = [0, 1, 2].map(|output| (controls, output));
    let [x, y] = [std::f32::consts::FRAC_PI_2, 0.0].map(|lead| {
        let phase = graph.scale(ADD, phase, lead);
        let wave = graph.unit("SinOsc", CONTROL, &[speed, phase], &[]);
        graph.scale(MULTIPLY, wave, 3.0)
    });
    let saw = graph.unit("Saw", AUDIO, &[freq], &[]);
    let filtered = graph.unit("RLPF", AUDIO, &[saw], &[1200.0, 0.4]);
    let hits = graph.unit("Impulse", AUDIO, &[], &[8.0, 0.0]);
    let envelope = graph.unit("Decay2", AUDIO, &[hits], &[0.002, 0.2]);
    let voice = graph.operator(AUDIO, MULTIPLY, filtered, envelope);
    let [left, right] = [0.09, -0.09].map(|offset| {
        let across = graph.scale(ADD, x, offset);
        let metres = graph.operator(CONTROL, HYPOT, across, y);
        let (longest, delay) = (graph.constant(0.05), graph.scale(DIVIDE, metres, 343.0));
        let delayed = graph.unit("DelayC", AUDIO, &[voice, longest, delay], &[]);
        let level = graph.constant(0.0125);
        let gain = graph.operator(CONTROL, DIVIDE, level, metres);
        graph.operator(AUDIO, MULTIPLY, delayed, gain)
    });
    let bus = graph.constant(0.0);
    graph.add("Out", AUDIO, 0, &[bus, left, right], 0);
    graph.definition()
}

fn score(voices: usize) -> Outcome<Vec<u8>> {
    let start = |voice: usize| {
        let hz = 440.0 * ((48.0 + (voice % 24) as f32 - 69.0) / 12.0).exp2();
        let values = [hz, (1.0 + voice as f32 / voices as f32) / std::f32::consts::TAU, (voice % 6) as f32];
        let head: [OscType; 4] = ["orbit".into(), (-1).into(), 0.into(), 0.into()];
        let settings = PARAMETERS.into_iter().zip(values).flat_map(|(name, value)| [name.into(), value.into()]);
        (0, "/s_new", head.into_iter().chain(settings).collect())
    };
    let definition = (0, "/d_recv", vec![OscType::Blob(orbit())]);
    let end = (SECONDS, "/c_set", vec![0.into(), 0.into()]);
    let mut bytes = Vec::new();
    for (seconds, address, args) in [definition].into_iter().chain((0..voices).map(start)).chain([end]) {
        let content = vec![OscPacket::Message(OscMessage { addr: address.into(), args })];
        let bundle = OscBundle { timetag: OscTime { seconds, fractional: 0 }, content };
        let bundle = rosc::encoder::encode(&OscPacket::Bundle(bundle))?;
        bytes.extend((bundle.len() as i32).to_be_bytes().into_iter().chain(bundle));
    }
    Ok(bytes)
}

/// One render, from start to exit.
fn seconds(voices: usize) -> Outcome<Option<f64>> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("score.osc"), score(voices)?)?;
    let arguments = format!("-o 2 -i 0 -z {BLOCK} -m 262144 -D 0 -V -1 -N score.osc _ out.wav {RATE} WAV float");
    let start = Instant::now();
    match Command::new("scsynth").args(arguments.split(' ')).current_dir(&folder).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        output => _ = output?,
    }
    let seconds = start.elapsed().as_secs_f64();
    let mut wav = hound::WavReader::open(folder.path().join("out.wav"))?;
    if wav.samples::<f32>().flatten().any(|sample| sample.abs() > 0.01) != (voices > 0) {
        return Err("scsynth did not play its score".into());
    }
    Ok(Some(seconds))
}

/// The share of one core that so many voices take, less what an empty score does. None without `scsynth`.
pub fn load(voices: usize) -> Outcome<Option<f64>> {
    Ok(seconds(voices)?.zip(seconds(0)?).map(|(full, empty)| (full - empty) / f64::from(SECONDS)))
}
