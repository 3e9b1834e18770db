//! Makes any text fit where Excel limits its length or its characters. Excel counts lengths in UTF-16.

const MOST_IN_CELL: usize = 32_767;
const MOST_IN_TAB: usize = 31;
/// A header holds 255 characters, with its codes and with each `&` doubled.
const MOST_IN_HEADER: usize = 120;

/// Text that is too long ends in an ellipsis.
fn cut(text: &str, most: usize) -> String {
    if text.len() <= most || text.encode_utf16().count() <= most {
        return text.into();
    }
    let lengths = text.chars().scan(0, |length, c| {
        *length += c.len_utf16();
        Some((*length, c))
    });
    lengths.take_while(|&(length, _)| length < most).map(|(_, c)| c).chain(['…']).collect()
}

pub(super) fn for_cell(text: &str) -> String {
    cut(text, MOST_IN_CELL)
}

/// In a page's header, a single `&` starts a code.
pub(super) fn for_header(text: &str) -> String {
    cut(&text.replace(char::is_control, " "), MOST_IN_HEADER).replace('&', "&&")
}

/// The route's number makes the name unique. The rest has only characters that need no escape in a link to the sheet.
pub(super) fn tab_name(number: usize, who: &str) -> String {
    let words = who.split(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '.')).filter(|word| !word.is_empty());
    cut(&words.fold(number.to_string(), |name, word| name + " " + word), MOST_IN_TAB)
}
