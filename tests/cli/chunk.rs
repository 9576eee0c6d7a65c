//! `tausync chunk`.

use tausync::chunk::{self, Bounds};

use crate::harness::Folder;
use crate::texts::{gzip, random};

#[test]
fn threads_and_pipes_give_the_library_s_chunks() {
    // The run is longer than a thread's piece, whose cuts then never meet the true ones.
    let noise = |seed| random(seed, 2_500_000, b"0123456789abcdef");
    let data = [noise(1), b"xyz".repeat(1_000_001), noise(2)].concat();
    let folder = Folder::with("data", &data);
    for (options, bounds) in [
        ("--avg 4096", Bounds::around(4096)),
        ("--avg 1000 --min 500 --max 1500", Bounds::new(500, 1000, 1500)),
        ("--avg 900000", Bounds::around(900_000)),
    ] {
        let mut start = 0;
        let line = |end: usize| {
            let start = std::mem::replace(&mut start, end);
            format!("{start}\t{}\n", end - start)
        };
        let expected: String = chunk::ends(&data, 0, bounds.unwrap()).map(line).collect();
        for threads in [1, 3] {
            let line = format!("chunk data {options} --threads {threads}");
            assert!(folder.run(&line).clean().text() == expected, "{line}");
        }
        assert!(folder.pipe(&format!("chunk - {options}"), &data).text() == expected);
    }
}

#[test]
fn digests_are_blake3_of_the_raw_bytes() {
    // From the test vectors of BLAKE3: the input of one byte, a zero.
    let digest = "2d3adedff11b61f14c886e35afa036736dcd87a74d27b5c1510225d0f592e213";
    let folder = Folder::with("data.gz", gzip(&random(1, 9000, b"abcd")));
    assert_eq!(folder.pipe("chunk - --avg 64 --digest", [0]).text(), format!("0\t1\t{digest}\n"));
    assert_eq!(folder.pipe("chunk - --avg 64", []).says("0 chunks").text(), "");

    let (mut rest, lines) =
        (&folder.read("data.gz")[..], folder.run("chunk data.gz --avg 256 --digest").text());
    for line in lines.lines() {
        let [_, len, digest] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let chunk = rest.split_off(..len.parse().unwrap()).unwrap();
        assert_eq!(blake3::hash(chunk).to_string(), digest);
    }
    assert!(rest.is_empty() && lines.lines().count() > 5);
}

#[test]
fn impossible_bounds_are_refused() {
    let folder = Folder::with("data", "abc");
    for (options, cause) in [
        ("--avg 63", "at least 64"),
        ("--avg 100 --min 51", "half the average"),
        ("--avg 100 --min 0", "from 1"),
        ("--avg 100 --max 149", "one and a half"),
        ("--avg 18446744073709551615", "2^28"),
        ("--avg 100 -o data", "also an input"),
    ] {
        folder.run(&format!("chunk data {options}")).refused(cause);
    }
}
