//! From bytes to text, and the form in which names are compared.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

use super::{ImportError, MAX_BYTES, Report, Source};

/// How much of a file settles its code page.
const SAMPLE: usize = 1 << 16;

/// The file as text whose lines all end in `\n`.
pub fn decode(source: Source, bytes: &[u8], report: &mut Report) -> Result<String, ImportError> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(source.too_large());
    }
    let (marked, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (None, bytes),
    };
    let encoding = marked.or(source.options.encoding).or_else(|| unicode(bytes));
    let encoding = encoding.unwrap_or_else(|| {
        let guess = code_page(bytes);
        let name = guess.name();
        report.note(format!("The text was taken as {name}; if names look wrong, add --encoding."));
        guess
    });
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    // Old programs end a file with Ctrl-Z or pad it with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n");
    let text = if text.is_ascii() { text } else { text.replace('\u{a0}', " ") };
    let line_of = |c: char| text.find(c).map(|at| text[..at].matches('\n').count() + 1);
    if let Some(line) = line_of('\0') {
        return Err(source.fault_on(line, "there is a zero byte, so this is not a text file"));
    }
    if let Some(line) = line_of(char::REPLACEMENT_CHARACTER).filter(|_| damaged) {
        let why =
            format!("this is not {} text; name its code page with --encoding", encoding.name());
        return Err(source.fault_on(line, why));
    }
    if text.trim().is_empty() {
        return Err(source.fault("the file is empty"));
    }
    Ok(text)
}

fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let mostly_zero = |half: usize| pairs.iter().filter(|p| p[half] == 0).count() * 2 > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => return Some(UTF_16LE),
        (true, false) => return Some(UTF_16BE),
        _ => {}
    }
    // UTF-8 with a stray byte is damaged UTF-8: a code page would garble its good letters.
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        bad += chunk.invalid().len();
    }
    (good >= bad).then_some(UTF_8)
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let from = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
    let to = bytes.len().min(from + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[from..to], to == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// ASCII and the usual accented letters, which no normalisation changes.
fn is_simple(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ')
}

/// Text without what the eye cannot see: stray and odd spaces, and decomposed accents.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    if text.chars().all(is_simple) && !text.contains("  ") {
        return text.into();
    }
    let invisible = |c: &char| "\u{feff}\u{200b}\u{200e}\u{200f}\u{2060}\u{ad}".contains(*c);
    let composed: String = text.chars().filter(|c| !invisible(c)).nfc().collect();
    composed.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// Text with full-width figures and typographic signs in their plain forms.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.chars().all(is_simple) {
        return text.into();
    }
    let sign = |c| match c {
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        _ => c,
    };
    // A fraction's figures would join the ones before it: 1½ is not 11/2.
    text.replace(['¼', '½', '¾'], "?").nfkc().map(sign).collect::<String>().into()
}

/// Two names with the same key are one name. Some programs write the number 3 as `3.0`.
pub fn key(name: &str) -> String {
    let whole = name.strip_suffix(".0").filter(|n| n.bytes().all(|byte| byte.is_ascii_digit()));
    let name = whole.unwrap_or(name);
    if name.contains(['¼', '½', '¾']) { name.to_lowercase() } else { plain(name).to_lowercase() }
}
