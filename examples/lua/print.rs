//! Prints a syntax tree as Lua, with each operation in parentheses. It keeps a stack of its own,
//! since a long chain of operators or calls is a deep tree.

use super::ast::{Block, Exp, ExpId, Exps, Field, FuncBody, Stat};

#[derive(Clone, Copy)]
enum Piece<'a> {
    Text(&'a str),
    Exp(ExpId),
    Stat(&'a Stat<'a>),
    /// A new line, this many levels further in.
    Line(isize),
}
use Piece::{Line, Text};

/// Builds a list of pieces from anything that is one or several.
macro_rules! pieces {
    ($($part:expr),* $(,)?) => {{
        let mut pieces = Vec::new();
        $($part.add_to(&mut pieces);)*
        pieces
    }};
}

trait Part<'a> {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>);
}

impl<'a> Part<'a> for Piece<'a> {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>) {
        pieces.push(self);
    }
}

impl<'a> Part<'a> for &'a str {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>) {
        pieces.push(Text(self));
    }
}

impl<'a> Part<'a> for ExpId {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>) {
        pieces.push(Piece::Exp(self));
    }
}

impl<'a> Part<'a> for Vec<Piece<'a>> {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>) {
        pieces.extend(self);
    }
}

impl<'a, P: Part<'a>> Part<'a> for Option<P> {
    fn add_to(self, pieces: &mut Vec<Piece<'a>>) {
        if let Some(part) = self {
            part.add_to(pieces);
        }
    }
}

pub fn chunk(chunk: &Block<'_>, exps: &Exps<'_>) -> String {
    let (mut output, mut indent) = (String::new(), 0_usize);
    let mut pending = statements(chunk);
    pending.reverse();
    while let Some(piece) = pending.pop() {
        match piece {
            Text(text) => output.push_str(text),
            Piece::Exp(id) => pending.extend(exp(&exps[id], exps).into_iter().rev()),
            Piece::Stat(statement) => pending.extend(stat(statement, exps).into_iter().rev()),
            Line(change) => {
                indent = indent.saturating_add_signed(change);
                output.truncate(output.trim_end().len());
                output += "\n";
                output += &"  ".repeat(indent);
            }
        }
    }
    output
}

fn list<'a>(parts: impl IntoIterator<Item = impl Part<'a>>, separator: &'a str) -> Vec<Piece<'a>> {
    parts.into_iter().flat_map(|part| pieces![separator, part]).skip(1).collect()
}

fn commas<'a>(parts: &[impl Part<'a> + Copy]) -> Vec<Piece<'a>> {
    list(parts.iter().copied(), ", ")
}

fn statements<'a>(block: &'a Block<'a>) -> Vec<Piece<'a>> {
    block.iter().flat_map(|stat| [Piece::Stat(stat), Line(0)]).collect()
}

fn indented<'a>(block: &'a Block<'a>) -> Vec<Piece<'a>> {
    pieces![Line(1), statements(block), Line(-1)]
}

fn function<'a>(body: &'a FuncBody<'a>) -> Vec<Piece<'a>> {
    let parameters = body.parameters.iter().copied().chain(body.is_vararg.then_some("..."));
    pieces!["(", list(parameters, ", "), ")", indented(&body.block), "end"]
}

/// A `;` keeps a statement that starts with `(` from going on with the one before.
fn guard(mut first: ExpId, exps: &Exps<'_>) -> Option<&'static str> {
    while let Exp::Index(inner, _)
    | Exp::Member(inner, _)
    | Exp::Call(inner, _)
    | Exp::MethodCall(inner, ..) = exps[first]
    {
        first = inner;
    }
    matches!(exps[first], Exp::Paren(_)).then_some(";")
}

fn stat<'a>(stat: &'a Stat<'a>, exps: &Exps<'_>) -> Vec<Piece<'a>> {
    match stat {
        Stat::Empty => Vec::new(),
        Stat::Assign(vars, values) => {
            pieces![guard(vars[0], exps), commas(vars), " = ", commas(values)]
        }
        Stat::Call(call) => pieces![guard(*call, exps), call],
        Stat::Label(name) => pieces!["::", name, "::"],
        Stat::Break => pieces!["break"],
        Stat::Goto(name) => pieces!["goto ", name],
        Stat::Do(body) => pieces!["do", indented(body), "end"],
        Stat::While(test, body) => pieces!["while ", test, " do", indented(body), "end"],
        Stat::Repeat(body, test) => pieces!["repeat", indented(body), "until ", test],
        Stat::If(branches, other) => {
            let branches =
                branches.iter().map(|(test, body)| pieces![test, " then", indented(body)]);
            pieces![
                "if ",
                list(branches, "elseif "),
                other.as_ref().map(|body| pieces!["else", indented(body)]),
                "end"
            ]
        }
        Stat::NumericFor(name, range, body) => {
            pieces!["for ", name, " = ", commas(range), " do", indented(body), "end"]
        }
        Stat::GenericFor(names, values, body) => {
            pieces!["for ", commas(names), " in ", commas(values), " do", indented(body), "end"]
        }
        Stat::Function(name, body) => pieces![
            "function ",
            list(name.path.iter().copied(), "."),
            name.method.map(|method| pieces![":", method]),
            function(body)
        ],
        Stat::LocalFunction(name, body) => pieces!["local function ", name, function(body)],
        Stat::Return(values) => pieces!["return ", commas(values)],
        Stat::Local(names, values) => {
            let names = names.iter().map(|(name, attribute)| {
                pieces![name, attribute.map(|attribute| pieces![" <", attribute, ">"])]
            });
            pieces![
                "local ",
                list(names, ", "),
                (!values.is_empty()).then_some(" = "),
                commas(values)
            ]
        }
    }
}

fn exp<'a>(exp: &'a Exp<'a>, exps: &Exps<'_>) -> Vec<Piece<'a>> {
    // Without a space, `[` and a long string would open a longer one.
    let key = |key: ExpId| {
        let space = matches!(exps[key], Exp::String(text) if text.starts_with('[')).then_some(" ");
        pieces!["[", space, key, space, "]"]
    };
    match exp {
        Exp::Nil => pieces!["nil"],
        Exp::Bool(value) => pieces![if *value { "true" } else { "false" }],
        Exp::Numeral(text) | Exp::String(text) | Exp::Name(text) => pieces![text],
        Exp::Vararg => pieces!["..."],
        Exp::Function(body) => pieces!["function", function(body)],
        Exp::Table(fields) => {
            let field = |field: &Field<'a>| match *field {
                Field::Indexed(index, value) => pieces![key(index), " = ", value],
                Field::Named(name, value) => pieces![name, " = ", value],
                Field::Positional(value) => pieces![value],
            };
            pieces!["{", list(fields.iter().map(field), ", "), "}"]
        }
        Exp::Index(table, index) => pieces![table, key(*index)],
        Exp::Member(table, name) => pieces![table, ".", name],
        Exp::Call(callee, values) => pieces![callee, "(", commas(values), ")"],
        Exp::MethodCall(object, name, values) => {
            pieces![object, ":", name, "(", commas(values), ")"]
        }
        Exp::Paren(inner) if matches!(exps[*inner], Exp::Unary(..) | Exp::Binary(..)) => {
            pieces![inner]
        }
        Exp::Paren(inner) => pieces!["(", inner, ")"],
        Exp::Unary(op, a) => pieces!["(", op, (*op == "not").then_some(" "), a, ")"],
        Exp::Binary(a, op, b) => pieces!["(", a, " ", op, " ", b, ")"],
    }
}
