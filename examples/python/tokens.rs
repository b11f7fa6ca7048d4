//! The reference's chapter on lexical analysis. Keywords and operators stand in the rules, as literals.

ll1::rules! {
    tokens;

    skip r"[ \t\f]+";
    skip COMMENT = r"#[^\r\n]*";
    skip CONTINUATION = r"\\(\r\n|\r|\n)(?!\z)";

    #[label("a name")]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    fragment DIGITS = "[0-9](_?[0-9])*";
    fragment INTEGER = "[1-9](_?[0-9])*|0(_?0)*|0[bB](_?[01])+|0[oO](_?[0-7])+|0[xX](_?[0-9a-fA-F])+";
    fragment POINTED = r"(?&DIGITS)?\.(?&DIGITS)|(?&DIGITS)\.";
    fragment FLOAT = "(?&POINTED)|((?&DIGITS)|(?&POINTED))[eE][+-]?(?&DIGITS)";
    #[label("a number")]
    token NUMBER = "(?&INTEGER)|(?&FLOAT)|((?&FLOAT)|(?&DIGITS))[jJ]";

    fragment ESCAPE = r"\\(\r\n|(?s:.))";
    fragment SHORT = r#"'([^'\\\r\n]|(?&ESCAPE))+'|"([^"\\\r\n]|(?&ESCAPE))+"|''(?!')|""(?!")"#;
    fragment LONG = r#"'''('?'?([^'\\]|(?&ESCAPE)))*'''|"""("?"?([^"\\]|(?&ESCAPE)))*""""#;
    #[label("a string")]
    token STRING = "[rRuU]?((?&SHORT)|(?&LONG))";
    #[label("a string of bytes")]
    token BYTES = "([bB][rR]?|[rR][bB])((?&SHORT)|(?&LONG))";
    #[label("a formatted string")]
    token FSTRING = "([fF][rR]?|[rR][fF])((?&SHORT)|(?&LONG))";
}
