//! What contextual tokens and conditions cost: one language with them, and the same text without.

use crate::race::{Entrant, Race};
use std::fmt::Write;

macro_rules! script {
    ($(#$header:tt)? $name:ident, $($own:tt)*) => {
        ll1::grammar! {
            $(#$header)?
            mod $name;
            $($own)*
            skip r"[ \t]+";
            token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
            token NUMBER = "[0-9]+";

            pub all: usize = all:statement* => { all.len() };
            statement = "let" NAME ":" ty "=" e NL | "async" block NL | "if" e block ["else" block] NL | "return" e NL;
            ty = NAME ["<" ty ">"];
            e = #[left(1)] e ("<" | ">") e | #[left(2)] e ">>" e | #[left(3)] e ("+" | "-") e | #[left(4)] e "*" e
              | #[postfix(5)] e "." NAME | #[postfix(5)] e "(" e ** "," ")" | "(" e ")" | NAME | NUMBER;
        }
    };
}

script! {
    #[contextual(NL, ">>", "async")] with,
    token NL = r"\n(?!\s*(\.|else\b))";
    skip r"\n";
    block = "{" statement* "}";
}

script! {
    #[allow(deprecated, reason = "it has the trap of `>>`")] without,
    token NL = r"\n";
    block = "{" NL statement* "}";
}

pub fn input(bytes: usize) -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(1), String::new());
    let mut name =
        || rng.choice(["count", "x", "address", "total_size", "item", "acc"]).unwrap_or_default();
    while text.len() < bytes {
        let [a, b, c, d] = [(); 4].map(|()| name());
        let _ = writeln!(text, "let {a}: List<Item> = {b}.len() + {c}({d}, 42) * 2");
        let _ = writeln!(text, "if {a} >> 3 < {b} {{\n    return {c}.{d}({a} - 1)\n}} else {{");
        let _ =
            writeln!(text, "    async {{\n        let {d}: Int = ({a} + {b}) * {c}\n    }}\n}}");
    }
    text
}

pub fn race(text: &str) -> Race<'_> {
    assert!(with::all(text).is_ok() && with::all(text) == without::all(text));
    Race {
        title: "Contextual tokens",
        baseline: "without",
        inputs: vec![("seeded", text)],
        entrants: vec![Entrant::new("with", with::all), Entrant::new("without", without::all)],
    }
}
