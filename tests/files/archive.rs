//! Zip archives, written without the product's code.

/// A zip archive of stored files. Each claims to unpack to `claimed` bytes, if that is given.
pub fn zip(files: &[(&str, &str)], claimed: Option<u32>) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    let words = |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    for (name, text) in files {
        let size = text.len() as u32;
        let sizes = words(&[rawzip::crc32(text.as_bytes()), size, claimed.unwrap_or(size), name.len() as u32]);
        directory.extend(
            [&b"PK\x01\x02"[..], &[0; 12], &sizes, &[0; 10], &words(&[body.len() as u32]), name.as_bytes()].concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &[0; 10], &sizes, name.as_bytes(), text.as_bytes()].concat());
    }
    let end = words(&[0, files.len() as u32 * 0x1_0001, directory.len() as u32, body.len() as u32]);
    [&body[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}
