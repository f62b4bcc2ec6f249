//! Help on the built-in written functions and on the units, in the form that every built-in has.

use std::sync::LazyLock;

use super::table::{WRITTEN, WrittenInfo, WrittenParam};
use crate::patch::UNITS;
use crate::script::{Doc, Form, Gives, Param};
use crate::sound::Role;

fn doc(name: &'static str, form: Form, params: Vec<Param>, [group, help, example]: [&'static str; 3]) -> Doc {
    Doc {
        name,
        aliases: &[],
        form,
        params: params.leak(),
        gives: Gives::Number,
        group,
        help,
        example,
        in_prelude: false,
    }
}

fn written_doc(info: &WrittenInfo) -> Doc {
    let param = |param: &WrittenParam| {
        let unit = match (param.unit, param.default) {
            (unit, None) => unit,
            ("", Some(default)) => format!("{default} if left out").leak(),
            (unit, Some(default)) => format!("{unit} ({default} if left out)").leak(),
        };
        Param::ring(param.name, unit).optional()
    };
    let (call, group) = if info.role == Role::Synth { ("synth", "Written synths") } else { (".fx", "Written effects") };
    doc(info.name, Form::Named(call), info.params.iter().map(param).collect(), [group, info.help, info.example])
}

/// The built-in effects and the library of synths.
pub fn written_docs() -> &'static [Doc] {
    static DOCS: LazyLock<Vec<Doc>> = LazyLock::new(|| WRITTEN.iter().map(written_doc).collect());
    &DOCS
}

/// What only a function that runs for every sample can call.
pub fn unit_docs() -> &'static [Doc] {
    static DOCS: LazyLock<Vec<Doc>> = LazyLock::new(|| {
        let docs = UNITS.iter().map(|unit| {
            let params = unit.params.iter().map(|name| Param::number(name, "")).collect();
            doc(unit.name, Form::Function, params, ["Units", unit.help, unit.example])
        });
        docs.collect()
    });
    &DOCS
}
