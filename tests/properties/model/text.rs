//! A model as the macro reads it.

use super::{Binding, Model, Production, Symbol, TOKENS, letter};
use std::fmt::Write;

impl Model {
    /// The rules alone, for a person to read.
    pub fn outline(&self) -> String {
        let noise = regex::Regex::new(r"v\d:@?|=> (\|span\|)? \{ act.*?\);? \}|: String").unwrap();
        let text = self.text("m", "=>");
        noise.replace_all(text.splitn(3, '\n').last().unwrap(), "").replace("\n  |", "|")
    }

    /// The inside of `grammar!`. Each action calls `act` with its production's number, after `arrow`.
    pub fn text(&self, module: &str, arrow: &str) -> String {
        let header = self.table.header() + if self.is_lr1 { "#[lr1] " } else { "" };
        let mut text = format!("{header}pub mod {module}; state log: Vec<String>; skip \" +\";\n");
        for token in 0..TOKENS {
            let _ =
                write!(text, "token {} = \"{}\"; ", self.name(Symbol::Token(token)), letter(token));
        }
        for rule in 0..self.written {
            let alternative = |(number, production): (usize, &Production)| {
                let attribute =
                    production.operator.map(|(name, level)| format!("#[{name}({level})] "));
                let (mut items, mut values) = (attribute.unwrap_or_default(), String::new());
                items += &self.table.prec(number);
                if let Some(length) = production.preferred {
                    let token = format!("({})", self.name(production.symbols[length - 1]));
                    let _ = write!(
                        items,
                        "#[prefer{}] ",
                        if length < production.symbols.len() { &token } else { "" }
                    );
                }
                for (index, (&symbol, &binding)) in
                    production.symbols.iter().zip(&production.bindings).enumerate()
                {
                    if binding != Binding::Unbound {
                        let _ = write!(
                            items,
                            "v{index}:{}",
                            if binding == Binding::Spanned { "@" } else { "" }
                        );
                        let _ = write!(values, "&v{index}, ");
                    }
                    let _ = write!(items, "{} ", self.name(symbol));
                }
                let (parameter, span) =
                    if has_span(number) { ("|span|", "Some(span)") } else { ("", "None") };
                let value = format!(
                    "act(log, {number}, {span}, &[{values}]){}",
                    if self.has_value[rule] { "" } else { ";" }
                );
                let body =
                    if arrow == "=>" { value } else { format!("Ok::<_, String>({{ {value} }})") };
                format!("{items}{arrow} {parameter} {{ {body} }}")
            };
            let alternatives: Vec<_> = self.productions_of(rule).map(alternative).collect();
            let (visibility, value) = (
                if rule == 0 { "pub " } else { "" },
                if self.has_value[rule] { ": String" } else { "" },
            );
            text += if self.inline.contains(&rule) { "\n#[inline]" } else { "" };
            for &(_, token) in self.greedy.iter().filter(|greedy| greedy.0 == rule) {
                let _ = write!(text, "\n#[greedy({})]", self.name(Symbol::Token(token)));
            }
            let _ = write!(text, "\n{visibility}r{rule}{value} = {};", alternatives.join("\n  | "));
        }
        text
    }
}

pub fn has_span(production: usize) -> bool {
    production.is_multiple_of(3)
}
