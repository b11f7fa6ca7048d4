//! The DOT language, rule for rule as Graphviz publishes it.

use std::borrow::Cow;
use std::collections::VecDeque;

pub type Id<'i> = Cow<'i, str>;
pub type Attributes<'i> = VecDeque<(Id<'i>, Id<'i>)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Undirected,
    Directed,
}

#[derive(Debug)]
pub struct Graph<'i> {
    pub is_strict: bool,
    pub kind: Kind,
    pub stmts: VecDeque<Stmt<'i>>,
}

#[derive(Debug)]
pub enum Stmt<'i> {
    /// With one end it only declares that node or subgraph.
    Chain(VecDeque<End<'i>>, Attributes<'i>),
    Setting,
}

#[derive(Debug)]
pub enum End<'i> {
    Nodes(Vec<Id<'i>>),
    Subgraph(Option<Id<'i>>, VecDeque<Stmt<'i>>),
}

ll1::grammar! {
    /// Graphviz's DOT language.
    pub mod dot;

    // The kind of the graph at hand, which decides its edge operator.
    state kind: Kind;

    skip r"[ \t\r\n]+";
    skip r"(//|#)[^\r\n]*";
    skip r"/\*(?s:.)*?\*/";

    #[label("a name")]
    token NAME = r"[A-Za-z_[^\x00-\x7f]][A-Za-z_0-9[^\x00-\x7f]]*";
    #[label("a number")]
    token NUMERAL = r"-?(\.[0-9]+|[0-9]+(\.[0-9]*)?)";
    #[label("a string")]
    token QUOTED = r#""([^"\\]|\\(?s:.))*""#;
    #[label("an HTML string")]
    token HTML = "<" with html_string;

    pub file: Vec<Graph<'i>> = graph*;

    graph: Graph<'i> = strict:["strict"i] graph_kind [ID] "{" stmts:stmt_list "}"
        => { Graph { is_strict: strict.is_some(), kind: *kind, stmts } };

    graph_kind = "graph"i => { *kind = Kind::Undirected; } | "digraph"i => { *kind = Kind::Directed; };

    stmt_list: VecDeque<Stmt<'i>> = list:[stmt [";"] stmt_list]
        => { list.map_or_else(VecDeque::new, |(first, _, rest)| joined(first, Some(rest))) };

    #[label("a statement")]
    stmt: Stmt<'i> = node_stmt
                   | edge_stmt
                   | attr_stmt               => { Stmt::Setting }
                   | ID "=" ID               => { Stmt::Setting }
                   | end:subgraph [attr_list] => { Stmt::Chain([end].into(), VecDeque::new()) };

    attr_stmt = ("graph"i | "node"i | "edge"i) attr_list;

    attr_list: Attributes<'i> = "[" first:[a_list] "]" rest:[attr_list]
        => { first.into_iter().flatten().rfold(rest.unwrap_or_default(), |rest, pair| joined(pair, Some(rest))) };

    a_list: Attributes<'i> = key:ID "=" value:ID [";" | ","] rest:[a_list] => { joined((key, value), rest) };

    edge_stmt: Stmt<'i> = first:(nodes | subgraph) rest:edgeRHS attributes:[attr_list]
        => { Stmt::Chain(joined(first, Some(rest)), attributes.unwrap_or_default()) };

    edgeRHS: VecDeque<End<'i>> = edgeop first:(nodes | subgraph) rest:[edgeRHS] => { joined(first, rest) };

    edgeop = "->" =>? { (*kind == Kind::Directed).then_some(()).ok_or("the edges of a `graph` are written `--`") }
           | "--" =>? { (*kind == Kind::Undirected).then_some(()).ok_or("the edges of a `digraph` are written `->`") };

    node_stmt: Stmt<'i> = end:nodes [attr_list] => { Stmt::Chain([end].into(), VecDeque::new()) };

    /// The published grammar has one `node_id` here, but Graphviz itself takes `a, b`.
    nodes: End<'i> = names:node_id ++ "," => { End::Nodes(names) };

    node_id: Id<'i> = name:ID [port] => { name };

    /// Compass points are no keywords, so the published second form, `":" compass_pt`, is the first.
    port = ":" ID [":" compass_pt];

    subgraph: End<'i> = name:["subgraph"i [ID]] "{" stmts:stmt_list "}" => { End::Subgraph(name.flatten(), stmts) };

    compass_pt = ID;

    #[label("a name")]
    ID: Id<'i> = text:(NAME | NUMERAL)           => { text.into() }
               | parts:(QUOTED | HTML) ++ "+"    => { parts.into_iter().map(unquoted).collect() };
}

fn joined<T>(first: T, rest: Option<VecDeque<T>>) -> VecDeque<T> {
    let mut all = rest.unwrap_or_default();
    all.push_front(first);
    all
}

/// A quoted string has two escapes: `\"` for a quote, and `\` before a line break for nothing.
fn unquoted(text: &str) -> String {
    let inner = &text[1..text.len() - 1];
    if text.starts_with('<') {
        return inner.into();
    }
    let unescaped = inner.split("\\\\").map(|part| {
        part.replace("\\\"", "\"").replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", "")
    });
    unescaped.collect::<Vec<_>>().join("\\\\")
}

/// Finds the `>` that balances the opening `<`.
fn html_string(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut depth = 1_usize;
    for (at, bracket) in rest.match_indices(['<', '>']) {
        depth = if bracket == "<" { depth + 1 } else { depth - 1 };
        if depth == 0 {
            return Ok(at + 1);
        }
    }
    Err("unterminated HTML string")
}
