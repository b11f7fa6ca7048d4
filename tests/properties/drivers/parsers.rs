// The part of the generated program that holds each parser against what the oracle expects.

use ll1::{Errors, Recovered, Span, Spanned};

trait Show {
    fn show(&self) -> String;
}

macro_rules! show {
    ($($(for<$($parameter:ident),*>)? | $own:ident: $type:ty | $text:expr;)*) => {
        $(impl<$($($parameter: Show),*)?> Show for $type {
            fn show(&self) -> String {
                let $own = self;
                $text
            }
        })*
    };
}

show! {
    |_unit: ()| String::new();
    |text: &str| text.to_string();
    |text: String| text.clone();
    for<T> |option: Option<T>| option.iter().map(T::show).collect();
    for<T> |list: Vec<T>| list.iter().map(T::show).collect();
    for<T, U> |pair: (T, U)| pair.0.show() + &pair.1.show();
    for<T> |own: Spanned<T>| format!("{}@{:?}", own.value.show(), own.span.range());
}

fn act(log: &mut Vec<String>, number: usize, span: Option<Span>, values: &[&dyn Show]) -> String {
    let span = span.map_or(String::new(), |span| format!("@{:?}", span.range()));
    let value = format!("({number}{span} {})", values.iter().map(|value| value.show()).collect::<String>());
    log.push(value.clone());
    value
}

type Parse = fn(&str, &mut Vec<String>) -> Result<String, Errors>;
type Recover = fn(&str, &mut Vec<String>) -> Recovered<String>;

/// `sound` has inputs with their logs, and `damaged` inputs with the table-driven parser's errors.
fn check(name: &str, parse: Parse, recover: Recover, sound: &[(&str, &[&str])], damaged: &[(&str, &str)]) {
    for &(text, expected) in sound {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let results = [parse(text, &mut first), recover(text, &mut second).into_result()];
        for (result, log) in results.into_iter().zip([first, second]) {
            assert_eq!(log, expected, "{name}: {text:?}");
            assert_eq!(result.as_deref(), Ok(expected[expected.len() - 1]), "{name}: {text:?}");
        }
    }
    for &(text, expected) in damaged {
        for result in [parse(text, &mut Vec::new()), recover(text, &mut Vec::new()).into_result()] {
            assert_eq!(result.err().map_or(String::new(), |errors| errors.to_string()), expected, "{name}: {text:?}");
        }
    }
}

/// Junk at the end makes `recover` run all actions from the table.
fn compare(name: &str, parse: Parse, recover: Recover, inputs: &[&str]) {
    for text in inputs {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let (plain, recovered) = (parse(text, &mut first), recover(&format!("{text}?"), &mut second));
        match plain {
            Ok(value) => assert_eq!((Some(value), first), (recovered.value, second), "{name}: {text:?}"),
            Err(errors) => assert_eq!(errors[0].span().start, recovered.errors[0].span().start, "{name}: {text:?}"),
        }
    }
}
