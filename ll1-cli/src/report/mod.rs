//! `ll1 report`: one self-contained HTML page. All of the grammar's text passes through [`escape`].

mod diagram;
mod tables;

use crate::explain::{Explanation, Step, as_written};
use crate::load::GrammarFile;
use crate::{Failure, Outcome, Selection, terminal};
use ll1_compiler::Analysis;
use ll1_compiler::grammar::{Grammar, Symbol};
use ll1_compiler::syntax::{Definition, Expr, Module, Subject};
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

/// Longer lists start folded.
const FOLDED_FROM: usize = 30;

type Section<'s> = &'s dyn Fn(&mut dyn Write) -> io::Result<()>;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
}

pub fn run(options: &Options, out: &mut dyn Write) -> Outcome {
    let (file, mut page) = (options.selection.load()?, Vec::new());
    write_page(&mut page, &file)?;
    match &options.output {
        Some(path)
            if path.canonicalize().is_ok_and(|path| {
                options.selection.file.canonicalize().is_ok_and(|grammar| grammar == path)
            }) =>
        {
            return Err(Failure::Usage(format!(
                "{} is the grammar itself; choose another file for the page",
                path.display()
            )));
        }
        Some(path) => std::fs::write(path, page).map_err(|error| {
            Failure::Usage(format!("{}: cannot write the file: {error}", path.display()))
        })?,
        None => out.write_all(&page)?,
    }
    file.verdict()
}

fn escape(text: &str) -> String {
    terminal::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The id of a rule's or a token's place on the page.
fn anchor(module: &Module, name: &str) -> String {
    let safe = |text: &str| {
        text.chars()
            .map(|c| {
                if c.is_ascii_alphanumeric() || c == '_' {
                    c.to_string()
                } else {
                    format!(".{:x}.", u32::from(c))
                }
            })
            .collect::<String>()
    };
    format!("{}-{}", safe(&module.name.text), safe(name))
}

fn link(module: &Module, name: &str) -> String {
    format!("<a href=\"#{}\">{}</a>", anchor(module, name), escape(name))
}

/// A doc comment, with its code spans as code.
fn write_docs(out: &mut dyn Write, docs: &str) -> io::Result<()> {
    for paragraph in docs.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        let parts = paragraph.split('`').enumerate().map(|(index, part)| {
            if index % 2 == 1 { format!("<code>{}</code>", escape(part)) } else { escape(part) }
        });
        writeln!(out, "<p class=\"docs\">{}</p>", parts.collect::<String>())?;
    }
    Ok(())
}

/// Opens a section that can be folded, and starts so if it has many `items`.
fn open_details(out: &mut dyn Write, summary: &str, items: usize) -> io::Result<()> {
    writeln!(
        out,
        "<details{}><summary>{summary}</summary>",
        if items < FOLDED_FROM { " open" } else { "" }
    )
}

fn write_page(out: &mut dyn Write, file: &GrammarFile) -> io::Result<()> {
    let title = escape(
        &file
            .grammars
            .iter()
            .map(|analysis| &*analysis.module.name.text)
            .collect::<Vec<_>>()
            .join(", "),
    );
    writeln!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">"
    )?;
    writeln!(
        out,
        "<title>{title}: grammar</title>\n<style>\n{}</style>\n</head>\n<body>",
        include_str!("style.css")
    )?;
    file.grammars.iter().try_for_each(|analysis| write_grammar(out, file, analysis))?;
    writeln!(out, "</body>\n</html>")
}

fn write_grammar(out: &mut dyn Write, file: &GrammarFile, analysis: &Analysis) -> io::Result<()> {
    let (module, grammar) = (&analysis.module, as_written(analysis));
    let explanation = Explanation::new(analysis, &grammar);
    writeln!(out, "<h1>{}</h1>", escape(&module.name.text))?;
    write_docs(out, &module.docs)?;
    let class = if analysis.is_accepted() { "accepted" } else { "refused" };
    writeln!(
        out,
        "<p>As written, it is {}. <strong class=\"{class}\">{}</strong></p>",
        explanation.class,
        explanation.verdict()
    )?;

    let last = explanation.rewritten.as_ref().unwrap_or(&explanation.written);
    let sections: [(&str, Section<'_>); 6] = [
        ("Conflicts and warnings", &|out| write_diagnostics(out, file, analysis)),
        ("Rules", &|out| write_rules(out, module, &grammar)),
        ("Tokens", &|out| write_tokens(out, module, &grammar)),
        ("Rewriting", &|out| write_rewriting(out, &explanation)),
        ("Sets", &|out| write_sets(out, &explanation)),
        ("Parse table", &|out| tables::write_parse_table(out, last)),
    ];
    let sections = &sections[usize::from(analysis.diagnostics.is_empty())..];
    let id = |title: &str| anchor(module, &format!(" {title}"));
    writeln!(out, "<nav>")?;
    for (title, _) in sections {
        writeln!(out, "<a href=\"#{}\">{title}</a>", id(title))?;
    }
    writeln!(out, "</nav>")?;
    for (title, write) in sections {
        writeln!(out, "<h2 id=\"{}\">{title}</h2>", id(title))?;
        write(out)?;
    }
    Ok(())
}

fn write_sets(out: &mut dyn Write, explanation: &Explanation<'_>) -> io::Result<()> {
    tables::write_sets(out, "As written", &explanation.written)?;
    match &explanation.rewritten {
        Some(rewritten) if !explanation.steps.is_empty() => {
            tables::write_sets(out, "As rewritten", rewritten)
        }
        _ => Ok(()),
    }
}

fn write_diagnostics(
    out: &mut dyn Write,
    file: &GrammarFile,
    analysis: &Analysis,
) -> io::Result<()> {
    let renderer = annotate_snippets::Renderer::plain();
    analysis.diagnostics.iter().try_for_each(|diagnostic| {
        writeln!(out, "<pre>{}</pre>", escape(&terminal::draw(&renderer, diagnostic, &file.texts)))
    })
}

fn write_rules(out: &mut dyn Write, module: &Module, grammar: &Grammar) -> io::Result<()> {
    let mut users = vec![BTreeSet::new(); module.rules.len()];
    for production in grammar.productions.iter() {
        let user = grammar.rules[grammar.owner(production.rule)].item();
        production
            .rules()
            .filter_map(|rule| grammar.rules[rule].item())
            .filter(|&item| Some(item) != user)
            .for_each(|item| users[item].extend(user));
    }
    writeln!(
        out,
        "<p class=\"index\">{}</p>",
        module
            .rules
            .iter()
            .map(|rule| link(module, &rule.name.text))
            .collect::<Vec<_>>()
            .join("\n")
    )?;
    for (index, (rule, users)) in module.rules.iter().zip(users).enumerate() {
        let greedy = grammar
            .rules
            .iter()
            .find(|own| own.item() == Some(index))
            .into_iter()
            .flat_map(|own| own.greedy.iter());
        let greedy =
            greedy.map(|token| format!("greedy on {}", grammar.show(Symbol::Token(token))));
        let facts: Vec<_> = rule
            .is_entry
            .then(|| "entry rule".into())
            .into_iter()
            .chain(rule.label.clone())
            .chain(greedy)
            .collect();
        let parameters: Vec<_> = rule.parameters.iter().map(|parameter| &*parameter.text).collect();
        let name = if parameters.is_empty() {
            rule.name.text.clone()
        } else {
            format!("{}<{}>", rule.name.text, parameters.join(", "))
        };
        writeln!(
            out,
            "<h3 id=\"{}\">{}<small>{}</small></h3>",
            anchor(module, &rule.name.text),
            escape(&name),
            escape(&facts.join(" · "))
        )?;
        write_docs(out, &rule.docs)?;
        writeln!(out, "<div class=\"scroll\">{}</div>", diagram::draw(module, rule))?;
        if !users.is_empty() {
            writeln!(
                out,
                "<p class=\"faint\">Used by {}</p>",
                users
                    .iter()
                    .map(|&user| link(module, &module.rules[user].name.text))
                    .collect::<Vec<_>>()
                    .join(", ")
            )?;
        }
    }
    Ok(())
}

fn write_tokens(out: &mut dyn Write, module: &Module, grammar: &Grammar) -> io::Result<()> {
    let literals: Vec<_> = grammar
        .tokens
        .entries()
        .filter(|(_, token)| token.literal().is_some())
        .map(|(id, _)| format!("<code>{}</code>", escape(&grammar.show(Symbol::Token(id)))))
        .collect();
    writeln!(out, "<p class=\"literals\">{}</p>", literals.join(" "))?;
    writeln!(out, "<div class=\"scroll\"><table><tbody>")?;
    for item in &module.tokens {
        let (id, name) = match &item.subject {
            Subject::Named(name) => (format!(" id=\"{}\"", anchor(module, &name.text)), &name.text),
            Subject::Skip(name) => (
                String::new(),
                &name.iter().fold("skip".into(), |word: String, it| word + " " + &it.text),
            ),
            Subject::Literal(_) => continue,
        };
        let definition = match &item.definition {
            Definition::Pattern { regex, with, .. } => {
                let regex =
                    format!("{}{}", if regex.ignores_case { "(?i)" } else { "" }, regex.text);
                with.as_ref().map_or(regex.clone(), |with| format!("{regex}   with {with}"))
            }
            Definition::Variant { pattern, .. } => pattern.to_string(),
            Definition::Layout => String::new(),
            Definition::Listed => continue,
        };
        let mode = (item.mode > 0).then(|| format!("in mode {}", module.modes[item.mode].text));
        let remarks: Vec<_> = item
            .label
            .clone()
            .into_iter()
            .chain(mode)
            .chain(
                grammar
                    .contextual
                    .iter()
                    .any(|&it| grammar.show(Symbol::Token(it)) == *name)
                    .then(|| "contextual".into()),
            )
            .chain((!item.docs.is_empty()).then(|| item.docs.clone()))
            .collect();
        writeln!(
            out,
            "<tr{id}><th>{}</th><td>{}</td><td>{}</td></tr>",
            escape(name),
            escape(&definition),
            escape(&remarks.join(" · "))
        )?;
    }
    for fragment in &module.fragments {
        let [name, pattern] = [&fragment.name.text, &fragment.regex.text].map(|text| escape(text));
        writeln!(out, "<tr><th>{name}</th><td>{pattern}</td><td>fragment</td></tr>")?;
    }
    writeln!(out, "</tbody></table></div>")?;
    write_levels(out, module)
}

fn write_levels(out: &mut dyn Write, module: &Module) -> io::Result<()> {
    if module.levels.is_empty() {
        return Ok(());
    }
    writeln!(out, "<p>Levels, loosest first:</p>\n<ol>")?;
    for row in &module.levels {
        let members: Vec<_> = row.members.iter().filter_map(Expr::word).collect();
        let (name, members) = (row.associativity.name(), escape(&members.join(" ")));
        writeln!(out, "<li>{name} <code>{members}</code></li>")?;
    }
    writeln!(out, "</ol>")
}

fn write_rewriting(out: &mut dyn Write, explanation: &Explanation<'_>) -> io::Result<()> {
    let Some((textbook, _)) = &explanation.rewritten else {
        return writeln!(out, "<p>The errors above must be cured first.</p>");
    };
    if explanation.steps.is_empty() {
        return writeln!(out, "<p>It changes nothing.</p>");
    }
    for sentence in explanation.joins().into_iter().chain(explanation.tests()) {
        writeln!(out, "<p>{}</p>", escape(&sentence))?;
    }
    for Step { title, before, after } in &explanation.steps {
        open_details(out, title, after.len())?;
        let [before, after] = [("Before", before), ("After", after)].map(|(when, rules)| {
            format!(
                "<div><p class=\"faint\">{when}</p><pre>{}</pre></div>",
                escape(&rules.join("\n"))
            )
        });
        writeln!(out, "<div class=\"step\">{before}{after}</div></details>")?;
    }
    open_details(out, "The result", textbook.order.len())?;
    writeln!(out, "<pre class=\"rules\">{}</pre></details>", escape(&textbook.rules().join("\n")))
}
