use super::*;

#[test]
fn a_states_parameters_are_brought_into_range_and_those_it_lacks_return_to_their_defaults() {
    use nice_plug::plugin::ParamValue::F32;
    let params = [("master".into(), F32(1e9))].into();
    let mut state = PluginState { version: String::new(), params, fields: Default::default() };
    Wavefolk::filter_state(&mut state);
    assert!(matches!((&state.params["master"], &state.params["sound_speed"]), (F32(12.0), F32(1.0))));
}
