//! A line of progress on a terminal, for computations that take a while.

use planarmap::control::Progress;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

const INITIAL_DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

pub struct ProgressLine {
    /// `None` where standard error is no terminal.
    start: Option<Instant>,
    next: Duration,
}

impl ProgressLine {
    pub fn new() -> Self {
        Self { start: io::stderr().is_terminal().then(Instant::now), next: INITIAL_DELAY }
    }

    pub fn show(&mut self, progress: Progress) -> ControlFlow<()> {
        if let Some(elapsed) =
            self.start.map(|start| start.elapsed()).filter(|&now| now >= self.next)
        {
            self.next = elapsed + INTERVAL;
            let percent = (100 * progress.done as u64).checked_div(progress.total as u64);
            let percent = percent.map_or(String::new(), |percent| format!(" {percent}%"));
            draw(&format!("{} s: {}{percent}", elapsed.as_secs(), progress.stage.name()));
        }
        ControlFlow::Continue(())
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.next > INITIAL_DELAY {
            draw("");
        }
    }
}

fn draw(line: &str) {
    // Progress that cannot be shown is no reason to stop.
    let _ = write!(io::stderr(), "{ERASE_LINE}{line}");
}
