//! `read_source`, on files as people save them.

const TEXT: &str = "a = 1\né = 🦀\n";

fn read(name: &str, bytes: &[u8]) -> Result<String, String> {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, bytes).unwrap();
    ll1::read_source(&path).map_err(|error| error.to_string().replace(&path, name))
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_text() {
    for (mark, ending) in ["", "\u{feff}"]
        .into_iter()
        .flat_map(|mark| ["\n", "\r\n", "\r"].map(|ending| (mark, ending)))
    {
        let text = mark.to_owned() + &TEXT.replace('\n', ending);
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
            .map(|bytes| text.encode_utf16().flat_map(bytes).collect());
        for bytes in [text.into_bytes(), little, big] {
            assert_eq!(read("saved.txt", &bytes).as_deref(), Ok(TEXT), "{bytes:?}");
        }
    }
}

#[test]
fn other_bytes_get_their_place_and_their_likely_cause() {
    assert_eq!(
        read("latin.txt", b"a\r\ncaf\xe9 x").unwrap_err(),
        "latin.txt:2:4: byte 0xE9 is not valid UTF-8: the file is probably in a legacy encoding, \
         such as Windows-1252 or Latin-1; save it as UTF-8"
    );
    assert!(read("cut.txt", b"\xff\xfea\0b").unwrap_err().contains("cut off"));
    assert!(read("image.png", b"\x89PNG\r\n\x1a\n\0\0\0").unwrap_err().contains("not text"));
    assert!(
        ll1::read_source("no such file")
            .unwrap_err()
            .to_string()
            .starts_with("no such file: cannot read")
    );
}
