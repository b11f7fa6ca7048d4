//! Bar charts of races, side by side in one SVG.

use std::fmt::Write;

const PANEL: usize = 440;
const LABEL: usize = 180;
const ROW: usize = 22;

pub fn draw(races: &[(&str, Vec<(&str, f64)>)]) -> String {
    let height = 56 + ROW * races.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
    let longest = races.iter().flat_map(|(_, rows)| rows).map(|row| row.1).fold(1.0, f64::max);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{height}\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#1f2430\">\n",
        PANEL * races.len()
    );
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n";
    for (panel, (title, rows)) in races.iter().enumerate() {
        let left = panel * PANEL + LABEL;
        let _ = writeln!(svg, "<text x=\"{left}\" y=\"24\" font-weight=\"bold\">{title}</text>");
        for (row, (name, ratio)) in rows.iter().enumerate() {
            let (y, width, colour) = (
                52 + row * ROW,
                ratio / longest * 210.0,
                if *name == "ll1" { "#1d4ed8" } else { "#b8c0cc" },
            );
            let _ = writeln!(
                svg,
                "<text x=\"{}\" y=\"{y}\" text-anchor=\"end\">{name}</text>",
                left - 8
            );
            let _ = writeln!(
                svg,
                "<rect x=\"{left}\" y=\"{}\" width=\"{width:.0}\" height=\"15\" fill=\"{colour}\"/>",
                y - 12
            );
            let _ = writeln!(
                svg,
                "<text x=\"{:.0}\" y=\"{y}\">{ratio:.2}×</text>",
                left as f64 + width + 6.0
            );
        }
    }
    svg + "</svg>\n"
}
