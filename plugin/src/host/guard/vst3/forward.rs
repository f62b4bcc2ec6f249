//! The interfaces in which the guard changes nothing.

use vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use vst3::Steinberg::Vst::{
    CString, IAttributeList, IMidiMappingTrait, INoteExpressionControllerTrait, IProcessContextRequirementsTrait,
    IUnitInfoTrait, NoteExpressionTypeInfo, ParamID, ProgramListInfo, String128, TChar, UnitID, UnitInfo,
};
use vst3::Steinberg::{IBStream, tresult};

use super::plugin::{Guard, forward};

impl IMidiMappingTrait for Guard {
    forward! { IMidiMappingTrait:
        fn getMidiControllerAssignment(bus: i32, channel: i16, controller: i16, id: *mut ParamID) -> tresult;
    }
}

impl INoteExpressionControllerTrait for Guard {
    forward! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        fn getNoteExpressionInfo(bus: i32, channel: i16, index: i32, info: *mut NoteExpressionTypeInfo) -> tresult;
        fn getNoteExpressionStringByValue(bus: i32, channel: i16, id: u32, value: f64, text: *mut String128) -> tresult;
        fn getNoteExpressionValueByString(bus: i32, channel: i16, id: u32, text: *const TChar, to: *mut f64) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Guard {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}

impl IUnitInfoTrait for Guard {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: i32, program: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: i32, program: i32, attribute: CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: i32, program: i32) -> tresult;
        fn getProgramPitchName(list: i32, program: i32, pitch: i16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: i32, direction: i32, bus: i32, channel: i32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(list: i32, program: i32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Guard {
    forward! { IInfoListenerTrait:
        fn setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
