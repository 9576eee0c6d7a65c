//! Patches that would make more than is allowed, or than fits.

use crate::harness::{Folder, NULL};

#[test]
fn max_size_bounds_every_format() {
    let folder = Folder::with_samples();
    folder.write("out", "kept");
    for format in ["bsdiff", "detools", "esp", "tsp"] {
        folder.run(&format!("diff esp-old.bin esp-new.bin --format {format} -o patch")).bytes();
        let apply = |options| folder.run(&format!("patch esp-old.bin patch {options}"));
        assert!(apply("-o - --max-size 12K").bytes() == folder.read("esp-new.bin"));
        for options in ["-o - --max-size 12287", "-o out --max-size 12287"] {
            let outcome = apply(options);
            outcome.refused("makes 12288 bytes, and --max-size allows 12287");
            assert!(outcome.stdout.is_empty() && folder.read("out") == b"kept");
        }
    }
}

#[test]
fn a_huge_file_is_refused_before_any_write() {
    let folder = Folder::with_samples();
    for (options, cause) in [
        ("-o out", "has room for"),
        ("-o out --max-size 999999G", "has room for"),
        ("-o -", "allow it with --max-size"),
        (&format!("-o {NULL}"), "allow it with --max-size"),
    ] {
        let outcome = folder.run(&format!("patch - huge.tsp {options}")).says("281474976710656");
        outcome.refused(cause);
        assert!(outcome.stdout.is_empty() && !folder.path("out").exists());
    }
}

#[cfg(unix)]
#[test]
fn the_limit_on_a_file_s_size_is_room_too() {
    let folder = Folder::with_samples();
    for format in ["bsdiff", "detools", "esp", "tsp"] {
        folder.run(&format!("diff esp-old.bin esp-new.bin --format {format} -o patch")).bytes();
        for output in ["out", "- >out", "/dev/fd/3 3>out"] {
            let script = format!("ulimit -f 8; $TAUSYNC patch esp-old.bin patch -o {output}");
            folder.shell(&script).refused("cannot fit");
        }
    }
}
