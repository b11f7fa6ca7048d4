//! Where the outline stops, the tables go on, and no action runs twice.

ll1::grammar! {
    #[max_depth(1000000)]
    mod nest;
    state runs: usize;
    skip " +";
    token NUM = "[0-9]+";

    pub all: Vec<usize> = item*;
    item: usize = n:NUM =>? { *runs += 1; n.parse::<u8>().map(usize::from) }
                | "(" inner:all ")" => { *runs += 1; inner.iter().sum::<usize>() + 1 };
    pub chain: usize = first:item "," rest:chain => { *runs += 1; first + rest } | "." => { 0 };
}

#[test]
fn actions_run_once_at_any_depth() {
    // The check's frames are not those of the run with actions, so the two run short at different depths.
    for depth in (0..14).flat_map(|power| [2 << power, 3 << power, 5 << power, 7 << power]) {
        let text = format!("1 {} 2 999 3 {} 4", "(".repeat(depth), ")".repeat(depth));
        let mut runs = 0;
        let recovered = nest::recover::all(&text, &mut runs);
        assert_eq!((recovered.value, recovered.errors.len()), (Some(vec![1, depth + 5, 4]), 1));
        assert_eq!(runs, depth + 5);

        let (sound, mut runs) = (text.replace("999", "") + ") rest", 0);
        let found = nest::prefix::all(&sound, &mut runs);
        assert_eq!((found, runs), (Ok((vec![1, depth + 5, 4], sound.len() - 6)), depth + 4));
        assert_eq!(nest::tree::all(&text).root().leaves().count(), 2 * depth + 11);
    }
}

#[test]
fn a_right_recursive_list_may_be_of_any_length() {
    let (text, mut runs) = ("1,".repeat(200_000) + ".", 0);
    assert_eq!(nest::recover::chain(&text, &mut runs).into_result(), Ok(200_000));
    assert_eq!(runs, 400_000);

    // Each node's end is found without going back through all the nodes that end with it.
    let tree = nest::tree::chain(&text);
    let chains = tree.root().walk().filter(|(_, node)| node.kind() == nest::tree::Kind::Chain);
    assert_eq!(chains.filter(|(_, node)| node.span().end == text.len()).count(), 200_001);
}
