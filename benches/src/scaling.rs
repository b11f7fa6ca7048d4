//! Time and memory for each byte, as input grows: sound input, and input that invites quadratic work.

use crate::json::json;
use crate::race::Entrant;
use crate::{inputs, lua};

ll1::grammar! {
    mod rescan;
    token LONG = "a*b";
    pub all = ("a" | LONG)*;
}

ll1::grammar! {
    mod comments;
    skip r" |/\*(?s:.)*?\*/";
    pub all = ("/" | "*")*;
}

ll1::grammar! {
    #[max_depth(10000000)]
    mod preferred;
    skip " +";
    pub repeated = item*;
    item = #[prefer] "a"+ "!" | "a";
    pub nested = #[prefer] "(" nested ")" "!" | "(" nested ")" "!"? | "a";
}

ll1::grammar! {
    mod conditional;
    token WORD = "a+ (?=[^;]*;)";
    pub all = WORD* ";";
}

ll1::grammar! {
    mod behind;
    token LATER = "(?<=a)a";
    token FIRST = "(?<!a)a";
    pub all = FIRST LATER*;
}

fn row<'a>(name: &str, texts: &'a [String], entrant: &Entrant<'a>) {
    let measure = |text: &'a String| {
        let best = (0..5).map(|_| entrant.time(text)).min().unwrap_or_default();
        (
            format!("{}", (text.len() as f64 / 1e5).round() / 10.0),
            format!("{:.2}", best.as_secs_f64() * 1e9 / text.len() as f64),
            format!("{:.1}", entrant.memory(text).unwrap_or_default()),
        )
    };
    let (sizes, times, memory): (Vec<_>, Vec<_>, Vec<_>) = texts.iter().map(measure).collect();
    println!("| {name} | {} | {} | {} |", sizes.join(" / "), times.join(" / "), memory.join(" / "));
}

pub fn run() {
    println!(
        "\n### Scaling\n\n| Input | MB | ns per byte | Peak heap per byte |\n|---|--:|--:|--:|"
    );
    let sound = [1, 10, 100].map(|megabytes| inputs::json(megabytes * 1_000_000));
    row("JSON, recognising", &sound, &Entrant::new("", crate::json::with_ll1::recognise));
    row("JSON, borrowed tree", &sound, &Entrant::new("", json::value));
    row("JSON, `tree`", &sound, &Entrant::new("", json::tree::value));

    let half_typed = [100_000, 1_000_000, 10_000_000].map(|size| {
        let half = inputs::lua(size / 2);
        format!("{half}\nf(\nlocal x\n{half}")
    });
    row("Lua with a half-typed line, `tree`", &half_typed, &Entrant::new("", lua::tree));

    let repeated =
        |piece: &str| [1, 10].map(|megabytes| piece.repeat(megabytes * 1_000_000 / piece.len()));
    let one_line = [100, 1000]
        .map(|errors| format!("[{}1]", format!("{}2 3, ", "1, ".repeat(3300)).repeat(errors)));
    row(
        "100 and 1,000 errors on one line, rendered",
        &one_line,
        &Entrant::new("", |text| {
            json::value(text).map_err(|errors| errors.render_plain("x", text))
        }),
    );
    row("`[[` over and over, in Lua", &repeated("x = [[ "), &Entrant::new("", lua::recognise));
    row("`/*` over and over, never closed", &repeated("/* "), &Entrant::new("", comments::all));
    row("`aaa…` with the tokens `a` and `a*b`", &repeated("a"), &Entrant::new("", rescan::all));
    row(
        "`#[prefer]` at each token, to the end of the input",
        &repeated("a   "),
        &Entrant::new("", preferred::repeated),
    );
    let words = repeated("aaa ").map(|text| text + ";");
    row(
        "A condition at each token, to the end of the input",
        &words,
        &Entrant::new("", conditional::all),
    );
    row("A look behind at each token", &repeated("a"), &Entrant::new("", behind::all));
    let nested = repeated("(       ").map(|half| format!("{half}a{}", ")".repeat(half.len() / 8)));
    row(
        "`#[prefer]` nested, to the closing bracket",
        &nested,
        &Entrant::new("", preferred::nested),
    );
}
