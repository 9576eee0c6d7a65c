//! `tausync match` with `--unique`, `--self`, `--letters` and `--format mgaps`, by brute force.

use super::matches::sorted_lines;
use super::{Folder, fasta, genomes, reverse_complement};
use crate::naive;
use crate::texts::random;

/// The strand, the query's record and start, the reference's record and start, and the length.
type Row = (char, naive::Row);

fn rows(paf: &str) -> Vec<Row> {
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let number = |at: usize| fields[at].trim_start_matches(['q', 'r']).parse().unwrap();
        (fields[4].parse().unwrap(), [0, 2, 5, 7, 9].map(number))
    };
    let mut rows: Vec<_> = paf.lines().map(row).collect();
    rows.sort_unstable();
    rows
}

fn occurrences(string: &[u8], texts: &[Vec<u8>]) -> usize {
    texts
        .iter()
        .flat_map(|text| text.windows(string.len()))
        .filter(|&other| other == string)
        .count()
}

#[test]
fn unique_matches_occur_once() {
    for (seed, min_len) in [(1, 3), (2, 8), (3, 14), (4, 25)] {
        let [reference, query] = genomes(1500, seed);
        let folder = Folder::with(&[("r", &fasta("r", &reference)), ("q", &fasta("q", &query))]);
        let run =
            |more| rows(&folder.ok(&format!("match r q --min-len {min_len} --both-strands{more}")));
        let mut expected = run("");
        expected.retain(|&(_, [_, _, r, i, len])| {
            occurrences(&reference[r][i..i + len], &reference) == 1
        });
        assert_eq!(run(" --unique reference"), expected);
        expected.retain(|&(_, [q, j, _, _, len])| {
            occurrences(&query[q][j..j + len], &query[q..=q]) == 1
        });
        assert!(expected.len() > 3);
        assert_eq!(run(" --unique both"), expected);
    }
}

#[test]
fn a_file_against_itself_gives_each_repeat_once() {
    let [mut records, query] = genomes(900, 5);
    let half = query[1][100..140].to_vec();
    records.extend([query[1][400..].to_vec(), [half.clone(), reverse_complement(&half)].concat()]);
    let folder = Folder::with(&[("r", &fasta("r", &records)), ("raw", b"abcdXabcdYbcd")]);
    let all = rows(&folder.ok("match r r --min-len 12 --both-strands"));
    let once = rows(&folder.ok("match r --self --min-len 12 --both-strands"));

    let mirrored = once.iter().map(|&(strand, [q, j, r, i, len])| (strand, [r, i, q, j, len]));
    let mut twice: Vec<_> = once.iter().copied().chain(mirrored).collect();
    twice.sort_unstable();
    twice.dedup();
    let is_diagonal = |&(strand, [q, j, r, i, _]): &Row| strand == '+' && (q, j) == (r, i);
    assert!(all.iter().filter(|row| !is_diagonal(row)).eq(&twice));
    assert!(once.iter().all(|&(_, [q, j, r, i, _])| (r, i) <= (q, j)));
    assert!(once.contains(&('-', [4, 0, 4, 0, 80])));

    let [longest] = rows(&folder.ok("match r --self --longest --both-strands")).try_into().unwrap();
    assert!(once.contains(&longest) && once.iter().all(|row| row.1[4] <= longest.1[4]));
    let (_, piped, _) = folder.run("match - --self --longest", b"abcdXabcdYbcd");
    assert_eq!(piped, "stdin\t13\t5\t9\t+\tstdin\t13\t0\t4\t4\t4\t255\n");
    assert_eq!(folder.ok("match raw --self --min-len 3").lines().count(), 3);
}

#[test]
fn all_letters_match_themselves() {
    let letters = |len, seed| -> Vec<u8> {
        random(len, 6, seed).into_iter().map(|at| b"ACGTNW"[usize::from(at)]).collect()
    };
    let shared = letters(90, 1);
    let reference = [[letters(70, 2), shared.clone()].concat(), letters(200, 3)];
    let query = [shared[20..].to_vec(), [letters(9, 4), reverse_complement(&shared)].concat()];
    let folder = Folder::with(&[
        ("r", &fasta("r", &reference)),
        ("q", &fasta("q", &query)),
        ("p", b">r0\nMKVLLQUWERTY\n"),
    ]);
    let mut expected = Vec::new();
    for (strand, texts) in
        [('+', query.clone()), ('-', query.each_ref().map(|text| reverse_complement(text)))]
    {
        for [q, j, r, i, len] in naive::matches(&reference, &texts, 4, u8::eq) {
            let j = if strand == '+' { j } else { query[q].len() - j - len };
            expected.push((strand, [q, j, r, i, len]));
        }
    }
    expected.sort_unstable();
    assert_eq!(rows(&folder.ok("match r q --min-len 4 --letters all --both-strands")), expected);

    let (_, paf, summary) = folder.run("match p - --min-len 4 --letters all", b">q0\nkvllqtwert\n");
    assert_eq!(rows(&paf), [('+', [0, 0, 0, 1, 5]), ('+', [0, 6, 0, 7, 4])]);
    assert!(!summary.contains("warning"), "{summary}");
}

#[test]
fn mgaps_has_three_columns_and_counts_along_each_strand() {
    let folder = Folder::with(&[
        ("r", b">r\nACGTACGGTTNNACGATCGATTTAGC\n"),
        ("q", b">q1 d\nTTACGGTTNNACGAGCTAAATCGA\n>q2\nAAAA\n"),
    ]);
    assert_eq!(
        folder.ok("match r q --min-len 7 --format mgaps --both-strands"),
        "> q1\n       4         2         7\n> q1 Reverse\n      17         1        10\n> q2\n\
         > q2 Reverse\n"
    );
    folder.refuses("match q r --min-len 7 --format mgaps", "--format mummer");
}

#[test]
fn options_that_exclude_each_other_are_refused() {
    let folder = Folder::with(&[("r", b">r\nACGT\n")]);
    folder.refuses("match r --min-len 2", "QUERY");
    folder.refuses("match r r --self --min-len 2", "--self");
    folder.refuses("match r --self --unique both --min-len 2", "--unique");
    folder.refuses("match r r --longest --unique both", "--unique");
}

/// The records fill several batches, and the long ones several windows with an N at their seams.
#[test]
fn a_query_is_matched_batch_by_batch() {
    let bases: Vec<_> = random(300_000, 4, 1).iter().map(|&at| b"ACGT"[usize::from(at)]).collect();
    let mut holed = bases.clone();
    [5, (1 << 17) - 1, (2 << 17) + 1].into_iter().for_each(|at| holed[at] = b'N');
    let mut query: Vec<_> = (0..9000).map(|at| bases[31 * at..][..50].to_vec()).collect();
    query.insert(4000, holed);
    let folder = Folder::with(&[("r", &fasta("r", &[bases])), ("q", &fasta("q", &query))]);
    let mut expected: Vec<_> =
        (0..9000).map(|at| ('+', [at + usize::from(at >= 4000), 0, 0, 31 * at, 50])).collect();
    let cuts = [6, 1 << 17, (2 << 17) + 2, 300_001];
    expected.extend(cuts.array_windows().map(|&[a, b]| ('+', [4000, a, 0, a, b - 1 - a])));
    expected.sort_unstable();
    let paf = folder.ok("match r q --min-len 40 --threads 1");
    assert!(rows(&paf) == expected);
    assert!(folder.ok("match r q --min-len 40 --threads 3") == paf);
    assert!(sorted_lines(&folder.ok("match r q --min-len 40 --plot p.svg")) == sorted_lines(&paf));
    let headers = folder.ok("match r q --min-len 40 --format mummer --both-strands");
    assert_eq!(headers.matches('>').count(), 2 * query.len());
}
