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

/// The value of one rule, which cannot pass for another's.
struct Typed<const RULE: usize>(String);

impl<const RULE: usize> Show for Typed<RULE> {
    fn show(&self) -> String {
        self.0.clone()
    }
}

fn act(log: &mut Vec<String>, number: usize, span: Option<Span>, values: &[&dyn Show]) -> String {
    let span = span.map_or(String::new(), |span| format!("@{:?}", span.range()));
    let value = format!("({number}{span} {})", values.iter().map(|value| value.show()).collect::<String>());
    log.push(value.clone());
    value
}

type Parse = fn(&str, &mut Vec<String>) -> Result<String, Errors>;
type Recover = fn(&str, &mut Vec<String>) -> Recovered<String>;

type Prefix = fn(&str, &mut Vec<String>) -> Result<(String, usize), Errors>;

/// `prefix` takes the text before the first error if that is a sentence, as the plain entry would.
/// Where a grammar `prefers`, that error may lie further on, in a reading that the parser left out.
fn start_of(name: &str, parse: Parse, prefix: Prefix, prefers: bool, inputs: &[&str]) {
    for text in inputs.iter().flat_map(|text| [text.to_string(), format!("{text}?")]) {
        let stop = parse(&text, &mut Vec::new()).err().map_or(text.len(), |errors| errors[0].span().start);
        let (start, mut first, mut second) = (text[..stop].trim_end(), Vec::new(), Vec::new());
        match prefix(&text, &mut second) {
            Ok((value, end)) => {
                assert!(end == start.len() || prefers && end < start.len(), "{name}: {text:?}");
                // A test may have seen the tokens after the end.
                if !prefers || text[end..].trim_matches([' ', '?']).is_empty() {
                    assert_eq!((parse(&text[..end], &mut first), first), (Ok(value), second), "{name}: {text:?}");
                }
            }
            Err(errors) => {
                assert!(parse(start, &mut first).is_err(), "{name}: {text:?}");
                assert_eq!((errors.len(), errors[0].span().start, second.len()), (1, stop, 0), "{name}: {text:?}");
            }
        }
    }
}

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

/// Each text comes with where its first error starts, and with the names of all that is expected there.
fn refuses(name: &str, parse: Parse, recover: Recover, cases: &[(&str, usize, &[&str])]) {
    for &(text, start, expected) in cases {
        for result in [parse(text, &mut Vec::new()), recover(text, &mut Vec::new()).into_result()] {
            let Err(errors) = result else { panic!("{name}: {text:?} is taken") };
            let mut names = errors[0].expected().to_vec();
            names.sort_unstable();
            assert_eq!((errors[0].span().start, &names[..]), (start, expected), "{name}: {text:?}");
        }
    }
}

thread_local!(static HAS_OUTLINE: std::cell::Cell<bool> = true.into());

/// The entries of a module get their outline from here.
fn switched<C>(outline: fn(&mut C) -> bool) -> fn(&mut C) -> bool {
    if HAS_OUTLINE.get() { outline } else { |_| false }
}

/// The ways to make an entry do all its work by the table: without the outline, and by junk that recovery sets aside.
/// Junk alone is a line of its own, and so a broken item with actions and a node.
fn by_table<T>(text: &str, mut entry: impl FnMut(&str) -> T) -> Vec<T> {
    HAS_OUTLINE.set(false);
    let mut all = vec![entry(text)];
    HAS_OUTLINE.set(true);
    all.extend((!text.is_empty()).then(|| entry(&format!("{text}?"))));
    all
}

fn logged(recover: Recover, text: &str) -> (Recovered<String>, Vec<String>) {
    let mut log = Vec::new();
    (recover(text, &mut log), log)
}

fn compare(name: &str, parse: Parse, recover: Recover, prefers: bool, inputs: &[&str]) {
    for text in inputs {
        let mut first = Vec::new();
        let (plain, others) = (parse(text, &mut first), by_table(text, |it| logged(recover, it)));
        assert_eq!(plain.as_ref().err().map_or(&[][..], |errors| errors), others[0].0.errors, "{name}: {text:?}");
        for (recovered, second) in others {
            match &plain {
                Ok(value) => assert_eq!((Some(value), &first), (recovered.value.as_ref(), &second), "{name}: {text:?}"),
                Err(errors) => {
                    let (own, other) = (errors[0].span().start, recovered.errors[0].span().start);
                    // A test that looks as far as the junk may be overruled.
                    assert!(own == other || prefers && other == text.len(), "{name}: {text:?}");
                }
            }
        }
    }
}

fn same_tree<K: Copy + std::fmt::Debug>(name: &str, tree: fn(&str) -> ll1::Tree<'_, K>, inputs: &[&str]) {
    let nodes = |text: &str| {
        let tree = tree(text);
        let nodes = tree.root().walk().skip(1).filter(|(_, node)| node.text() != "?");
        nodes.map(|node| format!("{node:?}")).collect::<Vec<_>>()
    };
    for text in inputs.iter().filter(|text| tree(text).errors().is_empty()) {
        for other in by_table(text, nodes) {
            assert_eq!(nodes(text), other, "{name}: {text:?}");
        }
    }
}

/// Refuses about one value in seven, and says all that swayed it.
fn judge(value: String, known: usize) -> Result<String, String> {
    let hash = value.bytes().fold(known, |hash, byte| (hash * 31 + usize::from(byte)) % 1009);
    if hash % 7 == 0 { Err(format!("{value} after {known}")) } else { Ok(value) }
}

/// The plain entry has all syntax errors, and no refusal that `recover` lacks.
fn within(name: &str, parse: Parse, recover: Recover, inputs: &[&str]) {
    for text in inputs {
        let all = recover(text, &mut Vec::new()).errors;
        let own = parse(text, &mut Vec::new()).map_or_else(Vec::from, |_| Vec::new());
        let is_needed = |error: &&ll1::Error| error.kind() != ll1::ErrorKind::Refused;
        assert!(own.iter().all(|error| all.contains(error)), "{name}: {text:?}\n{own:#?}\n{all:#?}");
        assert!(all.iter().filter(is_needed).all(|error| own.contains(error)), "{name}: {text:?}");
        assert_eq!(own.is_empty(), all.is_empty(), "{name}: {text:?}");
    }
}

static STACK: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);

fn note_stack() {
    let local = 0_u8;
    STACK.store((&raw const local).addr(), std::sync::atomic::Ordering::Relaxed);
}

/// After a refusal, the table goes on from the outline as if it had run all actions itself.
fn resumes(name: &str, recover: Recover, inputs: &[&str]) {
    for text in inputs {
        let (own, first) = logged(recover, text);
        if own.errors.iter().all(|error| error.kind() == ll1::ErrorKind::Refused) {
            for (mut other, second) in by_table(text, |it| logged(recover, it)) {
                other.errors.retain(|error| error.kind() == ll1::ErrorKind::Refused);
                let places = |errors: &[ll1::Error]| errors.iter().map(ll1::Error::span).collect::<Vec<_>>();
                assert_eq!((&own.value, &first, places(&own.errors)), (&other.value, &second, places(&other.errors)), "{name}: {text:?}");
            }
        }
    }
}

/// Puts each input inside so many brackets that the stack's budget ends somewhere in its parse.
fn at_any_depth(name: &str, parse: Parse, inputs: &[&str]) {
    const WIDTH: usize = 4000;
    let run = |text: &str, depth: usize| {
        let (text, mut log) = (format!("{:>WIDTH$}!{text}!{}", "(".repeat(depth), ")".repeat(depth)), Vec::new());
        // A repair may take a bracket into account, so only the place of a syntax error is compared.
        let result = parse(&text, &mut log).map_err(|errors| {
            let is_refusal = |error: &&ll1::Error| error.kind() == ll1::ErrorKind::Refused;
            errors.iter().all(|error| is_refusal(&error)).then(|| errors.to_string())
        });
        (result != Err(None)).then_some((result, log))
    };
    let Some(sound) = inputs.iter().find(|text| matches!(run(text, 0), Some((Ok(_), _)))) else { return };
    let address = |depth| {
        run(sound, depth);
        STACK.load(std::sync::atomic::Ordering::Relaxed)
    };
    let frame = address(1) - address(2);
    let last = (256 << 10) / frame;
    assert!(address(0) - address(2 * last) < 300 << 10, "{name}: the budget is not where it is sought");
    for text in inputs.iter().take(24) {
        let Some(shallow) = run(text, 0) else { continue };
        for depth in (0..10).map(|step| last - step * (400 / frame).max(1)) {
            assert_eq!(run(text, depth).as_ref(), Some(&shallow), "{name}: {text:?} at {depth}");
        }
    }
}

/// Each text comes with whether it is a sentence. The grammar's actions may refuse, so that `recover`
/// runs them by the outline.
fn agree(name: &str, parse: Parse, recover: Recover, cases: &[(&str, bool)]) {
    for &(text, is_sentence) in cases {
        let (by_descent, by_outline) = (parse(text, &mut Vec::new()), recover(text, &mut Vec::new()).into_result());
        assert_eq!(by_descent.is_ok(), is_sentence, "{name}: {text:?}");
        assert_eq!(by_descent, by_outline, "{name}: {text:?}");
    }
}

/// Each text comes with the table-driven parser's errors, and with the logs that the oracle allows.
/// Where actions `may_wait`, only the last has a fixed place.
fn means(name: &str, parse: Parse, recover: Recover, may_wait: bool, cases: &[(&str, &str, &[&[&str]])]) {
    for &(text, errors, logs) in cases {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let (result, recovered) = (parse(text, &mut first), recover(text, &mut second).into_result());
        assert_eq!(result, recovered, "{name}: {text:?}");
        assert_eq!(result.as_ref().err().map(Errors::to_string), (!errors.is_empty()).then(|| errors.into()), "{name}: {text:?}");
        let Ok(value) = result else { continue };
        let ordered = |mut log: Vec<String>| {
            let waiting = if may_wait { log.len() - 1 } else { 0 };
            log[..waiting].sort();
            log
        };
        assert_eq!((first.last(), &first), (Some(&value), &second), "{name}: {text:?}");
        let is_own = |log: &&[&str]| ordered(log.iter().map(|it| it.to_string()).collect()) == ordered(first.clone());
        assert!(logs.iter().any(is_own), "{name}: {text:?} gives {first:?}, not one of {logs:?}");
    }
}
