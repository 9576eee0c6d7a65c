//! `tausync repeats`: the documents of each kind of file, the rows and the summary.

use serde_json::{Value, json};

use crate::harness::Folder;
use crate::texts::{fasta, fastq, gzip, random};
use crate::window_model::{Counted, ranges};

/// Documents of phrases that recur, with characters of each length and some that JSON escapes.
pub fn texts(seed: u64, count: usize) -> Vec<String> {
    let letters: Vec<_> = "ab \n\"\\\u{1}éè€₭😀😁".chars().collect();
    let indices: Vec<_> = (0..letters.len() as u8).collect();
    let phrase = |number: u8| {
        random(number.into(), number.into(), &indices)
            .into_iter()
            .map(|at| letters[usize::from(at)])
    };
    let numbers: Vec<_> = (0..60).collect();
    (0..count)
        .map(|at| {
            random(seed << 32 | at as u64, at % 5, &numbers).into_iter().flat_map(phrase).collect()
        })
        .collect()
}

pub fn jsonl(texts: &[String]) -> String {
    (0..)
        .zip(texts)
        .map(|(id, text)| format!("{}\n", json!({"id": id, "text": text, "z": [{"text": 1}]})))
        .collect()
}

pub fn as_bytes(texts: &[String]) -> Vec<&[u8]> {
    texts.iter().map(String::as_bytes).collect()
}

/// The rows for files with these names and numbers of documents.
fn rows(files: &[(&str, usize)], ranges: Vec<[usize; 3]>) -> String {
    let places: Vec<_> =
        files.iter().flat_map(|&(name, count)| (0..count).map(move |at| (name, at))).collect();
    ranges
        .iter()
        .map(|&[document, start, end]| {
            format!("{}\t{}\t{start}\t{end}\n", places[document].0, places[document].1)
        })
        .collect()
}

#[test]
fn rows_follow_the_definition_over_files_batches_and_threads() {
    let (texts, others) = (texts(1, 7000), texts(2, 4));
    let folder = Folder::with("a.jsonl", jsonl(&texts[..6000]));
    folder.write("b.json.gz", gzip(jsonl(&texts[6000..6999]).as_bytes()));
    folder.write("c.txt", &texts[6999]);
    folder.write("test", jsonl(&others).replace("\"text\":\"", "\"question\":\""));
    let (files, others) =
        ([("a.jsonl", 6000), ("b.json.gz", 999), ("c.txt", 1)], as_bytes(&others));
    for (options, counted) in [
        ("--threads 1", Counted::Later),
        ("--threads 3 --keep first", Counted::Later),
        ("--keep none", Counted::All),
        ("--against test --against-field question", Counted::In(&others)),
    ] {
        let found =
            folder.run(&format!("repeats a.jsonl b.json.gz c.txt --min-len 40 {options}")).text();
        assert!(
            found == rows(&files, ranges(&as_bytes(&texts), 40, counted)) && found.len() > 999,
            "{options}"
        );
    }
    folder
        .run("repeats a.jsonl --min-len 9 --against c.txt --keep first")
        .refused("leave out --keep");
    folder.run("repeats a.jsonl --min-len 9999 --against c.txt").warned("cannot be found").bytes();
    folder.run("repeats a.jsonl --min-len 9 --against c.txt -o c.txt").refused("also an input");
    folder.run("repeats a.jsonl --min-len 0").refused("at least 1");
}

#[test]
fn jsonl_is_read_however_it_was_saved() {
    let plain = "{\"text\":\"é😀/abc\"}\n{\"text\":\"-é😀/abc\"}\n";
    for saved in [
        plain.into(),
        plain.trim_end().into(),
        plain.replace('{', "\u{feff}{").replace('\n', "\r\n"),
        format!("\n \n{}", plain.replace('\n', "\n\r\n")),
        plain.replacen("é😀/", "\\u00E9\\ud83d\\ude00\\/", 1).replace("text", "te\\u0078t"),
        plain.replace(
            '{',
            "{ \"text\": null, \"\\udc00\": [NaN, -Infinity, -1.5e3, {\"text\": \"\\ud800\"}],\t",
        ),
    ] {
        let folder = Folder::with("a.jsonl", &saved);
        assert_eq!(
            folder.run("repeats a.jsonl --min-len 4").clean().text(),
            "a.jsonl\t1\t1\t11\n",
            "{saved}"
        );
        assert_eq!(folder.pipe("repeats - --min-len 4", &saved).text(), "-\t1\t1\t11\n", "{saved}");
    }
    let lone = "{\"text\":\"\\ud800\\ud800x\\udfff\"}\n{\"text\":\"\\udfffx\\udfff\"}";
    assert_eq!(Folder::new().pipe("repeats - --min-len 4", lone).text(), "-\t1\t3\t7\n");
    let utf16: Vec<_> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    Folder::new().pipe("repeats - --min-len 4", utf16).refused("UTF-16");
}

#[test]
fn a_bad_line_is_named_or_passed_over() {
    let (good, deep) = (jsonl(&texts(1, 4000)), format!("{{\"a\":{}", "[".repeat(99_999)));
    for (line, cause) in [
        (&b"{\"text\": \"cut"[..], "unterminated string"),
        (b"{\"text\": \"a\tb\"}", "control character"),
        (b"{\"text\": \"\\x41\"}", "invalid escape"),
        (b"{\"text\": \"\\u12\"}", "invalid hexadecimal"),
        (b"{\"text\": \"a\"} {}", "at its byte 15"),
        (b"{\"text\": \"a\",}", "string expected"),
        (b"{\"text\": \"\xe9\"}", "not UTF-8"),
        (b"[\"text\"]", "no JSON object"),
        (b"{\"text\": null}", "'text' is no string"),
        (b"{\"id\": 1, \"content\": \"a\"}", "no field 'text', but 'id', 'content'"),
        (deep.as_bytes(), "nested over"),
    ] {
        let folder = Folder::with(
            "a.jsonl",
            [good.as_bytes(), b"\n", line, b"\n", good.as_bytes(), b"}"].concat(),
        );
        folder.run("repeats a.jsonl --min-len 9").says("a.jsonl: line 4002: ").refused(cause);
        let outcome =
            folder.run("repeats a.jsonl --min-len 9 --skip-bad").warned("line 4002 of a.jsonl");
        let text = outcome.says("8000 documents and 2 bad lines").text();
        assert!(text.lines().last().unwrap().starts_with("a.jsonl\t8000\t0\t"));
    }
}

#[test]
fn records_are_documents_and_any_other_file_is_one() {
    let records: [(&str, &[u8]); 3] = [("a", b"ACGTTGCANN"), ("b", b""), ("c", b"ggacgttgcann")];
    let folder = Folder::with("a.fa", fasta(&records, 4));
    folder.write("reads", gzip(&fastq(&records, 60)));
    assert_eq!(folder.run("repeats a.fa --min-len 8").text(), "a.fa\t2\t2\t12\n");
    assert_eq!(
        folder.run("repeats reads --min-len 8").says("FASTQ from gzip").text(),
        "reads\t2\t2\t12\n"
    );
    assert_eq!(
        folder.run("repeats a.fa reads --min-len 30 --input raw").says("2 documents").text(),
        ""
    );

    folder.write("array.json", "[\n{\"text\": \"a\"}\n]");
    folder.run("repeats array.json --min-len 8").warned("jq -c").bytes();
    folder.pipe("repeats - --min-len 8", "PAR1\x15\0").warned("Parquet").bytes();
    folder.pipe("repeats - --min-len 8", "{\"a\":1}\n{\"a\":2}").refused("no field 'text'");
    folder.pipe("repeats - --min-len 8", "{\n  \"text\": \"a\"\n}\n").says("1 file, raw").bytes();
    folder
        .pipe("repeats - --min-len 8", jsonl(&["a".repeat(99_999)]))
        .says("1 file, JSONL")
        .bytes();
    folder.run("repeats missing --min-len 8").refused("missing");
}

#[test]
fn a_folder_is_its_files_in_sorted_order() {
    let (folder, names) = (Folder::new(), ["B", "a/x", "a/y/z", "a.txt", "b.c"]);
    for name in names.iter().rev() {
        let path = folder.path("all").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "@ one passage").unwrap();
    }
    let found = folder.run("repeats all --min-len 5 --threads 3").clean().text().replace('\\', "/");
    assert_eq!(
        found,
        names[1..].iter().map(|name| format!("all/{name}\t0\t0\t13\n")).collect::<String>()
    );
}

#[test]
#[cfg(unix)]
fn a_name_stays_in_its_column() {
    let folder = Folder::with("a\tb\n\"c", "ababab");
    assert_eq!(folder.run("repeats . --min-len 2").text(), "./a\\tb\\n\"c\t0\t2\t6\n");
    let json: Value =
        serde_json::from_str(&folder.run("repeats . --min-len 2 --top 1 --json").text()).unwrap();
    assert_eq!(json["top"][0]["file"], "./a\tb\n\"c");
}

#[test]
fn the_summary_has_the_shares_the_lengths_and_the_passages_that_repeat_most() {
    let words =
        |seed, len| String::from_utf8(random(seed, len, b"abcdefghijklmnopqrstuvwxyz\n")).unwrap();
    let (header, footer) = (words(1, 300), words(2, 90));
    // The header's copies have different surroundings, so their ranges differ.
    let text = |at: u64| {
        format!(
            "{}{header}{}{}",
            words(at / 2 + 9, 70),
            words(at + 99, 60),
            if at < 5 { &footer } else { "" }
        )
    };
    let texts: Vec<_> = (0..20).map(text).collect();
    let folder = Folder::with("a.jsonl", jsonl(&texts));
    let json: Value = serde_json::from_str(
        &folder.run("repeats a.jsonl --min-len 50 --json --top 2 -o rows").text(),
    )
    .unwrap();

    let expected = ranges(&as_bytes(&texts), 50, Counted::Later);
    let lengths: Vec<_> = expected.iter().map(|[_, start, end]| end - start).collect();
    let (bytes, all) = (lengths.iter().sum::<usize>(), texts.concat().len());
    assert_eq!(folder.read("rows"), rows(&[("a.jsonl", 20)], expected).as_bytes());
    assert_eq!(
        json!([json["bytes"], json["repeated_bytes"], json["ranges"], json["share_of_documents"]]),
        json!([all, bytes, lengths.len(), 0.95])
    );
    let class = |least, most| {
        let own = lengths.iter().filter(|&len| (least..=most).contains(len));
        json!({"min_len": least, "max_len": most, "ranges": own.clone().count(), "bytes": own.sum::<usize>()})
    };
    assert_eq!(json["histogram"], json!([class(64, 127), class(256, 511)]));
    let top = |at: usize| {
        json!([json["top"][at]["copies"], json["top"][at]["text"], json["top"][at]["document"]])
    };
    assert_eq!([top(0), top(1)], [json!([19, header, 1]), json!([4, footer, 1])]);

    let outcome = folder
        .run("repeats a.jsonl --min-len 50 --top 1")
        .says("19 copies of 300 bytes, the first in a.jsonl, document 1, at 70");
    assert_eq!(
        outcome
            .says(&format!(
                "({:.2} %) in 19 documents (95.00 %)",
                100.0 * bytes as f64 / all as f64
            ))
            .stderr
            .lines()
            .count(),
        2
    );
}
