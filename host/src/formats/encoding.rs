//! Bytes to text: UTF-8 or UTF-16, and what is neither as Windows-1252.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The error is a message that lacks only the file's name.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let content = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 => match encoding.decode_with_bom_removal(&bytes) {
            (content, false) => content.into_owned(),
            (_, true) => return Err(format!("the file is not whole {} text", encoding.name())),
        },
        _ => match String::from_utf8(bytes) {
            Ok(content) => content,
            Err(_) if marked.is_some() => return Err("the file is marked as UTF-8, but is not".into()),
            Err(other) => code_page(other.as_bytes(), other.utf8_error().valid_up_to())?,
        },
    };
    if content.contains('\0') {
        return Err("expected text in UTF-8, UTF-16 or Windows-1252, found binary data".into());
    }
    Ok(content)
}

/// The first `valid` bytes are UTF-8.
fn code_page(bytes: &[u8], valid: usize) -> Result<String, String> {
    let line = 1 + bytes[..valid].iter().filter(|&&byte| byte == b'\n').count();
    if is_mostly_utf8(bytes) {
        Err(format!("the file is UTF-8, but line {line} has a byte of another encoding; save it again as UTF-8"))
    } else if is_another_script(bytes) && !bytes.contains(&0) {
        Err(format!("line {line} is in a code page other than Windows-1252; save the file again as UTF-8"))
    } else {
        Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
    }
}

/// Windows-1252 text has valid UTF-8 sequences only by accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Whether the likeliest code page reads words in it that are not Latin. A few signs are too little to go by.
fn is_another_script(bytes: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 1 << 16;
    const LEAST_LETTERS: usize = 3;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let (text, _) = detector.guess(None, Utf8Detection::Deny).decode_without_bom_handling(&sample);
    // Greek is the first alphabet after the Latin ones.
    let is_foreign = |letter: char| letter.is_alphabetic() && letter >= '\u{370}';
    let words = text.split(|letter| !is_foreign(letter)).map(|word| word.chars().count());
    words.filter(|&letters| letters > 1).sum::<usize>() >= LEAST_LETTERS
}

/// In UTF-16, every other byte of Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let mostly_zero =
        |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4;
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, GBK, SHIFT_JIS, WINDOWS_1251};

    use super::*;

    #[test]
    fn western_text_is_read_and_another_script_is_refused() {
        for western in
            ["«\u{a0}À emporter\u{a0}»", "Päästö Äänekoski", "São João", "5°\n7°\n3 m³ €€€", "—————", "Größe", "é"]
        {
            assert_eq!(decode(WINDOWS_1252.encode(western).0.into()).unwrap(), western);
        }
        let others = [
            (GBK, "北京 仓库"),
            (BIG5, "台北市 信義區 倉庫"),
            (SHIFT_JIS, "配送センター"),
            (WINDOWS_1251, "Склад на Неве"),
        ];
        for (encoding, text) in others {
            let bytes = encoding.encode(&format!("id\n{text}\n")).0.into();
            assert!(decode(bytes).unwrap_err().contains("line 2"), "{text}");
        }
    }
}
