//! The LCE index against direct comparison, and `tausync match` against MUMmer.
//!
//! Needs the command, which the environment variable `TAUSYNC` names, `mummer` and GNU `time`.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::process::{self, Command, Stdio};
use std::time::Instant;
use std::{env, iter};

use tausync::lce::Lce;
use tausync::{Bytes, Dna, Index, Text, scan};
use tausync_bench::{best_of, corpus, text};

const TEXTS: [&str; 5] = ["chrX.acgt", "english.txt", "linux.tar", "firmware.bin", "protein.txt"];
const TAU: usize = 512;

/// Long extensions are spread evenly within a fifth of this length.
const LONG: usize = 100_000;

const ROUNDS: usize = 3;

/// The least seconds for each of `works`, which take turns.
fn race<const N: usize>(works: [&dyn Fn() -> usize; N]) -> [f64; N] {
    (0..ROUNDS).fold([f64::INFINITY; N], |best, _| {
        std::array::from_fn(|work| best[work].min(best_of(1, works[work])))
    })
}

/// The nanoseconds for one of `pairs`: with the index, and by direct comparison. That gets only the
/// first `few`, so that both turns last about as long.
fn queries<const BITS: u32>(text: Text<BITS>, pairs: &[(usize, usize)], few: usize) -> [f64; 2] {
    let index = Lce::new(text, TAU).unwrap();
    let indexed = |count| pairs[..count].iter().map(|&(i, j)| index.lce(i, j)).sum();
    let direct = || pairs[..few].iter().map(|&(i, j)| text.common_prefix(i, j, usize::MAX)).sum();
    assert_eq!(indexed(few), direct());
    let [indexed, direct] = race([&|| indexed(pairs.len()), &direct]);
    [indexed * 1e9 / pairs.len() as f64, direct * 1e9 / few as f64]
}

/// The row for `text`. `twice` is the text followed by its mutated copy.
fn lce_row<const BITS: u32>(name: &str, text: Text<BITS>, twice: Text<BITS>) {
    let (len, mut random) = (text.len(), fastrand::Rng::with_seed(1));
    let near_a_start = || {
        let i = random.usize(..len / SPACING) * SPACING + random.usize(1..LONG * 2 / 5);
        (i, len + i)
    };
    let long: Vec<_> = iter::repeat_with(near_a_start).take(200_000).collect();
    let [far, far_direct] = queries(twice, &long, long.len() / 20);
    let any: Vec<_> = (0..1_000_000).map(|_| (random.usize(..len), random.usize(..len))).collect();
    let [near, near_direct] = queries(text, &any, any.len());

    let [build, thin, scanned] = race([
        &|| Lce::new(text, TAU).unwrap().heap_bytes(),
        &|| Index::new(text).unwrap().sync_set(TAU).unwrap().into_vec().len(),
        &|| scan::positions(text, TAU).unwrap().collect::<Vec<_>>().len(),
    ]);
    println!(
        "| {name} | {far:.0} | {:.1} | {near:.1} | {:.2} | {:.3} | {:.0} | {:.2} | {:.2} |",
        far_direct / far,
        near / near_direct,
        Lce::new(text, TAU).unwrap().heap_bytes() as f64 / len as f64,
        len as f64 / build / 1e6,
        build / thin,
        build / scanned,
    );
}

/// The distance between the mutations in a text's copy.
const SPACING: usize = LONG * 6 / 5;

fn lce_table() {
    println!("### LCE at tau = {TAU}\n");
    println!(
        "| text | long, ns | times faster than direct | random, ns | times direct | bytes a symbol \
         | build, Msym/s | times index and thin set | times scan |"
    );
    println!("|---|{}", "--:|".repeat(8));
    for name in TEXTS {
        let mut twice = text(name).repeat(2);
        let len = twice.len() / 2;
        for symbol in twice[len..].iter_mut().step_by(SPACING) {
            *symbol = if *symbol == b'A' { b'C' } else { b'A' };
        }
        lce_row(name, Bytes::new(&twice[..len]), Bytes::new(&twice));
        if name.ends_with(".acgt") {
            let mut packed = vec![0; Dna::packed_len(twice.len())];
            let twice = Dna::from_letters(&twice, &mut packed).unwrap();
            let once = Dna::from_packed(twice.as_packed(), len).unwrap();
            lce_row(&format!("{name}, packed"), once, twice);
        }
    }
}

/// One run of a command.
#[derive(Clone, Copy)]
struct Run {
    seconds: f64,
    megabytes: f64,
    /// The lines that are no headers.
    matches: usize,
}

/// Runs `program` in the folder of texts.
fn run(program: &OsStr, arguments: &str) -> Run {
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(program).args(arguments.split(' ')).current_dir(corpus());
    let start = Instant::now();
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| fail(&format!("cannot run GNU time: {error}")));
    let lines = BufReader::new(child.stdout.take().unwrap()).split(b'\n');
    let matches = lines.filter(|line| !line.as_ref().unwrap().starts_with(b">")).count();
    let ended = child.wait_with_output().unwrap();
    let (seconds, log) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&ended.stderr));
    match log.lines().last().and_then(|line| line.parse::<f64>().ok()) {
        Some(kib) if ended.status.success() => Run { seconds, megabytes: kib * 1024e-6, matches },
        _ => fail(&format!("{} {arguments} failed:\n{log}", program.display())),
    }
}

fn fail(message: &str) -> ! {
    eprintln!("{message}");
    process::exit(2)
}

fn match_table(tausync: &OsStr) {
    println!("\n### Maximal exact matches, both strands, the whole command\n");
    println!(
        "| reference | query | L | matches | MUMmer, s | MB | one thread, s | MB | times faster \
         | all threads, s | MB | times faster |"
    );
    println!("|---|---|{}", "--:|".repeat(10));
    let (coli, chr_x) = (["ecoli-k12.fa", "ecoli-536.fa"], ["chrX.fa.gz"; 2]);
    for ([reference, query], len) in [(coli, 200), (coli, 50), (coli, 20), (chr_x, 1000)] {
        // MUMmer reads no gzip.
        let mummer = format!("-maxmatch -n -F -b -c -l {len} {reference} {query}");
        let mummer = || (!reference.ends_with(".gz")).then(|| run("mummer".as_ref(), &mummer));
        let ours = |threads: &str| {
            let options = format!("--min-len {len} --both-strands --format mummer{threads}");
            Some(run(tausync, &format!("match {reference} {query} {options}")))
        };
        let rounds = [(); 3].map(|()| [mummer(), ours(" --threads 1"), ours("")]);
        let [mummer, one, all] = [0, 1, 2].map(|column| {
            let runs = rounds.iter().filter_map(|round| round[column]);
            runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        });

        let cells = |run: Run| format!("{:.3} | {:.0}", run.seconds, run.megabytes);
        let matches = one.unwrap().matches;
        print!(
            "| {reference} | {query} | {len} | {matches} | {} |",
            mummer.map_or("|".into(), cells)
        );
        for run in [one, all].into_iter().flatten() {
            assert_eq!(run.matches, mummer.map_or(matches, |mummer| mummer.matches));
            let ratio = mummer.map(|mummer| format!("{:.1}", mummer.seconds / run.seconds));
            print!(" {} | {} |", cells(run), ratio.unwrap_or_default());
        }
        println!();
    }
}

fn main() {
    let tausync = env::var_os("TAUSYNC").and_then(|path| std::fs::canonicalize(path).ok());
    let tausync = tausync.unwrap_or_else(|| fail("set TAUSYNC to the path of the tausync command"));
    lce_table();
    match_table(tausync.as_os_str());
}
