//! The guard round one VST3 instance. Its interfaces are in the files beside this one.

use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IComponentHandler2, IComponentHandler2Trait, IEditController, IMidiMapping,
    INoteExpressionController, IProcessContextRequirements, IUnitInfo,
};
use vst3::{Class, ComPtr};

use super::arrangement::Arrangement;
use super::ramps::Ramps;
use crate::host::Wavefolk;
use crate::host::guard::instance::Instance;
use crate::project::DirtyHook;
use crate::variant::Variant;

/// The host's interface for marking its project as changed, if it has one.
type DirtyHandler = Arc<Mutex<Option<ComPtr<IComponentHandler2>>>>;

pub struct Guard {
    pub inner: Wrapper<Wavefolk>,
    pub instance: Instance,
    pub ramps: Ramps,
    pub dirty_handler: DirtyHandler,
    /// The most frames in a block.
    pub longest: AtomicUsize,
    pub arrangement: Arrangement,
    /// No block has come since the last state was loaded.
    pub just_loaded: AtomicBool,
}

impl Class for Guard {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl Guard {
    pub fn new(variant: Variant) -> Self {
        let (instance, inner) = Instance::new(variant, Wrapper::new);
        let dirty_handler = DirtyHandler::default();
        let shared = dirty_handler.clone();
        instance.project.set_dirty_hook(DirtyHook::UiThread(Box::new(move || {
            if let Some(handler) = shared.lock().ok().and_then(|handler| handler.clone()) {
                // SAFETY: the pointer holds a reference to the handler, and this is the thread that VST3 asks for.
                unsafe { handler.setDirty(1) };
            }
        })));
        Self {
            arrangement: Arrangement::new(variant, &inner),
            inner,
            instance,
            ramps: Ramps::new(),
            dirty_handler,
            longest: 0.into(),
            just_loaded: true.into(),
        }
    }
}

/// Writes methods of an interface that hand their arguments to the wrapper unchanged.
macro_rules! forward {
    ($interface:ident: $(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $kind),*) -> $result {
            // SAFETY: the wrapper asks the same of its arguments as the host has promised us.
            unsafe { $interface::$name(&self.inner, $($argument),*) }
        }
    )*};
}

pub(super) use forward;
