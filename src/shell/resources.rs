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
    let summary = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let total = summary.split_whitespace().nth(1).and_then(|kib| kib.parse::<u64>().ok());
    let share = super::cgroups::memory_limit(std::path::Path::new("/"));
    share.into_iter().chain(total.map(|kib| kib << 10)).min()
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
