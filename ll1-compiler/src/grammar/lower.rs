//! Resolves names, fills in parameters, and turns EBNF into helper rules.
//!
//! ```text
//! call = ID "(" arg ** "," ")"    →    call = ID "(" H ")"    H = L | ε    L = arg | L "," arg
//! ```
//!
//! Each place in the text gets helpers of its own, so that errors can point at it.

use super::{
    Build, Grammar, Helper, Origin, Production, Rule, Symbol, Token, TokenKind, Type, WrittenType,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::ids::{IdVec, ProductionId, RuleId, TokenId, TypeId};
use crate::set::TokenSet;
use crate::syntax::{self, Alternative, Expr, ExprKind, Literal, Module, Name};
use indexmap::IndexMap;
use proc_macro2::TokenStream;
use std::collections::{HashMap, VecDeque};

/// An instance's name grows with its arguments, so endless instantiation passes one of these.
const MAX_INSTANCE_NAME: usize = 1000;
const MAX_INSTANCE_DEPTH: usize = 32;
const MAX_INSTANCE_SYMBOLS: usize = 30_000;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Token(TokenId),
    /// An index into the module's rules.
    Rule(usize),
}

/// A rule whose alternatives are being lowered.
struct Instance<'m> {
    rule: RuleId,
    item: &'m syntax::Rule,
    arguments: Vec<Symbol>,
    /// How many instances with arguments led to it.
    depth: usize,
}

pub(super) struct Lowering<'m> {
    pub module: &'m Module,
    pub grammar: Grammar,
    pub diagnostics: &'m mut Vec<Diagnostic>,
    pub literals: HashMap<Literal, TokenId>,
    names: IndexMap<&'m str, (Meaning, Place)>,
    instances: HashMap<(usize, Vec<Symbol>), RuleId>,
    /// The first helper of each text.
    twins: HashMap<String, RuleId>,
    types: HashMap<(String, Vec<(String, Type)>), TypeId>,
    pending: VecDeque<Instance<'m>>,
    instance_symbols: usize,
}

pub(super) fn lower(module: &Module, diagnostics: &mut Vec<Diagnostic>) -> Grammar {
    let grammar = Grammar {
        tokens: vec![Token::new(TokenKind::End, module.name.place)].into(),
        patterns: Vec::new(),
        rules: IdVec::default(),
        productions: IdVec::default(),
        types: IdVec::default(),
        entries: Vec::new(),
        is_textbook: matches!(module.name.place, Place::Text { .. }),
    };
    let mut lowering = Lowering {
        module,
        grammar,
        diagnostics,
        literals: HashMap::new(),
        names: IndexMap::new(),
        instances: HashMap::new(),
        twins: HashMap::new(),
        types: HashMap::new(),
        pending: VecDeque::new(),
        instance_symbols: 0,
    };
    lowering.declare_tokens();
    lowering.declare_rules();
    let mut lowered = Vec::new();
    while let Some(instance) = lowering.pending.pop_front() {
        lowering.rule(&instance);
        lowered.push(instance);
    }
    lowered.iter().for_each(|instance| lowering.attributes(instance));
    lowering.finish_tokens();
    lowering.grammar
}

impl<'m> Lowering<'m> {
    /// Says whether the name was free.
    pub(super) fn declare(&mut self, name: &'m Name, meaning: Meaning) -> bool {
        let Name { text, place } = name;
        let error = if matches!(&**text, "error" | "ε") && !self.grammar.is_textbook {
            Diagnostic::error(*place, format!("`{text}` is reserved, and names no rule or token"))
        } else if let Some(&(first, first_place)) = self.names.get(&**text) {
            let error = Diagnostic::error(*place, format!("`{text}` is defined twice"))
                .also(first_place, "the other definition");
            if matches!(first, Meaning::Rule(_)) {
                error.help("join the alternatives with `|` in one rule")
            } else {
                error
            }
        } else {
            self.names.insert(text, (meaning, *place));
            return true;
        };
        self.diagnostics.push(error);
        false
    }

    fn declare_rules(&mut self) {
        for (index, item) in self.module.rules.iter().enumerate() {
            if !self.declare(&item.name, Meaning::Rule(index)) {
                continue;
            }
            let parameters = &item.parameters;
            if let Some((_, twice)) = parameters
                .iter()
                .enumerate()
                .find(|(at, name)| parameters[..*at].iter().any(|other| other.text == name.text))
            {
                self.diagnostics.push(Diagnostic::error(
                    twice.place,
                    format!("the parameter `{}` is defined twice", twice.text),
                ));
            }
            if parameters.is_empty() {
                let rule = self.instance(index, Vec::new(), 0);
                self.grammar.entries.extend(item.is_entry.then_some(rule));
            } else if item.is_entry {
                let error = Diagnostic::error(item.name.place, "an entry rule has no parameters");
                self.diagnostics.push(error.help(format!(
                    "add an entry rule that uses it: `pub all = {}<…>;`",
                    item.name.text
                )));
            }
        }
        if !self.module.rules.iter().any(|item| item.is_entry) {
            self.diagnostics.push(
                Diagnostic::error(self.module.name.place, "the grammar has no entry rule")
                    .help("put `pub` before the rule that matches a whole input"),
            );
        }
    }

    pub(super) fn written_type(
        &mut self,
        tokens: &TokenStream,
        arguments: Vec<(String, Type)>,
    ) -> Type {
        let text = tokens.to_string();
        match text.replace(' ', "").as_str() {
            "()" => return Type::UNIT,
            "&'istr" | "&str" => return Type::Text,
            _ => {}
        }
        if let Some((_, argument)) = arguments.iter().find(|(name, _)| *name == text) {
            return argument.clone();
        }
        let written = WrittenType { tokens: tokens.clone(), arguments: arguments.clone() };
        Type::Written(
            *self
                .types
                .entry((text, arguments))
                .or_insert_with(|| self.grammar.types.push(written)),
        )
    }

    fn add_rule(&mut self, name: String, origin: Origin, place: Place, value: Type) -> RuleId {
        let own = RuleId(self.grammar.rules.len());
        let twin = if matches!(origin, Origin::Helper(..)) {
            *self.twins.entry(name.clone()).or_insert(own)
        } else {
            own
        };
        let (greedy, synch) = Default::default();
        self.grammar.rules.push(Rule {
            name,
            origin,
            place,
            productions: Vec::new(),
            value,
            is_used: false,
            is_reachable: false,
            twin,
            label: None,
            greedy,
            synch,
            fallback: None,
        })
    }

    fn instance(&mut self, index: usize, arguments: Vec<Symbol>, depth: usize) -> RuleId {
        let canonical = |symbol: &Symbol| match *symbol {
            Symbol::Rule(rule) => Symbol::Rule(self.grammar.rules[rule].twin),
            token @ Symbol::Token(_) => token,
        };
        let key = (index, arguments.iter().map(canonical).collect());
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
        let value =
            item.value_type.as_ref().map_or(Type::UNIT, |tokens| self.written_type(tokens, types));
        let rule = self.add_rule(name, Origin::Written(index), item.name.place, value);
        self.instances.insert(key, rule);
        self.pending.push_back(Instance { rule, item, arguments, depth });
        rule
    }

    fn rule(&mut self, instance: &Instance<'m>) {
        let Instance { rule, item, .. } = *instance;
        for alternative in &item.alternatives {
            let production = self.alternative(instance, alternative);
            let own = &mut self.grammar.rules[rule];
            if !alternative.is_error {
                own.productions.push(production);
            } else if own.fallback.replace(production).is_some() {
                self.diagnostics.push(Diagnostic::error(
                    alternative.place,
                    "a rule has one `error` alternative",
                ));
            } else if alternative.action.is_none() && own.value != Type::UNIT {
                self.diagnostics.push(
                    Diagnostic::error(alternative.place, "this `error` alternative needs a value")
                        .help("write `error => { … }`"),
                );
            }
        }
    }

    /// These name tokens, which are only known once every rule is lowered.
    fn attributes(&mut self, instance: &Instance<'m>) {
        let Instance { rule, item, .. } = *instance;
        let (greedy, synch) =
            (self.token_set(instance, &item.greedy), self.token_set(instance, &item.synch));
        let own = &mut self.grammar.rules[rule];
        (own.greedy, own.synch, own.label) = (greedy, synch, item.label.clone());
    }

    fn token_set(&mut self, instance: &Instance<'m>, exprs: &[Expr]) -> TokenSet {
        let mut set = TokenSet::default();
        for expr in exprs {
            match (&expr.kind, Self::argument(instance, expr)) {
                (_, Some(Symbol::Token(token))) => set.insert(token),
                (ExprKind::Literal(literal), _) => match self.known_literal(literal) {
                    Some(token) => set.insert(token),
                    None => self.diagnostics.push(Diagnostic::error(
                        expr.place,
                        format!("no rule has the token {literal}"),
                    )),
                },
                (ExprKind::Name(name, _), None) => self
                    .named_token(name, expr.place)
                    .into_iter()
                    .for_each(|token| set.insert(token)),
                _ => self.diagnostics.push(Diagnostic::error(expr.place, "expected a token here")),
            }
        }
        set
    }

    pub(super) fn named_token(&mut self, name: &str, place: Place) -> Option<TokenId> {
        let error = match self.names.get(name) {
            Some(&(Meaning::Token(token), _)) => return Some(token),
            Some(_) => {
                Diagnostic::error(place, format!("expected a token here, but `{name}` is a rule"))
            }
            None => Diagnostic::error(place, format!("unknown token `{name}`"))
                .suggest(name, self.names.keys().copied()),
        };
        self.diagnostics.push(error);
        None
    }

    fn alternative(&mut self, instance: &Instance<'m>, alternative: &Alternative) -> ProductionId {
        let Alternative { operator, items, action, place, .. } = alternative;
        let id = self.grammar.productions.push(Production {
            rule: instance.rule,
            symbols: Vec::new(),
            build: Build::None,
            operator: *operator,
            place: *place,
        });
        let symbols = items.iter().map(|item| self.symbol(instance, id, &item.expr)).collect();
        let bindings: Vec<_> = items
            .iter()
            .enumerate()
            .filter_map(|(position, item)| Some((position, item.binding.clone()?)))
            .collect();
        let build = if let Some(action) = action {
            let mut taken: Vec<_> =
                self.module.state.iter().map(|(name, _)| name).chain(&action.span).collect();
            for name in bindings.iter().map(|(_, binding)| &binding.name) {
                if taken.contains(&name) {
                    self.diagnostics.push(
                        Diagnostic::error(
                            name.span(),
                            format!("the action already sees the name `{name}`"),
                        )
                        .help("rename one of the two"),
                    );
                }
                taken.push(name);
            }
            Build::Action(action.clone(), bindings)
        } else {
            let is_spanned = |position: usize| {
                items[position].binding.as_ref().is_some_and(|binding| binding.is_spanned)
            };
            Build::Items(
                valued(items.iter().map(|item| &item.expr))
                    .map(|position| (position, is_spanned(position)))
                    .collect(),
            )
        };
        let production = &mut self.grammar.productions[id];
        (production.symbols, production.build) = (symbols, build);
        id
    }

    fn argument(instance: &Instance<'_>, expr: &Expr) -> Option<Symbol> {
        let ExprKind::Name(name, _) = &expr.kind else { return None };
        instance
            .item
            .parameters
            .iter()
            .position(|parameter| parameter.text == *name)
            .map(|index| instance.arguments[index])
    }

    fn symbol(&mut self, instance: &Instance<'m>, holder: ProductionId, expr: &Expr) -> Symbol {
        self.instance_symbols += usize::from(instance.depth > 0);
        let place = expr.place;
        match &expr.kind {
            ExprKind::Literal(literal) => Symbol::Token(self.literal(literal, place)),
            ExprKind::Name(name, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.symbol(instance, holder, argument))
                    .collect();
                self.reference(instance, expr, name, arguments).unwrap_or_else(|error| {
                    self.diagnostics.push(*error);
                    self.grammar.placeholder(name, place)
                })
            }
            ExprKind::Group(alternatives) => {
                let lower = |exprs: &Vec<Expr>| {
                    (
                        exprs
                            .iter()
                            .map(|expr| self.symbol(instance, holder, expr))
                            .collect::<Vec<_>>(),
                        valued(exprs.iter()).map(|position| (position, false)).collect::<Vec<_>>(),
                    )
                };
                let alternatives: Vec<_> = alternatives.iter().map(lower).collect();
                let name = format!(
                    "({})",
                    alternatives
                        .iter()
                        .map(|(symbols, _)| self.grammar.show_all(symbols))
                        .collect::<Vec<_>>()
                        .join(" | ")
                );
                let value = self.grammar.items_type(&alternatives[0].0, &alternatives[0].1);
                // A parameter counts as an item even where it stands for a literal.
                let shape = format!(
                    "{:?}",
                    alternatives.iter().map(|(_, items)| items).collect::<Vec<_>>()
                );
                let group = self.add_rule(
                    name + &shape,
                    Origin::Helper(Helper::Group, holder),
                    place,
                    value,
                );
                let name = &mut self.grammar.rules[group].name;
                name.truncate(name.len() - shape.len());
                self.fill(
                    group,
                    alternatives.into_iter().map(|(symbols, items)| (symbols, Build::Items(items))),
                )
            }
            ExprKind::Optional(item) => {
                let item = self.symbol(instance, holder, item);
                let value = Type::Option(Box::new(self.grammar.type_of(item).clone()));
                let optional = self.add_rule(
                    format!("{}?", self.grammar.show(item)),
                    Origin::Helper(Helper::Optional, holder),
                    place,
                    value,
                );
                self.fill(optional, [(vec![item], Build::Some), (Vec::new(), Build::None)])
            }
            ExprKind::Repeat { item, separator, may_be_empty } => {
                let item = self.symbol(instance, holder, item);
                let separator =
                    separator.as_ref().map(|separator| self.symbol(instance, holder, separator));
                let (item_name, separator_name) = (
                    self.grammar.show(item),
                    separator.map(|separator| self.grammar.show(separator)),
                );
                let name = |sign: char| {
                    separator_name.as_ref().map_or(format!("{item_name}{sign}"), |separator| {
                        format!("{item_name} {sign}{sign} {separator}")
                    })
                };
                let value = Type::Vec(Box::new(self.grammar.type_of(item).clone()));
                let list = self.add_rule(
                    name('+'),
                    Origin::Helper(Helper::List, holder),
                    place,
                    value.clone(),
                );
                let longer = [Some(Symbol::Rule(list)), separator, Some(item)]
                    .into_iter()
                    .flatten()
                    .collect();
                let list =
                    self.fill(list, [(vec![item], Build::FirstItem), (longer, Build::NextItem)]);
                if !may_be_empty {
                    return list;
                }
                let outer = self.add_rule(
                    name('*'),
                    Origin::Helper(Helper::PossiblyEmptyList, holder),
                    place,
                    value,
                );
                self.fill(
                    outer,
                    [(vec![list], Build::Items(vec![(0, false)])), (Vec::new(), Build::EmptyList)],
                )
            }
        }
    }

    fn fill(
        &mut self,
        rule: RuleId,
        alternatives: impl IntoIterator<Item = (Vec<Symbol>, Build)>,
    ) -> Symbol {
        for (symbols, build) in alternatives {
            let production = self.grammar.productions.push(Production {
                rule,
                symbols,
                build,
                operator: None,
                place: self.grammar.rules[rule].place,
            });
            self.grammar.rules[rule].productions.push(production);
        }
        Symbol::Rule(rule)
    }

    fn reference(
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
            (None, None) => {
                let known = instance
                    .item
                    .parameters
                    .iter()
                    .map(|parameter| &*parameter.text)
                    .chain(self.names.keys().copied());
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
        let is_runaway = instance.depth >= MAX_INSTANCE_DEPTH
            || length > MAX_INSTANCE_NAME
            || self.instance_symbols > MAX_INSTANCE_SYMBOLS;
        if wanted > 0 && instance.depth > 0 && is_runaway {
            let error = error(format!("the instances of `{name}` never end"))
                .note("each one needs another with larger arguments");
            return Err(error
                .help("where a rule with parameters uses itself, pass the parameters on unchanged")
                .into());
        }
        Ok(Symbol::Rule(self.instance(
            index,
            arguments,
            if wanted == 0 { 0 } else { instance.depth + 1 },
        )))
    }
}

/// The positions that give an alternative without an action its value.
fn valued<'e>(exprs: impl ExactSizeIterator<Item = &'e Expr>) -> impl Iterator<Item = usize> {
    let is_lone = exprs.len() == 1;
    exprs
        .enumerate()
        .filter(move |(_, expr)| is_lone || !matches!(expr.kind, ExprKind::Literal(_)))
        .map(|(position, _)| position)
}
