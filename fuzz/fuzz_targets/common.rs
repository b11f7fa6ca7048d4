//! What holds for every generated parser on every text.

use ll1::{Error, ErrorKind, Errors, Tree};

/// `plain`, `recovered` and `tree` are the three entries' results for `text`.
pub fn check<K: Copy>(text: &str, plain: Option<&Errors>, recovered: &[Error], tree: &Tree<'_, K>) {
    let plain = plain.map_or(&[][..], |errors| errors);
    assert_eq!(tree.root().leaves().map(ll1::Node::text).collect::<String>(), text);
    assert_eq!(plain.is_empty(), recovered.is_empty());
    assert!(recovered.is_sorted_by_key(|error| error.span().start));

    let syntax = |errors: &[Error]| -> Vec<Error> {
        errors
            .iter()
            .filter(|error| error.kind() != ErrorKind::Refused)
            .take(100)
            .cloned()
            .collect()
    };
    assert_eq!(syntax(plain), syntax(tree.errors()));
    assert_eq!(syntax(recovered), syntax(tree.errors()));

    for error in recovered {
        let drawing = error.render_plain("input", text);
        assert!(!drawing.contains(|c: char| c.is_control() && c != '\n'));
        let mut edits = error.fix().into_iter().flat_map(ll1::Fix::edits);
        assert!(edits.all(|edit| text.get(edit.span().range()).is_some()));
    }
}
