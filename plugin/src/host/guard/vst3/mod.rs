//! The VST3 entry points and factory.
#![allow(non_snake_case)]

mod arrangement;
mod component;
mod forward;
mod plugin;
mod processor;
mod ramps;
mod stream;

use std::ffi::c_void;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::{
    FIDString, FUnknown, IPluginFactory, IPluginFactory2, IPluginFactory2Trait, IPluginFactory3, IPluginFactory3Trait,
    IPluginFactoryTrait, PClassInfo, PClassInfo2, PClassInfoW, PFactoryInfo, kInvalidArgument, kResultOk, tresult,
};
use vst3::{Class, ComPtr, ComWrapper};

use crate::host::Wavefolk;
use crate::host::formats::Identity;
use crate::variant::Variant;
use plugin::Guard;

/// The class IDs as this system writes them.
static CLASSES: [[u8; 16]; 3] = [class(Variant::ALL[0]), class(Variant::ALL[1]), class(Variant::ALL[2])];

/// On Windows an ID is a COM GUID, whose first three numbers are little-endian.
const fn class(variant: Variant) -> [u8; 16] {
    let mut id = Identity::of(variant).vst3_class;
    if cfg!(windows) {
        [id[0], id[1], id[2], id[3], id[4], id[5], id[6], id[7]] =
            [id[3], id[2], id[1], id[0], id[5], id[4], id[7], id[6]];
    }
    id
}

/// A class for each variant.
struct Factory([PluginInfo; 3]);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    fn new() -> Self {
        Self(std::array::from_fn(|index| {
            let Identity { name, vst3_categories, .. } = Identity::of(Variant::ALL[index]);
            let shared = PluginInfo::for_plugin::<Wavefolk>();
            PluginInfo { cid: &CLASSES[index], name, subcategories: vst3_categories.into(), ..shared }
        }))
    }

    /// Answers a question about one class.
    ///
    /// # Safety
    ///
    /// `place` must be null or writable.
    unsafe fn answer<T>(&self, index: i32, place: *mut T, describe: fn(&PluginInfo) -> T) -> tresult {
        let Some(class) = self.0.get(index as usize).filter(|_| !place.is_null()) else { return kInvalidArgument };
        // SAFETY: as the caller vouches.
        unsafe { place.write(describe(class)) };
        kResultOk
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.answer(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.answer(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(&self, class: FIDString, interface: FIDString, object: *mut *mut c_void) -> tresult {
        // SAFETY: the host gives two IDs of 16 bytes, and a place for the answer.
        unsafe {
            let index = CLASSES.iter().position(|known| class.cast::<[u8; 16]>().as_ref() == Some(known));
            let Some(index) = index.filter(|_| !interface.is_null() && !object.is_null()) else {
                return kInvalidArgument;
            };
            let guard = ComWrapper::new(Guard::new(Variant::ALL[index]));
            let Some(unknown) = guard.as_com_ref::<FUnknown>() else { return kInvalidArgument };
            ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), interface.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.answer(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { self.answer(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory::new());
    factory.to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(not(any(target_os = "macos", windows)), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter() -> bool {
    setup_logger::<Wavefolk>();
    true
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(not(any(target_os = "macos", windows)), unsafe(export_name = "ModuleExit"))]
extern "C" fn exit() -> bool {
    true
}
