//! Completions, man pages, and the sample files that the docs use.

use crate::harness::Folder;

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::new().run(&format!("completions {shell}")).text();
        assert!(script.contains("max-period") && script.contains("bitmask"), "{shell}");
    }
}

#[test]
fn every_command_has_a_man_page() {
    let folder = Folder::new();
    assert!(folder.run("man").text().contains(r"tausync\-verify(1)"));
    let page = folder.run("man build").text();
    assert!(page.contains(r"\-\-range"));
    folder.run("man --into .").bytes();
    assert_eq!(folder.read("tausync-build.1"), page.as_bytes());
    folder.run("man bild").refused("no command 'bild'");
}

#[test]
fn the_sample_files_give_valid_sets() {
    let folder = Folder::with("logbook.txt", include_bytes!("../../examples/data/logbook.txt"));
    folder.write("strains.fa", include_bytes!("../../examples/data/strains.fa"));
    for name in folder.names() {
        let positions = folder.run(&format!("build {name} --tau 32")).text();
        assert!(positions.lines().count() > 50);
        folder.pipe(&format!("verify {name} - --tau 32"), positions).bytes();
    }
}
