//! The README's picture is a real frame. `docs/picture.sh` draws it anew.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use super::Driver;

/// Of one cell.
const SIZE: (f64, f64) = (8.0, 17.0);
const BACKGROUND: &str = "#16181d";

fn colour(color: Color, modifier: Modifier) -> &'static str {
    match color {
        _ if modifier.contains(Modifier::DIM) => "#737a87",
        Color::Red => "#f47067",
        Color::Green => "#6bc46d",
        Color::Magenta => "#cf8ef4",
        Color::Cyan => "#56c8d8",
        _ => "#d5d9e0",
    }
}

/// Blocks and lines are shapes, since fonts leave gaps between them. Each is a left, top, width and height in a cell.
fn shapes(symbol: char) -> Vec<[f64; 4]> {
    let lines = |sides: &str, pixels: f64| {
        let (across, up) = (pixels / SIZE.0, pixels / SIZE.1);
        let (x, y) = (0.5 - across / 2.0, 0.5 - up / 2.0);
        let arms = [
            ('l', [0.0, y, 1.0 - x, up]),
            ('r', [x, y, 1.0 - x, up]),
            ('u', [x, 0.0, across, 1.0 - y]),
            ('d', [x, y, across, 1.0 - y]),
        ];
        arms.into_iter()
            .filter(|(side, _)| sides.contains(*side))
            .map(|(_, arm)| arm)
            .collect()
    };
    let joints = [
        ("─━", "lr"),
        ("│┃", "ud"),
        ("╭┏", "rd"),
        ("╮┓", "ld"),
        ("╰┗", "ru"),
        ("╯┛", "lu"),
        ("┤", "lud"),
        ("┬", "lrd"),
        ("┴", "lru"),
    ];
    let eighths = |from: char| f64::from(u32::from(symbol).abs_diff(from.into()) + 1) / 8.0;
    match symbol {
        '▁'..='█' => vec![[0.0, 1.0 - eighths('▁'), 1.0, eighths('▁')]],
        '▉'..='▏' => vec![[0.0, 0.0, eighths('▏'), 1.0]],
        '░' | '▒' => vec![[0.0, 0.0, 1.0, 1.0]],
        _ => joints
            .iter()
            .find_map(|(both, sides)| {
                Some(lines(
                    sides,
                    1.0 + both.chars().position(|it| it == symbol)? as f64,
                ))
            })
            .unwrap_or_default(),
    }
}

fn svg(frame: &Buffer) -> String {
    let (mut paths, mut texts) = (
        std::collections::BTreeMap::<_, String>::new(),
        String::new(),
    );
    for y in 0..frame.area.height {
        let cells: Vec<_> = (0..frame.area.width)
            .map(|x| (f64::from(x) * SIZE.0, &frame[(x, y)]))
            .collect();
        for run in cells.chunk_by(|a, b| a.1.style() == b.1.style()) {
            let (modifier, top) = (run[0].1.modifier, f64::from(y) * SIZE.1);
            let (fill, is_reversed) = (
                colour(run[0].1.fg, modifier),
                modifier.contains(Modifier::REVERSED),
            );
            let (mut places, mut letters) = (Vec::new(), String::new());
            for (left, symbol) in run
                .iter()
                .filter_map(|(left, cell)| Some((*left, cell.symbol().chars().next()?)))
            {
                let drawn = shapes(if is_reversed { '█' } else { symbol });
                for [x, y, width, height] in &drawn {
                    let path = paths
                        .entry((
                            fill,
                            if matches!(symbol, '░' | '▒') {
                                "0.4"
                            } else {
                                "1"
                            },
                        ))
                        .or_default();
                    *path += &format!(
                        "M{:.1} {:.1}h{2:.1}v{3:.1}h-{2:.1}z",
                        left + x * SIZE.0,
                        top + y * SIZE.1,
                        width * SIZE.0,
                        height * SIZE.1
                    )
                    .replace(".0", "");
                }
                if symbol != ' ' && (drawn.is_empty() || is_reversed) {
                    places.push(left.to_string());
                    letters += &symbol
                        .to_string()
                        .replace('&', "&amp;")
                        .replace('<', "&lt;");
                }
            }
            let (fill, weight) = (
                if is_reversed { BACKGROUND } else { fill },
                if modifier.contains(Modifier::BOLD) {
                    " font-weight=\"bold\""
                } else {
                    ""
                },
            );
            texts.extend((!letters.is_empty()).then(|| {
                format!(
                    "<text x=\"{}\" y=\"{}\" fill=\"{fill}\"{weight}>{letters}</text>\n",
                    places.join(" "),
                    top + 13.0
                )
            }));
        }
    }
    let paths: String = paths
        .iter()
        .map(|((fill, opacity), path)| {
            format!("<path fill=\"{fill}\" opacity=\"{opacity}\" d=\"{path}\"/>\n")
        })
        .collect();
    let (width, height) = (
        f64::from(frame.area.width) * SIZE.0 + 20.0,
        f64::from(frame.area.height) * SIZE.1 + 20.0,
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-10 -10 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\">\n\
         <rect x=\"-10\" y=\"-10\" width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{BACKGROUND}\"/>\n{paths}{texts}</svg>\n"
    )
}

#[test]
fn the_readme_shows_the_real_screen() {
    let (picture, path) = (
        svg(&Driver::first_start().keys("snnnnnn").frame(120, 40)),
        concat!(env!("CARGO_MANIFEST_DIR"), "/docs/dashboard.svg"),
    );
    if std::env::var_os("DRAW_PICTURE").is_some() {
        std::fs::write(path, &picture).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == picture,
        "the screen has changed: run docs/picture.sh"
    );
    assert!(include_str!("../../../README.md").contains("(docs/dashboard.svg)"));
}
