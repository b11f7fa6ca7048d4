//! Seeded input, for a run without files.

use fastrand::Rng;

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..12)).map(|_| rng.lowercase()).collect()
}

fn json_value(rng: &mut Rng, depth: usize) -> String {
    let indent = format!("\n{}", "  ".repeat(depth));
    match rng.u8(..if depth < 4 { 8 } else { 6 }) {
        0 => ["null", "true", "false"][rng.usize(..3)].into(),
        1 => rng.u32(..).to_string(),
        2 => (rng.f64() * 360.0 - 180.0).to_string(),
        3 => format!("\"{} é\\n{} 日本語\"", word(rng), word(rng)),
        4 | 5 => format!("\"{}\"", word(rng)),
        6 => format!(
            "[{}]",
            (0..rng.usize(..8)).map(|_| json_value(rng, depth + 1)).collect::<Vec<_>>().join(", ")
        ),
        _ => format!(
            "{{{}{indent}}}",
            (0..rng.usize(..8))
                .map(|_| format!("{indent}  \"{}\": {}", word(rng), json_value(rng, depth + 1)))
                .collect::<Vec<_>>()
                .join(",")
        ),
    }
}

fn until(bytes: usize, separator: &str, mut piece: impl FnMut(&mut Rng) -> String) -> String {
    let mut rng = Rng::with_seed(1);
    let mut text = piece(&mut rng);
    while text.len() < bytes {
        text += separator;
        text += &piece(&mut rng);
    }
    text
}

pub fn json(bytes: usize) -> String {
    format!("[{}]", until(bytes, ",\n", |rng| json_value(rng, 0)))
}

pub fn lua(bytes: usize) -> String {
    until(bytes, "\n", |rng| {
        let [f, a, b, c] = [(); 4].map(|()| format!("_{}", word(rng)));
        let n = rng.u16(..);
        format!(
            "-- {a} {b} {c}\nfunction {f}({a}, {b})\n  local t = {{ {c} = {n}, '{b}' }}\n  if {a}.{c} > {n} then\n    return {b}:{c}(t) .. \"{a}\"\n  end\nend"
        )
    })
}

pub fn python(bytes: usize) -> String {
    until(bytes, "\n", |rng| {
        let [f, a, b, c] = [(); 4].map(|()| format!("_{}", word(rng)));
        let n = rng.u16(..);
        format!(
            "# {a} {b} {c}\ndef {f}({a}, {b}=None):\n    t = {{'{c}': {n}}}\n    if {a}.{c} > {n}:\n        return [{b}(x) for x in t]\n"
        )
    })
}
