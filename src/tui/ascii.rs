//! `--ascii`: the finished frame with its symbols replaced, so that no view needs two sets.

use ratatui::buffer::Buffer;

/// Each ASCII character, then the symbols that it stands in for.
const STAND_INS: [(char, &str); 18] = [
    ('#', "█▓▉▊▋▆▇■◼≠"),
    ('=', "━╺═≡▄▅▀▬"),
    ('-', "─–—−╌┈"),
    ('_', "▁▂▃"),
    ('|', "│┃║┊┆╎▏▎▍▌▐▕"),
    (':', "▒"),
    ('%', "▚"),
    ('@', "◆"),
    ('.', "·░…⋯"),
    ('>', "›→▸▶►»≥↦⇒"),
    ('<', "←◂◀◄«≤⇐"),
    ('^', "↑▲▴△"),
    ('v', "↓▼▾▽"),
    ('x', "✗✘×╳"),
    ('/', "╱"),
    ('+', "✓✔±"),
    ('o', "●○"),
    ('~', "∞≈┄"),
];

/// Letters in names are left alone: a name with them replaced would be another name.
pub fn restrict(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(symbol) = cell.symbol().chars().next() else { continue };
        if symbol.is_ascii() || symbol.is_alphabetic() {
            continue;
        }
        cell.set_char(stand_in(symbol));
    }
}

fn stand_in(symbol: char) -> char {
    if let Some(&(plain, _)) = STAND_INS.iter().find(|(_, symbols)| symbols.contains(symbol)) {
        return plain;
    }
    let is_box_corner = ('\u{2500}'..='\u{257f}').contains(&symbol);
    if is_box_corner { '+' } else { '*' }
}
