//! Nesting, length and the number of errors.

use crate::{errors, json};
use ll1::ErrorKind;

/// Runs `test` on the stack that the docs promise to be enough, whatever the environment says.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_default_limit_is_256_levels() {
    on_small_stack(|| {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert_eq!(json::value(&nested(256)).unwrap().to_string(), nested(256));
        assert_eq!(
            errors(json::value(&nested(257))),
            "1:258: nested too deeply: the limit is 256 levels"
        );
    });
}

#[test]
fn the_limit_can_be_set_and_holds_for_every_function() {
    ll1::grammar! {
        #[max_depth(3)]
        mod shallow;
        pub e = "(" e ")" | "x";
    }
    assert!(shallow::e("(((x)))").is_ok() && shallow::tree::e("(((x)))").errors().is_empty());
    let errors = shallow::e("((((x))))").unwrap_err();
    assert_eq!((errors.len(), errors[0].kind()), (1, ErrorKind::TooDeep));
    assert_eq!(
        (&*errors, &*errors),
        (shallow::tree::e("((((x))))").errors(), &*shallow::recover::e("((((x))))").errors)
    );
}

#[test]
fn length_is_not_nesting() {
    ll1::grammar! {
        mod lists;
        pub repeat: usize = all:"x"* => { all.len() };
        pub left: usize = n:left "x" => { n + 1 } | => { 0 };
        pub right: usize = "x" n:right => { n + 1 } | => { 0 };
        pub even: usize = "x" n:odd => { n + 1 } | => { 0 };
        odd: usize = "x" n:even => { n + 1 };
        pub power: usize = #[right(1)] a:power "^" b:power => { a + b } | "x" => { 1 };
    }
    on_small_stack(|| {
        let text = "x".repeat(1_000_000);
        for parse in [lists::repeat, lists::left, lists::right, lists::even] {
            assert_eq!(parse(&text), Ok(1_000_000));
        }
        assert_eq!(lists::power(&("x^".repeat(99_999) + "x")), Ok(100_000));
        assert_eq!(lists::recover::right(&("x".repeat(100_000) + "?")).value, Some(100_000));
    });
}

#[test]
fn after_a_thousand_errors_one_more_says_so() {
    let errors = json::value(&format!("[{}1]", "1 ?, ".repeat(3000))).unwrap_err();
    assert_eq!((errors.len(), errors[1000].kind()), (1001, ErrorKind::TooManyErrors));
    assert_eq!(json::value(&format!("[{}1]", "1 ?, ".repeat(1000))).unwrap_err().len(), 1000);
}

#[test]
fn parsing_stops_after_a_thousand_refusals() {
    ll1::grammar! {
        mod bytes;
        state runs: usize;
        token N = "[0-9]+";
        pub all: usize = "[" all:byte ** "," "]" => { all.len() };
        byte: u8 = n:N =>? { *runs += 1; n.parse() };
    }
    let (text, mut runs) = (format!("[1,{}2]", "300,".repeat(1500)), [0, 0]);
    let recovered = bytes::recover::all(&text, &mut runs[0]);
    assert_eq!(*bytes::all(&text, &mut runs[1]).unwrap_err(), recovered.errors);
    assert_eq!((recovered.value, runs), (Some(1), [1002, 1002]));
    assert_eq!(
        (recovered.errors.len(), recovered.errors[1000].kind()),
        (1001, ErrorKind::TooManyErrors)
    );

    let mut runs = 0;
    let mixed = bytes::recover::all(&format!("[{}2]", "300?,".repeat(1500)), &mut runs);
    assert_eq!((mixed.errors.len(), runs), (1001, 501));
}
