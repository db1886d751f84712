//! The memory limit that Linux's control groups put on this process, as Slurm and containers do.

use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// The directory `point` shows the group `top` and those below it.
struct Mount {
    top: PathBuf,
    point: PathBuf,
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The kernel writes these four characters of a mount's paths in octal.
fn unescaped(path: &str) -> PathBuf {
    let escapes = [("\\040", " "), ("\\011", "\t"), ("\\012", "\n"), ("\\134", "\\")];
    escapes.iter().fold(path.to_string(), |path, (code, plain)| path.replace(code, plain)).into()
}

impl Version {
    /// Our group, from lines of the form `number:controllers:path`.
    fn own_group(self, memberships: &str) -> Option<&str> {
        memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            match self {
                Version::One => lists_memory(controllers).then_some(path),
                Version::Two => controllers.is_empty().then_some(path),
            }
        })
    }

    /// Where the table of mounts shows this hierarchy, or else its usual place.
    fn mounts(self, table: &str) -> Vec<Mount> {
        let mount = |line: &str| {
            let (place, system) = line.split_once(" - ")?;
            let (mut place, mut system) = (place.split(' ').skip(3), system.split(' '));
            let is_ours = match (self, system.next()?) {
                (Version::One, "cgroup") => lists_memory(system.nth(1)?),
                (Version::Two, "cgroup2") => true,
                _ => false,
            };
            let (top, point) = (place.next()?, place.next()?);
            is_ours.then(|| Mount { top: unescaped(top), point: unescaped(point) })
        };
        let mut mounts: Vec<_> = table.lines().filter_map(mount).collect();
        if mounts.is_empty() {
            let point = match self {
                Version::One => "/sys/fs/cgroup/memory",
                Version::Two => "/sys/fs/cgroup",
            };
            mounts.push(Mount { top: "/".into(), point: point.into() });
        }
        mounts
    }

    fn limit_file(self) -> &'static str {
        match self {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        }
    }
}

impl Mount {
    /// The directories of `group` and of its ancestors, as far as this mount shows them.
    fn directories(&self, group: &Path) -> Vec<PathBuf> {
        // Paths are relative to our namespace, so `..` leads to groups above it.
        let climbs = |path: &Path| path.components().any(|part| part == Component::ParentDir);
        match group.strip_prefix(&self.top) {
            Ok(below) if !climbs(below) => below.ancestors().map(|g| self.point.join(g)).collect(),
            Err(_) if self.top.ends_with("..") => vec![self.point.clone()],
            _ => Vec::new(),
        }
    }
}

/// The least limit of our group and its ancestors, in the file system that starts at `root`. A
/// machine may use both versions at once.
pub fn memory_limit(root: &Path) -> Option<u64> {
    let memberships = read(&root.join("proc/self/cgroup"));
    let table = read(&root.join("proc/self/mountinfo"));
    let limit = |version: Version| {
        let group = Path::new(version.own_group(&memberships).unwrap_or("/"));
        let directories = version.mounts(&table).into_iter().flat_map(|m| m.directories(group));
        let limits = directories.filter_map(|directory| {
            let file = root.join(directory.strip_prefix("/").ok()?).join(version.limit_file());
            read(&file).trim().parse::<u64>().ok()
        });
        limits.min()
    };
    [Version::One, Version::Two].into_iter().filter_map(limit).min()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const ONE: &str = "30 25 0:26 / /sys/fs/cgroup/cpu rw shared:9 - cgroup cgroup rw,cpu\n\
        31 25 0:27 / /sys/fs/cgroup/memory rw shared:10 - cgroup cgroup rw,memory\n";
    const TWO: &str = "29 23 0:25 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw,nsdelegate\n";

    /// What version 1 shows for a group without a limit.
    const UNLIMITED: &str = "9223372036854771712";

    fn limit(memberships: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let own = [("proc/self/cgroup", memberships), ("proc/self/mountinfo", mounts)];
        for (name, text) in own.iter().chain(files) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn version_one_finds_the_limit_of_a_slurm_job() {
        let memberships = "5:cpu:/other\n4:memory:/slurm/job_7/step_0\n0::/other";
        for (job, step, least) in [("5000", UNLIMITED, 5000), ("5000", "3000", 3000)] {
            let files = [
                ("sys/fs/cgroup/memory/memory.limit_in_bytes", UNLIMITED),
                ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1"),
                ("sys/fs/cgroup/memory/slurm/job_8/memory.limit_in_bytes", "2"),
                ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", job),
                ("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", step),
            ];
            assert_eq!(limit(memberships, ONE, &files), Some(least));
            assert_eq!(limit(memberships, "", &files), Some(least));
        }
    }

    #[test]
    fn version_two_takes_the_least_of_the_ancestors() {
        let files = [
            ("sys/fs/cgroup/a/memory.max", "4000"),
            ("sys/fs/cgroup/a/b:c/memory.max", "6000"),
            ("sys/fs/cgroup/a/b:c/d/memory.max", "max"),
            ("sys/fs/cgroup/a/b:c/d/child/memory.max", "1"),
            ("sys/fs/cgroup/free/memory.max", "max"),
        ];
        assert_eq!(limit("0::/a/b:c/d", TWO, &files), Some(4000));
        assert_eq!(limit("0::/a/b:c/d", "", &files), Some(4000));
        assert_eq!(limit("0::/free", TWO, &files), None);
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_mount() {
        let mounts = "31 25 0:27 /docker/c1 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        let files = [
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "6000"),
            ("sys/fs/cgroup/memory/docker/memory.limit_in_bytes", "1"),
        ];
        assert_eq!(limit("4:memory:/docker/c1", mounts, &files), Some(7000));
        assert_eq!(limit("4:memory:/docker/c1/job", mounts, &files), Some(6000));
        assert_eq!(limit("4:memory:/docker/c2", mounts, &files), None);
    }

    #[test]
    fn a_namespace_counts_only_if_we_are_below_its_mount() {
        let files = [("sys/fs/cgroup/memory.max", "7000")];
        assert_eq!(limit("0::/", TWO, &files), Some(7000));
        assert_eq!(limit("0::/", &TWO.replace(" / ", " /../.. "), &files), Some(7000));
        assert_eq!(limit("0::/../sibling", TWO, &files), None);
    }

    #[test]
    fn hierarchies_are_found_wherever_they_are_mounted() {
        let mounts = "31 25 0:27 / /my\\040groups rw - cgroup none rw,cpu,memory\n\
            32 25 0:28 / /unified rw - cgroup2 none rw";
        for (one, two) in [("100", "200"), ("200", "100")] {
            let files = [("my groups/a/memory.limit_in_bytes", one), ("unified/b/memory.max", two)];
            assert_eq!(limit("3:cpu,memory:/a\n0::/b", mounts, &files), Some(100));
        }
    }

    #[test]
    fn missing_or_garbled_files_set_no_limit() {
        assert_eq!(memory_limit(tempfile::tempdir().unwrap().path()), None);
        let files = [("sys/fs/cgroup/memory.max", "-1")];
        assert_eq!(limit("::\n:\nmemory", " - \n1 - cgroup\n1 2 - cgroup2", &files), None);
    }
}
