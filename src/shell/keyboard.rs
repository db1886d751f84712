//! Keeps colour codes from the line editor.
//!
//! The editor takes them for keys, and leaves such tails as the `m` of `ESC[0m` in the line, where
//! they cannot be told from code. It has no hook for its input. So while it reads, standard input
//! is a terminal of our own, which is fed from the real one.

use std::os::fd::{AsFd, OwnedFd};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, FdFlag, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::openpty;
use nix::sys::termios::{SetArg, Termios, cfmakeraw, tcgetattr, tcsetattr};
use nix::unistd::{dup2_stdin, pipe, read, write};

use super::colours::take_plain;

/// After this many milliseconds an Escape is a key of its own.
const PATIENCE: u8 = 50;

/// Ctrl-^, which makes the editor draw its line again.
const REPAINT: u8 = 0x1e;

pub struct Keyboard {
    real: OwnedFd,
    /// The two ends of our terminal. The first is closed once the real one has hung up.
    feed: Option<OwnedFd>,
    own: OwnedFd,
    unfiltered: Vec<u8>,
    unsent: Vec<u8>,
}

fn raw(usual: &Termios) -> Termios {
    let mut raw = usual.clone();
    cfmakeraw(&mut raw);
    raw.output_flags = usual.output_flags;
    raw
}

impl Keyboard {
    /// There is none if standard input is no terminal, or the system gives us no other.
    pub fn open() -> Option<Keyboard> {
        let real = std::io::stdin().as_fd().try_clone_to_owned().ok()?;
        let ends = openpty(None, &raw(&tcgetattr(&real).ok()?)).ok()?;
        fcntl(&ends.master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).ok()?;
        for end in [&ends.master, &ends.slave] {
            fcntl(end, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC)).ok()?;
        }
        let (unfiltered, unsent) = Default::default();
        Some(Keyboard { real, feed: Some(ends.master), own: ends.slave, unfiltered, unsent })
    }

    /// Runs `edit`, which reads a line from standard input.
    pub fn filtering<T>(&mut self, edit: impl FnOnce() -> T) -> T {
        let (Ok(usual), Ok((stopped, stop))) = (tcgetattr(&self.real), pipe()) else {
            return edit();
        };
        let raw = raw(&usual);
        let _ = tcsetattr(&self.real, SetArg::TCSANOW, &raw).and_then(|()| dup2_stdin(&self.own));
        let line = std::thread::scope(|scope| {
            let (this, raw) = (&mut *self, raw);
            scope.spawn(move || {
                if this.relay(&raw, &stopped).is_none() {
                    this.feed = None;
                }
            });
            let _stop = stop;
            edit()
        });
        let _ =
            dup2_stdin(&self.real).and_then(|()| tcsetattr(&self.real, SetArg::TCSANOW, &usual));
        line
    }

    /// Passes keys on until the pipe `stopped` is closed. `None` is a terminal that has hung up.
    fn relay(&mut self, raw: &Termios, stopped: &OwnedFd) -> Option<()> {
        let (feed, mut buffer) = (self.feed.as_ref()?, [0; 4096]);
        loop {
            if !self.unsent.is_empty() {
                self.unsent.drain(..write(feed, &self.unsent).unwrap_or(0));
            }
            let room = if self.unsent.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT };
            let mut events = [
                PollFd::new(stopped.as_fd(), PollFlags::POLLIN),
                PollFd::new(self.real.as_fd(), PollFlags::POLLIN),
                PollFd::new(feed.as_fd(), room),
            ];
            match poll(&mut events, PATIENCE) {
                Ok(0) => {
                    self.unsent.append(&mut self.unfiltered);
                    // The mode is lost when the program is suspended and resumed.
                    if tcgetattr(&self.real).ok()?.local_flags != raw.local_flags {
                        let _ = tcsetattr(&self.real, SetArg::TCSANOW, raw);
                        self.unsent.push(REPAINT);
                    }
                }
                Ok(_) if events[0].any() != Some(false) => return Some(()),
                Ok(_) if events[1].any() != Some(false) => match read(&self.real, &mut buffer) {
                    Ok(count @ 1..) => {
                        self.unfiltered.extend(&buffer[..count]);
                        self.unsent.extend(take_plain(&mut self.unfiltered));
                    }
                    Err(Errno::EINTR | Errno::EAGAIN) => {}
                    _ => return None,
                },
                Ok(_) | Err(Errno::EINTR) => {}
                Err(_) => return None,
            }
        }
    }
}
