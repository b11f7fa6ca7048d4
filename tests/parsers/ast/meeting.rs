//! Declared types beside the other features.

use std::fmt::Debug;

#[derive(Debug, Clone, PartialEq)]
struct Note<'i> {
    about: Box<mixed::Expr<'i>>,
}

/// It leads back to the declared types where the macro cannot see it.
type Block<'i> = Vec<mixed::Expr<'i>>;

ll1::rules! {
    atoms;
    token ID = "[a-z]";
    atom: enum Expr = ID | block | "?" note => Noted;
}

ll1::grammar! {
    mod mixed;
    state depth: usize;
    use atoms;
    pub expr: enum Expr = atom | "!" it:atom => { *depth += 1; Expr::Block(vec![it]) }
        | #[cfg(any())] "#" => Never;
    block: Block<'i> = "{" expr* "}";
    note: Note<'i> = about:expr => { Note { about: Box::new(about) } };
}

#[test]
fn written_and_declared_types_hold_each_other() {
    use mixed::Expr;
    let (mut depth, noted) = (0, Expr::Noted(Note { about: Box::new(Expr::Id("a")) }));
    let tree = mixed::expr("{!?a}", &mut depth).unwrap();
    assert_eq!((tree.clone(), depth), (Expr::Block(vec![Expr::Block(vec![noted])]), 1));
    let (Expr::Id(_) | Expr::Block(_) | Expr::Noted(_)) = tree;
}

trait Build<'a> {
    type Leaf: Debug + Clone + PartialEq;
    fn leaf(&self) -> Self::Leaf;
}

impl<'a> Build<'a> for &'a str {
    type Leaf = &'a str;
    fn leaf(&self) -> &'a str {
        self
    }
}

ll1::grammar! {
    #[ast(visit, spans)]
    mod generic<'a, B: Build<'a>, T, const N: usize> where T: Default + Debug + Clone + PartialEq;
    state builder: B;
    token ID = "[a-z]";
    pub tree: enum = "(" tree* ")" => Node | leaf | plain | ID;
    plain: struct = "0" zero sized;
    leaf: B::Leaf = "*" => { builder.leaf() };
    zero: T = => { T::default() };
    sized: [u8; N] = => { [0; N] };
}

#[test]
fn a_type_has_those_of_the_headers_generics_that_it_needs() {
    use generic::{Plain, Tree};
    let tree: Tree<'_, '_, &str, u8, 1> = generic::tree("(*0)", &mut "leaf").unwrap();
    let Tree::Node(children, _) = tree.clone() else { panic!() };
    let [Tree::Leaf("leaf", _), Tree::Plain(plain, span)] = &children[..] else { panic!() };
    assert_eq!(*plain, Plain::<u8, 1> { zero: 0, sized: [0], span: *span });
}

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Number(u8),
    Plus,
    Other(char),
}

ll1::grammar! {
    mod brought;
    lexer Token { token NUMBER: u8 = Token::Number(_); "+" = Token::Plus; token OTHER = Token::Other(_); }
    pub sum: enum = sum "+" NUMBER => Add | OTHER;
}

type Ranges = fn(usize) -> std::ops::Range<usize>;

/// In order; all alike; falling; as if all but the first came from another file; as large as can be.
const RANGES: [Ranges; 5] = [
    |at| at..at + 1,
    |_| 0..0,
    |at| 99_999 - at..100_000 - at,
    |at| if at == 0 { 99_999..100_000 } else { at..at + 1 },
    |_| usize::MAX..usize::MAX,
];

#[test]
fn tokens_from_the_caller_give_their_values_and_cannot_go_too_deep() {
    use brought::Sum;
    let parse = |count: usize, range: Ranges| {
        let rest = [Token::Plus, Token::Number(1)].into_iter().cycle().take(2 * count);
        let tokens = [Token::Other('a')].into_iter().chain(rest).enumerate();
        brought::sum(tokens.map(|(at, it)| (Ok::<_, &str>(it), range(at))))
    };
    assert_eq!(parse(1, RANGES[0]), Ok(Sum::Add(Box::new(Sum::Other(Token::Other('a'))), 1)));
    for range in RANGES {
        assert!(parse(2560, range).is_ok());
        assert_eq!(parse(2561, range).unwrap_err()[0].kind(), ll1::ErrorKind::TooDeep);
    }
}

#[test]
fn neighbours_do_not_add_up_whatever_ranges_they_have() {
    ll1::grammar! {
        mod g;
        lexer u8 { "!" = b'!'; "(" = b'('; ")" = b')'; }
        pub list: struct = is_marked:"!"? "(" list* ")";
    }
    let items = "(())!()".repeat(3000);
    for (text, is_sound) in [(format!("({items})"), true), (format!("(?{items}"), false)] {
        for range in RANGES {
            let tokens = text.bytes().enumerate().map(|(at, it)| (Ok::<_, &str>(it), range(at)));
            let recovered = g::recover::list(tokens);
            assert!(recovered.errors.iter().all(|it| it.kind() != ll1::ErrorKind::TooDeep));
            assert_eq!(recovered.errors.is_empty(), is_sound);
            assert_eq!(recovered.value.unwrap().list.len(), 6000);
        }
    }
}

#[test]
fn rules_that_are_parsed_together_build_their_own_nodes() {
    ll1::grammar! {
        #[lr1]
        mod g;
        token ID = "[a-z]";
        pub line: enum = pattern "=" expr => Assign | expr;
        pattern: enum = ID | "(" pattern ++ ";" "]" => Tuple;
        expr: enum = ID | "(" expr ++ "," ")" => Tuple | "1" => One;
    }
    use g::{Expr, Line, Pattern};
    assert_eq!(
        g::line("(a]=1"),
        Ok(Line::Assign(Pattern::Tuple(vec![Pattern::Id("a")]), Expr::One))
    );
    assert_eq!(g::line("(a,1)"), Ok(Line::Expr(Expr::Tuple(vec![Expr::Id("a"), Expr::One]))));
}
