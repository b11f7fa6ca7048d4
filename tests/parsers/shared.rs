//! `rules!`, `use` and `#[cfg]`.

mod library {
    pub fn double(n: i64) -> i64 {
        2 * n
    }

    ll1::rules! {
        /// Numbers.
        atoms;
        skip " +";
        fragment DIGIT = "[0-9]";
        token N = "(?&DIGIT)+";
        number: i64 = n:N =>? { n.parse() } | #[cfg(any())] "pi" => { 3 } | #[cfg(all())] "e" => { 2 };
        unused = "never";
    }

    ll1::rules! {
        sums;
        use atoms;
        skip " +";
        sum: i64 = #[left(1)] a:sum "+" b:sum => { log.push(format!("{a}+{b}")); a + b }
                 | #[left(2)] a:sum ">>" b:sum => { let _ = format!("{log:?}"); a >> b }
                 | "twice" n:number => { crate::shared::library::double(n) }
                 | "all" a:number b:number => { macro_rules! add { ($($x:expr),*) => { 0 $(+ $x)* } } add!(a, b) }
                 | number
                 | operand;
    }
}

use library::sums as imported;

ll1::grammar! {
    #[lr1]
    #[contextual(">>")]
    mod first;
    state log: Vec<String>;
    use library::sums;
    use self::library::atoms;
    pub all: Vec<i64> = sum ++ ",";
    operand: i64 = #[prefer("!")] "(" number ")" "!" => { -1 } | "(" sum ")" | "<" "<" number ">" ">";
}

ll1::grammar! {
    mod second<L: Extend<String> + std::fmt::Debug + Push>;
    state log: L;
    use imported;
    pub one: i64 = sum;
    operand: i64 = "x" => { 10 };
}

trait Push {
    fn push(&mut self, line: String);
}

impl Push for String {
    fn push(&mut self, line: String) {
        *self += &line;
    }
}

#[test]
fn shared_rules_name_the_rules_and_the_state_of_each_grammar() {
    let mut log = Vec::new();
    assert_eq!(
        first::all("1 + (8 >> e), (1)!, <<3>>, twice 4, all 1 2", &mut log),
        Ok(vec![3, -1, 3, 8, 3])
    );
    assert_eq!(log, ["1+2"]);
    assert!(first::all("pi", &mut log).is_err());
    let mut log = String::new();
    assert_eq!((second::one("x + 1", &mut log), &*log), (Ok(11), "10+1"));
}

#[test]
fn shared_rules_may_stand_in_a_function() {
    ll1::rules! { pub(crate) local; pub letters: usize = all:"a"* => { all.len() }; }
    ll1::grammar! { mod g; use local; }
    assert_eq!(g::letters("aa"), Ok(2));
}

ll1::grammar! {
    #[lr1]
    #[contextual(">>", OFF)]
    mod conditional;
    skip " +";
    #[cfg(not(test))] skip "_";
    #[cfg(not(test))] use nothing::at_all;
    #[cfg(not(test))] token OFF = "[A-Z]+";
    #[cfg(not(test))] state missing: Missing;
    #[cfg(test)] token ID = "[a-z]+";
    #[cfg(not(test))] token ID = "[0-9]+";

    #[synch("goto")]
    pub s: &str = #[cfg(not(test))] "goto" label:OFF ">>" => { does_not_compile(label) }
                | #[cfg(test)] #[cfg(any())] "both"
                | #[cfg(any(test, unix))] "on" word
                | ID;
    #[cfg(test)] word: &str = ID;
    #[cfg(not(test))] word: Missing = OFF;
    #[cfg(not(test))] pub gone = "gone";
}

mod nested {
    ll1::grammar! { pub mod again; pub s = #[cfg(not(test))] "a" | #[cfg(test)] "b"; }
    ll1::grammar! { #[cfg(any())] mod never; use nowhere; pub s = #[cfg(test)] "b"; }
}

#[test]
fn what_is_switched_off_is_in_no_set_and_no_message() {
    assert_eq!([conditional::s("goto"), conditional::s("on both")], [Ok("goto"), Ok("both")]);
    assert_eq!(conditional::s("_").unwrap_err()[0].expected(), ["ID", "`on`"]);
    assert_eq!(conditional::complete::s("", 0), ["ID", "`on`"]);
    assert!(nested::again::s("b").is_ok() && nested::again::s("a").is_err());
}

ll1::rules! {
    pub(self) newer;
    pub new: crate::Node = "n" => { crate::Node("new") };
}

ll1::grammar! {
    mod editions;
    use ll1_tests_2021::older;
    use newer;
}

#[test]
fn a_block_keeps_its_own_crate_and_edition() {
    assert_eq!(editions::old("o"), Ok(ll1_tests_2021::Node(7)));
    assert_eq!(editions::new("n"), Ok(crate::Node("new")));
}
