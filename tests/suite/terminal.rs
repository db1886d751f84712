//! The shell, through a real pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The editor turns on bracketed paste when it starts to read a line.
const READING: &str = "\x1b[?2004h";

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    screen: Receiver<Vec<u8>>,
    unread: String,
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    fn open(home: &TempDir, in_color: bool) -> Terminal {
        let size = PtySize { rows: 50, cols: 200, ..PtySize::default() };
        let pty = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_gordan"));
        command.cwd(home.path());
        command.env("TERM", "xterm");
        command.env("GORDAN_HISTORY", home.path().join("history"));
        command.env("NO_COLOR", if in_color { "" } else { "1" });
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, screen)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        let keys = pty.master.take_writer().unwrap();
        let mut terminal =
            Terminal { child, keys, screen, unread: String::new(), _master: pty.master };
        terminal.until(READING);
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    /// What appears, up to and with `text`.
    fn until(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = self.unread.find(text) {
                return self.unread.drain(..at + text.len()).collect();
            }
            let bytes = self.screen.recv_timeout(PATIENCE);
            let bytes = bytes.unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.unread));
            self.unread += &String::from_utf8_lossy(&bytes);
        }
    }

    /// Enters a line, and returns what appears until the next prompt.
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.until(READING)
    }

    #[track_caller]
    fn shows(&mut self, keys: &str, expected: &str) {
        let screen = self.enter(keys);
        assert!(screen.contains(expected), "no {expected:?} in {screen:?}");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

#[test]
fn tab_completes() {
    let home = TempDir::new().unwrap();
    std::fs::write(home.path().join("notes.inv"), "6*7;").unwrap();
    let mut shell = Terminal::open(&home, false);
    shell.shows("Fibonac\t(20);", "6765");
    shell.enter("velocity := 111;");
    shell.shows("3*veloc\t;", "333");
    shell.shows("load \"not\t\";", "42\r\n");
    shell.shows("Rank(PolynomialRing(GF(2) : Gl\tfalse)) + 554;", "555");
    let listing = gordan::run("Library();").unwrap();
    for script in listing.split_whitespace().take(1) {
        shell.press(&format!("load \"{}\t\t", &script[..script.len() - 1]));
        shell.until(script);
    }
}

#[test]
fn help_and_suggestions() {
    let mut shell = Terminal::open(&TempDir::new().unwrap(), false);
    let help = shell.enter("?InvariantRing");
    assert!(help.contains("InvariantRing(G::") && help.contains("InvariantRing(act::"), "{help}");
    shell.shows("?ideal", "ideal<");
    shell.shows("Gcd?", "greatest common divisor");
    shell.shows("?EllipticCurve", "does not have this part of Magma");
    shell.shows("??molien", "MolienSeries: ");
    shell.shows("MolienSeris(Sym(2));", "did you mean `MolienSeries`");
}

#[test]
fn plain_words_and_questions_need_no_semicolon() {
    let home = TempDir::new().unwrap();
    let mut terminal = Terminal::open(&home, false);
    terminal.shows("help", "??words");
    terminal.shows("help Gcd", "greatest common divisor");
    terminal.enter("x := 1000 +");
    terminal.shows("?Gcd", "greatest common divisor");
    terminal.enter("1; s := \"");
    terminal.enter("?Gcd");
    terminal.shows("\"; x, #s;", "1001 6");
    terminal.shows("??covariants", "CovariantModule");
    terminal.shows("??molecule", "tours/potential-surface");
    terminal.shows("??tensor", "tours/isotropic-tensors");
    terminal.shows("??point group", "PointGroup");
    terminal.press("exit\r");
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn pasted_colours_are_dropped() {
    let home = TempDir::new().unwrap();
    let mut terminal = Terminal::open(&home, false);
    let coloured = "\x1b[0m\x1b[31mmu\x1b[0m := \x1b[38;5;208m1000\x1b[01;34m + 1\x1b[m;";
    terminal.enter(&format!("\x1b[200~{coloured}\x1b[201~"));
    terminal.shows("mu*2;", "2002");
    terminal.shows(&format!("{coloured} mu*3;"), "3003");
}

#[test]
fn colours_unless_refused() {
    let home = TempDir::new().unwrap();
    let mut shell = Terminal::open(&home, true);
    shell.press("Gcd(4, 6)");
    shell.until("\x1b[36mGcd\x1b[0m\x1b[1;4m(");
    let plain = Terminal::open(&home, false).enter("Gcd(4, 6)/0;");
    assert!(plain.contains("error:") && !plain.contains("\x1b[0m"), "{plain:?}");
}

#[test]
fn history_outlives_the_shell() {
    let home = TempDir::new().unwrap();
    Terminal::open(&home, false).enter("11*11;");
    Terminal::open(&home, false).shows("\x1b[A", "121");
}

#[test]
fn pasted_blocks_and_sessions_run() {
    let mut shell = Terminal::open(&TempDir::new().unwrap(), false);
    let session =
        "> n := 5; n;\n5\n> for i in [1..2] do\n| n *:= 11;\nfor> end for;\n> [n];\n[ 0 ]";
    shell.shows(&format!("\x1b[200~{session}\x1b[201~"), "5\r\n[ 605 ]\r\n\x1b");
    // A terminal without bracketed paste sends the lines as if they were typed.
    shell.press("> m := 2*\r> n;\rm + 1;\r");
    shell.until("1211");
}

#[test]
fn read_takes_lines_typed_ahead_and_can_be_interrupted() {
    let mut shell = Terminal::open(&TempDir::new().unwrap(), false);
    shell.press("readi n;\r111\rn^2;\r");
    shell.until("12321");
    shell.until(READING);
    shell.enter("read line;");
    shell.press("\x03");
    shell.until("interrupted");
}

#[test]
fn huge_results_are_cut_short() {
    let mut shell = Terminal::open(&TempDir::new().unwrap(), false);
    let short = shell.enter("[i^2 : i in [1..5000]];");
    assert!(short.contains("left out") && short.contains("25000000") && !short.contains("6250000"));
    shell.shows("print $1;", " 6250000,");
}

#[test]
fn long_work_shows_progress_and_can_be_interrupted() {
    let mut shell = Terminal::open(&TempDir::new().unwrap(), false);
    shell.enter("kept := 41; I, A := BinaryForms(12, 0); R := InvariantRing(I, A);");
    for work in ["while true do end while;", "FundamentalInvariants(R);", "x := 3^(6*10^8);"] {
        shell.press(&format!("{work}\r"));
        shell.until(" s] ");
        shell.press("\x03");
        assert!(shell.until(READING).contains("interrupted"));
    }
    shell.shows("kept + #InvariantsOfDegree(R, 2);", "42\r\n");
}
