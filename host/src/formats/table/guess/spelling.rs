//! Reduces a heading or a cell to plain words, so that case, accents and punctuation do not matter.

/// The words of a text in lower case and without accents. A capital after a small letter starts a word.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small = false;
    for c in text.chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        let is_letter = c.is_alphanumeric() && !matches!(c, 'º' | 'ª');
        if !is_letter || (follows_small && c.is_uppercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| is_letter) {
            c.to_lowercase().for_each(|small| push_plain(word, small));
        }
        follows_small = c.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

fn push_plain(word: &mut String, letter: char) {
    match letter {
        'à'..='å' => word.push('a'),
        'ç' => word.push('c'),
        'è'..='ë' => word.push('e'),
        'ì'..='ï' => word.push('i'),
        'ñ' => word.push('n'),
        'ò'..='ö' => word.push('o'),
        'ù'..='ü' => word.push('u'),
        'ß' => word.push_str("ss"),
        '³' => word.push('3'),
        other => word.push(other),
    }
}

/// The text as German is written where there are no umlauts.
pub(super) fn without_umlauts(text: &str) -> String {
    text.replace('ä', "ae").replace('ö', "oe").replace('ü', "ue")
}
