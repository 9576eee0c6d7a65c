//! `match --plot` and `build --plot`.

use super::{Folder, fasta, reverse_complement};
use crate::texts::random;

const LIMIT: usize = 2_000_000;
const BLUE: &str = "#0072b2";
const ORANGE: &str = "#d55e00";

fn bases(len: usize, seed: u64) -> Vec<u8> {
    random(len, 4, seed).into_iter().map(|base| b"ACGT"[usize::from(base)]).collect()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}='")).nth(1).unwrap().split('\'').next().unwrap()
}

/// Where the dot plot's strokes of `colour` start.
fn dots(svg: &str, colour: &str) -> Vec<(usize, usize)> {
    let path = svg.lines().find(|line| line.contains(&format!("stroke='{colour}'"))).unwrap();
    let start = |stroke: &str| {
        let mut numbers = stroke.split([' ', 'h']).map(|number| number.parse().unwrap());
        (numbers.next().unwrap(), numbers.next().unwrap())
    };
    attribute(path, "d").split('M').skip(1).map(start).collect()
}

#[test]
fn an_inversion_turns_the_diagonal() {
    // Ten symbols to a cell.
    let reference = bases(7680, 1);
    let query = [reference[..2560].to_vec(), reverse_complement(&reference[2560..])];
    let folder = Folder::with(&[("r", &fasta("r", &[reference])), ("q", &fasta("q", &query))]);
    folder.ok("match r q --min-len 30 --both-strands --plot p.svg");
    let svg = folder.read("p.svg");
    assert!(dots(&svg, BLUE).into_iter().eq((0..256).map(|y| (y, y))));
    assert!(dots(&svg, ORANGE).into_iter().eq((256..768).map(|y| (1023 - y, y))));
    for name in ["r0", "q0", "q1", "position in the query, q"] {
        assert!(svg.contains(&format!(">{name}</text>")), "{name}");
    }
}

/// What the `text` elements hold.
fn labels(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|before| Some(before.rsplit_once('>')?.1)).collect()
}

#[test]
fn short_repeats_are_pale_beside_the_diagonal() {
    // A thousand symbols to a cell, and a short passage in every twentieth.
    let mut genome = bases(768_000, 1);
    (1..38).for_each(|copy| genome.copy_within(100..125, 20_000 * copy + 100));
    let folder = Folder::with(&[("g", &fasta("g", &[genome]))]);
    folder.ok("match g g --min-len 25 --plot p.svg");
    let svg = folder.read("p.svg");
    let marks: Vec<_> =
        svg.lines().filter(|line| line.contains(&format!("stroke='{BLUE}'"))).collect();
    let [pale @ .., dark] = &marks[..] else { panic!("no marks") };
    assert!(
        attribute(dark, "opacity") == "1"
            && dots(dark, BLUE).into_iter().eq((0..768).map(|y| (y, y)))
    );
    assert!(pale.iter().all(|line| attribute(line, "opacity").parse::<f64>().unwrap() < 0.4));
    assert_eq!(pale.iter().map(|line| dots(line, BLUE).len()).sum::<usize>(), 38 * 37);
}

#[test]
fn records_have_their_own_coordinates_and_whole_names() {
    let name = "a_name_that_is_much_longer_than_its_record_is_wide_";
    let records = [bases(50_000, 1), bases(45_000, 2), bases(3000, 3)];
    let folder = Folder::with(&[("g", &fasta(name, &records))]);
    for (command, axes) in [("match g g --min-len 25", 2), ("build g --tau 16", 1)] {
        folder.ok(&format!("{command} --plot p.svg --plot-title <Strains>"));
        let svg = folder.read("p.svg");
        let count = |wanted: &str| labels(&svg).iter().filter(|&&label| label == wanted).count();
        assert_eq!(
            [count("20 kb"), count("60 kb"), count(&format!("{name}2"))],
            [2 * axes, 0, axes]
        );
        assert!(count("&lt;Strains&gt;") == 1 && !svg.contains('…'));
    }
}

#[test]
fn a_region_shows_a_part_of_one_record() {
    let reference = bases(7680, 1);
    let query = [bases(100, 2), reverse_complement(&reference)];
    let folder = Folder::with(&[("r", &fasta("r", &[reference])), ("q", &fasta("q:", &query))]);
    let line = "match r q --min-len 30 --both-strands --plot p.svg";
    // The query's 6000..6768 are the reference's 912..1680.
    folder.ok(&format!("{line} --plot-region 1000..1768 --plot-query-region q:1:6000..6768"));
    let svg = folder.read("p.svg");
    assert!(dots(&svg, ORANGE).into_iter().eq((0..680).map(|y| (679 - y, y))));
    assert!(["1.2 kb", "6.4 kb", "q:1"].iter().all(|label| labels(&svg).contains(label)));

    let list = folder.ok("build q --tau 16 --record q:1 --format list");
    let count = list.lines().filter(|line| (500..900).contains(&line.parse().unwrap())).count();
    folder.ok("build q --tau 16 --plot p.svg --plot-region q:1:500..900");
    assert!(folder.read("p.svg").contains(&format!(">{count} samples in 400 symbols")));

    for (region, cause) in [
        ("q:2", "no record named"),
        ("0..9", "name one"),
        ("q:0:100..", "has 100 symbols"),
        ("q:0:5..5", "greater"),
    ] {
        folder.refuses(&format!("{line} --plot-query-region {region}"), cause);
        folder.refuses(
            &format!("build q --tau 16 -o a.bed --plot p.svg --plot-region {region}"),
            cause,
        );
    }
}

#[test]
fn runs_are_shaded_and_gaps_counted() {
    let mut text = bases(8192, 2);
    text[2048..4096].fill(b'N');
    let folder = Folder::with(&[("text", &text)]);
    for method in ["thin", "scan"] {
        let list = folder.ok(&format!("build text --tau 16 --method {method} --plot p.svg"));
        let positions: Vec<usize> = list.lines().map(|line| line.parse().unwrap()).collect();
        let gaps: Vec<_> = positions.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let svg = folder.read("p.svg");
        for gap in 1..=16 {
            let count = gaps.iter().filter(|&&other| other == gap).count();
            assert!(svg.contains(&format!("<title>{gap} to {gap}: {count}</title>")));
        }
        assert!(svg.contains("<title>over 16: 1</title>"));

        // The panel is 864 pixels wide, from 80.
        let shades = svg.lines().filter(|line| line.contains(&format!("{ORANGE}' opacity")));
        let lefts: Vec<_> = shades.map(|shade| attribute(shade, "x")).collect();
        assert_eq!((lefts.len(), lefts[0]), (256, "296.00"));
    }
}

#[test]
fn names_stay_text() {
    let file = [&b"><b>&'\"]]>\x01\xff\xef\xbf\xbf\xc3\xa9\n"[..], &bases(500, 3)].concat();
    // Windows allows no angle bracket in a file's name.
    let (name, escaped) = if cfg!(windows) {
        ("&i.fa", "&amp;i.fa</text>")
    } else {
        ("<i>.fa", "&lt;i&gt;.fa</text>")
    };
    let folder = Folder::with(&[(name, &file)]);
    for command in [format!("match {name} {name} --min-len 20"), format!("build {name} --tau 8")] {
        folder.ok(&format!("{command} --input fasta --plot p.svg"));
        let svg = folder.read("p.svg");
        assert!(svg.contains(">&lt;b&gt;&amp;'\"]]&gt;\u{fffd}\u{fffd}\u{fffd}é</text>"));
        assert!(svg.contains(escaped) && !svg.contains("<i>") && !svg.contains("<b>"));
    }
}

#[test]
fn crowded_plots_stay_small() {
    let (long_names, records) = ("&".repeat(120), |len, count| {
        bases(len * count, 4).chunks(len).map(<[u8]>::to_vec).collect::<Vec<_>>()
    });
    let folder = Folder::with(&[
        ("few", &fasta(&long_names, &records(40, 256))),
        ("many", &fasta("read", &records(30, 20_000))),
    ]);
    for command in [
        "match few few --min-len 4 --both-strands",
        "match many many --min-len 25",
        "build few --tau 1",
        "build many --tau 3",
        "build many --tau 4000000000",
    ] {
        let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
        folder.ok(&format!("{command} -o {null} --plot p.svg"));
        let svg = folder.read("p.svg");
        assert!(svg.len() < LIMIT && svg.ends_with("</svg>\n"), "{command}: {}", svg.len());
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{command}");
    }
}

#[test]
fn a_name_of_another_format_is_refused() {
    let folder = Folder::with(&[("a.fa", b">a\nACGTTGCA\n")]);
    for line in ["build a.fa --tau 2", "match a.fa a.fa --min-len 4"] {
        for name in ["x.png", "x.PDF", "x.jpg.gz"] {
            folder.refuses(&format!("{line} --plot {name}"), "end the name in .svg");
            assert!(!folder.0.path().join(name).exists());
        }
        folder.ok(&format!("{line} --plot plot"));
        assert!(folder.read("plot").contains("<svg"));
    }
}
