//! What `-o` keeps of an old file, when it reaches the disk, and descriptors as outputs.

use crate::harness::Folder;
use crate::texts::dna;

const BUILD: &str = "$TAUSYNC build text --tau 4";

/// A folder with a text, and that text's positions.
fn text() -> (Folder, String) {
    let folder = Folder::with("text", dna(1, 500));
    let positions = folder.shell(BUILD).text();
    (folder, positions)
}

#[test]
fn a_descriptor_is_written_as_it_is() {
    let (folder, positions) = text();
    folder.shell("ln -s /dev/fd/3 link; ln -s /dev/fd fds").bytes();
    for path in ["/dev/fd/3", "/proc/self/fd/3", "link", "fds/3", "/proc/$$/fd/3"] {
        let log = folder.shell(&format!("echo old >log; exec 3>>log; {BUILD} -o {path}; cat log"));
        assert_eq!(log.text(), format!("old\n{positions}"), "{path}");
    }
    // The offset is shared, so this holds without appending too.
    let script = format!("exec 3>log; echo a >&3; {BUILD} -o /dev/fd/3; echo b >&3; cat log");
    assert_eq!(folder.shell(&script).text(), format!("a\n{positions}b\n"));
    let log =
        folder.shell(&format!("echo old >log; {BUILD} -o /dev/stderr 2>>log; cat log")).text();
    assert!(log.starts_with(&format!("old\n{positions}tausync: ")), "{log}");

    folder.write("log", "old");
    folder.shell(&format!("{BUILD} -o /dev/fd/3 3<log")).refused("not open for writing");
    folder.shell(&format!("{BUILD} -o /dev/fd/3 3>>text")).refused("also an input");
    // Some of these are the command's own.
    for number in 3..9 {
        let script = format!("{BUILD} -o log --plot /dev/fd/{number} {number}>&-");
        folder.shell(&script).refused("cannot write");
    }
    assert_eq!(folder.read("log"), b"old");
}

#[test]
#[ignore = "needs acl and attr, and a file system that has them"]
fn real_acls_and_attributes_are_kept() {
    let (folder, positions) = text();
    let show = |name| folder.shell(&format!("getfacl {name}; getfattr -d {name}")).text();
    let script = "echo old >shared; chmod 600 shared; setfacl -m u:12345:rw shared
        setfattr -n user.origin -v lab shared
        mkdir open; echo old >open/plain; setfacl -d -m u:12345:rw open";
    folder.shell(script).bytes();
    assert!(show("shared").contains("group::---") && show("shared").contains("origin"));
    for name in ["shared", "open/plain"] {
        let before = show(name);
        folder.shell(&format!("{BUILD} -o {name}")).clean().bytes();
        assert_eq!((show(name), folder.read(name)), (before, positions.clone().into()));
    }

    let before = show("shared");
    let fail = |when| format!("strace -o /dev/null -e inject=fsetxattr:error=EPERM:when={when}");
    folder.shell(&format!("{} {BUILD} -o shared", fail(2))).refused("ACL cannot be kept");
    assert_eq!(show("shared"), before);
    folder.shell(&format!("{} {BUILD} -o shared", fail(1))).warned("user.origin").bytes();
}

#[test]
#[ignore = "needs strace"]
fn real_faults_of_a_sync_are_reported_and_leave_nothing() {
    let (folder, positions) = text();
    let run = |faults: &str, options: &str| {
        folder.write("old", "old");
        folder.shell(&format!("rm -f new; strace -o /dev/null {faults} {BUILD} {options}"))
    };
    let is_as_before = || folder.names() == ["old", "text"] && folder.read("old") == b"old";
    for options in ["-o old", "-o new"] {
        run("-e inject=fsync:error=EIO:when=1", options).refused("cannot write");
        assert!(is_as_before());
        run("-e inject=fsync:error=EIO:when=2", options).refused("its folder");
        run("-e inject=fsync:error=EINVAL", options).bytes();
    }
    for when in [1, 2] {
        let killed = run(&format!("-e inject=fsync:signal=KILL:when={when}"), "-o old --plot new");
        assert!(killed.code != Some(0) && is_as_before(), "{:?}", folder.names());
    }
    // Where a file cannot be linked, its copy has a name during the second sync.
    for faults in [
        "-e inject=linkat:signal=TERM",
        "-e inject=linkat:error=EPERM -e inject=fsync:signal=INT:when=2",
    ] {
        run(faults, "-o old").bytes();
        assert!(folder.names() == ["old", "text"] && folder.read("old") == positions.as_bytes());
    }
}
