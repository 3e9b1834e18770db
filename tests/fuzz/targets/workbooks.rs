//! Packs a workbook's parts, so that the fuzzer changes the XML or the records and not their checksums.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{first_line, parts};

/// Each part has its path on its first line. A part called `Workbook` is the stream of an `.xls` file, and one called
/// `packed` is a whole file.
pub fn packed(input: &[u8]) -> Vec<u8> {
    match first_line(input) {
        (path, file) if path == "packed" => file.into(),
        (path, records) if path == "Workbook" => compound_file(records).expect("memory takes any stream"),
        _ => archive(input),
    }
}

fn compound_file(records: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new()))?;
    file.create_stream("Workbook")?.write_all(records)?;
    file.flush()?;
    Ok(file.into_inner().into_inner())
}

fn archive(input: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (path, content) in parts(input).map(first_line) {
        // A path that repeats is refused, and its part is left out.
        if archive.start_file(path, options).is_ok() {
            archive.write_all(content).expect("memory takes any part");
        }
    }
    archive.finish().expect("memory takes any archive").into_inner()
}
