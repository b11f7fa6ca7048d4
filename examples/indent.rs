//! A language in which indentation makes blocks: `cargo run --example indent -- FILE...` prints each program with braces.
//!
//! ```text
//! repeat 4:
//!     forward 10    # a comment
//!     turn 90
//! ```

#[path = "support/mod.rs"]
mod support;

ll1::grammar! {
    #[indentation(NEWLINE, INDENT, DEDENT)]
    mod turtle;

    skip r"[ \t]+|#[^\r\n]*";
    #[label("a command")]
    token WORD = "[a-z_]+";
    #[label("a number")]
    token NUMBER = "-?[0-9]+";

    pub program: String = lines:line* => { lines.join(" ") };

    line: String = name:WORD numbers:number* NEWLINE          => { format!("{name}{numbers:?};") }
                 | "repeat" n:number ":" NEWLINE body:block   => { format!("repeat {n} {{ {body} }}") };

    block: String = INDENT lines:line+ DEDENT => { lines.join(" ") };
    number: i32 = digits:NUMBER =>? { digits.parse() };
}

fn main() -> std::process::ExitCode {
    support::run("indent", None, |text, _| Ok(turtle::program(text)? + "\n"))
}

#[test]
fn blocks_nest_and_close_at_the_end_of_the_input() {
    let program = turtle::program("repeat 2:\n  repeat 3: # x\n\n    turn 90").unwrap();
    assert_eq!(program, "repeat 2 { repeat 3 { turn[90]; } }");
}

#[test]
fn parsing_goes_on_after_each_kind_of_error() {
    let recovered = turtle::recover::program("repeat 2\n    a 1 ?\n   b\nc 99999999999\n");
    assert_eq!(recovered.value.unwrap(), "repeat 2 { a[1]; b[]; } c[];");
    assert_eq!(
        ll1::Errors::from(recovered.errors).to_string(),
        "1:9: expected `:`, found the end of the line\n\
         2:9: expected the end of the line or a number, found `?`\n\
         3:4: this line matches no open block\n\
         4:3: number too large to fit in target type"
    );
}
