//! `#[ast(arena)]`.

use ll1::bumpalo::Bump;

ll1::grammar! {
    #[ast(arena, spans, visit)]
    mod lang;
    skip " +";
    token ID = "[a-z]+";
    token N = "[0-9]+";
    pub file: struct = items:(ID "=" expr ";")*;
    expr: enum = #[left(1)] left:expr op right:expr => Binary
               | name:ID "(" rows:(expr+) ** "," ")" => Call
               | "[" expr? "]" => Maybe
               | "<" boxed ">" => Boxed
               | number
               | error;
    boxed: Box<Expr<'a, 'i>> = e:expr => { Box::new(e) };
    op: enum = "+" => Add;
    number: u8 = n:N =>? { n.parse() };
}

use lang::{Expr, File, Op, Visit};

struct Numbers(Vec<u8>);

impl<'a> Visit<'a> for Numbers {
    fn visit_expr(&mut self, node: &'a Expr<'a, 'a>) {
        if let Expr::Number(number, _) = node {
            self.0.push(*number);
        }
        lang::walk_expr(self, node);
    }
}

fn numbers(file: &File<'_, '_>) -> Vec<u8> {
    let mut numbers = Numbers(Vec::new());
    numbers.visit_file(file);
    numbers.0
}

#[test]
fn boxes_and_lists_are_references_into_the_arena() {
    fn first<'a, 'i>(file: &File<'a, 'i>) -> (&'i str, &'a Expr<'a, 'i>, &'a [&'a [Expr<'a, 'i>]]) {
        let (key, Expr::Binary { left, op: Op::Add(_), right: Expr::Call { rows, .. }, .. }) =
            &file.items[0]
        else {
            panic!("{file:?}")
        };
        (key, left, rows)
    }
    let arena = Bump::new();
    let file = lang::file("a = [1] + f(2 3, <4>);", &arena).unwrap();
    let (key, left, rows) = first(&file);
    assert!(matches!(
        (key, left, rows),
        ("a", Expr::Maybe(Some(Expr::Number(1, _)), _), [[_, _], [_]])
    ));
    assert_eq!((numbers(&file), file.clone()), (vec![1, 2, 3, 4], file));
    assert!(!std::mem::needs_drop::<File<'_, '_>>());
}

#[test]
fn every_entry_and_the_tables_build_in_it() {
    let (arena, deep) = (Bump::new(), format!("a = {}7{};", "f(".repeat(250), ")".repeat(250)));
    assert_eq!(numbers(&lang::file(&deep, &arena).unwrap()), [7]);
    assert_eq!(
        lang::prefix::file("a = 1; ?", &arena).map(|(file, end)| (numbers(&file), end)),
        Ok((vec![1], 6))
    );
    let recovered = lang::recover::file("a = 1 + ; b = [300] + [2];", &arena);
    assert_eq!((numbers(&recovered.value.unwrap()), recovered.errors.len()), (vec![1, 2], 2));
    let chain = format!("a = {}1;", "1+".repeat(100_000));
    assert_eq!(lang::file(&chain, &arena).unwrap_err()[0].kind(), ll1::ErrorKind::TooDeep);
}

ll1::grammar! {
    #[ast(arena, derive(Debug, Clone, Copy, PartialEq))]
    mod counted<T: Default + Copy + PartialEq + std::fmt::Debug>;
    state count: usize;
    pub all: struct = "(" all* ")" mark;
    mark: T = => { *count += 1; T::default() };
}

#[test]
fn a_tree_without_text_outlives_it_and_the_state_comes_after_the_arena() {
    let (arena, mut count) = (Bump::new(), 0);
    let all: counted::All<'_, u8> =
        counted::all(&String::from("(()())"), &arena, &mut count).unwrap();
    assert_eq!((all.all.len(), all.mark, count), (2, 0, 3));
}

ll1::grammar! {
    #[ast(arena)]
    #[lr1]
    #[indentation(NL, IN, OUT)]
    #[precedence(left("+"), left("*"))]
    mod blocks;
    skip " +";
    token ID = "[a-z]+";
    pub file: struct = lines:line*;
    line: enum = #[prefer] ID ":" NL IN line+ OUT => Block | expr NL => Expr;
    expr: enum = ID | expr "+" expr => Add | expr "*" expr => Mul | "[" list<expr> "]" => List;
    list<X>: struct = first:X rest:("," X)*;
}

#[test]
fn it_meets_levels_indentation_and_parameters() {
    use blocks::{Expr::*, Line, ListExpr};
    let arena = Bump::new();
    let file = blocks::file("a:\n  b + c * [d, e]\n", &arena).unwrap();
    let [Line::Block("a", [Line::Expr(Add(Id("b"), Mul(Id("c"), List(items))))])] = file.lines
    else {
        panic!("{file:?}")
    };
    assert!(matches!(items, ListExpr { first: Id("d"), rest: [Id("e")] }));
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Open,
    Close,
    Byte(u8),
}

ll1::grammar! {
    #[ast(arena)]
    mod brought;
    lexer Token { "(" = Token::Open; ")" = Token::Close; token BYTE: u8 = Token::Byte(_); }
    pub item: enum = BYTE | "(" item* ")" => List;
}

#[test]
fn it_takes_the_callers_tokens() {
    let tokens = [Token::Open, Token::Byte(7), Token::Close].into_iter().zip(0..);
    let (arena, tokens) = (Bump::new(), tokens.map(|(it, at)| (Ok::<_, &str>(it), at..at + 1)));
    assert_eq!(brought::item(tokens, &arena), Ok(brought::Item::List(&[brought::Item::Byte(7)])));
}

ll1::grammar! {
    #[ast(arena)]
    #[lr1]
    mod shared;
    skip " +";
    token ID = "[a-z]";
    token N = "[0-9]";
    pub all: struct = item*;
    item: enum = "(" ID* ")" "!" => Names | "(" ID* ")" "?" => Question | counted
               | "[" N ** "," "]" "!" => Numbers | "[" _:N ** "," "]" "?" => Ignored
               | "<" item+ ">" "!" => Items;
    counted: usize = "(" all:ID* ")" "#" => { let all: Vec<&str> = all; all.len() };
}

#[test]
fn a_list_may_be_a_slice_in_one_place_and_a_vec_in_another() {
    use shared::Item::*;
    let (arena, text) = (Bump::new(), "(a b)! ()? (a b c)# [1,2,3,4,5]! [1]? <[]! <(a)#>!>!");
    let items = [
        Names(&["a", "b"]),
        Question(&[]),
        Counted(3),
        Numbers(&["1", "2", "3", "4", "5"]),
        Ignored,
        Items(&[Numbers(&[]), Items(&[Counted(1)])]),
    ];
    assert_eq!(shared::all(text, &arena).unwrap().item, items);
    let damaged = format!("{text} [1,");
    assert_eq!(shared::recover::all(&damaged, &arena).value.unwrap().item[..6], items);
}

#[test]
fn slices_take_nothing_from_the_heap() {
    let (arena, text) = (Bump::with_capacity(1 << 20), "[1,2,3,4,5]! <[1]! [2]!>!".repeat(100));
    let heap = allocation_counter::measure(|| assert!(shared::all(&text, &arena).is_ok()));
    assert_eq!(heap.count_total, 0);
}
