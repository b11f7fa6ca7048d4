//! Parses a small typed language, and prints each item with its structure in brackets:
//! `cargo run --example typed -- FILE...`. Without a file, it reads items as they are typed.
//!
//! ```text
//! struct Point { x: Int, y: Int }
//! let shift = (p: Point, by) => Point { x: p.x + by, y: p.y }
//! let (near, far) = split<Point>(points, (Float) limit)
//! if near.count < far.count { print(near) }
//! ```

mod expressions;
mod grammar;
mod outline;
mod repl;
#[path = "../support/mod.rs"]
mod support;

fn outline(text: &str) -> Result<String, ll1::Errors> {
    let program = grammar::typed::program(text)?;
    Ok(program.items.iter().map(|item| outline::show(item) + "\n").collect())
}

fn main() -> std::process::ExitCode {
    if std::env::args_os().len() == 1 {
        return repl::main();
    }
    support::run("typed", None, |text, _| outline(text))
}

#[cfg(test)]
mod tests {
    use super::outline;

    #[test]
    fn forms_that_start_alike_get_their_own_trees() {
        for (text, tree) in [
            ("(a, b);", "(tuple a b)"),
            ("(a);", "a"),
            ("(a, b: Int) => a + b;", "(lambda (parameter a) (parameter b Int) (+ a b))"),
            ("((a, b)) => () => a;", "(lambda (parameter (tuple a b)) (lambda a))"),
            ("1 + f<List<T>, U>(x);", "(+ 1 (call (instance f (List T) U) x))"),
            ("f(a < b, c > d);", "(call f (< a b) (> c d))"),
            ("(Int[]) xs.first * 2;", "(* (cast (array Int) (.first xs)) 2)"),
            ("(a) * b;", "(* a b)"),
            ("(a.b) - c;", "(- (.b a) c)"),
            ("P { x: 1 }.x;", "(.x (new P (x: 1)))"),
            ("if a { b; }", "(if a (block b))"),
            ("if a { } else if b { }", "(if a (block) (if b (block)))"),
            ("if p == P { x: 1 } { }", "(if (== p (new P (x: 1))) (block))"),
            ("let (f, n): ((A) -> B, C) = g;", "(let (tuple f n) (tuple (function A B) C) g)"),
            ("fn id<T>(x: T) -> T { return x; }", "(fn id T (parameter x T) T (block (return x)))"),
            ("struct P<T> { x: T, }", "(struct P T (x: T))"),
        ] {
            assert_eq!(outline(text).map(|it| it.trim_end().to_owned()), Ok(tree.into()), "{text}");
        }
    }

    #[test]
    fn tokens_know_their_place() {
        for (text, tree) in [
            ("let a: List<List<T>>= b >> c >= d", "(let a (List (List T)) (>= (>> b c) d))\n"),
            ("let struct = fn.fn + struct", "(let struct (+ (.fn fn) struct))\n"),
            ("a\n\n-b // c\r\nf(a\n- b) +\nc\n  .d\n", "a\n(- b)\n(+ (call f (- a b)) (.d c))\n"),
            (
                "if a {\n  return\n  b\n}\nelse { }\nelsewhere",
                "(if a (block (return) b) (block))\nelsewhere\n",
            ),
        ] {
            assert_eq!(outline(text).unwrap(), tree, "{text}");
        }
    }

    #[test]
    fn one_mistake_is_one_error_in_the_form_that_was_meant() {
        for (text, error) in [
            ("let f = (a: Int, b: Int) a + b; f(1);", "1:26: expected `=>`, found `a`"),
            ("let p = P { x: 1 y: 2 };", "1:18: expected `,`, `}` or an operator, found `y`"),
            ("let a = f<Int[]>x);", "1:17: expected `(`, found `x`"),
        ] {
            assert_eq!(outline(text).unwrap_err().to_string(), error);
        }
    }

    #[test]
    fn a_chain_is_taken_up_to_the_trees_limit() {
        assert!(outline(&("1+".repeat(1_000) + "1;")).is_ok());
        let errors = outline(&("1+".repeat(100_000) + "1;")).unwrap_err();
        assert_eq!((errors.len(), errors[0].kind()), (1, ll1::ErrorKind::TooDeep));
    }
}
