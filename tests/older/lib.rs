//! Shared rules in the edition of 2021.

/// Its users have a type of the same path.
#[derive(Debug, PartialEq)]
pub struct Node(pub u8);

ll1::rules! {
    older;
    // `gen` is no keyword yet, and a boxed slice is still gone through by reference.
    pub old: crate::Node = "o" => {
        let gen: Box<[u8]> = Box::new([7]);
        #[allow(boxed_slice_into_iter, clippy::into_iter_on_ref)]
        let first: Option<&u8> = gen.into_iter().next();
        crate::Node(*first.unwrap())
    };
}
