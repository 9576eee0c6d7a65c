//! What this process may count on: memory, and open files.

/// Half of what the machine or the control group has, and three quarters of a limit on the process.
pub fn default_budget() -> u64 {
    const IF_UNKNOWN: u64 = 2 << 30;
    let shared = installed().into_iter().chain(of_control_group()).min().unwrap_or(IF_UNKNOWN);
    let addresses = usize::MAX as u64 / 4;
    (shared / 2).min(addresses).min(limit().map_or(u64::MAX, |limit| limit / 4 * 3))
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn installed() -> Option<u64> {
    // SAFETY: the call takes a number and touches no memory of ours.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

#[cfg(windows)]
#[allow(unsafe_code)]
fn installed() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the pointer is to a structure of ours, whose first field has its size.
    (unsafe { GlobalMemoryStatusEx(&raw mut status) } != 0).then_some(status.ullTotalPhys)
}

/// The least limit on the control groups that hold this process, as containers and batch systems set them.
fn of_control_group() -> Option<u64> {
    use std::fs::read_to_string;
    use std::path::Path;

    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let least = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group: &Path| {
            read_to_string(Path::new(root).join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(least).min()
}

#[cfg(unix)]
fn limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

#[cfg(windows)]
fn limit() -> Option<u64> {
    None
}

/// Keeps glibc's heap near the bytes that are in use. It acts on the whole process, and before that has threads.
///
/// Otherwise each thread may hold on to twice its largest block, and takes 64 MiB of a limited address space.
#[allow(unsafe_code)]
pub fn keep_heap_tight() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use rustix::process::{Resource, getrlimit};

        let arenas = getrlimit(Resource::As).current.map(|_| (libc::M_ARENA_MAX, 1));
        let sizes = [(libc::M_MMAP_THRESHOLD, 2 << 20), (libc::M_TRIM_THRESHOLD, 4 << 20)];
        for (setting, value) in sizes.into_iter().chain(arenas) {
            // SAFETY: the call takes two numbers. If it refuses them, nothing has changed.
            unsafe { libc::mallopt(setting, value) };
        }
    }
}

/// Lets the process have `count` files open, as far as it may raise its own limit.
#[cfg(unix)]
pub fn allow_open_files(count: u64) {
    use rustix::process::{Resource, getrlimit, setrlimit};

    let mut limit = getrlimit(Resource::Nofile);
    if limit.current.is_some_and(|current| current < count) {
        limit.current = Some(count.min(limit.maximum.unwrap_or(u64::MAX)));
        // If it is refused, the file that is too many says so.
        let _ = setrlimit(Resource::Nofile, limit);
    }
}

#[cfg(windows)]
pub fn allow_open_files(_: u64) {}
