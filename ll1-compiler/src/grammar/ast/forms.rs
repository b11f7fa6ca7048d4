//! The struct or the variant that an alternative builds.

use super::fields::Part;
use super::{Construction, Field, Form, Shape, Source, add_docs};
use crate::diagnostic::Diagnostic;
use crate::grammar::Build;
use crate::grammar::lower::{Lowering, idle_binding};
use crate::syntax::{Alternative, Expr, ExprKind, Name, type_name};

impl Lowering<'_> {
    pub(super) fn add_form(&mut self, source: &Source<'_>) {
        let Source { of, production, alternative } = *source;
        let is_enum = self.grammar.ast[of].is_enum;
        if alternative.is_error && !is_enum {
            let error =
                Diagnostic::error(alternative.place, "this `error` alternative needs a value");
            let help = "write `error => { … }`, or make the rule an `enum` with `error => Invalid`";
            return self.diagnostics.push(error.help(help));
        }
        let is_bound = alternative.items.iter().any(|item| item.binding.is_some());
        let known = self.diagnostics.len();
        let has_names = is_bound || !is_enum;
        let parts = self.parts(source, has_names);
        let has_fault = self.diagnostics.len() > known;
        if let [Part { position, field, .. }] = &parts[..]
            && alternative.variant.is_none()
            && (is_enum || !is_bound)
            && (field.shape == Shape::Node(of) || is_enum && field.shape == Shape::Unknown)
        {
            self.diagnostics.extend(idle_binding(alternative));
            self.grammar.productions[production].build = Build::Items(vec![(*position, false)]);
            return;
        }
        let name =
            alternative.variant.clone().or_else(|| lone_name(alternative)).filter(|_| is_enum);
        if is_enum && name.is_none() {
            let error = self.nameless(source, &parts);
            return self.diagnostics.extend((!has_fault).then_some(error));
        }
        self.diagnostics.extend(self.losses(source, has_names));
        let fields = parts.iter().map(|part| part.field.clone()).collect();
        let form = Form { name, docs: Vec::new(), fields, has_names, place: alternative.place };
        let forms = &mut self.grammar.ast[of].forms;
        let text = |form: &Form| form.name.as_ref().map(|name| name.text.clone());
        let index = forms.iter().position(|it| text(it) == text(&form)).unwrap_or_else(|| {
            forms.push(form.clone());
            forms.len() - 1
        });
        add_docs(&mut forms[index].docs, &alternative.docs);
        let Some(sources) = sources(&forms[index], &form, &parts) else {
            let error = self.two_shapes(source, index, &form);
            return self.diagnostics.extend(error.filter(|_| !has_fault));
        };
        let has_span = self.module.ast.has_spans;
        self.grammar.productions[production].build =
            Build::Node(Construction { of, form: index, sources, has_span, is_counted: false });
    }

    fn nameless(&self, Source { of, alternative, .. }: &Source<'_>, parts: &[Part]) -> Diagnostic {
        let first = alternative.items.first();
        let keyword = first
            .filter(|it| matches!(it.expr.kind, ExprKind::Literal(_)))
            .and_then(|it| word(&it.expr));
        let cure =
            format!("end the alternative with `=> {}`", keyword.as_deref().unwrap_or("Name"));
        let other = match parts {
            [Part { field: Field { shape: Shape::Node(other), .. }, .. }] => {
                Some(&self.grammar.ast[*other])
            }
            _ => None,
        };
        let help = match other.filter(|it| it.is_enum && keyword.is_none()) {
            _ if first.is_none() => {
                format!("it is empty, as a `|` too many makes one; if that is meant, {cure}")
            }
            Some(other) => {
                let (own, other) = (&self.grammar.ast[*of].name.text, &other.name.text);
                format!(
                    "{cure}, or, if `{own}` and `{other}` are to be one type, write `enum {other}` on this rule"
                )
            }
            None => cure,
        };
        Diagnostic::error(alternative.place, "this alternative's variant needs a name")
            .note("only a lone rule, token or keyword names its own")
            .help(help)
    }

    /// `None` if an unknown name may be the cause.
    fn two_shapes(&self, source: &Source<'_>, index: usize, form: &Form) -> Option<Diagnostic> {
        let declared = &self.grammar.ast[source.of];
        let first = &declared.forms[index];
        let mut parts = first.fields.iter().chain(&form.fields).flat_map(|it| it.shape.parts());
        if parts.any(|it| *it == Shape::Unknown) {
            return None;
        }
        let (what, help) = match &form.name {
            Some(name) => (
                format!("the variant `{}::{}`", declared.name.text, name.text),
                "give this alternative a name of its own with `=> Name`, or the same fields",
            ),
            None => (
                format!("the struct `{}`", declared.name.text),
                "give each alternative the same fields, or write `enum` for `struct` and name each with `=> Name`",
            ),
        };
        let place = form.name.as_ref().map_or(form.place, |name| name.place);
        let error = Diagnostic::error(place, format!("{what} has two shapes"))
            .note(format!("here it has {}", self.show_fields(form)))
            .also(first.place, &format!("the one with {}", self.show_fields(first)));
        Some(error.help(help))
    }

    fn show_fields(&self, form: &Form) -> String {
        let show = |Field { name, shape }: &Field| {
            let shape = shape.show(&self.grammar.ast);
            if form.has_names { format!("{}: {shape}", name.text) } else { shape }
        };
        match form.fields.iter().map(show).collect::<Vec<_>>().join(", ") {
            fields if fields.is_empty() => "no fields".into(),
            fields if form.has_names => format!("`{{ {fields} }}`"),
            fields => format!("`({fields})`"),
        }
    }
}

/// Where `parts` have each field of `first`, if `form` has the same fields. Named ones may come in any order.
fn sources(first: &Form, form: &Form, parts: &[Part]) -> Option<Vec<(usize, bool)>> {
    if (first.has_names, first.fields.len()) != (form.has_names, parts.len()) {
        return None;
    }
    let source = |(at, field): (usize, &Field)| {
        let named = || parts.iter().find(|it| it.field.name.text == field.name.text);
        let part = if first.has_names { named()? } else { &parts[at] };
        (part.field.shape == field.shape).then_some((part.position, part.is_spanned))
    };
    first.fields.iter().enumerate().map(source).collect()
}

/// The variant of an alternative that is one rule, token or keyword.
fn lone_name(alternative: &Alternative) -> Option<Name> {
    match &alternative.items[..] {
        [] if alternative.is_error => Some(Name { text: "Error".into(), place: alternative.place }),
        [only] => {
            let mut expr = &only.expr;
            while let ExprKind::Optional(item) | ExprKind::Repeat { item, .. } = &expr.kind {
                expr = item;
            }
            Some(Name { text: word(expr)?, place: expr.place })
        }
        _ => None,
    }
}

fn word(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Name(name, _) => type_name(name),
        ExprKind::Literal(literal) => {
            let is_word = literal.text.starts_with(unicode_ident::is_xid_start)
                && literal.text.chars().all(|c| c == '-' || unicode_ident::is_xid_continue(c));
            type_name(&literal.text).filter(|_| is_word)
        }
        _ => None,
    }
}
