//! Holds the source to the rules of `docs/reference/architecture.md`. It reads the text as rustfmt leaves it, tests aside.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Beside these there may be only names that start with a dot, and what `.gitignore` names.
const TOP_LEVEL: [&str; 9] =
    ["Cargo.toml", "Cargo.lock", "src", "assets", "materials.db", "tests", "benches", "docs", "README.md"];

/// The names from the crate's root down to a module or an item.
type ItemPath = Vec<String>;

struct Module {
    /// Without comments, the text of literals, and unit tests.
    code: String,
    /// Every path that it names, as written.
    paths: Vec<ItemPath>,
    /// What each `use` brings into scope, as written.
    imports: BTreeMap<String, ItemPath>,
}

struct Source(BTreeMap<ItemPath, Module>);

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length of the comment or literal that `text` starts with.
fn prose_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return text.find('\n');
    }
    if let Some(raw) = text.strip_prefix('r').filter(|raw| raw.trim_start_matches('#').starts_with('"')) {
        let hashes = raw.find('"')?;
        let close = format!("\"{}", &raw[..hashes]);
        return Some(hashes + 2 + raw[hashes + 1..].find(&close)? + close.len());
    }
    let quote = text.chars().next().filter(|first| ['"', '\''].contains(first))?;
    let is_lifetime = quote == '\'' && !text.starts_with("'\\") && text.chars().nth(2) != Some('\'');
    if is_lifetime {
        return None;
    }
    let mut letters = text.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        if letter == quote {
            return Some(at + 1);
        } else if letter == '\\' {
            letters.next();
        }
    }
    None
}

fn code_of(text: &str) -> String {
    let text = text.replace('\r', "");
    let mut rest = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut code = String::new();
    while let Some(letter) = rest.chars().next() {
        match prose_length(rest) {
            Some(length) => {
                code.push_str(if letter == '/' { "" } else { "\"\"" });
                rest = &rest[length..];
            }
            None => {
                code.push(letter);
                rest = &rest[letter.len_utf8()..];
            }
        }
    }
    code
}

/// Words, `::` and single signs.
fn tokens(code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) });
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

impl Module {
    fn new(text: &str) -> Self {
        let code = code_of(text);
        let mut module = Self { code: code.clone(), paths: Vec::new(), imports: BTreeMap::new() };
        let tokens = tokens(&code);
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            rest = match rest {
                ["use", tree @ ..] => module.read_tree(tree, Vec::new(), true),
                [word, "::", ..] if word.starts_with(is_word) => module.read_tree(rest, Vec::new(), false),
                _ => &rest[1..],
            };
        }
        module
    }

    /// Reads a path, or a tree of them in braces, and returns the tokens after it.
    fn read_tree<'t>(&mut self, mut rest: &'t [&'t str], mut path: ItemPath, is_use: bool) -> &'t [&'t str] {
        while let [word, "::", after @ ..] = rest {
            path.push(word.to_string());
            rest = after;
        }
        if rest[0] == "{" {
            while rest[0] != "}" {
                rest = if rest[1] == "}" { &rest[1..] } else { self.read_tree(&rest[1..], path.clone(), is_use) };
            }
            return &rest[1..];
        }
        if rest[0] != "self" {
            path.push(rest[0].to_owned());
        }
        let mut name = path.last().unwrap().clone();
        if is_use && rest[1] == "as" {
            rest = &rest[2..];
            name = rest[0].to_owned();
        }
        if is_use {
            self.imports.insert(name, path.clone());
        }
        self.paths.push(path);
        &rest[1..]
    }
}

impl Source {
    fn read() -> Self {
        let mut source = Self(BTreeMap::new());
        source.read_folder(&root().join("src"), &[]);
        let mut for_tests = Vec::new();
        for (path, module) in &source.0 {
            for item in module.code.split("#[cfg(test)]\n").skip(1) {
                if let [.., "mod", name, ";"] = tokens(item.lines().next().unwrap())[..] {
                    for_tests.push([path, &[name.to_owned()][..]].concat());
                }
            }
        }
        source.0.retain(|path, _| !for_tests.iter().any(|tests| path.starts_with(tests)));
        source
    }

    fn read_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let path = match file.file_stem().unwrap().to_str().unwrap() {
                "main" => continue,
                "mod" | "lib" => parent.to_vec(),
                name => [parent, &[name.to_owned()]].concat(),
            };
            if file.is_dir() {
                self.read_folder(&file, &path);
            } else if file.extension().is_some_and(|extension| extension == "rs") {
                self.0.insert(path, Module::new(&fs::read_to_string(file).unwrap()));
            }
        }
    }

    /// The module that defines what `path` names when it is written in `from`. Re-exports are followed.
    fn home(&self, from: &[String], path: &[String]) -> ItemPath {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.home(&[], rest),
            "super" => self.home(&from[..from.len() - 1], rest),
            "self" => self.home(from, rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            _ => match self.0[from].imports.get(first).filter(|import| import[0] != *first) {
                Some(import) => self.home(from, &[import, rest].concat()),
                None => from.to_vec(),
            },
        }
    }

    /// Which of a folder's files and subfolders use which others, each with a module that does so. The folder's own
    /// `mod.rs` is their parent, not one of them.
    fn uses_within(&self, folder: &[String]) -> BTreeMap<[String; 2], String> {
        let member = |path: &[String]| path.strip_prefix(folder)?.first().cloned();
        let mut uses = BTreeMap::new();
        for (path, module) in &self.0 {
            let Some(user) = member(path) else { continue };
            for used in module.paths.iter().filter_map(|named| member(&self.home(path, named))) {
                if used != user {
                    uses.insert([user.clone(), used], path.join("/"));
                }
            }
        }
        uses
    }

    /// The uses within a folder that lie on a circle.
    fn circles(&self, folder: &[String]) -> Vec<String> {
        let uses = self.uses_within(folder);
        let leads_back = |[user, used]: &[String; 2]| {
            let mut reached = BTreeSet::from([used]);
            while let Some([_, next]) = uses.keys().find(|[from, to]| reached.contains(from) && !reached.contains(to)) {
                reached.insert(next);
            }
            reached.contains(user)
        };
        uses.iter()
            .filter(|(pair, _)| leads_back(pair))
            .map(|([_, used], file)| format!("{file} uses {used}"))
            .collect()
    }
}

/// For each module of the layer table, those that it may use. The last column has clauses parted by semicolons: layers,
/// as in "0, 1" or "0 to 2", or a module in backquotes with those of its own layer that it uses.
fn layer_table() -> BTreeMap<String, BTreeSet<String>> {
    let page = fs::read_to_string(root().join("docs/reference/architecture.md")).unwrap();
    let lines = page.lines().skip_while(|line| !line.starts_with("| layer |")).skip(2);
    let rows: Vec<Vec<&str>> =
        lines.take_while(|line| line.starts_with('|')).map(|line| line.split('|').skip(1).collect()).collect();
    let quoted = |text: &str| text.split('`').skip(1).step_by(2).map(str::to_owned).collect::<Vec<_>>();
    let mut table = BTreeMap::<String, BTreeSet<String>>::new();
    for (layer, row) in rows.iter().enumerate() {
        assert_eq!(row[0].trim(), layer.to_string());
        for module in quoted(row[1]) {
            let allowed = table.entry(module.clone()).or_default();
            for clause in row[2].split(';') {
                if let Some((user, used)) = quoted(clause).split_first() {
                    allowed.extend(used.iter().filter(|_| *user == module).cloned());
                    continue;
                }
                let mut layers: Vec<usize> = tokens(clause).iter().filter_map(|word| word.parse().ok()).collect();
                if clause.contains(" to ") {
                    layers = (layers[0]..=layers[1]).collect();
                }
                allowed.extend(layers.into_iter().flat_map(|layer| quoted(rows[layer][1])));
            }
        }
    }
    table
}

/// The lines that single a kind of cutting out, or stand for kinds that they do not name.
fn loose_tests_of_kind(code: &str, kinds: &[String]) -> Vec<String> {
    let names_kind = |text: &str| {
        tokens(text).windows(3).any(|three| three[..2] == ["Kind", "::"] && kinds.iter().any(|kind| kind == three[2]))
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let pattern = |line: &str| Some(line.split_once(" =>")?.0.split(" if ").next()?.to_owned());
    let lines: Vec<&str> = code.lines().filter(|line| !line.trim().is_empty()).collect();
    let mut loose = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        let compares = ["== Kind::", "!= Kind::", "matches!(", "let Kind::"].iter().any(|test| line.contains(test));
        if compares && names_kind(line) {
            loose.push(line.trim().to_owned());
        }
        let body = lines[number + 1..].iter().take_while(|inner| indent(inner) > indent(line));
        let arms: Vec<String> =
            body.filter(|inner| indent(inner) == indent(line) + 4).filter_map(|arm| pattern(arm)).collect();
        if arms.iter().any(|arm| names_kind(arm)) {
            loose.extend(arms.iter().filter(|arm| !names_kind(arm)).map(|arm| format!("{} =>", arm.trim())));
        }
    }
    loose
}

#[test]
fn modules_use_only_what_the_layer_table_allows() {
    let source = Source::read();
    let table = layer_table();
    let modules: BTreeSet<&String> = source.0.keys().filter_map(|path| path.first()).collect();
    assert_eq!(modules, table.keys().collect(), "the table must list every module");
    let uses = source.uses_within(&[]);
    let forbidden = uses.iter().filter(|([user, used], _)| !table[user].contains(used));
    let forbidden: Vec<String> = forbidden.map(|([_, used], file)| format!("{file} uses {used}")).collect();
    assert!(forbidden.is_empty(), "against the table in docs/reference/architecture.md: {forbidden:#?}");
}

#[test]
fn the_top_level_holds_only_what_the_owner_has_listed() {
    let ignored = fs::read_to_string(root().join(".gitignore")).unwrap();
    let names = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let kept: BTreeSet<String> = names
        .filter(|name| !name.starts_with('.'))
        .filter(|name| !ignored.lines().any(|line| line.trim_matches('/') == name))
        .collect();
    assert_eq!(kept, BTreeSet::from(TOP_LEVEL.map(str::to_owned)));
}

#[test]
fn files_of_a_folder_use_each_other_in_no_circle() {
    let source = Source::read();
    let circles: Vec<String> = source.0.keys().flat_map(|folder| source.circles(folder)).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn no_logic_reads_the_key_of_a_message() {
    // These type old warnings, print a key in JSON, and name a table's widget by it.
    let allowed = ["import/old_warnings", "cli/inspect", "gui/shop/table"];
    let source = Source::read();
    let readers = source.0.iter().filter(|(_, module)| module.code.contains(".key()")).map(|(path, _)| path.join("/"));
    let readers: Vec<String> = readers.filter(|path| !allowed.contains(&path.as_str())).collect();
    assert!(readers.is_empty(), "give the warning or the error a type: {readers:#?}");
}

#[test]
fn the_kind_of_cutting_is_matched_in_full_or_asked_for_a_fact() {
    let source = Source::read();
    let definition = tokens(&source.0[&["model", "kind"].map(str::to_owned)[..]].code);
    let variants = definition.into_iter().skip_while(|token| *token != "Kind").take_while(|token| *token != "}");
    let kinds: Vec<String> =
        variants.skip(1).filter(|token| token.starts_with(char::is_uppercase)).map(str::to_owned).collect();
    assert!(kinds.contains(&"Contour".to_owned()));
    let mut loose = Vec::new();
    for (path, module) in &source.0 {
        let lines = loose_tests_of_kind(&module.code, &kinds);
        loose.extend(lines.iter().map(|line| format!("{}: {line}", path.join("/"))));
    }
    assert!(loose.is_empty(), "name every kind, or ask for a fact of src/model/kind.rs: {loose:#?}");
}

#[test]
fn the_checks_see_a_circle_through_a_re_export_and_a_wildcard() {
    let files = [
        ("", ""),
        ("room", "pub use b::Thing;"),
        ("room/a", "use super::{Thing as Other, c::{self, X}};"),
        ("room/b", "fn f() { crate::room::a::g() }"),
        ("room/c", "// super::a::g\nconst X: &str = \"super::a::g\";"),
    ];
    let path = |name: &str| name.split_terminator('/').map(str::to_owned).collect();
    let source = Source(files.into_iter().map(|(name, text)| (path(name), Module::new(text))).collect());
    assert_eq!(source.circles(&path("room")), ["room/a uses b", "room/b uses a"]);

    let code = "match (kind, x) {\n    (Kind::Coil, _) => 1,\n    (_, 0) => 2,\n}\nkind != Kind::Coil\n";
    assert_eq!(loose_tests_of_kind(code, &["Coil".to_owned()]), ["(_, 0) =>", "kind != Kind::Coil"]);
}
