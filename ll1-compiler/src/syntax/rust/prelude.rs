//! The macros of the standard prelude.

/// The crate that has a macro.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    Core,
    Alloc,
    Std,
}

const MACROS: [(Library, &str); 3] = [
    (
        Library::Core,
        "assert assert_eq assert_ne cfg column compile_error concat debug_assert debug_assert_eq \
        debug_assert_ne env file format_args include include_bytes include_str line matches module_path \
        option_env panic stringify todo unimplemented unreachable write writeln",
    ),
    (Library::Alloc, "format vec"),
    (Library::Std, "dbg eprint eprintln print println thread_local"),
];

/// `None` if the prelude has no macro of this name.
pub fn prelude_macro(name: &str) -> Option<Library> {
    MACROS.iter().find(|(_, names)| names.split(' ').any(|it| it == name)).map(|it| it.0)
}
