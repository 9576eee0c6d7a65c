//! The search in passes over files, with tasks so small that a few bytes meet every seam.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use tausync::cli::Error;
use tausync::cli::repeats::{self, Executor, Host, Kind, Means, Query, Request, Work, top};

use crate::texts::{config, random};
use crate::window_model::{self, Counted};

/// It keeps the warnings. With a number of `tasks`, it is an executor that fails after so many.
#[derive(Default)]
struct Tester {
    warnings: Mutex<Vec<String>>,
    tasks: Option<AtomicUsize>,
    done: Mutex<Vec<Vec<u8>>>,
}

impl Tester {
    fn executor(tasks: usize) -> Self {
        Self { tasks: Some(tasks.into()), ..Self::default() }
    }
}

impl Host for Tester {
    fn advance(&self, _: usize) -> Result<(), Error> {
        Ok(())
    }

    fn warn(&self, message: String) {
        self.warnings.lock().unwrap().push(message);
    }

    fn executor(&self) -> Option<&dyn Executor> {
        self.tasks.as_ref().map(|_| self as _)
    }
}

impl Executor for Tester {
    /// The last comes first. Each runs twice at once, and after it an earlier one runs again.
    fn run(&self, tickets: Vec<Vec<u8>>) -> Result<(), Error> {
        let run = |ticket: &[u8]| repeats::run_task(ticket, &Self::default());
        for ticket in tickets.into_iter().rev() {
            if self.tasks.as_ref().unwrap().fetch_sub(1, Relaxed) == 0 {
                return Err(Error::msg("the power is cut"));
            }
            std::thread::scope(|scope| {
                let twin = scope.spawn(|| run(&ticket));
                run(&ticket).and(twin.join().unwrap())
            })?;
            let mut done = self.done.lock().unwrap();
            done.push(ticket);
            run(&done[done.len() / 2])?;
        }
        Ok(())
    }
}

fn request(corpus: Vec<PathBuf>, min_len: usize, kind: Kind, room: Option<usize>) -> Request {
    let query = Query {
        min_len,
        keeps_first: true,
        field: "text".into(),
        against_field: None,
        mark: None,
        skips_bad: true,
        kind,
    };
    let means = Means { threads: 1, room, ..Means::default() };
    Request { corpus, against: Vec::new(), query, output: None, means }
}

fn write_all(folder: &Path, prefix: &str, files: &[&[u8]]) -> Vec<PathBuf> {
    let write = |(number, bytes)| {
        let path = folder.join(format!("{prefix}{number}"));
        fs::write(&path, bytes).map(|()| path).unwrap()
    };
    files.iter().enumerate().map(write).collect()
}

/// The ranges of `documents`, each of which is a raw file.
pub fn ranges(documents: &[&[u8]], len: usize, counted: Counted<'_>) -> Vec<[usize; 3]> {
    let (folder, mut rows) = (tempfile::tempdir().unwrap(), Vec::new());
    let (paths, bytes) = (write_all(folder.path(), "", documents), documents.concat().len());
    let mut request = request(paths.clone(), len, Kind::Raw, Some(bytes / (1 + bytes % 7) + 200));
    match counted {
        Counted::Later => {}
        Counted::All => request.query.keeps_first = false,
        Counted::In(others) => {
            request.against = write_all(folder.path(), "other", others);
            request.query.against_field = Some("text".into());
        }
    }
    let mut work = Work::new(&request, &drop).unwrap();
    let mut add = |name: &str, span: repeats::Span| {
        let file = paths.iter().position(|path| path == Path::new(name)).unwrap();
        rows.push([file, span.start as usize, span.end as usize]);
        Ok(())
    };
    repeats::search(&mut work, &request.means, &Tester::default(), |found| found.rows(&mut add))
        .unwrap();
    rows
}

/// All that `repeats` says, and then all that `dedup` says and writes.
fn outcome(request: &mut Request, host: &Tester, output: &Path) -> Result<Vec<String>, Error> {
    let mut said = Vec::new();
    request.output = None;
    repeats::search(&mut Work::new(request, &drop)?, &request.means, host, |found| {
        said.extend(top::passages(found, 3)?.iter().map(top::Passage::json));
        let summary = found.rows(|name, span| {
            said.push(format!("{name} {} {} {}", span.document, span.start, span.end));
            Ok(())
        });
        summary.map(|summary| said.push(summary.json().to_string()))
    })?;
    said.extend(dedup(request, host, output)?);
    said.append(&mut host.warnings.lock().unwrap());
    Ok(said)
}

fn dedup(request: &mut Request, host: &Tester, output: &Path) -> Result<Vec<String>, Error> {
    request.output = Some(output.into());
    let summary = repeats::dedup(&mut Work::new(request, &drop)?, &request.means, host)?;
    let read = |path: &PathBuf| fs::read(output.join(path.file_name().unwrap())).unwrap();
    let written = request.corpus.iter().map(|path| read(path).escape_ascii().to_string());
    Ok(written.chain([summary.json().to_string()]).collect())
}

/// Lines of phrases that recur, with all kinds of escapes, and with long strings in other places too.
fn jsonl(seed: u64, lines: usize) -> Vec<u8> {
    let letters = [
        "a",
        "b",
        "cdefghij",
        "\\n",
        "\\\"",
        "\\\\",
        "é",
        "\\u00e8",
        "😀",
        "\\ud83d\\ude01",
        "\\ud83d",
    ];
    let phrase = |number: u16| -> String {
        let indices = random(3 * usize::from(number), letters.len() as u32, number.into());
        indices.iter().map(|&index| letters[usize::from(index)]).collect()
    };
    let line = |number: usize| {
        let text: String =
            random(number % 5, 24, seed ^ number as u64).into_iter().map(phrase).collect();
        match number % 11 {
            3 => format!("{}\r\n", " ".repeat(text.len())),
            5 => format!("{{\"{text}\":[\"{text}\",1],\"te\\u0078t\" : \"{text}\" }} \r\n"),
            7 => format!("\u{feff}{{\"text\":\"{text}x\",\"text\":\"{text}\"}}\n"),
            _ => format!("{{\"text\":\"{text}\",\"id\":{number}}}\n"),
        }
    };
    (0..lines).flat_map(|number| line(number).into_bytes()).collect()
}

proptest! {
    #![proptest_config(config(60))]

    /// The search in memory is tested against the model by the command's tests.
    #[test]
    fn jsonl_gives_the_same_in_any_room(
        seed: u64,
        len in 1..90usize,
        room in 100..6000usize,
        faults in prop::collection::vec((any::<usize>(), prop::sample::select(&b"\"\\\n\x01\xff\xc3{}u "[..])), 0..6),
        (marks, keeps_first, skips_bad) in any::<(bool, bool, bool)>(),
    ) {
        let (folder, mut first) = (tempfile::tempdir().unwrap(), jsonl(seed, 30));
        let size = first.len();
        faults.into_iter().for_each(|(at, byte)| first[at % size] = byte);
        let paths = write_all(folder.path(), "", &[&first, b"", jsonl(!seed, 9).trim_ascii_end()]);
        let [whole, in_passes] = [None, Some(room)].map(|room| {
            let mut request = request(paths.clone(), len, Kind::Jsonl, room);
            request.query = Query { mark: marks.then(|| "cuts".into()), keeps_first, skips_bad, ..request.query };
            // The fields that a line has are named only as far as they are short.
            let plain = |words: String| words.split(", but ").next().unwrap().to_owned();
            let outcome = outcome(&mut request, &Tester::default(), &folder.path().join("out"));
            outcome.map(|said| said.into_iter().map(plain).collect::<Vec<_>>()).map_err(|error| plain(format!("{error:#}")))
        });
        prop_assert_eq!(whole, in_passes);
    }
}

/// All shards send to one home, and far more than a task holds.
#[test]
fn one_context_in_every_document() {
    for (len, shared) in [(60, 45), (60, 58), (60, 200), (7, 5), (1, 1)] {
        let letters = |len, seed| random(len, 3, seed).into_iter().map(|letter| letter as u8);
        let document = |seed| letters(30, seed).chain(letters(shared, 0)).chain(letters(40, !seed));
        let documents: Vec<Vec<_>> = (1..150).map(|seed| document(seed % 140).collect()).collect();
        let documents: Vec<_> = documents.iter().map(Vec::as_slice).collect();
        let (others, rest) = documents.split_at(40);
        for (documents, counted) in [
            (&documents[..], Counted::Later),
            (&documents, Counted::All),
            (rest, Counted::In(others)),
        ] {
            let expected = window_model::ranges(documents, len, counted);
            assert!(ranges(documents, len, counted) == expected, "{len}, {shared}");
        }
    }
}

struct Job {
    folder: tempfile::TempDir,
    request: Request,
    expected: Vec<String>,
}

impl Job {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let paths = write_all(folder.path(), "", &[&jsonl(1, 20), &jsonl(2, 20)]);
        let mut request = request(paths, 30, Kind::Jsonl, None);
        let expected =
            dedup(&mut request, &Tester::default(), &folder.path().join("whole")).unwrap();
        (request.means.room, request.means.work_dir) =
            (Some(20_000), Some(folder.path().join("work")));
        Self { folder, request, expected }
    }

    fn run(&mut self, host: &Tester) -> Result<(), String> {
        let written = dedup(&mut self.request, host, &self.folder.path().join("out"));
        written
            .map(|written| assert!(written == self.expected))
            .map_err(|error| format!("{error:#}"))
    }

    fn work_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.folder.path().join("work/tausync-job"));
        entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
    }

    fn work_file(&self, part: &str) -> PathBuf {
        let mut files = self.work_files().into_iter();
        files.find(|path| path.file_name().unwrap().to_str().unwrap().contains(part)).unwrap()
    }
}

#[test]
fn a_job_goes_on_from_wherever_it_was_cut_off() {
    let (mut job, whole) = (Job::new(), Tester::executor(usize::MAX));
    job.run(&whole).unwrap();
    let tasks = whole.done.into_inner().unwrap().len();
    assert!(tasks > 12);
    for done in 0..tasks {
        assert_eq!(job.run(&Tester::executor(done)).unwrap_err(), "the power is cut");
        // Threads can finish what an executor has begun.
        job.run(&if done % 2 == 0 { Tester::executor(tasks - done) } else { Tester::default() })
            .unwrap();
        assert!(job.work_files().is_empty());
    }

    // An output that was written, and is lost, is written again.
    job.run(&Tester::executor(tasks - 1)).unwrap_err();
    fs::remove_dir_all(job.folder.path().join("out")).unwrap();
    job.run(&Tester::default()).unwrap();
}

#[test]
fn a_job_is_not_taken_up_for_other_work() {
    let mut job = Job::new();
    job.run(&Tester::executor(2)).unwrap_err();
    let files = job.work_files();
    let refused = |job: &mut Job, cause: &str| {
        let error = job.run(&Tester::default()).unwrap_err();
        assert!(error.contains(cause) && error.contains("to start anew"), "{error}");
        assert_eq!(job.work_files(), files);
    };
    job.request.query.min_len += 1;
    refused(&mut job, "its options were others");
    job.request.query.min_len -= 1;
    job.request.corpus.reverse();
    refused(&mut job, "its inputs were others");
    job.request.corpus.reverse();
    job.request.means.memory = Some(30 << 20);
    refused(&mut job, "its tasks need a --memory of 1024M");
    job.request.means.memory = None;
    let input = fs::File::options().write(true).open(&job.request.corpus[1]).unwrap();
    input.set_modified(std::time::UNIX_EPOCH).unwrap();
    refused(&mut job, "1 has changed since");
}

#[test]
fn damage_to_a_work_file_never_reaches_the_result() {
    let mut job = Job::new();
    job.run(&Tester::executor(1)).unwrap_err();
    // A file without its end counts as missing. A file of the user's stays.
    let (path, notes) =
        (job.work_file("survey"), job.work_file("lock").with_file_name("job-notes"));
    fs::write(&path, &fs::read(&path).unwrap()[..100]).and(fs::write(&notes, "mine")).unwrap();
    job.run(&Tester::default()).unwrap();
    assert_eq!(job.work_files(), [notes]);

    job.run(&Tester::executor(1)).unwrap_err();
    let path = job.work_file("survey");
    let mut bytes = fs::read(&path).unwrap();
    bytes[20] ^= 1;
    fs::write(path, bytes).unwrap();
    assert!(job.run(&Tester::default()).unwrap_err().contains("a work file is damaged"));
}
