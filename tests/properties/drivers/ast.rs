// Each grammar has the rules `r0` to `r3`, whose fields hold all their rules and names.

/// A node's rule, its place, and how many nodes lie around it.
type Row = (String, ll1::Span, usize);

fn lossless<K: Copy + std::fmt::Debug>(node: ll1::Node<'_, '_, K>, depth: usize, rows: &mut Vec<Row>, names: &mut Vec<String>) {
    let kind = format!("{:?}", node.kind());
    if kind == "Name" {
        names.push(node.text().into());
    } else if kind.len() == 2 && kind.starts_with('R') {
        rows.push((kind, node.span(), depth));
        node.children().for_each(|child| lossless(child, depth + 1, rows, names));
    }
}

fn quoted(printed: &str) -> Vec<String> {
    printed.split('"').skip(1).step_by(2).map(String::from).collect()
}

macro_rules! check {
    ($g:ident, $sentences:expr) => {
        check!($g, $sentences, R0 visit_r0 walk_r0, R1 visit_r1 walk_r1, R2 visit_r2 walk_r2, R3 visit_r3 walk_r3)
    };
    ($g:ident, $sentences:expr, $($node:ident $visit:ident $walk:ident),*) => {(|| {
        struct Rows(Vec<Row>, usize);
        #[allow(mismatched_lifetime_syntaxes)]
        impl<'a> $g::Visit<'a> for Rows {
            $(fn $visit(&mut self, node: &'a $g::$node) {
                self.0.push((stringify!($node).into(), node.span(), self.1));
                self.1 += 1;
                $g::$walk(self, node);
                self.1 -= 1;
            })*
        }
        let rows_of = |tree: &$g::R0| {
            let mut rows = Rows(Vec::new(), 0);
            $g::Visit::visit_r0(&mut rows, tree);
            rows.0
        };
        let sentences: &[&str] = &$sentences;
        for (index, text) in sentences.iter().enumerate() {
            let case = format!("{}: {text}", stringify!($g));
            let (tree, mut rows, mut names) = ($g::r0(text).expect(&case), Vec::new(), Vec::new());
            lossless($g::tree::r0(text).root(), 0, &mut rows, &mut names);
            assert_eq!(rows_of(&tree), rows, "{case}");
            assert_eq!(quoted(&format!("{tree:?}")), names, "{case}");
            assert_eq!($g::recover::r0(text).value.as_ref(), Some(&tree.clone()), "{case}");
            assert_eq!($g::prefix::r0(text).map(|it| it.0).as_ref(), Ok(&tree), "{case}");
            let other = sentences[index / 2];
            assert_eq!($g::r0(other).unwrap() == tree, format!("{:?}", $g::r0(other).unwrap()) == format!("{tree:?}"), "{case}");

            // What is left of a damaged text lies in the lossless tree too, in its order.
            let mut words: Vec<_> = text.split(' ').collect();
            words[index * 7 % text.split(' ').count()] = "?";
            let damaged = words.join(" ");
            let recovered = $g::recover::r0(&damaged);
            assert_eq!(recovered.errors, $g::tree::r0(&damaged).errors(), "{case}");
            let mut words = words.into_iter();
            let kept = recovered.value.map(|tree| quoted(&format!("{tree:?}"))).unwrap_or_default();
            assert!(kept.iter().all(|name| words.any(|word| word == name)), "{case}");
        }
    })()};
}
