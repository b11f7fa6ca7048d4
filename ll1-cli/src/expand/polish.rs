//! Brings prettyplease's lines close to rustfmt's: indented by their brackets, and joined where they fit.

const MARGIN: usize = 100;
pub const INDENT: &str = "    ";

struct Line {
    depth: usize,
    text: String,
    /// `text` with its literals blanked, or nothing for a comment.
    code: String,
}

/// `text` has no literal of several lines.
pub fn polished(text: &str, depth: usize) -> String {
    let mut lines = Vec::<Line>::new();
    for text in text.lines().map(str::trim) {
        lines.push(Line { depth: 0, text: text.into(), code: blanked(text) });
    }
    attach_closures(&mut lines);
    unwrap_arms(&mut lines);
    indent(&mut lines, depth);
    let mut joined = Vec::new();
    for line in lines {
        joined.push(line);
        while join_last(&mut joined).is_some() {}
    }
    joined.iter().map(|line| INDENT.repeat(line.depth) + &line.text + "\n").collect()
}

fn blanked(text: &str) -> String {
    static LITERAL: std::sync::LazyLock<Option<regex::Regex>> = std::sync::LazyLock::new(|| {
        regex::Regex::new(r#""(\\.|[^"\\])*"|'(\\.[^']*|[^'\\])'"#).ok()
    });
    match &*LITERAL {
        Some(literal) if !text.starts_with("//") => literal.replace_all(text, "_").into(),
        _ => String::new(),
    }
}

impl Line {
    /// One for each opening bracket, and minus one for each closing one.
    fn brackets(&self) -> impl Iterator<Item = isize> {
        let is_list = self.code.ends_with('<').then_some(1);
        let steps = self
            .code
            .chars()
            .filter_map(|c| "([{".contains(c).then_some(1).or(")]}".contains(c).then_some(-1)));
        self.ends_angles().then_some(-1).into_iter().chain(steps).chain(is_list)
    }

    fn is_balanced(&self) -> bool {
        !self.code.is_empty() && !self.closes() && self.brackets().sum::<isize>() == 0
    }

    fn closes(&self) -> bool {
        self.code.starts_with([')', ']', '}']) || self.ends_angles()
    }

    /// Whether it starts with the `>` of a list, and not with an operator.
    fn ends_angles(&self) -> bool {
        self.code.strip_prefix('>').is_some_and(|rest| {
            rest.is_empty()
                || rest.starts_with([',', ';', '(', ')', ':'])
                || [" {", " = "].iter().any(|it| rest.starts_with(it))
        })
    }

    fn continues(&self) -> bool {
        ["&& ", "|| ", "."].iter().any(|it| self.code.starts_with(it))
            && !self.code.starts_with("..")
    }

    fn append(&mut self, space: &str, other: &Self) {
        self.text.extend([space, &other.text]);
        self.code.extend([space, &other.code]);
    }

    fn drop_last(&mut self, end: &str) {
        if self.code.ends_with(end) {
            self.text.truncate(self.text.len() - end.len());
            self.code.truncate(self.code.len() - end.len());
        }
    }
}

/// `p` and `.nested(|p| {` stand on one line.
fn attach_closures(lines: &mut Vec<Line>) {
    lines.dedup_by(|line, before| {
        let attaches =
            line.code.starts_with('.') && line.continues() && before.code.ends_with(" p");
        if attaches {
            before.append("", line);
        }
        attaches
    });
}

/// An arm whose block holds only a `match` does without the block.
fn unwrap_arms(lines: &mut Vec<Line>) {
    for at in (0..lines.len().saturating_sub(1)).rev() {
        if !lines[at].code.ends_with("=> {") || !lines[at + 1].code.starts_with("match ") {
            continue;
        }
        let mut open = 0;
        let end = (at + 1..lines.len()).find(|&at| {
            open += lines[at].brackets().sum::<isize>();
            open <= 0
        });
        if let Some(end) = end.filter(|&end| lines[end].code == "}" && lines[end + 1].code == "}") {
            lines.remove(end);
            (lines[end].text, lines[end].code) = ("},".into(), "},".into());
            let inner = lines.remove(at + 1);
            lines[at].drop_last("{");
            lines[at].append("", &inner);
        }
    }
}

fn indent(lines: &mut [Line], outer: usize) {
    // The depth of the line of each open bracket.
    let mut open = Vec::<usize>::new();
    for line in lines {
        line.depth = match open.last() {
            Some(&opener) if line.closes() => opener,
            last => last.map_or(outer, |opener| opener + 1) + usize::from(line.continues()),
        };
        for step in line.brackets() {
            if step > 0 {
                open.push(line.depth);
            } else {
                open.pop();
            }
        }
    }
}

/// Joins the last line to those before it, if it continues a list or an expression, or closes a short one.
fn join_last(lines: &mut Vec<Line>) -> Option<()> {
    let opener = lines.iter().rfind(|line| Some(line.depth) < lines.last().map(|last| last.depth));
    let is_in_braces = opener.is_none_or(|opener| {
        opener.code.ends_with('{') && !opener.code.ends_with("::{") && opener.code != "use {"
    });
    let is_element = |line: &Line| !is_in_braces && line.is_balanced() && !line.code.ends_with(';');
    let fits =
        |line: &Line, more: usize| line.depth * INDENT.len() + line.text.len() + more <= MARGIN;
    match &mut lines[..] {
        [.., opener, only, closer]
            if closer.closes() && only.is_balanced() && only.depth > opener.depth =>
        {
            let is_arm = opener.code.ends_with("=> {")
                && closer.code == "}"
                && (!only.code.ends_with(';') || only.code.starts_with("return "));
            // A tuple of one needs its comma, and `(` after anything but a name may start one.
            let is_call = opener
                .code
                .strip_suffix('(')
                .is_some_and(|it| it.ends_with(|c: char| c.is_alphanumeric() || "_>".contains(c)));
            let is_list = is_call
                || opener.code.ends_with(['[', '<'])
                || opener.code.ends_with("::{")
                || opener.code == "use {";
            ((is_arm || is_list) && fits(opener, only.text.len() + closer.text.len() - 1))
                .then_some(())?;
            if is_arm {
                opener.drop_last("{");
                only.drop_last(";");
                (closer.text, closer.code) = (",".into(), ",".into());
            }
            only.drop_last(",");
            opener.append("", only);
            opener.append("", closer);
            lines.truncate(lines.len() - 2);
        }
        [.., before, last]
            if !before.code.is_empty() && !last.closes() && fits(before, last.text.len() + 1) =>
        {
            let is_next = is_element(before)
                && before.code.ends_with(',')
                && is_element(last)
                && !last.code.starts_with('#');
            let goes_on = before.is_balanced()
                && (last.continues() && last.is_balanced() || last.code.starts_with("| "));
            (is_next || goes_on).then_some(())?;
            before.append(if last.code.starts_with('.') { "" } else { " " }, last);
            lines.pop();
        }
        _ => return None,
    }
    Some(())
}
