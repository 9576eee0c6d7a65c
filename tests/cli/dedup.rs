//! `tausync dedup`: what it cuts, what it keeps byte for byte, and where it writes.

use std::fs;

use serde_json::{Value, json};
use tausync::cli::Contents;

use crate::harness::Folder;
use crate::repeats::{as_bytes, jsonl, texts};
use crate::texts::gzip;
use crate::window_model::{Counted, ranges};

/// For each text: the characters that lie in no range of their own, and the ranges of the others.
fn expected(texts: &[String], len: usize) -> Vec<(String, Vec<[usize; 2]>)> {
    let ranges = ranges(&as_bytes(texts), len, Counted::Later);
    let divide = |(document, text): (usize, &String)| {
        let (mut kept, mut cuts) = (String::new(), Vec::<[usize; 2]>::new());
        let own: Vec<_> = ranges.iter().filter(|range| range[0] == document).collect();
        for (at, letter) in text.char_indices() {
            let next = at + letter.len_utf8();
            match cuts.last_mut() {
                _ if !own.iter().any(|&&[_, start, end]| start <= at && next <= end) => {
                    kept.push(letter)
                }
                Some([_, end]) if *end == at => *end = next,
                _ => cuts.push([at, next]),
            }
        }
        (kept, cuts)
    };
    texts.iter().enumerate().map(divide).collect()
}

#[test]
fn whole_characters_are_cut_or_marked() {
    let texts = texts(3, 4000);
    let (folder, expected) = (Folder::with("a.jsonl", jsonl(&texts)), expected(&texts, 60));
    let summary: Value =
        serde_json::from_str(&folder.run("dedup a.jsonl --min-len 60 -o out --json").text())
            .unwrap();
    let kept: Vec<_> = expected.iter().map(|(kept, _)| kept.clone()).collect();
    let is_emptied = |at: usize| kept[at].is_empty() && !texts[at].is_empty();
    let lines = jsonl(&kept)
        .split_inclusive('\n')
        .enumerate()
        .filter(|&(at, _)| !is_emptied(at))
        .map(|(_, line)| line)
        .collect::<String>();
    assert!(
        folder.read("out/a.jsonl") == lines.as_bytes()
            && folder.read("a.jsonl") == jsonl(&texts).as_bytes()
    );
    let (emptied, cut) =
        (texts.len() - lines.lines().count(), texts.concat().len() - kept.concat().len());
    assert_eq!(json!([summary["emptied_documents"], summary["cut_bytes"]]), json!([emptied, cut]));
    assert!(emptied > 9 && summary["repeated_bytes"].as_u64().unwrap() > cut as u64);

    folder
        .run("dedup a.jsonl --min-len 60 -o marked --mark a\"b")
        .says(&format!("{cut} bytes marked"))
        .bytes();
    let marked = |(line, (_, cuts)): (&str, &(_, _))| {
        format!("{},\"a\\\"b\":{}}}\n", &line[..line.len() - 1], json!(cuts))
    };
    assert!(
        folder.read("marked/a.jsonl")
            == jsonl(&texts).lines().zip(&expected).map(marked).collect::<String>().as_bytes()
    );
    folder
        .run("dedup marked --min-len 60 -o again --mark a\"b --skip-bad")
        .refused("already has a field");
    folder.run("dedup a.jsonl --min-len 60 -o again --mark text").refused("a new one");
}

#[test]
fn all_else_stays_byte_for_byte() {
    let lines = |middle: &str, copy: &str| {
        let first = "\u{feff}{ \"n\": 1.0e0, \"body\" : \"a passage\\n\\ud83d\\ude00\\ud800\" }\r\n\r\n{broken\n";
        format!(
            "{first}{copy}{{\"body\":\"\"}}\n{{\"body\":\"\\u00E9\\/{middle}\\ud801!\",\"\\u00e9\":NaN}}"
        )
    };
    let folder =
        Folder::with("a.jsonl", lines("a pas\\u0073age\\u000a😀", "{\"body\":\"passage\"}\n"));
    let outcome = folder.run("dedup a.jsonl --min-len 6 --field body --skip-bad -o out");
    outcome.says("1 bad line").says("21 bytes cut, and all the text of 1 document").bytes();
    assert_eq!(String::from_utf8(folder.read("out/a.jsonl")).unwrap(), lines("", ""));
}

#[test]
fn each_file_keeps_its_name_and_its_compression() {
    let folder = Folder::with_samples();
    let plain = folder.read("runs.fa");
    folder.write("runs.fa.gz", gzip(&plain));
    folder.run("dedup runs.fa --min-len 12 -o out").refused("--input raw");
    folder
        .run("dedup runs.fa --min-len 12 -o out --input raw --mark cut")
        .refused("--mark is for JSONL");
    folder.run("dedup runs.fa --min-len 12 -o out --input raw").bytes();
    let cuts = ranges(&[&plain], 12, Counted::Later);
    let kept = (0..)
        .zip(&plain)
        .filter(|(at, _)| !cuts.iter().any(|&[_, start, end]| (start..end).contains(at)));
    assert!(kept.map(|(_, byte)| byte).eq(&folder.read("out/runs.fa")) && !cuts.is_empty());

    // In a folder, and under another name, they are text.
    fs::create_dir(folder.path("in")).unwrap();
    for (end, magic) in
        [("gz", &b"\x1f\x8b"[..]), ("xz", b"\xfd7z"), ("zst", b"\x28\xb5"), ("bz2", b"BZh")]
    {
        let name = format!("text.{end}");
        fs::rename(folder.path(&format!("runs.fa.{end}")), folder.path("in").join(&name)).unwrap();
        folder.run("dedup in --min-len 12 -o out").clean().bytes();
        assert!(folder.read(&format!("out/{name}")).starts_with(magic));
        fs::remove_file(folder.path("in").join(&name)).unwrap();
        let mut written =
            Contents::open(&folder.path("out").join(name)).unwrap().decompress().unwrap();
        assert!(written.bytes().unwrap() == folder.read("out/runs.fa"));
    }
}

#[test]
fn names_never_collide_and_inputs_are_never_overwritten() {
    let folder = Folder::new();
    for name in ["a/data", "b/c/data", "b/c/more", "d/own", "e/data/inner"] {
        fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, format!("{name}; and the same"));
    }
    folder.run("dedup a/data b/c d/own e --min-len 9 -o out/deep").bytes();
    for (name, text) in [
        ("a/data", "a/data; and the same"),
        ("b/c/data", "b/c"),
        ("b/c/more", "b/c/more"),
        ("own", "d/own"),
        ("e/data/inner", "e/data/inner"),
    ] {
        assert_eq!(folder.read(&format!("out/deep/{name}")), text.as_bytes(), "{name}");
    }
    for (line, cause) in [
        ("a/data -o a", "never overwritten"),
        ("b -o b/c/..", "never overwritten"),
        ("b/c/data --against a -o a", "never overwritten"),
        ("a/data b/../a/data -o out", "given twice"),
        ("a/data -o d/own", "cannot make the folder"),
        ("missing -o out", "missing"),
        ("- -o out", "no pipe"),
    ] {
        folder.run(&format!("dedup {line} --min-len 9")).refused(cause);
    }
    assert_eq!(folder.read("a/data"), b"a/data; and the same");
}

#[test]
#[ignore = "needs xz, zstd and bzip2"]
fn real_compressors_read_what_is_written() {
    let folder = Folder::with("a.jsonl", jsonl(&texts(4, 9000)));
    folder.run("dedup a.jsonl --min-len 200 -o out").bytes();
    for (program, end) in [("gzip", "gz"), ("xz", "xz"), ("zstd", "zst"), ("bzip2", "bz2")] {
        let file = format!("a.jsonl.{end}");
        let script = format!(
            "{program} <a.jsonl >{file}; $TAUSYNC dedup {file} --min-len 200 -o out; {program} -dc out/{file}"
        );
        assert!(folder.shell(&script).bytes() == folder.read("out/a.jsonl"), "{program}");
    }
}
