//! A page's Markdown, recast for the viewer.
//!
//! The viewer does not wrap a table's cells, so each row becomes an item of a list. Code is set line by line, as the
//! button of the viewer's blocks needs a letter that our font lacks.

/// From one heading to the next.
pub(super) struct Section {
    pub anchor: String,
    pub text: String,
    /// The picture that stands in it, with the text that follows.
    pub picture: Option<(String, String)>,
}

impl Section {
    fn under(heading: &str) -> Self {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        let anchor = words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "");
        Self { anchor, text: String::new(), picture: None }
    }
}

pub(super) fn links(text: &str) -> impl Iterator<Item = &str> {
    text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0))
}

pub(super) fn sections(page: &str) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let mut head = Vec::new();
    let mut is_code = false;
    for line in page.lines().filter(|line| !line.starts_with("|-")) {
        is_code ^= line.starts_with("```");
        if line.starts_with('#') && !is_code {
            sections.push(Section::under(line));
        }
        let Some(section) = sections.last_mut() else { continue };
        if line.starts_with("![") {
            section.picture = links(line).next().map(|file| (file.to_owned(), String::new()));
            continue;
        }
        let text = section.picture.as_mut().map_or(&mut section.text, |(_, after)| after);
        match line.strip_prefix('|').and_then(|row| row.strip_suffix('|')) {
            _ if line.starts_with("```") => text.push('\n'),
            _ if is_code => *text += &format!("`{line}`  \n"),
            Some(row) if head.is_empty() => head = row.split(" | ").map(str::trim).collect(),
            Some(row) => *text += &item(&head, row),
            None => {
                head.clear();
                text.extend([line, "\n"]);
            }
        }
    }
    sections
}

fn item(head: &[&str], row: &str) -> String {
    let mut cells = row.split(" | ").map(|cell| cell.trim_matches([' ', '|'])).zip(head);
    let first = cells.next().map(|(cell, _)| cell.replace("**", "")).unwrap_or_default();
    let named =
        |(cell, title): (&str, &&str)| if head.len() > 2 { format!("*{title}*: {cell}") } else { cell.to_owned() };
    let rest: Vec<String> = cells.filter(|(cell, _)| !cell.is_empty()).map(named).collect();
    format!("- **{first}**{}{}\n", if rest.is_empty() { "" } else { " — " }, rest.join("; ")).replace("\\|", "|")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_a_table_becomes_an_item_and_keeps_its_escaped_bars() {
        let page = sections("# Flags\n| flag | does |\n|---|---|\n| `--lang en\\|ru` | sets the language |\n");
        assert_eq!(page[0].text, "# Flags\n- **`--lang en|ru`** — sets the language\n");
    }
}
