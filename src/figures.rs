//! A small table of figures, as the working of a step shows it on a screen or on paper.

use unicode_width::UnicodeWidthStr;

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
        let widest = |column: usize| {
            let cells = self.rows.iter().map(|row| row[column].width());
            cells.fold(self.titles[column].width(), usize::max)
        };
        let widths: Vec<usize> = (0..self.titles.len()).map(widest).collect();
        let needed = |columns: &[usize], gap: usize| {
            columns.iter().map(|&column| widths[column] + gap).sum::<usize>() - gap
        };
        let mut groups = vec![vec![0]];
        for (column, &added) in widths.iter().enumerate().skip(1) {
            match groups.last_mut() {
                Some(group) if needed(group, 1) + 1 + added <= width || group.len() == 1 => {
                    group.push(column);
                }
                _ => groups.push(vec![0, column]),
            }
        }
        let block = |columns: &Vec<usize>| {
            let gap = if needed(columns, 2) <= width { 2 } else { 1 };
            let line = |cells: Vec<&str>| {
                let mut line = cells[0].to_owned() + &" ".repeat(widths[0] - cells[0].width());
                for &column in &columns[1..] {
                    line += &" ".repeat(gap + widths[column] - cells[column].width());
                    line += cells[column];
                }
                line
            };
            let rows = self.rows.iter().map(|row| row.iter().map(String::as_str).collect());
            [self.titles.clone()].into_iter().chain(rows).map(line).collect()
        };
        groups.iter().map(block).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
