//! Activation, the state, and what the guard learns of the host.

use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::BusDirections_::kOutput;
use vst3::Steinberg::Vst::MediaTypes_::kAudio;
use vst3::Steinberg::Vst::{
    BusInfo, IComponentHandler, IComponentTrait, IEditControllerTrait, IHostApplication, IHostApplicationTrait,
    ParamID, ParameterInfo, RoutingInfo, String128, TChar,
};
use vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IPlugView, IPluginBaseTrait, TBool, TUID, kInvalidArgument, kResultFalse, kResultOk,
    tresult,
};

use super::plugin::{Guard, forward};
use super::stream;
use crate::host::guard::buses::Buses;
use crate::host::guard::state;

impl IPluginBaseTrait for Guard {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut name: String128 = [0; 128];
        // SAFETY: the host gives null or a valid context, and the name has the room that the interface states.
        unsafe {
            if let Some(host) = ComRef::from_raw(context).and_then(|context| context.cast::<IHostApplication>()) {
                host.getName(&mut name);
            }
        }
        let name = Vec::from_iter(name.into_iter().take_while(|unit| *unit != 0));
        self.instance.project.set_host_name(String::from_utf16_lossy(&name));
        // SAFETY: the wrapper gets the host's own argument.
        unsafe { self.inner.initialize(context) }
    }

    unsafe fn terminate(&self) -> tresult {
        _ = self.dirty_handler.lock().map(|mut handler| handler.take());
        // SAFETY: there are no arguments.
        unsafe { self.inner.terminate() }
    }
}

impl IComponentTrait for Guard {
    forward! { IComponentTrait:
        fn getControllerClassId(class: *mut TUID) -> tresult;
        fn setIoMode(mode: i32) -> tresult;
        fn getBusCount(media: i32, direction: i32) -> i32;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
    }

    unsafe fn getBusInfo(&self, media: i32, direction: i32, index: i32, bus: *mut BusInfo) -> tresult {
        // SAFETY: the host gives null or a place for the answer, and the wrapper refuses null.
        unsafe {
            let result = self.inner.getBusInfo(media, direction, index, bus);
            if let Some(speakers) = self.arrangement.of(direction, index)
                && (result, media) == (kResultOk, kAudio as i32)
            {
                (*bus).channelCount = speakers.count_ones() as i32;
            }
            result
        }
    }

    unsafe fn activateBus(&self, media: i32, direction: i32, index: i32, active: TBool) -> tresult {
        if (media, direction) == (kAudio as i32, kOutput as i32) {
            self.instance.switch_output(index as usize, active != 0);
        }
        // SAFETY: the wrapper gets the host's own arguments.
        unsafe { self.inner.activateBus(media, direction, index, active) }
    }

    unsafe fn setActive(&self, active: TBool) -> tresult {
        // It is held until the wrapper is ready, so that a block that comes too early is refused.
        let mut audio = self.instance.audio();
        if active != 0 {
            let Some(audio) = &mut audio else { return kResultFalse };
            audio.buses = Buses::new(self.instance.variant, self.arrangement.ears(), self.longest.load(Relaxed));
        }
        // SAFETY: the wrapper gets the host's own argument.
        unsafe { self.inner.setActive(active) }
    }

    unsafe fn setState(&self, input: *mut IBStream) -> tresult {
        // SAFETY: the host gives null or a valid stream.
        let Some(input) = (unsafe { ComRef::from_raw(input) }) else { return kInvalidArgument };
        let bytes = stream::read_all(input);
        let loaded = state::load(&self.instance.project, &bytes, &bytes, true, |json| {
            // SAFETY: the stream lasts for the call.
            stream::as_stream(json, |input| unsafe { IComponentTrait::setState(&self.inner, input) }) == kResultOk
        });
        self.just_loaded.store(true, Relaxed);
        if loaded { kResultOk } else { kResultFalse }
    }

    unsafe fn getState(&self, output: *mut IBStream) -> tresult {
        // SAFETY: the host gives null or a valid stream.
        unsafe {
            match self.instance.project.damaged_bytes().zip(ComRef::from_raw(output)) {
                Some((bytes, output)) if stream::write_all(output, &bytes) => kResultOk,
                Some(_) => kResultFalse,
                None => IComponentTrait::getState(&self.inner, output),
            }
        }
    }
}

impl IEditControllerTrait for Guard {
    forward! { IEditControllerTrait:
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> i32;
        fn getParameterInfo(index: i32, info: *mut ParameterInfo) -> tresult;
        fn getParamStringByValue(id: ParamID, position: f64, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, position: *mut f64) -> tresult;
        fn normalizedParamToPlain(id: ParamID, position: f64) -> f64;
        fn plainParamToNormalized(id: ParamID, value: f64) -> f64;
        fn getParamNormalized(id: ParamID) -> f64;
        fn setParamNormalized(id: ParamID, position: f64) -> tresult;
        fn createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host gives null or a valid handler.
        unsafe {
            let dirty_handler = ComRef::from_raw(handler).and_then(|handler| handler.cast());
            _ = self.dirty_handler.lock().map(|mut known| *known = dirty_handler);
            self.inner.setComponentHandler(handler)
        }
    }
}
