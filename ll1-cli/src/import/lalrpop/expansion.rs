//! The nonterminals that lalrpop makes of a file: one for each instance of a macro, group and suffix.
//! Its places depend on which of them are inlined, and in what order.

use super::syntax::{Choice, Kind, Rule, Symbol, Terminal};
use indexmap::IndexMap;
use ll1::Span;
use ll1_compiler::collections::graph;
use std::collections::HashMap;

/// Past these, instances would go on without end, and lalrpop refuses the file too.
const MAX_NONTERMINALS: usize = 50_000;
const MAX_NAME: usize = 2_000;

/// What a symbol has matched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Nothing, and inlining has left no symbol of it.
    Absent,
    /// Nothing, as a rule that is reduced.
    Empty,
    /// Text, up to its end.
    Solid,
    /// Text, and then a rule that is empty.
    Trailing,
}

impl Shape {
    pub fn has_text(self) -> bool {
        matches!(self, Self::Solid | Self::Trailing)
    }

    fn then(self, next: Self) -> Self {
        match next {
            Self::Absent => self,
            Self::Empty if self.has_text() => Self::Trailing,
            _ => next,
        }
    }
}

#[derive(Default)]
pub struct Nonterminal {
    pub is_inline: bool,
    productions: Vec<Vec<String>>,
    pub shapes: Vec<Shape>,
    /// A higher one is inlined later.
    pub rank: usize,
}

/// An alternative or a group that has `@L` or `@R`, in one instance of its rule.
pub struct Sequence {
    pub rule: String,
    pub symbols: Vec<(String, Span)>,
    pub is_inline: bool,
}

pub struct Expansion {
    /// Any other name is a terminal's.
    pub nonterminals: IndexMap<String, Nonterminal>,
    pub sequences: Vec<Sequence>,
}

/// A rule, and what its parameters stand for.
struct Instance<'r> {
    name: String,
    rule: &'r Rule<'r>,
    arguments: Vec<String>,
}

struct Expander<'r> {
    rules: HashMap<&'r str, &'r Rule<'r>>,
    pending: Vec<Instance<'r>>,
    expansion: Expansion,
}

impl Expansion {
    pub fn new(rules: &[Rule<'_>]) -> Self {
        let plain = rules.iter().filter(|rule| rule.parameters.is_empty());
        let instance =
            |rule| Instance { rule, name: String::clone(&rule.name), arguments: Vec::new() };
        let mut expander = Expander {
            rules: rules.iter().map(|rule| (&*rule.name, rule)).collect(),
            pending: plain.map(instance).collect(),
            expansion: Self { nonterminals: IndexMap::new(), sequences: Vec::new() },
        };
        while let Some(instance) = expander.pending.pop() {
            let is_inline = instance.rule.is_inline();
            for alternative in &instance.rule.alternatives {
                let symbols = expander.sequence(&instance, &alternative.symbols, is_inline);
                expander.define(&instance.name, is_inline).productions.push(symbols);
            }
        }
        expander.expansion.find_shapes();
        expander.expansion.find_ranks();
        expander.expansion
    }

    pub fn shapes(&self, name: &str) -> &[Shape] {
        self.nonterminals.get(name).map_or(&[Shape::Solid], |it| &it.shapes)
    }

    fn find_shapes(&mut self) {
        let users = graph::reversed(&self.uses(|_| true));
        let mut pending: Vec<_> = (0..self.nonterminals.len()).collect();
        while let Some(index) = pending.pop() {
            let own = &self.nonterminals[index];
            let mut found = Vec::new();
            for production in &own.productions {
                let extended = |before: Vec<Shape>, name: &String| {
                    let pairs =
                        before.iter().flat_map(|a| self.shapes(name).iter().map(|&b| a.then(b)));
                    distinct(pairs)
                };
                found.extend(production.iter().fold(vec![Shape::Absent], extended));
            }
            let reduced =
                |it| if it == Shape::Absent && !own.is_inline { Shape::Empty } else { it };
            let found = distinct(found.into_iter().map(reduced));
            if found.len() > own.shapes.len() {
                self.nonterminals[index].shapes = found;
                pending.extend(&users[index]);
            }
        }
    }

    /// They go by their names, but each after those in it, from its last to its first.
    fn find_ranks(&mut self) {
        self.nonterminals.sort_unstable_keys();
        let mut uses = self.uses(|it| it.is_inline);
        for used in &mut uses {
            used.reverse();
        }
        let roots = (0..uses.len()).filter(|&index| self.nonterminals[index].is_inline);
        for (rank, index) in
            graph::postorder(&uses, roots.collect::<Vec<_>>()).into_iter().enumerate()
        {
            self.nonterminals[index].rank = rank;
        }
    }

    fn uses(&self, counts: impl Fn(&Nonterminal) -> bool) -> Vec<Vec<usize>> {
        let used = |own: &Nonterminal| {
            let all =
                own.productions.iter().flatten().filter_map(|it| self.nonterminals.get_full(it));
            all.filter(|it| counts(it.2)).map(|it| it.0).collect()
        };
        self.nonterminals.values().map(used).collect()
    }
}

fn distinct(shapes: impl Iterator<Item = Shape>) -> Vec<Shape> {
    let mut all: Vec<_> = shapes.collect();
    all.sort_unstable_by_key(|&shape| shape as u8);
    all.dedup();
    all
}

impl<'r> Expander<'r> {
    fn define(&mut self, name: &str, is_inline: bool) -> &mut Nonterminal {
        let entry = self.expansion.nonterminals.entry(name.into());
        entry.or_insert_with(|| Nonterminal { is_inline, ..Nonterminal::default() })
    }

    fn sequence(
        &mut self,
        instance: &Instance<'r>,
        symbols: &[Symbol],
        is_inline: bool,
    ) -> Vec<String> {
        let names: Vec<_> = symbols.iter().map(|symbol| self.name(instance, symbol)).collect();
        if symbols.iter().any(Symbol::is_position) {
            let symbols = names.iter().cloned().zip(symbols.iter().map(|it| it.span)).collect();
            let rule = instance.rule.name.clone();
            self.expansion.sequences.push(Sequence { rule, symbols, is_inline });
        }
        names
    }

    /// lalrpop's name for `symbol`, which is defined from then on.
    fn name(&mut self, instance: &Instance<'r>, symbol: &Symbol) -> String {
        let (name, is_inline, productions) = match &symbol.kind {
            Kind::Atom(Terminal::Name(name)) => {
                let position = instance.rule.parameters.iter().position(|it| it == name);
                return position.and_then(|at| instance.arguments.get(at)).unwrap_or(name).clone();
            }
            Kind::Atom(Terminal::Literal(text)) => return format!("{text:?}"),
            Kind::Atom(Terminal::Regex(text)) => return format!("r#{text:?}#"),
            Kind::Macro(name, arguments) => return self.instance(instance, name, arguments),
            Kind::Group(symbols) => {
                let names = self.sequence(instance, symbols, true);
                let words: Vec<_> =
                    symbols.iter().zip(&names).map(|(it, name)| chosen(it, name)).collect();
                (format!("({})", words.join(" ")), true, vec![names])
            }
            Kind::Suffixed(item, suffix) => {
                let mut item = self.name(instance, item);
                let name = format!("{item}{suffix}");
                if *suffix != '?' {
                    let list = format!("{item}+");
                    self.define(&list, false).productions =
                        vec![vec![item.clone()], vec![list.clone(), item]];
                    item = list;
                }
                if *suffix == '+' {
                    return name;
                }
                (name, true, vec![vec![item], Vec::new()])
            }
            Kind::Start => ("@L".into(), true, vec![Vec::new()]),
            Kind::End => ("@R".into(), true, vec![Vec::new()]),
            Kind::Error => return "error".into(),
        };
        self.define(&name, is_inline).productions = productions;
        name
    }

    fn instance(&mut self, outer: &Instance<'r>, macro_name: &str, given: &[Symbol]) -> String {
        let arguments: Vec<_> = given.iter().map(|it| self.name(outer, it)).collect();
        let name = format!("{macro_name}<{}>", arguments.join(", "));
        if name.len() > MAX_NAME || self.expansion.nonterminals.len() > MAX_NONTERMINALS {
            return macro_name.into();
        }
        if let Some(&rule) = self.rules.get(macro_name)
            && !self.expansion.nonterminals.contains_key(&name)
        {
            self.define(&name, rule.is_inline());
            self.pending.push(Instance { name: name.clone(), rule, arguments });
        }
        name
    }
}

fn chosen(symbol: &Symbol, name: &str) -> String {
    match &symbol.choice {
        Choice::None => name.into(),
        Choice::Chosen => format!("<{name}>"),
        Choice::Named(binding) => format!("{binding}:{name}"),
    }
}
