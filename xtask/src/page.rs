//! Tables of measurements, for the terminal and for their places in the manual.

use std::fmt::{self, Display};
use std::fs;

use anyhow::{Context, Result};

/// The page that has every table.
const PAGE: &str = "docs/performance.md";

/// A Markdown table: names in the first column, figures in the others.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: impl IntoIterator<Item: Display>) -> Self {
        Self { rows: vec![headings.into_iter().map(|heading| heading.to_string()).collect()] }
    }

    pub fn row(&mut self, name: impl Display, figures: impl IntoIterator<Item = String>) {
        self.rows.push(std::iter::once(name.to_string()).chain(figures).collect());
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell: &String| cell.chars().count()).fold(3, usize::max)
        };
        let widths = Vec::from_iter((0..self.rows[0].len()).map(width));
        for (index, row) in self.rows.iter().enumerate() {
            write!(f, "| {:1$} |", row[0], widths[0])?;
            for (column, &width) in widths.iter().enumerate().skip(1) {
                write!(f, " {:>width$} |", row.get(column).map_or("", String::as_str))?;
            }
            writeln!(f)?;
            if index == 0 {
                write!(f, "| {:-<1$} |", "", widths[0])?;
                widths[1..].iter().try_for_each(|&width| write!(f, " {:->width$} |", ":"))?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}

/// A whole number with its thousands set apart.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Prints `text`. With `write` it also replaces what lies between `<!-- NAME -->` and `<!-- end -->`
/// on the page, and in the README if that has such a place.
pub fn show(name: &str, text: impl Display, write: bool) -> Result<()> {
    let text = text.to_string();
    println!("{text}");
    if write {
        let page = fs::read_to_string(PAGE).with_context(|| format!("cannot read {PAGE}"))?;
        let page =
            replace(&page, name, &text).with_context(|| format!("{PAGE} has no place for `{name}`"))?;
        fs::write(PAGE, page)?;
        if let Some(readme) = fs::read_to_string("README.md").ok().and_then(|old| replace(&old, name, &text))
        {
            fs::write("README.md", readme)?;
        }
    }
    Ok(())
}

fn replace(page: &str, name: &str, text: &str) -> Option<String> {
    let marker = format!("<!-- {name} -->\n");
    let (before, rest) = page.split_once(&marker)?;
    let after = &rest[rest.find("<!-- end -->")?..];
    Some(format!("{before}{marker}{text}\n{after}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_replaces_its_own_place_only() {
        let mut table = Table::new(["kernel", "bytes"]);
        table.row("fib", [grouped(1_002_030)]);
        let page = "<!-- a -->\nkept\n<!-- end -->\n<!-- b -->\nold\n<!-- end -->\nrest";
        assert_eq!(
            replace(page, "b", &table.to_string()).unwrap(),
            "<!-- a -->\nkept\n<!-- end -->\n<!-- b -->\n\
             | kernel |     bytes |\n| ------ | --------: |\n| fib    | 1,002,030 |\n\n<!-- end -->\nrest"
        );
        assert_eq!(replace(page, "c", ""), None);
    }
}
