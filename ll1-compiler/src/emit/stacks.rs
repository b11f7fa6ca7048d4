//! The walker's stacks of values, one for each type. The descent also reads them, when it takes a value back.

use super::Emitter;
use super::names::{Namer, Names, snake};
use crate::grammar::Type;
use crate::tables::Compiled;
use proc_macro2::Ident;

impl Emitter<'_> {
    pub(super) fn stack_of(&self, value: &Type) -> Option<&Ident> {
        self.tables.stacks.get_index_of(value).map(|index| &self.stacks[index])
    }
}

pub(super) fn stack_names(compiled: &Compiled<'_>, names: &Names<'_>) -> Vec<Ident> {
    fn describe(value: &Type, names: &Names<'_>) -> String {
        match value {
            Type::Written(id) => snake(&names.short_types[*id].to_string()),
            Type::Spanned(inner) => format!("spanned_{}", describe(inner, names)),
            Type::Option(inner) => format!("optional_{}", describe(inner, names)),
            Type::Vec(inner) => describe(inner, names) + "_list",
            Type::ArenaVec(inner) => describe(inner, names) + "_slice",
            Type::Text => "text".into(),
            Type::Tuple(_) | Type::Answer(..) | Type::Unknown => "tuple".into(),
        }
    }
    let mut namer = Namer::avoiding(["parameters", "depths"]);
    compiled.tables.stacks.iter().map(|value| namer.fresh(&describe(value, names))).collect()
}
