//! The rules that are better said in words: a message can then name the rule, and not just a token.

use crate::grammar::python::{Argument, Expr, Parameter};

/// `verb` says what is done to it.
pub fn target<'i>(expr: Expr<'i>, verb: &str) -> Result<Expr<'i>, String> {
    let mut pending = vec![&expr];
    while let Some(part) = pending.pop() {
        match part {
            Expr::Name(_) | Expr::Attribute { .. } | Expr::Subscript { .. } => {}
            Expr::Tuple(items) | Expr::List(items) => pending.extend(items),
            Expr::Starred(inner) if verb != "delete" => pending.push(inner),
            _ => return Err(format!("cannot {verb} this expression")),
        }
    }
    Ok(expr)
}

pub fn single_target(expr: Expr<'_>) -> Result<Expr<'_>, &'static str> {
    match expr {
        Expr::Name(_) | Expr::Attribute { .. } | Expr::Subscript { .. } => Ok(expr),
        _ => Err("only a name, an attribute or a subscript can be the target here"),
    }
}

pub fn arguments(all: Vec<Argument<'_>>) -> Result<Vec<Argument<'_>>, &'static str> {
    let (mut has_keyword, mut has_keywords) = (false, false);
    for argument in &all {
        match argument {
            Argument::Keyword { .. } => has_keyword = true,
            Argument::Keywords(_) => has_keywords = true,
            Argument::Positional(Expr::Starred(_)) if !has_keywords => {}
            Argument::Positional(_) if !has_keyword && !has_keywords => {}
            Argument::Positional(_) => {
                return Err("a positional argument follows a keyword argument");
            }
        }
    }
    Ok(all)
}

pub fn parameters(all: Vec<Parameter<'_>>) -> Result<Vec<Parameter<'_>>, &'static str> {
    let (mut has_default, mut has_slash, mut has_star) = (false, false, false);
    for (index, parameter) in all.iter().enumerate() {
        let next = all.get(index + 1);
        match parameter {
            Parameter::Named { default: None, .. } if has_default && !has_star => {
                return Err("a parameter without a default follows one that has one");
            }
            Parameter::Named { default, .. } => has_default |= default.is_some(),
            Parameter::Slash if index == 0 || has_slash || has_star => {
                return Err("`/` comes once, after a parameter and before `*`");
            }
            Parameter::Slash => has_slash = true,
            Parameter::Star | Parameter::Rest { .. } if has_star => {
                return Err("`*` comes only once");
            }
            Parameter::Star if !matches!(next, Some(Parameter::Named { .. })) => {
                return Err("a named parameter must follow a bare `*`");
            }
            Parameter::Star | Parameter::Rest { .. } => has_star = true,
            Parameter::Keywords { .. } if next.is_some() => {
                return Err("no parameter can follow `**`");
            }
            Parameter::Keywords { .. } => {}
        }
    }
    Ok(all)
}
