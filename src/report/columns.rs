//! Aligned columns and wrapped paragraphs for a terminal.

use unicode_width::UnicodeWidthStr;

use super::printable;

const LINE: usize = 110;

/// Pads every cell to its column's width. Columns that are empty below the first row are emptied.
pub(crate) fn aligned(rows: &[Vec<String>], right: &[bool]) -> Vec<Vec<String>> {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        let widths = || rows.iter().filter_map(move |row| row.get(column)).map(|cell| cell.width());
        if widths().skip(1).any(|width| width > 0) || rows.len() == 1 { widths().max().unwrap_or(0) } else { 0 }
    };
    let widths: Vec<usize> = (0..right.len()).map(width).collect();
    let pad = |((cell, &width), &right): ((&String, &usize), &bool)| {
        let fill = " ".repeat(width.saturating_sub(cell.width()));
        match (width, right) {
            (0, _) => String::new(),
            (_, true) => format!("{fill}{cell}  "),
            (_, false) => format!("{cell}{fill}  "),
        }
    };
    rows.iter().map(|row| row.iter().zip(&widths).zip(right).map(pad).collect()).collect()
}

/// An indented table whose first row is its headings.
pub(crate) fn table(rows: &[Vec<String>], right: &[bool]) -> String {
    aligned(rows, right).iter().map(|row| format!("  {}\n", row.concat().trim_end())).collect()
}

/// `lead`, then the text wrapped and indented to hang under its own start.
pub(crate) fn paragraph(lead: &str, text: &str) -> String {
    let indent = lead.width();
    let (mut out, mut used) = (lead.to_string(), indent);
    for word in printable(text).split(' ').filter(|word| !word.is_empty()) {
        if used > indent && used + 1 + word.width() > LINE {
            out += &format!("\n{:indent$}", "");
            used = indent;
        } else if used > indent {
            out.push(' ');
            used += 1;
        }
        out += word;
        used += word.width();
    }
    out + "\n"
}

/// Labelled lines, their texts in one column.
pub(crate) fn labelled<'a>(lines: impl IntoIterator<Item = &'a (String, String)> + Clone) -> String {
    let width = lines.clone().into_iter().map(|(label, _)| label.width()).max().unwrap_or(0);
    let lead = |label: &str| format!("  {}{}", printable(label), " ".repeat(width + 2 - label.width()));
    lines.into_iter().map(|(label, text)| paragraph(&lead(label), text)).collect()
}
