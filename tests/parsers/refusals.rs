//! `ll1::Refusal`.

use ll1::{ErrorKind, Refusal};

#[derive(Debug, PartialEq, thiserror::Error)]
enum Fault {
    #[error("division by zero")]
    Zero,
}

ll1::grammar! {
    #[lr1]
    #[max_depth(100_000)]
    mod g;
    skip " +";
    token N = "[0-9]+";
    pub e: u8 = a:e "/" b:@atom =>? { a.checked_div(b.value).ok_or(Refusal::of(Fault::Zero).at(b.span)) }
              | atom;
    atom: u8 = "(" e ")"
             | "odd" n:@N =>? {
                   let value: u8 = n.value.parse()?;
                   if value.is_multiple_of(2) {
                       return Err(Refusal::new(format_args!("{value} is\neven")).at(n.span));
                   }
                   Ok(value)
               }
             | "é" n:N =>? { Err(Refusal::new("nowhere").at(1..n.parse()?)) }
             | n:N =>? { n.parse() };
}

#[test]
fn a_refusal_keeps_its_place_and_its_type() {
    let deep = format!("{}8 / 0{}", "(".repeat(50_000), ")".repeat(50_000));
    for (text, start) in [("8 / 0", 4), ("(1 / 0) / 3", 5), (&deep, 50_004)] {
        let prefix = g::prefix::e(text).unwrap_err().into();
        for errors in [g::e(text).unwrap_err().into(), g::recover::e(text).errors, prefix] {
            let errors: Vec<ll1::Error> = errors.clone();
            assert_eq!((errors.len(), errors[0].span().range()), (1, start..start + 1));
            assert_eq!(errors[0].refusal(), Some(&Fault::Zero));
            assert_eq!(errors[0].refusal::<std::fmt::Error>(), None);
            assert_eq!(
                (errors[0].kind(), errors[0].message()),
                (ErrorKind::Refused, "division by zero")
            );
        }
    }
}

#[test]
fn it_mixes_with_other_errors() {
    assert_eq!(g::e("odd 3"), Ok(3));
    assert_eq!(g::e("odd 4").unwrap_err().to_string(), "1:5: 4 is\\neven");
    let errors = g::e("odd 300").unwrap_err();
    assert_eq!((errors[0].span().range(), errors[0].refusal::<Fault>()), (0..7, None));
    assert_eq!(g::e("(odd 4) / (1 / 0").unwrap_err().len(), 3);
}

#[test]
fn a_place_that_is_not_in_the_input_is_ignored() {
    for text in ["é 0", "é 2", "é 9"] {
        assert_eq!(g::e(text).unwrap_err()[0].span().range(), 0..4);
    }
}

#[test]
fn errors_keep_their_traits_and_debug_as_a_line_each() {
    fn is_plain_data<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
    >() {
    }
    is_plain_data::<(ll1::Errors, ll1::Tree<'_, g::tree::Kind>)>();
    assert_eq!(
        format!("{:?}", g::e("(1").unwrap_err()),
        "Errors([UnexpectedEnd@2..2 1:3: expected `)` or `/`, found end of input (help: insert `)`)])"
    );
}

ll1::grammar! {
    #[max_depth(100000)] mod twins;
    state runs: usize;
    pub nest = "(" nest ")" | "a" tick tick tick "b";
    tick = =>? { *runs += 1; if *runs == 2 { Err("the second") } else { Ok(()) } };
}

#[test]
fn an_empty_match_that_refuses_is_told_from_its_twins() {
    // At the greater depth, the tables run the actions.
    for depth in [0, 50_000] {
        let (text, mut runs) = (format!("{}ab{}", "(".repeat(depth), ")".repeat(depth)), 0);
        assert_eq!((twins::nest(&text, &mut runs).unwrap_err().len(), runs), (1, 3));
    }
}
