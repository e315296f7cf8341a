//! Figures for people to read: round numbers, and the small tables of a step's working.

use unicode_width::UnicodeWidthStr;

/// The first of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `least`. It is 1 if
/// that is not positive.
pub fn round_step(least: f64) -> f64 {
    if least <= 0.0 {
        return 1.0;
    }
    let power = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// Its first column names the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figures {
    pub titles: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Figures {
    /// Blocks of lines that each begin with the titles. There are several only if the columns do
    /// not fit the width, and each then repeats the names.
    pub fn blocks(&self, width: usize) -> Vec<Vec<String>> {
        let widths: Vec<usize> = (0..self.titles.len()).map(|column| self.widest(column)).collect();
        let mut blocks = Vec::new();
        for columns in groups_that_fit(&widths, width) {
            let gap = if total_width(&widths, &columns, 2) <= width { 2 } else { 1 };
            let mut lines = vec![line(&self.titles, &widths, &columns, gap)];
            lines.extend(self.rows.iter().map(|row| line(row, &widths, &columns, gap)));
            blocks.push(lines);
        }
        blocks
    }

    fn widest(&self, column: usize) -> usize {
        let cells = self.rows.iter().map(|row| row[column].width());
        cells.fold(self.titles[column].width(), usize::max)
    }
}

/// The columns in groups. Each has the first column and at least one more, however wide.
fn groups_that_fit(widths: &[usize], width: usize) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    let mut group = vec![0];
    for (column, &added) in widths.iter().enumerate().skip(1) {
        let fits = total_width(widths, &group, 1) + 1 + added <= width;
        if !fits && group.len() > 1 {
            groups.push(std::mem::replace(&mut group, vec![0]));
        }
        group.push(column);
    }
    groups.push(group);
    groups
}

fn total_width(widths: &[usize], columns: &[usize], gap: usize) -> usize {
    columns.iter().map(|&column| widths[column] + gap).sum::<usize>() - gap
}

/// The row's name to the left, and its figures to the right.
fn line(cells: &[impl AsRef<str>], widths: &[usize], columns: &[usize], gap: usize) -> String {
    let name = cells[0].as_ref();
    let mut line = name.to_owned() + &" ".repeat(widths[0] - name.width());
    for &column in &columns[1..] {
        let cell = cells[column].as_ref();
        line += &" ".repeat(gap + widths[column] - cell.width());
        line += cell;
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_step_is_never_less_than_was_asked() {
        assert_eq!(
            [0.0, 0.3, 1.0, 1.1, 5.0, 51.0].map(round_step),
            [1.0, 0.5, 1.0, 2.0, 5.0, 100.0]
        );
    }

    #[test]
    fn a_table_that_is_too_wide_loses_no_column() {
        let rows = vec![["注文.1", "3", "12"].map(String::from).to_vec()];
        let figures = Figures { titles: vec!["op", "time", "EST"], rows };
        assert_eq!(figures.blocks(17), [["op      time  EST", "注文.1     3   12"]]);
        assert_eq!(figures.blocks(15), [["op     time EST", "注文.1    3  12"]]);
        assert_eq!(
            figures.blocks(14),
            [["op      time", "注文.1     3"], ["op      EST", "注文.1   12"]]
        );
    }
}
