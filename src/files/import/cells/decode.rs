//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::files::import::error::ImportError;
use crate::files::import::report::Report;
use crate::files::import::source::{MAX_BYTES, Source};

/// How many bytes are examined to guess an encoding. A judgement.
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
    let known = marked.or(source.options.encoding).or_else(|| unicode(bytes));
    let encoding = known.unwrap_or_else(|| code_page(bytes));
    if known.is_none() {
        let name = encoding.name();
        report.note(format!("The text was taken as {name}; if names look wrong, add --encoding."));
    }
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    // Old programs end a file with Ctrl-Z or pad it with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n");
    let text = if text.is_ascii() { text } else { text.replace('\u{a0}', " ") };
    let line_of = |c: char| text.find(c).map(|at| text[..at].matches('\n').count() + 1);
    if let Some(line) = line_of('\0') {
        return Err(source.fault_on(line, "there is a zero byte, so this is not a text file"));
    }
    if damaged && let Some(line) = line_of(char::REPLACEMENT_CHARACTER) {
        let why =
            format!("this is not {} text; name its code page with --encoding", encoding.name());
        return Err(source.fault_on(line, why));
    }
    if text.trim().is_empty() {
        return Err(source.fault("the file is empty"));
    }
    Ok(text)
}

/// UTF-16 or UTF-8, if text without a byte-order mark looks like either.
fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let mostly_zero = |half: usize| pairs.iter().filter(|p| p[half] == 0).count() * 2 > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => return Some(UTF_16LE),
        (true, false) => return Some(UTF_16BE),
        _ => {}
    }
    // UTF-8 with a stray byte is damaged UTF-8: a code page would garble its good letters.
    let mut good = 0;
    let mut bad = 0;
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        bad += chunk.invalid().len();
    }
    if good >= bad { Some(UTF_8) } else { None }
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let from = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
    let to = bytes.len().min(from + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[from..to], to == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
