//! The speakers of a VST3 instance's buses.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::BusDirections_::{kInput, kOutput};
use vst3::Steinberg::Vst::SpeakerArr::{k40Music, kAmbi3rdOrderACN, kEmpty, kMono, kStereo};
use vst3::Steinberg::Vst::{
    IAudioProcessorTrait, SpeakerArrangement, kSpeakerL, kSpeakerLc, kSpeakerLcs, kSpeakerR, kSpeakerRc, kSpeakerRcs,
    kSpeakerSl, kSpeakerSr,
};

use crate::host::Wavefolk;
use crate::host::guard::buses::MOST_BUSES;
use crate::host::layouts::Layout;
use crate::variant::Variant;

/// VST3 names no ring of eight. These four pairs lie left and right and from front to back in the order of their bits,
/// as the ears do, and none is a subwoofer.
const OCTO: SpeakerArrangement =
    kSpeakerL | kSpeakerR | kSpeakerLc | kSpeakerRc | kSpeakerSl | kSpeakerSr | kSpeakerLcs | kSpeakerRcs;

/// What the host has chosen. The framework would call four channels 3.1 and eight 7.1, which puts one ear on the
/// subwoofer. Some hosts choose on the audio thread.
pub struct Arrangement {
    variant: Variant,
    /// The main input and the sidechain.
    inputs: [AtomicU64; 2],
    output: AtomicU64,
}

impl Arrangement {
    /// All in stereo.
    pub fn new(variant: Variant, wrapper: &Wrapper<Wavefolk>) -> Self {
        let new = Self { variant, inputs: [kStereo.into(), kStereo.into()], output: kStereo.into() };
        new.choose(wrapper, &[], &[kStereo]);
        new
    }

    /// Says whether all of it fits. The main output is taken even if the rest is refused, since VST3 asks a plugin to
    /// come as near as it can.
    pub fn choose(&self, wrapper: &Wrapper<Wavefolk>, inputs: &[u64], outputs: &[u64]) -> bool {
        let (layouts, stem_count) = (Layout::all(self.variant), self.variant.stems());
        let Some((&output, stems)) = outputs.split_first().filter(|(_, stems)| stems.len() <= stem_count) else {
            return false;
        };
        if layouts.iter().all(|layout| layout.output.count() != width(output)) {
            return false;
        }
        let (mut inner_inputs, mut inner_outputs) = ([kStereo; 2], [kStereo; MOST_BUSES]);
        if width(output) > 2 {
            inner_outputs[0] = output;
        }
        // SAFETY: the arrays are at least as long as their counts.
        unsafe {
            wrapper.setBusArrangements(inner_inputs.as_mut_ptr(), 2, inner_outputs.as_mut_ptr(), 1 + stem_count as i32)
        };
        self.output.store(announced(output), Relaxed);

        let fits = |input: &u64| layouts.iter().any(|layout| layout.input.count() == width(*input));
        for (known, input) in self.inputs.iter().zip(inputs).filter(|(_, input)| fits(input)) {
            known.store(announced(*input), Relaxed);
        }
        inputs.len() <= self.inputs.len()
            && inputs.iter().all(|input| *input == kEmpty || fits(input))
            && stems.iter().all(|stem| *stem == kEmpty || width(*stem) == 2)
    }

    /// The speakers of an audio bus, if there is such a bus.
    pub fn of(&self, direction: i32, index: i32) -> Option<SpeakerArrangement> {
        match usize::try_from(index).ok()? {
            index if direction == kInput as i32 => self.inputs.get(index).map(|input| input.load(Relaxed)),
            _ if direction != kOutput as i32 => None,
            0 => Some(self.output.load(Relaxed)),
            index => (index <= self.variant.stems()).then_some(kStereo),
        }
    }

    /// The channels of the main output.
    pub fn ears(&self) -> usize {
        width(self.output.load(Relaxed))
    }
}

fn width(speakers: SpeakerArrangement) -> usize {
    speakers.count_ones() as usize
}

/// A host's own choice of speakers stands, as VST3 asks. But some hosts that only mean a number of channels set that
/// many of the lowest bits, which by chance include the subwoofer.
fn announced(chosen: SpeakerArrangement) -> SpeakerArrangement {
    match chosen {
        0x1 => kMono,
        0xf => k40Music,
        0xff => OCTO,
        0xffff => kAmbi3rdOrderACN,
        _ => chosen,
    }
}
