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

#[test]
fn utf16_without_a_mark_is_told_in_any_script() {
    for text in [
        "привет мир\n",
        "привет",
        "γειά σου",
        "مرحبا بالعالم\n",
        "नमस्ते दुनिया\n",
        "สวัสดีชาวโลก",
        "你好，世界\n",
        "こんにちは\n",
        "안녕 세상",
        "🦀 🦀",
    ] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(bytes).collect();
            assert_eq!(read("script.txt", &bytes).as_deref(), Ok(text));
        }
    }
    let chinese: Vec<_> = "语法分析器".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(read("script.txt", &chinese).unwrap_err().contains("UTF-16 without a byte-order mark"));
    assert!(read("script.txt", b"a\0\0\0b\0\0\0").unwrap_err().contains("UTF-32"));
}

#[test]
fn utf8_with_control_characters_stays_utf8() {
    for text in [
        "a\nb\nc\n",
        "a\tb\t",
        "one two six\n\0a\0\n",
        "[\"a\0\"]",
        "\x1b[1mbold\x1b[0m",
        "a.txt\0b.txt\0",
    ] {
        assert_eq!(read("plain.txt", text.as_bytes()).as_deref(), Ok(text));
    }
}

#[test]
fn line_ends_can_be_kept() {
    let path = format!("{}/verbatim.txt", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, "\u{feff}a\r\nb\r").unwrap();
    assert_eq!(ll1::read_source_verbatim(&path).unwrap(), "a\r\nb\r");
}
