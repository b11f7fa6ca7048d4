//! Each mistake in a grammar, with the errors that rustc prints for it. After a change of wording,
//! `TRYBUILD=overwrite` renews them.

#[test]
fn each_mistake_gets_its_errors() {
    trybuild::TestCases::new().compile_fail("compile_errors/*.rs");
}
