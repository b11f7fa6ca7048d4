//! Worked examples from compiler courses.

use crate::{EXPRESSIONS, bnf, explained};
use serde_json::Value;

fn joined(list: &Value, separator: &str) -> String {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(separator)
}

#[test]
fn accepted_grammars() {
    for (rules, is_ll1) in [
        ("E → E + T | E - T | T ; T → T * F | T / F | F ; F → ( E ) | id", false),
        ("A → B a ; B → A c | d", false),
        ("S → A a | b ; A → S c | d", false),
        ("S → A a | b ; A → S c | B d ; B → e", false),
        ("S → A a | b ; A → A c | S d | ε", false),
        ("A → a b c | a b d | a e f | a e g", false),
        ("S → a A d | a B e ; A → c ; B → b", false),
        ("S → b | A a ; A → b a", false),
        ("S → x A y ; A → * * | *", false),
        ("A → B c | e ; B → d | ε", true),
        ("#[greedy(\"e\")] S → i E t S | i E t S e S | a ; E → b", false),
    ] {
        let (explanation, checked) = (explained(rules, ""), bnf(rules, "check", ""));
        assert_eq!(
            (&explanation["accepted"], &explanation["written"]["ll1"]),
            (&true.into(), &is_ll1.into()),
            "{rules}"
        );
        assert_eq!((checked.status, &*checked.stderr), (0, ""), "{rules}");
    }
}

#[test]
fn an_unused_rule_is_a_warning() {
    let rules = "S → a B C ; B → b C | d B | ε ; C → c | a ; D → e";
    let checked = bnf(rules, "check", "");
    assert!(checked.status == 0 && checked.stderr.starts_with("warning: rule `D` is never used"));
    assert_eq!(explained(rules, "")["written"]["ll1"], true);
    assert_eq!(["a d a", "a d e"].map(|input| bnf(rules, "parse -", input).status), [0, 1]);
}

#[test]
fn refused_grammars() {
    for (rules, reasons) in [
        ("A → B x | x ; B → x | ε", &["ambiguous", "A⟨x⟩", "A⟨B⟨⟩ x⟩"][..]),
        ("E → E + E | E * E | ( E ) | id", &["ambiguous", "#[left(1)] E + E", "#[left(2)] E * E"]),
        ("S → i E t S | i E t S e S | a ; E → b", &["on `e`", "#[greedy(\"e\")]"]),
        ("A → B | a ; B → A", &["a cycle"]),
        ("S → S a", &["derives no text"]),
    ] {
        let (explanation, checked) = (explained(rules, ""), bnf(rules, "check", ""));
        assert_eq!(
            (&explanation["accepted"], &explanation["written"]["ll1"]),
            (&false.into(), &false.into()),
            "{rules}"
        );
        assert_eq!(
            (checked.status, checked.stderr.matches("error").count()),
            (1, 1),
            "{}",
            checked.stderr
        );
        assert!(reasons.iter().all(|reason| checked.stderr.contains(reason)), "{}", checked.stderr);
    }
}

#[test]
fn rewritings() {
    for (before, after) in [
        ("E → E + T | T", "E → T E' ; E' → + T E' | ε"),
        (
            "A → a b c | a b d | a e f | a e g",
            "A → a A' ; A' → b A'' | e A''' ; A'' → c | d ; A''' → f | g",
        ),
        ("S → i E t S | i E t S e S | a", "S → i E t S S' | a ; S' → e S | ε"),
    ] {
        assert_eq!(joined(&explained(before, "")["rewritten"]["rules"], " ; "), after);
        let text = bnf(before, "explain", "").stdout;
        assert!(after.split(" ; ").all(|rule| text.contains(rule)), "{text}");
    }
}

#[test]
fn ordered_substitution() {
    for (order, before, after, is_ll1) in [
        (
            "S,A",
            "S → A a | b ; A → S c | d",
            "S → A a | b ; A → b c A' | d A' ; A' → a c A' | ε",
            false,
        ),
        (
            "S,A",
            "S → A a | b ; A → A c | S d | ε",
            "S → A a | b ; A → b d A' | A' ; A' → c A' | a d A' | ε",
            false,
        ),
        (
            "S,A,B",
            "S → A a | b ; A → S c | B d ; B → e",
            "S → A a | b ; A → b c A' | B d A' ; A' → a c A' | ε ; B → e",
            false,
        ),
        ("B,A", "A → B a ; B → A c | d", "A → d a A' ; A' → c a A' | ε", true),
    ] {
        let result = &explained(before, &format!("--order {order}"))["substitution"];
        assert_eq!((&*joined(&result["rules"], " ; "), &result["ll1"]), (after, &is_ll1.into()));
    }
    assert_eq!(bnf("S → a", "explain --order X", "").status, 2);
}

#[test]
fn the_sets_and_synch_cells_of_expressions() {
    let written = &explained(EXPRESSIONS, "")["written"];
    for (rule, first, follow, synch) in [
        ("E", "( id", "$ )", "$ )"),
        ("E'", "+ ε", "$ )", ""),
        ("T", "( id", "$ ) +", "$ ) +"),
        ("T'", "* ε", "$ ) +", ""),
        ("F", "( id", "$ ) * +", "$ ) * +"),
    ] {
        let cells =
            written["table"][rule].as_object().unwrap().iter().filter(|cell| cell.1 == "synch");
        assert_eq!(
            [joined(&written["first"][rule], " "), joined(&written["follow"][rule], " ")],
            [first, follow]
        );
        assert_eq!(cells.map(|cell| &**cell.0).collect::<Vec<_>>().join(" "), synch);
    }
}

const NESTED: &str = "S → a H ; H → a M d | d ; M → A b | ε ; A → a M | e";
const DANGLING: &str = "S → if E then S S' | other ; S' → else S | ε ; E → 0 | 1";

#[test]
fn further_sets() {
    let nullable = "S → e T | R T ; T → D R | ε ; R → d R | ε ; D → a | b d";
    for (rules, set, rule, tokens) in [
        (nullable, "first", "S", "a b d e ε"),
        (nullable, "follow", "R", "$ a b"),
        (nullable, "follow", "D", "$ d"),
        (NESTED, "first", "M", "a e ε"),
        (NESTED, "follow", "M", "b d"),
        (NESTED, "follow", "A", "b"),
        (DANGLING, "follow", "S", "$ else"),
        (DANGLING, "follow", "S'", "$ else"),
    ] {
        assert_eq!(
            joined(&explained(rules, "")["written"][set][rule], " "),
            tokens,
            "{set}({rule})"
        );
    }
    let pascal = "P → program D : T ; L end\nD → id D'\nD' → , id D' | ε\nL → s L'\nL' → ; s L' | ε\nT → real | int";
    let explanation: Value =
        serde_json::from_str(&crate::run("p.bnf", pascal, "explain --json", "").stdout).unwrap();
    assert_eq!(
        ["D'", "L'"].map(|rule| joined(&explanation["written"]["select"][rule][1]["tokens"], " ")),
        [":", "end"]
    );
}

#[test]
fn the_dangling_else_has_one_cell_in_conflict() {
    let explanation = explained(DANGLING, "");
    let rows = explanation["written"]["table"].as_object().unwrap();
    let cells = rows.iter().flat_map(|(rule, row)| {
        row.as_object().unwrap().iter().map(move |(token, cell)| (&**rule, &**token, cell))
    });
    let conflicts = cells.filter(|cell| cell.2.get(1).is_some()).map(|cell| (cell.0, cell.1));
    assert_eq!(conflicts.collect::<Vec<_>>(), [("S'", "else")]);
}

#[test]
fn classes() {
    for (rules, class) in [
        ("S → a S | b", "S-grammar"),
        ("S → a S | ε", "q-grammar"),
        (EXPRESSIONS, "LL(1)"),
        ("A → a b c | a b d", "strong LL(3)"),
    ] {
        assert_eq!(explained(rules, "")["class"], class);
    }
}

/// The last column of the trace.
fn actions(rules: &str, options: &str, input: &str) -> Vec<String> {
    let output = bnf(rules, &format!("parse - --trace{options}"), input).stdout;
    let rows = output.lines().skip(1).take_while(|row| !row.is_empty());
    rows.map(|row| row.rsplit("   ").next().unwrap().trim().into()).collect()
}

fn containing(actions: &[String], text: &str) -> String {
    actions
        .iter()
        .filter(|action| action.contains(text))
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn traces() {
    let steps = actions(EXPRESSIONS, "", "id + id * id");
    assert_eq!(
        containing(&steps, "→"),
        "E → T E', T → F T', F → id, T' → ε, E' → + T E', T → F T', F → id, T' → * F T', F → id, T' → ε, E' → ε"
    );
    assert_eq!((steps.len(), &*steps[16]), (17, "accept"));
    assert_eq!(
        containing(&actions(NESTED, "", "a a a b d"), "→"),
        "S → a H, H → a M d, M → A b, A → a M, M → ε"
    );
}

#[test]
fn panic_mode() {
    let errors = |input| containing(&actions(EXPRESSIONS, " --recovery panic", input), "error");
    assert_eq!(errors("+ id * + id"), "error: skip +, error: pop F, end, with 2 errors");
    assert_eq!(errors("id + * id"), "error: skip *, end, with 1 error");
    assert_eq!(errors("( id"), "error: pop ), end, with 1 error");
}
