//! The user's words made safe for a file name or a comment.

use super::settings::{Encoding, Settings, Syntax};

/// Leaves room for a label within the 80 characters of the smallest line buffers.
const COMMENT_LENGTH: usize = 48;

const CYRILLIC: &str = "абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя";
const LATIN: &str = "a,b,v,g,g,d,e,e,ye,zh,z,i,i,yi,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya";

fn cyrillic_index(letter: char) -> Option<usize> {
    CYRILLIC.chars().position(|known| letter.to_lowercase().eq([known]))
}

fn transliterate(text: &str) -> String {
    let spell = |letter: char| match cyrillic_index(letter).and_then(|index| LATIN.split(',').nth(index)) {
        Some(latin) if letter.is_uppercase() => latin.to_uppercase(),
        Some(latin) => latin.to_owned(),
        None => letter.to_string(),
    };
    text.chars().map(spell).collect()
}

/// The runs of characters that `keep` accepts, joined by `joint` and cut to `length`.
fn kept(text: &str, keep: impl Fn(char) -> bool, joint: &str, length: usize) -> String {
    let runs: Vec<&str> = text.split(|c| !keep(c)).filter(|run| !run.is_empty()).collect();
    runs.join(joint).chars().take(length).collect::<String>().trim_end_matches(joint).to_owned()
}

/// Text that cannot end its comment or be taken for a block: letters, digits, `-`, `_` and `.` only.
pub(in crate::post) fn comment(text: &str, settings: &Settings) -> String {
    let text = match settings.file.encoding {
        Encoding::Ascii => transliterate(text),
        // This code page has no Ukrainian і or ґ.
        Encoding::Cp866 => text.replace('і', "i").replace('І', "I").replace('ґ', "г").replace('Ґ', "Г"),
        _ => text.to_owned(),
    };
    let text = if settings.file.capitals { text.to_uppercase() } else { text };
    let keep = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c) || cyrillic_index(c).is_some();
    if settings.syntax == Syntax::Iso {
        return kept(&text, keep, " ", COMMENT_LENGTH);
    }
    // In ESSI a number alone would end the comment.
    let word = kept(&text, keep, "_", COMMENT_LENGTH);
    if word.starts_with(char::is_alphabetic) { word } else { format!("_{word}") }
}

/// Latin letters and digits, with `_` between words.
pub(in crate::post) fn plain(text: &str, length: usize) -> String {
    kept(&transliterate(text), |c| c.is_ascii_alphanumeric(), "_", length)
}

pub(in crate::post) fn is_portable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && !name.ends_with('.')
        && !crate::files::is_reserved(name)
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
}
