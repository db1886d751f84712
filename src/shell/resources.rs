//! How much memory the machine allows us.

const LARGEST_STACK: u64 = 512 << 20;

/// The least of the limits on address space and on data, which count memory once it is reserved.
fn address_limit() -> Option<u64> {
    #[cfg(unix)]
    {
        let limits =
            [rlimit::Resource::AS, rlimit::Resource::DATA].map(|resource| resource.get_soft().ok());
        limits.into_iter().flatten().filter(|&limit| limit != rlimit::INFINITY).min()
    }
    #[cfg(not(unix))]
    None
}

/// The least of the machine's memory and our control group's share of it.
fn physical_memory() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let total =
        read("/proc/meminfo").and_then(|text| text.split_whitespace().nth(1)?.parse::<u64>().ok());
    let own = read("/proc/self/cgroup").unwrap_or_default();
    let own = own.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let groups = std::path::Path::new(own)
        .ancestors()
        .map(|group| format!("/sys/fs/cgroup{}/memory.max", group.display()));
    let files = groups.chain(["/sys/fs/cgroup/memory/memory.limit_in_bytes".into()]);
    files
        .filter_map(|file| read(&file)?.trim().parse().ok())
        .chain(total.map(|kib| kib << 10))
        .min()
}

pub fn stack_bytes() -> usize {
    address_limit().map_or(LARGEST_STACK, |limit| LARGEST_STACK.min(limit / 8)) as usize
}

/// Leaves room to notice and stop before the system refuses us. Under an address limit that takes
/// half, since a growing vector doubles.
pub fn default_memory_limit() -> Option<u64> {
    let addressable = address_limit().map(|limit| (limit - stack_bytes() as u64) / 2);
    addressable.into_iter().chain(physical_memory().map(|bytes| bytes / 5 * 4)).min()
}
