//! Mending what word processors and people do to a model file, where only one reading is possible.

use super::read::FILE_KEYS;
use super::vocabulary::nearest;

/// The text with typographic quotes, spaces and minus signs made plain, a title made a comment, and
/// `[[Joint]]` in lower case. Every line keeps its number.
pub(super) fn mended(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut in_title = true;
    let mut lines = Vec::new();
    for line in text.trim_end_matches(['\0', '\u{1a}']).split('\n') {
        let line = plain_punctuation(line);
        let content = line.trim();
        let is_remark = content.is_empty() || content.starts_with('#');
        in_title &= is_remark || is_prose(content);
        lines.push(if in_title {
            String::new()
        } else if content.starts_with("[[") {
            line.to_lowercase()
        } else {
            line
        });
    }
    lines.join("\n")
}

/// Whether a line is no attempt at a setting. `mounting: skin` is one, and must not be passed over.
fn is_prose(line: &str) -> bool {
    let first_word = line.split([' ', '\t', ':']).next().unwrap_or(line);
    let is_short = line.split_whitespace().count() <= 2 || line.contains('"');
    let is_setting = is_short && nearest(first_word, FILE_KEYS.iter().copied()).is_some();
    !(line.contains('=') || line.starts_with('[') || is_setting)
}

/// Text between straight quotes is the user's own, and is left alone.
fn plain_punctuation(line: &str) -> String {
    let mut closers: &[char] = &[];
    let mut escaped = false;
    let mut plain = String::new();
    for c in line.chars() {
        if closers.is_empty() {
            let (mended, opened): (char, &[char]) = match c {
                '"' => ('"', &['"']),
                '\'' => ('\'', &['\'']),
                '“' | '”' | '„' | '«' => ('"', &['"', '“', '”', '»']),
                '‘' | '’' => ('\'', &['\'', '‘', '’']),
                '−' | '–' => ('-', &[]),
                '\u{feff}' | '\u{200b}' => continue,
                _ if c.is_whitespace() => (' ', &[]),
                _ => (c, &[]),
            };
            plain.push(mended);
            closers = opened;
        } else if closers.contains(&c) && !escaped {
            plain.push(closers[0]);
            closers = &[];
        } else {
            escaped = c == '\\' && !escaped && closers[0] == '"';
            plain.push(c);
        }
    }
    plain
}
