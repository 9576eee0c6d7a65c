//! Sizes and lengths that end in K, M or G.

use crate::harness::Folder;
use crate::texts::noise;

#[test]
fn units_are_powers_of_1024() {
    let run = [&noise(1, 9000)[..], &noise(2, 1024).repeat(3), &noise(3, 1025).repeat(3)].concat();
    let folder = Folder::with("text", [noise(4, 1 << 20), run].concat());
    for (short, long) in [
        ("chunk text --avg 8K", "chunk text --avg 8192"),
        (
            "chunk text --avg 2k --min 1KiB --max 1M",
            "chunk text --avg 2048 --min 1024 --max 1048576",
        ),
        ("build text --tau 1K,2K", "build text --tau 1024,2048"),
        (
            "build text --tau 2 --method scan --range 1M..1G",
            "build text --tau 2 --method scan --range 1048576..",
        ),
        ("runs text --min-len 3K --max-period 1K", "runs text --min-len 3072 --max-period 1024"),
        ("match text --self --min-len 2K", "match text --self --min-len 2048"),
    ] {
        let expected = folder.run(long).text();
        assert!(!expected.is_empty() && folder.run(short).text() == expected, "{short}");
    }
    folder.run("chunk text --avg 64 --max 1G").refused("--max 1073741824");
    for size in ["K", "8X", "8KB", "8iB", "1.5K", "8KK", "17179869184G"] {
        folder.run(&format!("chunk text --avg {size}")).refused("K, M or G");
    }
    folder.run("build text --tau 0K").refused("at least 1");
}
