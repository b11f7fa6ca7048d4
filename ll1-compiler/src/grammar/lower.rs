//! From the rules as typed to productions: declares the names, and lowers each alternative.

use super::{
    Build, Grammar, Origin, Prec, Production, Rule, Symbol, Token, TokenKind, Type, WrittenType,
};
use crate::collections::{AstId, IdVec, IndexMap, ProductionId, RuleId, TokenId, TokenSet, TypeId};
use crate::diagnostic::{Diagnostic, Place};
use crate::syntax::{
    self, Alternative, Expr, ExprKind, Literal, Module, Name, ParameterKind, Preference, rust,
};
use proc_macro2::TokenStream;
use std::collections::VecDeque;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Token(TokenId),
    /// An index into the grammar's skips.
    Skip(usize),
    /// An index into the module's rules.
    Rule(usize),
}

/// A rule whose alternatives are being lowered.
pub(super) struct Instance<'m> {
    pub rule: RuleId,
    pub item: &'m syntax::Rule,
    pub arguments: Vec<Symbol>,
    /// The rules with parameters whose instances led to it, itself included.
    pub lineage: Vec<usize>,
}

pub(super) struct Lowering<'m> {
    pub module: &'m Module,
    pub grammar: Grammar,
    pub diagnostics: &'m mut Vec<Diagnostic>,
    pub literals: IndexMap<Literal, TokenId>,
    pub names: IndexMap<&'m str, (Meaning, Place)>,
    pub instances: IndexMap<(usize, Vec<Symbol>), RuleId>,
    /// The first helper of each text.
    twins: IndexMap<String, RuleId>,
    types: IndexMap<(String, Vec<(String, Type)>), TypeId>,
    pub declared: IndexMap<String, AstId>,
    pub pending: VecDeque<Instance<'m>>,
    pub instance_symbols: usize,
}

pub(super) fn lower(module: &Module, diagnostics: &mut Vec<Diagnostic>) -> Grammar {
    let grammar = Grammar {
        tokens: vec![Token::new(TokenKind::End, module.name.place)].into(),
        patterns: Vec::new(),
        fragments: module.fragments.clone(),
        lexeme: None,
        variants: Vec::new(),
        skips: Vec::new(),
        contextual: Vec::new(),
        indentation: None,
        rules: IdVec::default(),
        productions: IdVec::default(),
        types: IdVec::default(),
        ast: IdVec::default(),
        entries: Vec::new(),
        empty_loop: None,
        is_cut_short: false,
        is_textbook: module.is_textbook,
        is_lr1: module.is_lr1 || !module.levels.is_empty(),
        has_levels: !module.levels.is_empty(),
    };
    let mut lowering = Lowering {
        module,
        grammar,
        diagnostics,
        literals: IndexMap::default(),
        names: IndexMap::default(),
        instances: IndexMap::default(),
        twins: IndexMap::default(),
        types: IndexMap::default(),
        declared: IndexMap::default(),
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
    for instance in &lowered {
        lowering.attributes(instance);
    }
    lowering.finish_tokens();
    lowering.make_contextual();
    lowering.resolve_indentation();
    lowering.assign_levels(&lowered);
    lowering.complete_types(&lowered);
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
            if self.module.shared.contains_key(text) {
                error.help("a grammar and the rules that it uses have one set of names; rename one of the two")
            } else if matches!(first, Meaning::Rule(_)) {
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
            let is_on_header = |name: &Name| {
                let mut all = self.module.generics.parameters.iter();
                all.any(|it| it.kind != ParameterKind::Lifetime && it.name == name.text)
            };
            if let Some((_, twice)) = parameters.iter().enumerate().find(|(at, name)| {
                is_on_header(name) || parameters[..*at].iter().any(|other| other.text == name.text)
            }) {
                self.diagnostics.push(Diagnostic::error(
                    twice.place,
                    format!("the parameter `{}` is defined twice", twice.text),
                ));
            }
            if item.is_entry && item.is_hidden {
                let error = Diagnostic::error(item.name.place, "an entry rule cannot be hidden");
                self.diagnostics.push(
                    error
                        .note("its node is the root of the tree")
                        .help("take away its `pub`, and add an entry rule that uses it"),
                );
            }
            if parameters.is_empty() {
                let rule = self.instance(index, Vec::new(), Vec::new());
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
        let mut text = tokens.to_string();
        match text.replace(' ', "").as_str() {
            "()" => return Type::UNIT,
            "&'istr" | "&str" => return Type::Text,
            _ => {}
        }
        if let Some((_, argument)) = arguments.iter().find(|(name, _)| *name == text) {
            return argument.clone();
        }
        // Each crate's `$crate` is another, though it prints the same.
        let all = rust::all_tokens(tokens.clone()).into_iter();
        text.extend(all.filter(|it| rust::is_word(Some(it), "$crate")).map(|it| it.span().file()));
        let written = WrittenType { tokens: tokens.clone(), arguments: arguments.clone() };
        Type::Written(
            *self
                .types
                .entry((text, arguments))
                .or_insert_with(|| self.grammar.types.push(written)),
        )
    }

    pub(super) fn add_rule(
        &mut self,
        name: String,
        origin: Origin,
        place: Place,
        value: Type,
    ) -> RuleId {
        let own = RuleId(self.grammar.rules.len());
        let twin = if matches!(origin, Origin::Helper(..)) {
            *self.twins.entry(name.clone()).or_insert_with(|| own)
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
            may_wait: matches!(origin, Origin::Helper(..)),
            fallback: None,
        })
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
            } else if alternative.action.is_none()
                && own.value != Type::UNIT
                && item.declaration.is_none()
            {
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
        let (greedy, synch) = (
            self.token_set(Some(instance), &item.greedy),
            self.token_set(Some(instance), &item.synch),
        );
        let own = &mut self.grammar.rules[rule];
        (own.greedy, own.synch, own.label) = (greedy, synch, item.label.clone());
        own.may_wait = item.is_inline;
        let written = item.alternatives.iter().filter(|alternative| !alternative.is_error);
        for (alternative, id) in written.zip(own.productions.clone()) {
            self.grammar.productions[id].preference = match &alternative.preference {
                None => None,
                Some(Preference::Whole) => Some(Preference::Whole),
                Some(Preference::UpTo(token)) => {
                    let token =
                        self.token_set(Some(instance), std::slice::from_ref(token)).iter().next();
                    Some(token.map_or(Preference::Whole, Preference::UpTo))
                }
            };
        }
    }

    pub(super) fn token_set(
        &mut self,
        instance: Option<&Instance<'m>>,
        exprs: &[Expr],
    ) -> TokenSet {
        let mut set = TokenSet::default();
        for expr in exprs {
            let is_off = expr.word().is_some_and(|it| self.module.switched_off.contains(&it));
            match (&expr.kind, instance.and_then(|it| Self::argument(it, expr))) {
                (_, Some(Symbol::Token(token))) => set.insert(token),
                (ExprKind::Name(name, _), None) if is_off && !self.names.contains_key(&**name) => {}
                (ExprKind::Literal(literal), _) => match self.known_literal(literal) {
                    Some(token) => set.insert(token),
                    None if is_off => {}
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
            Some((meaning, _)) => {
                let what =
                    if matches!(meaning, Meaning::Skip(_)) { "skipped text" } else { "a rule" };
                Diagnostic::error(place, format!("expected a token here, but `{name}` is {what}"))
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
            prec: Prec::OfLastToken,
            preference: None,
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
                self.module.state.iter().map(|(name, _)| name).chain(action.places()).collect();
            for name in bindings.iter().filter_map(|(_, binding)| binding.name()) {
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
            self.diagnostics
                .extend(idle_binding(alternative).filter(|_| instance.item.declaration.is_none()));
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

    pub(super) fn argument(instance: &Instance<'_>, expr: &Expr) -> Option<Symbol> {
        let ExprKind::Name(name, _) = &expr.kind else { return None };
        instance
            .item
            .parameters
            .iter()
            .position(|parameter| parameter.text == *name)
            .map(|index| instance.arguments[index])
    }
}

/// Only an action reads a binding. Without one, it may still give a value its span.
pub(super) fn idle_binding(Alternative { items, .. }: &Alternative) -> Option<Diagnostic> {
    let idle = items.iter().filter_map(|item| item.binding.as_ref()).find(|it| !it.is_spanned)?;
    let span = match &idle.pattern {
        syntax::Pattern::Name { name, .. } => name.span(),
        syntax::Pattern::Tuple(tuple) => tuple.span(),
    };
    let warning =
        Diagnostic::warning(span, "this binding does nothing: its alternative has no action")
            .note("the value is that of the items that are not literals, in their order")
            .help("add an action, `=> { … }`, or remove the binding");
    Some(warning)
}

/// The positions that give an alternative without an action its value.
pub(super) fn valued<'e>(
    exprs: impl ExactSizeIterator<Item = &'e Expr>,
) -> impl Iterator<Item = usize> {
    let is_lone = exprs.len() == 1;
    exprs
        .enumerate()
        .filter(move |(_, expr)| is_lone || !matches!(expr.kind, ExprKind::Literal(_)))
        .map(|(position, _)| position)
}
