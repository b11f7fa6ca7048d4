ll1::rules! {
    sums;
    /// Adds up.
    sum: i64 = left:sum "+" right:term => { left + right } | term;
    term: i64 = atom;
}

ll1::rules! {
    nested;
    use sums;
}
