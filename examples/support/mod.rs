//! The command line that the examples share: `[--brief] FILE...`.

use std::ffi::OsString;
use std::io::{Write, stderr, stdout};
use std::path::Path;
use std::process::ExitCode;

/// Gives each file's text to `process`, and prints what it returns. `option` is one more flag that
/// the program takes; `process` learns whether it was given. Line ends are left to the grammar.
#[allow(dead_code, reason = "an example may read its files in a way of its own")]
pub fn run(
    name: &str,
    option: Option<&str>,
    process: impl Fn(&str, bool) -> Result<String, ll1::Errors>,
) -> ExitCode {
    run_reading(name, option, |path| ll1::read_source_verbatim(path), process)
}

pub fn run_reading(
    name: &str,
    option: Option<&str>,
    read: fn(&Path) -> Result<String, ll1::ReadError>,
    process: impl Fn(&str, bool) -> Result<String, ll1::Errors>,
) -> ExitCode {
    let is_flag = |argument: &OsString| argument.as_encoded_bytes().starts_with(b"--");
    let (flags, files): (Vec<_>, Vec<_>) = std::env::args_os().skip(1).partition(is_flag);
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    if files.is_empty()
        || flags.iter().any(|flag| flag != "--brief" && option.is_none_or(|option| flag != option))
    {
        eprintln!(
            "usage: {name} [--brief] {}FILE...",
            option.map_or(String::new(), |option| format!("[{option}] "))
        );
        return ExitCode::from(2);
    }

    let mut status = 0;
    for path in files.iter().map(Path::new) {
        // A closed pipe loses the output, and is no reason to lose the verdict too.
        let _ = match read(path) {
            Ok(text) => match process(&text, option.is_some_and(has)) {
                Ok(output) => write!(stdout(), "{output}"),
                Err(errors) => {
                    status = status.max(1);
                    if has("--brief") {
                        errors
                            .iter()
                            .try_for_each(|error| writeln!(stdout(), "{}:{error}", path.display()))
                    } else {
                        write!(stderr(), "{}", errors.render(path.display(), &text))
                    }
                }
            },
            Err(error) => {
                status = 2;
                if has("--brief") && error.position().is_some() {
                    writeln!(stdout(), "{error}")
                } else {
                    writeln!(stderr(), "error: {error}")
                }
            }
        };
    }
    ExitCode::from(status)
}
