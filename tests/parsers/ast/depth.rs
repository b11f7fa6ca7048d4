//! No text makes a tree that overflows the stack.

use ll1::{ErrorKind, Errors};
use std::fmt::{Debug, Write};

/// The deepest tree that `parse` takes is cloned, compared, printed, walked and dropped on a small stack.
/// Returns how often `text` can repeat its part.
fn deepest<T: Clone + PartialEq + Debug + 'static>(
    text: fn(usize) -> String,
    parse: fn(&'static str) -> Result<T, Errors>,
    walk: fn(&mut T),
) -> usize {
    let run = move || {
        let (mut taken, mut refused) = (1, 100_000);
        let errors = parse(text(refused).leak()).err().unwrap();
        assert_eq!((errors.len(), errors[0].kind()), (1, ErrorKind::TooDeep), "{errors}");
        while taken + 1 < refused {
            let middle = usize::midpoint(taken, refused.min(4 * taken));
            *(if parse(text(middle).leak()).is_ok() { &mut taken } else { &mut refused }) = middle;
        }
        let mut tree = parse(text(taken).leak()).unwrap();
        assert_eq!(tree.clone(), tree);
        assert!(format!("{tree:?}").len() > taken);
        walk(&mut tree);
        taken
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap()
}

/// This takes cubic time, so it has a quarter of the depth and of the stack.
#[test]
fn printing_on_lines_fits_too() {
    ll1::grammar! { #[max_depth(64)] mod g; token ID = "[a-z]"; pub e: struct = before:[e "+"] last:ID; }
    let print = || write!(FirstLeaf, "{:#?}", g::e(&chain(639)).unwrap());
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(print).unwrap();
    assert!(thread.join().unwrap().is_err());
}

/// It stops where the stack is deepest.
struct FirstLeaf;

impl Write for FirstLeaf {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        if text.contains('z') { Err(std::fmt::Error) } else { Ok(()) }
    }
}

macro_rules! walker {
    ($module:ident) => {
        |tree| {
            struct Nothing;
            impl $module::Visit<'_> for Nothing {}
            impl $module::VisitMut for Nothing {}
            $module::Visit::visit_e(&mut Nothing, tree);
            $module::VisitMut::visit_e_mut(&mut Nothing, tree);
        }
    };
}

fn chain(count: usize) -> String {
    "z".to_owned() + &"+a".repeat(count)
}

ll1::grammar! {
    #[ast(visit, spans)]
    mod wide;
    token ID = "[a-z]";
    pub e: enum = #[left(1)] left:e "+" right:e => Add | ID | "(" e ")" | error
        | "A" six => A | "B" six => B | "C" six => C | "[" e* "]" => List | "{" s* "}" => Block
        | "D" a:ID b:ID c:ID d:ID f:ID g:ID h:ID i:ID j:ID k:ID l:ID m:ID => D
        | "E" a:ID b:ID c:ID d:ID f:ID g:ID h:ID i:ID j:ID k:ID l:ID m:ID => E
        | "F" a:ID b:ID c:ID d:ID f:ID g:ID h:ID i:ID j:ID k:ID l:ID m:ID => F
        | "G" ID ID ID ID ID ID ID ID ID ID ID ID => G
        | "H" ID ID ID ID ID ID ID ID ID ID ID ID => H
        | "I" ID ID ID ID ID ID ID ID ID ID ID ID => I;
    six: struct = a:ID b:ID c:ID d:ID f:ID g:ID;
    s: struct = e ";";
}

#[test]
fn a_chain_in_an_enum_of_many_fields() {
    assert!(deepest(chain, wide::e, walker!(wide)) >= 1000);
}

#[test]
fn chains_that_nest_add_up() {
    let nested =
        |count: usize| "(".repeat(100) + "z" + &("+a".repeat(count / 100) + ")").repeat(100);
    assert!((1000..3000).contains(&deepest(nested, wide::e, walker!(wide))));
    let lists =
        |count: usize| "[{".repeat(50) + "z" + &("+a".repeat(count / 50) + ";}]").repeat(50);
    assert!((1000..3000).contains(&deepest(lists, wide::e, walker!(wide))));
}

#[test]
fn a_chain_of_two_nodes_for_each_operator() {
    ll1::grammar! {
        #[ast(visit, spans)]
        mod g;
        token ID = "[a-z]";
        pub e: enum = binary | ID;
        binary: struct = left:e op:"+" right:ID;
    }
    assert!(deepest(chain, g::e, walker!(g)) >= 1000);
}

#[test]
fn a_chain_of_large_nodes_in_options() {
    ll1::grammar! {
        #[ast(visit)]
        mod g;
        token ID = "[a-z]";
        pub e: struct = before:[e "+"] last;
        last: (&'i str, [u64; 19]) = it:ID => { (it, [0; 19]) };
    }
    assert!(deepest(chain, g::e, walker!(g)) >= 1000);
}

#[test]
fn the_limit_grows_with_max_depth() {
    ll1::grammar! { #[max_depth(2)] mod small; pub e: enum = e "+" "a" => Add | "z"; }
    ll1::grammar! { #[max_depth(512)] mod large; pub e: enum = e "+" "a" => Add | "z"; }
    assert!(small::e(&chain(20)).is_ok() && large::e(&chain(5120)).is_ok());
    assert_eq!(
        small::e(&chain(30)).unwrap_err().to_string(),
        "1:44: nested too deeply: the limit is 20 nodes in the tree"
    );
}

#[test]
fn neighbours_do_not_add_up() {
    let text = format!("{{{}}}", (chain(1000) + ";[];").repeat(20) + &"[];".repeat(10_000));
    assert!(wide::e(&text).is_ok());
}

#[test]
fn every_way_to_parse_has_the_same_limit() {
    let inner = "[".repeat(250) + "z" + &"]".repeat(250);
    for count in [1000, 1030, 1031, 50_000] {
        let text = inner.clone() + &"+a".repeat(count);
        let errors = wide::e(&text).err().map_or_default(|it| it.to_vec());
        assert_eq!(errors.len(), usize::from(count > 1030), "{count}");
        assert_eq!(wide::recover::e(&text).errors, errors);
        assert_eq!(wide::prefix::e(&text).err().map_or_default(|it| it.to_vec()), errors);
        let text = format!("{{?;{text};z;}}");
        let broken = wide::recover::e(&text);
        assert_eq!(broken.errors.len(), 1 + usize::from(count > 1028), "{count}");
    }
}
