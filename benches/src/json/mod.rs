//! Strict JSON by each peer: recognising it, and building the example's borrowed tree.

mod arena;
mod by_hand;
#[path = "../../../examples/json/grammar.rs"]
mod example;
mod with_chumsky;
mod with_lalrpop;
pub mod with_ll1;
mod with_logos;
mod with_peg;
mod with_pest;
mod with_winnow;

use crate::race::{Entrant, Race};
pub use example::{Value, json};

const LL1: &str = "ll1";
const BASELINE: &str = "logos + descent by hand";

struct Peer {
    name: &'static str,
    recognise: fn(&str) -> bool,
    tree: fn(&str) -> Option<Value<'_>>,
}

const PEERS: [Peer; 8] = [
    Peer { name: LL1, recognise: with_ll1::recognise, tree: |text| json::value(text).ok() },
    Peer { name: "tuned by hand", recognise: by_hand::recognise, tree: by_hand::tree },
    Peer { name: BASELINE, recognise: with_logos::recognise, tree: with_logos::tree },
    Peer { name: "winnow", recognise: with_winnow::recognise, tree: with_winnow::tree },
    Peer { name: "chumsky", recognise: with_chumsky::recognise, tree: with_chumsky::tree },
    Peer { name: "peg", recognise: with_peg::recognise, tree: with_peg::tree },
    Peer { name: "lalrpop + logos", recognise: with_lalrpop::recognise, tree: with_lalrpop::tree },
    Peer { name: "pest", recognise: with_pest::recognise, tree: with_pest::tree },
];

/// It checks all of the text, and builds nothing.
fn by_sonic(text: &str) -> bool {
    sonic_rs::from_str::<sonic_rs::LazyValue<'_>>(text).is_ok()
}

/// Panics unless all peers build the same tree, and refuse the same mistakes.
fn check_agreement(inputs: &[(String, String)]) {
    const MISTAKES: [&str; 9] =
        ["", "[1,]", "01", "1.", "\"\\x\"", "\"\t\"", "{1:2}", "[] []", "tru"];
    for (name, text) in inputs {
        let ours = json::value(text).unwrap_or_else(|errors| panic!("{name}:{errors}"));
        let by_serde = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
        assert!(
            by_serde(text).is_some() && by_serde(text) == by_serde(&ours.to_string()),
            "serde_json differs on {name}"
        );
        assert!(by_sonic(text), "sonic-rs refuses {name}");
        for peer in &PEERS {
            assert!(
                (peer.recognise)(text) && (peer.tree)(text).as_ref() == Some(&ours),
                "{} differs on {name}",
                peer.name
            );
        }
        assert_eq!(
            allocation_counter::measure(|| assert!(with_ll1::recognise(text))).count_total,
            0,
            "recognising allocates"
        );
    }
    assert!(!MISTAKES.into_iter().any(by_sonic), "sonic-rs takes a mistake");
    for (peer, text) in PEERS.iter().flat_map(|peer| MISTAKES.map(|text| (peer, text))) {
        assert!(
            !(peer.recognise)(text) && (peer.tree)(text).is_none(),
            "{} takes {text:?}",
            peer.name
        );
    }
}

pub fn races(inputs: &[(String, String)]) -> Vec<Race<'_>> {
    check_agreement(inputs);
    let race = |title, baseline, entrants| Race {
        title,
        baseline,
        inputs: inputs.iter().map(|(name, text)| (&**name, &**text)).collect(),
        entrants,
    };
    let mut recognisers: Vec<_> =
        PEERS.iter().map(|peer| Entrant::new(peer.name, peer.recognise)).collect();
    recognisers.push(Entrant::new("serde_json (IgnoredAny)", |text| {
        serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
    }));
    recognisers.push(Entrant::new("sonic-rs (LazyValue)", by_sonic));
    let mut builders: Vec<_> =
        PEERS.iter().map(|peer| Entrant::new(peer.name, peer.tree)).collect();
    builders.push(Entrant::new(
        "serde_json (its own Value)",
        serde_json::from_str::<serde_json::Value>,
    ));
    builders.push(Entrant::new("sonic-rs (its own Value)", sonic_rs::from_str::<sonic_rs::Value>));
    let others = vec![
        Entrant::new(LL1, json::value),
        Entrant::new("ll1 recover", json::recover::value),
        Entrant::new("ll1 prefix", json::prefix::value),
        Entrant::new("ll1 tree", json::tree::value),
    ];
    let refusing = vec![
        Entrant::new(LL1, with_ll1::refusing::value),
        Entrant::new("ll1 recover", with_ll1::refusing::recover::value),
    ];
    let lossless = vec![
        Entrant::new("ll1 tree", json::tree::value),
        Entrant::new("pest (its pairs)", with_pest::pairs),
    ];
    vec![
        race("JSON: recognising", BASELINE, recognisers),
        race("JSON: building a borrowed tree", BASELINE, builders),
        race("JSON: a generated tree, with its drop", arena::SONIC, arena::entrants()),
        race("JSON: the other entries on sound input", LL1, others),
        race("JSON: `recover` where an action may refuse", LL1, refusing),
        race("JSON: a syntax tree", "pest (its pairs)", lossless),
    ]
}
