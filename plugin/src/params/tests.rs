use super::*;

#[test]
fn each_controls_text_reads_back_as_itself() {
    let params = Params::new(Variant::Effect, &Controls::default());
    for control in params.listed().filter(|control| *control != Control::Clock) {
        for step in 0..=200 {
            let text = control.text(params.value_at(control, step as f32 / 200.0));
            assert_eq!(control.parse(&text).map(|value| control.text(value)), Some(text));
        }
    }
}

#[test]
fn typed_values_may_have_a_unit_or_a_decimal_comma() {
    for (text, value) in [("-6", Some(-6.0)), (" -4,5 DB", Some(-4.5)), ("99", Some(12.0)), ("nan", None), ("", None)] {
        assert_eq!(Control::Master.parse(text), value, "{text}");
    }
}

#[test]
fn a_host_that_hands_a_default_back_changes_nothing() {
    let params = Params::new(Variant::Effect, &Controls::default());
    for control in params.listed() {
        let default = params.value(control);
        let back = params.value_at(control, params.position(control, default));
        assert!(
            (back - default).abs() < if control == Control::SoundSpeed { 1e-9 } else { 1e-5 },
            "{control:?}: {back}"
        );
    }
}
