//! What a name in a rule stands for. A rule with parameters has an instance for each list of arguments.

use super::lower::{Instance, Lowering, Meaning};
use super::{Origin, Symbol, Type};
use crate::collections::RuleId;
use crate::diagnostic::Diagnostic;
use crate::syntax::Expr;

/// An instance's name grows with its arguments, so endless instantiation passes one of these.
const MAX_INSTANCE_NAME: usize = 1000;
const MAX_INSTANCE_DEPTH: usize = 32;
const MAX_INSTANCE_SYMBOLS: usize = 30_000;

const MAX_SUGGESTIONS: usize = 20;

impl<'m> Lowering<'m> {
    fn instance_key(&self, index: usize, arguments: &[Symbol]) -> (usize, Vec<Symbol>) {
        (index, arguments.iter().map(|&symbol| self.grammar.twin(symbol)).collect())
    }

    pub(super) fn instance(
        &mut self,
        index: usize,
        arguments: Vec<Symbol>,
        lineage: Vec<usize>,
    ) -> RuleId {
        let key = self.instance_key(index, &arguments);
        if let Some(&rule) = self.instances.get(&key) {
            return rule;
        }
        let item = &self.module.rules[index];
        let shown: Vec<_> = arguments.iter().map(|&argument| self.grammar.show(argument)).collect();
        let name = if shown.is_empty() {
            item.name.text.clone()
        } else {
            format!("{}<{}>", item.name.text, shown.join(", "))
        };
        let types = item
            .parameters
            .iter()
            .zip(&arguments)
            .map(|(name, &argument)| (name.text.clone(), self.grammar.type_of(argument).clone()))
            .collect();
        let value = match (&item.declaration, &item.value_type) {
            (Some(declaration), _) => self.declared_type(declaration, &name),
            (None, Some(tokens)) => self.written_type(tokens, types),
            (None, None) => Type::UNIT,
        };
        let rule = self.add_rule(name, Origin::Written(index), item.name.place, value);
        self.instances.insert(key, rule);
        self.pending.push_back(Instance { rule, item, arguments, lineage });
        rule
    }

    pub(super) fn reference(
        &mut self,
        instance: &Instance<'m>,
        expr: &Expr,
        name: &str,
        arguments: Vec<Symbol>,
    ) -> Result<Symbol, Box<Diagnostic>> {
        let error = |message: String| Diagnostic::error(expr.place, message);
        let (index, wanted) = match (Self::argument(instance, expr), self.names.get(name)) {
            (Some(symbol), _) if arguments.is_empty() => return Ok(symbol),
            (None, Some(&(Meaning::Token(token), _))) if arguments.is_empty() => {
                return Ok(Symbol::Token(token));
            }
            (None, Some(&(Meaning::Rule(index), _))) => {
                (index, self.module.rules[index].parameters.len())
            }
            (None, Some((Meaning::Skip(_), _))) => {
                let error = error(format!("`{name}` is skipped text, which no rule sees"));
                return Err(error.help("to match it, declare it with `token`").into());
            }
            (None, None) if self.module.fragments.iter().any(|it| it.name.text == name) => {
                let help = format!("declare a token for it: `token NAME = \"(?&{name})\";`");
                return Err(error(format!("`{name}` is a fragment, which only patterns use"))
                    .help(help)
                    .into());
            }
            (None, None) if self.module.switched_off.contains(name) => {
                let error = error(format!("`{name}` is switched off by `#[cfg]`"));
                return Err(error
                    .help("give the alternative that uses it the same `#[cfg]`")
                    .into());
            }
            (None, None) => {
                let known = instance
                    .item
                    .parameters
                    .iter()
                    .map(|parameter| &*parameter.text)
                    .chain(self.names.keys().copied());
                // Each suggestion looks at every name, and nobody reads a hundred errors.
                let known = known.take_while(|_| self.diagnostics.len() < MAX_SUGGESTIONS);
                return Err(error(format!("unknown rule or token `{name}`"))
                    .suggest(name, known)
                    .into());
            }
            _ => return Err(error(format!("`{name}` takes no arguments")).into()),
        };
        if wanted != arguments.len() {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(error(format!(
                "`{name}` takes {wanted} argument{plural}, not {}",
                arguments.len()
            ))
            .into());
        }
        let length: usize =
            arguments.iter().map(|&argument| self.grammar.show(argument).len()).sum();
        let is_beyond = |factor: usize| {
            instance.lineage.len() >= factor * MAX_INSTANCE_DEPTH
                || length > factor * MAX_INSTANCE_NAME
                || self.instance_symbols > factor * MAX_INSTANCE_SYMBOLS
        };
        // The limits are tighter for a rule that uses itself, so that it gets the blame.
        let uses_itself = instance.lineage.contains(&index);
        let is_new = !self.instances.contains_key(&self.instance_key(index, &arguments));
        if wanted > 0 && is_new && is_beyond(if uses_itself { 1 } else { 4 }) {
            if std::mem::replace(&mut self.grammar.is_cut_short, true) {
                return Ok(self.grammar.placeholder(name, expr.place));
            }
            return Err(Box::new(if uses_itself {
                let help = "where a rule with parameters uses itself, \
                            pass the parameters on unchanged";
                error(format!("the instances of `{name}` never end"))
                    .note("each one needs another with larger arguments")
                    .help(help)
            } else {
                error(format!("the instances of `{name}` are too many or too large"))
                    .help("give a large argument a rule of its own")
            }));
        }
        let lineage =
            if wanted == 0 { Vec::new() } else { [&instance.lineage[..], &[index]].concat() };
        Ok(Symbol::Rule(self.instance(index, arguments, lineage)))
    }
}
