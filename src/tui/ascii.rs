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
        let listed = STAND_INS.iter().find(|(_, symbols)| symbols.contains(symbol));
        let is_box_corner = ('\u{2500}'..='\u{257f}').contains(&symbol);
        cell.set_char(listed.map_or(if is_box_corner { '+' } else { '*' }, |&(plain, _)| plain));
    }
}
