//! The Lua example.

#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../examples/lua/print.rs"]
mod print;

use crate::errors;
use crate::limits::on_small_stack;

fn printed(text: &str) -> Result<String, ll1::Errors> {
    let mut exps = ast::Exps::default();
    let block = grammar::lua::chunk(text, &mut exps)?;
    Ok(print::chunk(&block, &exps).split_whitespace().collect::<Vec<_>>().join(" "))
}

#[test]
fn operations_are_printed_in_parentheses() {
    assert_eq!(
        printed("#!lua\nx = -2 ^ -3 .. a .. b or not c").unwrap(),
        "x = (((-(2 ^ (-3))) .. (a .. b)) or (not c))"
    );
}

#[test]
fn every_form_of_token_is_read() {
    let text = "local a <const>, b <close> = 0x.8p-1, 3e+2 --[==[ ]] ]==] goto l ::l:: f[=[]]]=] f'\\u{7FFFFFFF}\\z \n\\255'";
    assert!(printed(text).is_ok());
    for text in [
        "x = 3x",
        "x = 1..2",
        "x = '\\256'",
        "x = '\\u{80000000}'",
        "x = [==[ ]]",
        "f() = 1",
        "a.b",
    ] {
        assert_eq!(printed(text).unwrap_err().len(), 1, "{text}");
    }
}

#[test]
fn a_misspelt_keyword_is_named() {
    assert_eq!(
        errors(printed("whle x do f() end")),
        "1:6: expected arguments, `=`, `,`, `.`, `:` or `[`, found `x`; for `whle`, did you mean `while`?"
    );
}

#[test]
fn nothing_overflows_a_small_stack() {
    on_small_stack(|| {
        let shapes = [
            ("x=", "(", ")"),
            ("x=", "{", "}"),
            ("x=", "- ", ""),
            ("x=", "f(", ")"),
            ("x=", "t[", "]"),
            ("x=", "{k=", "}"),
            ("x=", "function() return ", " end"),
            ("x=", "function() if a then y=", " end end"),
            ("x=", "1 or 1 and 1<1|1~1&1<<1 .. 1+1*-(", ")"),
            ("x=", "2^-", ""),
            ("x=", "1+function() y=1+", " end"),
            ("x=", "function() local y=1,", " end"),
            ("x=", "function() y.z, y.z=1,", " end"),
        ];
        for (start, opener, closer) in shapes {
            let nested = |depth| {
                printed(&format!("{start}{}1{}", opener.repeat(depth), closer.repeat(depth)))
            };
            let deepest =
                (0..300).collect::<Vec<_>>().partition_point(|&depth| nested(depth).is_ok());
            assert!((15..=257).contains(&deepest), "{opener}: {deepest}");
            assert_eq!(nested(100_000).unwrap_err()[0].kind(), ll1::ErrorKind::TooDeep);
        }
        for link in ["+1", " .. a", ".b", "()", "^2"] {
            assert!(printed(&format!("x = a{}", link.repeat(100_000))).is_ok());
        }
    });
}

#[test]
fn a_sum_of_a_million_terms_is_parsed_and_dropped() {
    on_small_stack(|| {
        let text = format!("x = {}1", "1+".repeat(999_999));
        assert!(grammar::lua::chunk(&text, &mut ast::Exps::default()).is_ok());
    });
}
