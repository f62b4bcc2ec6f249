//! The setup of processing, and the blocks of audio.

use std::mem;
use std::sync::atomic::Ordering::Relaxed;

use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{kBarPositionValid, kPlaying};
use vst3::Steinberg::Vst::ProcessModes_::kOffline;
use vst3::Steinberg::Vst::{AudioBusBuffers, IAudioProcessorTrait, ProcessData, ProcessSetup, SpeakerArrangement};
use vst3::Steinberg::{TBool, kInvalidArgument, kResultFalse, kResultOk, tresult};

use super::plugin::{Guard, forward};
use crate::audio::HostBar;
use crate::host::guard::buses::{BusSet, HostBus, MOST_BUSES, host_array};

impl IAudioProcessorTrait for Guard {
    forward! { IAudioProcessorTrait:
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
        fn setProcessing(processing: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        let (Ok(input_count), Ok(output_count)) = (input_count.try_into(), output_count.try_into()) else {
            return kInvalidArgument;
        };
        // SAFETY: the host gives as many arrangements as it says.
        let (inputs, outputs) = unsafe { (host_array(inputs, input_count), host_array(outputs, output_count)) };
        if self.arrangement.choose(&self.inner, inputs, outputs) { kResultOk } else { kResultFalse }
    }

    unsafe fn getBusArrangement(&self, direction: i32, index: i32, place: *mut SpeakerArrangement) -> tresult {
        let Some(speakers) = self.arrangement.of(direction, index).filter(|_| !place.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: the host gives a place for the answer.
        unsafe { place.write(speakers) };
        kResultOk
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host gives null or a valid setup.
        unsafe {
            if let Some(setup) = setup.as_ref() {
                self.longest.store(setup.maxSamplesPerBlock.max(0) as usize, Relaxed);
                self.instance.sample_rate.store(setup.sampleRate, Relaxed);
            }
            self.inner.setupProcessing(setup)
        }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host gives a block whose pointers are null or valid for the length of the call.
        unsafe {
            let (Some(block), Some(mut audio)) = (block.as_mut(), self.instance.audio()) else { return kResultFalse };
            // With no frames or no outputs, the host only passes parameters, and the wrapper touches no buffer.
            if block.numSamples <= 0 || block.numOutputs <= 0 || block.outputs.is_null() {
                return self.inner.process(&mut ProcessData { numSamples: 0, numOutputs: 0, ..*block });
            }
            let frames = block.numSamples as usize;
            let host_inputs = host_array(block.inputs, block.numInputs.max(0) as usize);
            let host_outputs = host_array(block.outputs, block.numOutputs as usize);
            let inputs = complete(&mut audio.buses.inputs, host_inputs, frames);
            let (Some(mut inputs), Some(mut outputs)) =
                (inputs, complete(&mut audio.buses.outputs, host_outputs, frames))
            else {
                return kResultFalse;
            };
            // A host that sees an old flag here may skip the channel.
            (0..block.numOutputs as usize).for_each(|bus| (*block.outputs.add(bus)).silenceFlags = 0);
            self.instance.connect(&audio.buses.outputs);

            let context = block.processContext.as_ref();
            let with_flag = |flag| context.filter(|context| i64::from(context.state) & i64::from(flag) != 0);
            let bar = with_flag(kBarPositionValid).map(|at| HostBar { start: at.barPositionMusic, number: None });
            // The block's own mode is the one in force. The framework goes by that of the setup before the last.
            audio.marks.start_block(block.processMode == kOffline as i32, bar);
            // Some hosts send every parameter's stored value after a load, or while stopped, and that is no automation.
            let is_automation = !self.just_loaded.swap(false, Relaxed) && with_flag(kPlaying).is_some();
            let params = &self.instance.project.params;
            let result = self.inner.process(&mut ProcessData {
                inputs: inputs.as_mut_ptr(),
                numInputs: audio.buses.inputs.count() as i32,
                outputs: outputs.as_mut_ptr(),
                numOutputs: audio.buses.outputs.count() as i32,
                inputParameterChanges: self.ramps.fill(block.inputParameterChanges, params, frames, is_automation),
                ..*block
            });
            audio.buses.outputs.fold_to_mono(frames);
            result
        }
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.instance.tail()
    }
}

/// # Safety
///
/// Each of the host's buses must be null or have as many channels as it says.
unsafe fn complete(set: &mut BusSet, host: &[AudioBusBuffers], frames: usize) -> Option<[AudioBusBuffers; MOST_BUSES]> {
    // SAFETY: all zeros are an empty bus, the plugin takes only 32-bit samples, and the caller vouches for the rest.
    unsafe {
        let mut buses: [AudioBusBuffers; MOST_BUSES] = mem::zeroed();
        for (index, bus) in buses.iter_mut().enumerate().take(set.count()) {
            let given = host
                .get(index)
                .map(|bus| HostBus { channels: bus.__field0.channelBuffers32, count: bus.numChannels.max(0) as usize });
            let whole = set.complete(index, given, frames)?;
            (bus.__field0.channelBuffers32, bus.numChannels) = (whole.channels, whole.count as i32);
        }
        Some(buses)
    }
}
