//! Generated code works wherever it stands, and under any lints.
#![deny(warnings, missing_docs, unused, rust_2018_idioms, unused_qualifications, unused_results)]

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Result;
    struct Vec;
    struct Option;
    struct Ok;
    struct Some;
    struct str;
    struct usize;
    struct Kind;
    mod core {}
    mod std {}
    mod ll1 {}
    mod rt {}
    const text: u8 = 0;
    const value: u8 = 0;
    macro_rules! unreachable {
        () => {};
    }

    ::ll1::grammar! {
        pub mod names;
        token N = "[0-9]";
        pub all: u8 = p:number input:number? "," mut list:number* ";" token:rules => { list.push(p); list[0] + input.unwrap_or(0) + token };
        number: u8 = "#" digit:N =>? { digit.parse() };
        rules: u8 = "+" actions:rules => { actions + 1 } | => { 0 };
    }
}

#[test]
fn the_users_names_and_ours_do_not_meet() {
    assert_eq!(shadowed::names::all("#1,;++"), Ok(3));
}

macro_rules! list_of {
    ($visibility:vis mod $name:ident: $value:ty = $pattern:literal, |$text:ident| $action:block) => {
        ll1::grammar! {
            $visibility mod $name;
            token ITEM = $pattern;
            pub all: Vec<$value> ::= item ** ",";
            item: $value = $text:ITEM => $action;
        }
    };
}

list_of!(mod lengths: usize = "[a-z]+", |text| { text.len() });
list_of!(pub(crate) mod copies: Box<str> = "[0-9]+", |text| { text.into() });

#[test]
fn a_macro_may_write_grammars() {
    assert_eq!(lengths::all("ab,c"), Ok(vec![2, 1]));
    assert_eq!(copies::all("12"), Ok(vec!["12".into()]));
}

#[test]
fn attributes_pass_through_to_the_module() {
    ll1::grammar! {
        #[cfg(any())]
        mod switched;
        pub all: NoSuchType = "a" => { no_such_function() };
    }
    ll1::grammar! {
        #[cfg(test)]
        #[allow(unused_variables)]
        mod switched;
        pub all = unread:"b" => {};
    }
    assert!(switched::all("b").is_ok());
}

mod nested {
    pub(super) type Count = usize;

    fn all(text: &str) -> Count {
        text.len()
    }

    ll1::grammar! {
        pub(super) mod paths;
        token ID = "[a-z]+";
        pub all: super::super::nested::Count = text:ID => { super::all(text) + super::super::nested::all(text) };
    }
}

#[test]
fn super_is_the_module_around_the_grammar() {
    assert_eq!(nested::paths::all("abc"), Ok(6));
}

#[test]
fn keywords_name_rules_and_stand_before_paths() {
    ll1::grammar! {
        mod g;
        pub arrow: usize = type_:type "->" to:type => { if ::core::matches!(to, 0) { 0 } else { type_ + to } };
        type: usize = all:"t"+ => { all.len() };
    }
    assert_eq!(g::arrow("t->tt"), Ok(3));
}

#[test]
fn a_forced_keyword_is_no_name() {
    for rules in [r#"pub k#a = "x";"#, r#"pub a: u8 = k#b:"x" => { 1 };"#] {
        let all = crate::conflicts::diagnostics(rules);
        assert!(all[0].starts_with("expected ") && all[0].contains("found `k#"), "{all:#?}");
    }
}
