//! No input overflows the stack, whatever the grammar and its values.

use crate::limits::on_small_stack;
use ll1::ErrorKind;

/// A value of 1 KiB that counts the actions which built it.
#[derive(Debug, PartialEq)]
struct Big([usize; 128]);

fn built(count: &mut usize, operands: &[&Big]) -> Big {
    *count += 1;
    Big([1 + operands.iter().map(|operand| operand.0[0]).sum::<usize>(); 128])
}

macro_rules! one_rule_a_level {
    ($($rule:ident $operator:literal $next:ident;)*) => {
        ll1::grammar! {
            mod levels;
            state count: usize;
            $(pub $rule: Big = a:$rule $operator b:$next => { built(count, &[&a, &b]) }
                             | a:$next => { built(count, &[&a]) };)*
            atom: Big = "x" => { built(count, &[]) } | "(" e0 ")";
        }
    };
}

one_rule_a_level! {
    e0 "a" e1; e1 "b" e2; e2 "c" e3; e3 "d" e4; e4 "e" e5; e5 "f" e6; e6 "g" e7; e7 "h" e8;
    e8 "i" e9; e9 "j" e10; e10 "k" e11; e11 "l" e12; e12 "m" e13; e13 "n" e14; e14 "o" e15;
    e15 "p" e16; e16 "q" e17; e17 "r" e18; e18 "s" e19; e19 "t" e20; e20 "u" e21; e21 "v" e22;
    e22 "w" e23; e23 "y" e24; e24 "z" e25; e25 "A" e26; e26 "B" e27; e27 "C" e28; e28 "D" atom;
}

fn nested(opener: &str, depth: usize) -> String {
    opener.repeat(depth) + "x" + &")".repeat(depth)
}

#[test]
fn input_up_to_the_limit_parses_and_runs_each_action_once() {
    on_small_stack(|| {
        for depth in [0, 1, 2, 160, 256] {
            let (text, actions, mut count) = (nested("(", depth), 29 * (depth + 1) + 1, 0);
            assert_eq!(levels::e0(&text, &mut count).unwrap().0[0], actions);
            assert_eq!(levels::recover::e0(&text, &mut count).value.unwrap().0[0], actions);
            assert_eq!(count, 2 * actions);
        }
        for depth in [257, 1000] {
            let errors = levels::e0(&nested("(", depth), &mut 0).unwrap_err();
            assert_eq!((errors[0].kind(), errors[0].span().start), (ErrorKind::TooDeep, 257));
        }
    });
}

macro_rules! one_rule_of_operators {
    ($($level:literal $operator:literal)*) => {
        ll1::grammar! {
            #[max_depth(20000)]
            mod operators;
            state count: usize;
            pub e: Big = $(#[left($level)] a:e $operator b:e => { built(count, &[&a, &b]) } |)*
                         "x" => { built(count, &[]) }
                       | "!" =>? { Err("refused") }
                       | "(" e ")";
        }
    };
}

one_rule_of_operators!(1 "a" 1 "A" 2 "b" 2 "B" 3 "c" 3 "C" 4 "d" 4 "D" 5 "e" 5 "E" 6 "f" 6 "F" 7 "g" 7 "G"
    8 "h" 8 "H" 9 "i" 9 "I" 10 "j" 10 "J" 11 "k" 11 "K" 12 "l" 12 "L" 13 "m" 13 "M" 14 "n" 14 "N");

#[test]
fn a_raised_limit_needs_no_more_stack() {
    on_small_stack(|| {
        let (text, mut count) = (nested("xaxbxcxdxexfxgxhxixjxkxlxmxn(", 1000), 0);
        assert_eq!((operators::e(&text, &mut count).unwrap().0[0], count), (28_001, 28_001));
        let refused = operators::e(&nested("(", 5000).replace('x', "xa!axa!"), &mut 0).unwrap_err();
        assert_eq!(refused.to_string(), "1:5003: refused\n1:5007: refused");
    });
}

macro_rules! one_huge_rule {
    ($($word:literal)*) => {
        ll1::grammar! {
            mod huge;
            state count: usize;
            pub e: Big = $($word a:e b:e c:e d:e e:e f:e g:e h:e i:e j:e k:e l:e m:e n:e o:e p:e ")" => {
                built(count, &[&a, &b, &c, &d, &e, &f, &g, &h, &i, &j, &k, &l, &m, &n, &o, &p])
            } |)* "x" => { built(count, &[]) };
        }
    };
}

one_huge_rule!("a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" "o" "p" "q" "r" "s" "t" "u" "v"
    "A" "B" "C" "D" "E" "F" "G" "H" "I" "J" "K" "L" "M" "N" "O" "P" "Q" "R" "S" "T" "U" "V");

#[test]
fn a_rule_whose_frame_would_not_fit_is_not_called() {
    on_small_stack(|| {
        let text = nested(&format!("a{}", "x".repeat(15)), 3);
        assert_eq!(huge::e(&text, &mut 0).unwrap().0[0], 49);
    });
}
