//! A bare VST3 host, for the calls that the specification allows and that no host at hand makes on demand.
#![allow(non_snake_case)]

mod objects;
mod window;

use std::env::consts::{ARCH, OS};
use std::ffi::CStr;
use std::sync::OnceLock;
use std::{mem, ptr};

use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{kPlaying, kProjectTimeMusicValid, kTempoValid};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::built::Built;
use crate::plugin::Plugin;
use crate::state::State;
use objects::{Changes, Queue, Stream};

const RATE: f64 = 48_000.0;
/// The most frames in a block.
pub const LONGEST: usize = 8192;

/// The library is loaded once and stays, as in a DAW.
static LIBRARY: OnceLock<libloading::Library> = OnceLock::new();

pub struct Vst3 {
    pub component: ComPtr<IComponent>,
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    /// The song's position in frames. It plays at 120 bpm.
    pub frame: usize,
    pub offline: bool,
    /// Is called just before and just after the plugin's own process call.
    pub around_process: fn(bool),
}

/// A bus has no list of channels if it is `None`, and so for each of its channels.
pub type Bus<'a> = Option<Vec<Option<&'a mut [f32]>>>;

impl Vst3 {
    /// An instance of the first plugin that is not yet active.
    pub fn new(built: &Built) -> Self {
        Self::of(built, Plugin::Instrument)
    }

    pub fn of(built: &Built, plugin: Plugin) -> Self {
        let path = built.vst3().join("Contents").join(match OS {
            "macos" => "MacOS/Wavefolk".to_owned(),
            "windows" => format!("{}-win/Wavefolk.vst3", ARCH.replace("aarch64", "arm_64")),
            _ => format!("{ARCH}-linux/Wavefolk.so"),
        });
        // SAFETY: the library is this project's own plugin, and each call is as VST3 describes it.
        unsafe {
            let library = LIBRARY.get_or_init(|| libloading::Library::new(path).unwrap());
            let factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap();
            let factory = ComPtr::from_raw(factory()).unwrap();
            let mut class: PClassInfo = mem::zeroed();
            let mut object = ptr::null_mut();
            assert_eq!(factory.getClassInfo(plugin as i32, &mut class), kResultOk);
            assert_eq!(CStr::from_ptr(class.name.as_ptr()).to_str(), Ok(plugin.name()));
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            assert_eq!(component.initialize(ptr::null_mut()), kResultOk);
            let (processor, controller) = (component.cast().unwrap(), component.cast().unwrap());
            Self { component, processor, controller, frame: 0, offline: false, around_process: |_| {} }
        }
    }

    /// An instance that has loaded a scene and is active at 48 kHz.
    pub fn playing(built: &Built, scene: &str) -> Self {
        Self::new(built).with(&built.state(scene))
    }

    /// Loads a state, and activates it at 48 kHz.
    pub fn with(self, state: &State) -> Self {
        assert!(self.load(state.0.to_string().as_bytes()));
        self.activate();
        self
    }

    fn mode(&self) -> i32 {
        (if self.offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as i32
    }

    pub fn activate(&self) {
        let longest = LONGEST as i32;
        let mut setup = ProcessSetup {
            processMode: self.mode(),
            symbolicSampleSize: 0,
            maxSamplesPerBlock: longest,
            sampleRate: RATE,
        };
        // SAFETY: these are the calls of VST3, in its order.
        let results = unsafe {
            [self.processor.setupProcessing(&mut setup), self.component.setActive(1), self.processor.setProcessing(1)]
        };
        assert_eq!(results, [kResultOk; 3]);
    }

    pub fn load(&self, bytes: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream { bytes: bytes.to_vec().into(), position: 0.into() });
        // SAFETY: the stream outlives the call.
        unsafe { IComponentTrait::setState(&self.component, stream.as_com_ref().unwrap().as_ptr()) == kResultOk }
    }

    pub fn save(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream outlives the call.
        assert_eq!(unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) }, kResultOk);
        stream.bytes.take()
    }

    pub fn parameter(&self, name: &str) -> ParameterInfo {
        // SAFETY: all zeros are a valid description for the plugin to fill.
        let describe = |index| unsafe {
            let mut info: ParameterInfo = mem::zeroed();
            assert_eq!(self.controller.getParameterInfo(index, &mut info), kResultOk);
            info
        };
        let title = Vec::from_iter(name.encode_utf16().chain([0]));
        (0..).map(describe).find(|info| info.title.starts_with(&title)).unwrap()
    }

    /// Asks for these speakers, and gives the answer and the main output's speakers after it.
    pub fn arrange(&self, inputs: &[u64], output: u64) -> (bool, u64) {
        let (mut inputs, mut output) = (inputs.to_vec(), output);
        let first = if inputs.is_empty() { ptr::null_mut() } else { inputs.as_mut_ptr() };
        // SAFETY: the counts are those of the arrays.
        unsafe {
            let result = self.processor.setBusArrangements(first, inputs.len() as i32, &mut output, 1);
            self.processor.getBusArrangement(BusDirections_::kOutput as i32, 0, &mut output);
            (result == kResultOk, output)
        }
    }

    /// One block, with the points of one parameter as frames and positions.
    pub fn process(&mut self, frames: usize, inputs: Vec<Bus<'_>>, output: Bus<'_>, points: (ParamID, &[(i32, f64)])) {
        self.process_buses(frames, inputs, vec![output], points);
    }

    /// The same with any number of outputs.
    pub fn process_buses(
        &mut self,
        frames: usize,
        inputs: Vec<Bus<'_>>,
        outputs: Vec<Bus<'_>>,
        points: (ParamID, &[(i32, f64)]),
    ) {
        let pointers = |bus: Bus<'_>| {
            bus.map(|bus| Vec::from_iter(bus.into_iter().map(|it| it.map_or(ptr::null_mut(), <[f32]>::as_mut_ptr))))
        };
        let describe = |bus: &mut Option<Vec<*mut f32>>| AudioBusBuffers {
            numChannels: bus.as_ref().map_or(2, Vec::len) as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 {
                channelBuffers32: bus.as_mut().map_or(ptr::null_mut(), Vec::as_mut_ptr),
            },
        };
        let mut input_pointers = Vec::from_iter(inputs.into_iter().map(pointers));
        let mut output_pointers = Vec::from_iter(outputs.into_iter().map(pointers));
        let mut outputs = Vec::from_iter(output_pointers.iter_mut().map(describe));
        let mut inputs = Vec::from_iter(input_pointers.iter_mut().map(describe));
        let (input_count, output_count) = (inputs.len() as i32, outputs.len() as i32);
        // What lies past the end of the list must not be read.
        let mut trap = Some(vec![ptr::dangling_mut(); 2]);
        inputs.extend([describe(&mut trap); 2]);
        outputs.extend([describe(&mut trap); 2]);

        let queue = ComWrapper::new(Queue { id: points.0, points: points.1.into() });
        let changes = ComWrapper::new(Changes(queue));
        (self.around_process)(true);
        // SAFETY: all zeros are a valid context and a valid block, and all that the block points to outlives the call.
        let result = unsafe {
            let mut context = ProcessContext {
                state: (kPlaying | kTempoValid | kProjectTimeMusicValid) as _,
                sampleRate: RATE,
                projectTimeSamples: self.frame as i64,
                projectTimeMusic: 2.0 * self.frame as f64 / RATE,
                tempo: 120.0,
                ..mem::zeroed()
            };
            self.processor.process(&mut ProcessData {
                processMode: self.mode(),
                numSamples: frames as i32,
                numInputs: input_count,
                numOutputs: output_count,
                inputs: inputs.as_mut_ptr(),
                outputs: outputs.as_mut_ptr(),
                inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
                processContext: &mut context,
                ..mem::zeroed()
            })
        };
        (self.around_process)(false);
        assert_eq!(result, kResultOk);
        self.frame += frames;
    }

    /// The left channel of one block with no inputs. The outputs start full of NaN, so that stale samples show.
    pub fn block(&mut self, frames: usize, points: (ParamID, &[(i32, f64)])) -> Vec<f32> {
        let (mut left, mut right) = (vec![f32::NAN; frames], vec![f32::NAN; frames]);
        self.process(frames, Vec::new(), Some(vec![Some(&mut left), Some(&mut right)]), points);
        left
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        // SAFETY: these are the calls of VST3, in its order.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
