//! Errors among other crates' errors, and parsers among threads.

use crate::json;

#[test]
fn errors_work_with_anyhow_and_thiserror() {
    #[derive(Debug, thiserror::Error)]
    #[error("bad settings")]
    struct Bad(#[from] ll1::Errors);

    let load = |text: String| -> Result<(), Bad> { Ok(json::value(&text).map(drop)?) };
    let error = anyhow::Error::from(load("[1 2]".into()).unwrap_err());
    assert_eq!(format!("{error:#}"), "bad settings: 1:4: expected `,` or `]`, found `2`");
    assert!(anyhow::Error::from(json::value("").unwrap_err()[0].clone()).is::<ll1::Error>());
}

#[cfg(feature = "miette")]
#[test]
fn errors_are_miette_diagnostics() {
    use miette::Diagnostic;
    let errors = json::value("[1").unwrap_err();
    let error = errors.related().unwrap().next().unwrap();
    assert_eq!(error.help().unwrap().to_string(), "insert `]`");
    assert_eq!(error.labels().unwrap().map(|label| label.offset()).collect::<Vec<_>>(), [2, 0]);
}

#[cfg(feature = "miette")]
#[test]
fn miette_shows_each_message_once_and_each_fix_at_its_place() {
    let text = "[1 2, {\"a\" 3}]";
    let errors = json::value(text).unwrap_err();
    let (report, mut shown) =
        (miette::Report::new(errors.clone()).with_source_code(text), String::new());
    miette::NarratableReportHandler::new().render_report(&mut shown, &*report).unwrap();
    assert!(errors.iter().all(|error| shown.matches(error.message()).count() == 1), "{shown}");
    assert!(
        shown.contains("column 3: insert `,`") && shown.contains("column 11: insert `:`"),
        "{shown}"
    );
}

#[test]
fn an_action_may_call_a_parser() {
    ll1::grammar! {
        mod quoted;
        token INNER = "<[^>]*>";
        pub all: Vec<String> = one*;
        one: String = text:INNER =>? { json::value(text.trim_matches(['<', '>'])).map(|value| value.to_string()) };
    }
    let threads =
        ["<[1, 2]><3>", "<[1 2]>"].map(|text| std::thread::spawn(move || quoted::all(text)));
    let [sound, damaged] = threads.map(|thread| thread.join().unwrap());
    assert_eq!(sound.unwrap(), ["[1,2]", "3"]);
    assert_eq!(damaged.unwrap_err().len(), 1);
}
