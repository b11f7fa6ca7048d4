//! Counts the nodes and edges of Graphviz files: `cargo run --example dot -- FILE...`.

mod count;
mod grammar;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run("dot", None, |text, _| {
        let graphs = grammar::dot::file(text, &mut grammar::Kind::Undirected)?;
        Ok(graphs.iter().map(|graph| count::count(graph).to_string() + "\n").collect())
    })
}
