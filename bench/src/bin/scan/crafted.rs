//! The scanner on texts that are made to slow it down.

use tausync::{Bytes, scan};
use tausync_bench::{head, row, table, text};

use crate::{ROUNDS, speed};

const LEN: usize = 8 << 20;
const TAUS: [usize; 5] = [11, 64, 512, 4096, 65_536];

pub fn joined(mut piece: impl FnMut(usize) -> Vec<u8>) -> Vec<u8> {
    (0..).flat_map(&mut piece).take(LEN).collect()
}

/// The root of `len` bytes whose powers win the most windows, found by trying.
fn winning_root(len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    let noise: Vec<_> = (0..6000).map(|_| rng.u8(..)).collect();
    let wins = |root: &Vec<u8>| {
        let power = root.iter().cycle().take(len + 7).copied().collect::<Vec<_>>();
        let text = [&noise[..3000], &power, &noise[3000..]].concat();
        let centres = scan::positions(Bytes::new(&text), 1500).expect("a set").map(|at| at + 1500);
        centres.filter(|centre| (3004..3004 + len).contains(centre)).count()
    };
    let mut roots = std::iter::repeat_with(|| (0..len).map(|_| rng.u8(..)).collect());
    roots.find(|root| wins(root) > 0).expect("an endless search")
}

/// Rows that are nearly equal.
fn tables() -> [(String, Vec<u8>); 3] {
    let mut rng = fastrand::Rng::with_seed(3);
    let log = joined(|i| {
        let (time, host, size) = (
            format!("{:02}:{:02}:{:02}", i / 36_000, i / 600 % 60, i / 10 % 60),
            rng.u8(..),
            rng.u16(..),
        );
        format!(
            "10.0.0.{host} - - [03/Mar/2025:{time} +0000] \"GET /index.html HTTP/1.1\" 200 {size}\n"
        )
        .into_bytes()
    });
    let csv = joined(|i| {
        format!("{},sensor-7,ok,21.{},0.000,0.000\n", 1_700_000_000 + i, rng.u8(..10)).into_bytes()
    });
    let records = joined(|i| {
        [&(i as u32).to_le_bytes()[..], b"\x01\0\0\0inode\0\0\0", &[0; 15], &[rng.u8(..4)]].concat()
    });
    [
        ("a web server's log".into(), log),
        ("a table in CSV".into(), csv),
        ("records of 32 bytes".into(), records),
    ]
}

pub fn texts() -> Vec<(String, Vec<u8>)> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut fibonacci, mut before) = (b"ab".to_vec(), 1);
    while fibonacci.len() < LEN {
        let grown = fibonacci.len();
        fibonacci.extend_from_within(..before);
        before = grown;
    }
    let mut texts = vec![
        ("zeros".into(), vec![0; LEN]),
        ("Fibonacci word".into(), fibonacci),
        ("Thue-Morse word".into(), (0..LEN).map(|i| i.count_ones() as u8 % 2).collect()),
        ("random bits".into(), (0..LEN).map(|_| rng.u8(..2)).collect()),
        ("32-bit counters".into(), joined(|i| (i as u32).to_le_bytes().to_vec())),
        ("64-bit counters".into(), joined(|i| (i as u64).to_be_bytes().to_vec())),
        ("numbered rows".into(), joined(|i| format!("row {i:08}, 0, 0, 0\n").into_bytes())),
        ("period 171".into(), (0..171).map(|_| rng.u8(..)).collect::<Vec<_>>().repeat(LEN / 171)),
    ];
    texts.extend(tables());
    for gap in [20, 60, 1000] {
        let piece = |_| [vec![0; gap - rng.usize(..10)], vec![1]].concat();
        texts.push((format!("zeros, a defect every {gap}"), joined(piece)));
    }
    for (len, gap) in [(3, 60), (5, 60), (7, 1000)] {
        let root = winning_root(len, &mut rng);
        let piece = |_| [root.repeat((gap - rng.usize(..10)) / len), vec![rng.u8(..)]].concat();
        texts.push((format!("a winning root of {len}, a defect every {gap}"), joined(piece)));
    }
    texts
}

pub fn print() {
    let (mut list, mut texts) = (Vec::new(), texts());
    texts.insert(0, ("English, Msym/s".into(), text("english.txt")));
    let mut rows = table(ROUNDS, &texts, |(_, text)| {
        TAUS.map(|tau| speed(&[Bytes::new(text)], tau, &mut list)).into()
    });
    let ((name, _), english) = rows.next().expect("the first row");
    head("Scan time over that of English, by tau.", "text", &TAUS);
    row(name, english.iter().map(|speed| format!("{:.0}", speed / 1e6)));
    for ((name, _), own) in rows {
        row(name, own.iter().zip(&english).map(|(own, english)| format!("{:.1}", english / own)));
    }
}
