//! A private X server with a window manager, and a sample's window on it.

use crate::{Picture, printed, sample};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Far longer than a software driver takes to compile the shaders on a busy machine.
const PATIENCE: Duration = Duration::from_secs(300);

/// Without decorations, the window is where it is put.
const WINDOW_MANAGER: &str = r#"<openbox_config xmlns="http://openbox.org/3.4/rc"><applications><application class="*">
    <decor>no</decor><position force="yes"><x>0</x><y>0</y></position></application></applications></openbox_config>"#;

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub struct Desktop {
    sample: Process,
    _manager: Process,
    _server: Process,
    display: String,
    pub folder: TempDir,
}

impl Desktop {
    pub fn run(arguments: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server
            .args("-displayfd 1 -nolisten tcp -noreset -nocursor -screen 0 800x600x24 -fbdir".split(' '))
            .arg(folder.path());
        let (mut server, mut number) =
            (Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());

        std::fs::write(folder.path().join("rc.xml"), WINDOW_MANAGER).unwrap();
        let mut manager = Command::new("openbox");
        manager
            .args(["--startup", "echo ready", "--config-file"])
            .arg(folder.path().join("rc.xml"))
            .env("DISPLAY", &display);
        let mut manager = Process(manager.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        BufReader::new(manager.0.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();

        let sample =
            Process(sample(folder.path(), arguments).env("DISPLAY", &display).stdout(Stdio::null()).spawn().unwrap());
        Self { sample, _manager: manager, _server: server, display, folder }
    }

    /// Runs a chain of xdotool commands.
    pub fn input(&self, commands: &str) {
        printed(Command::new("xdotool").env("DISPLAY", &self.display).args(commands.split(' ')));
    }

    /// Runs one on the sample's window, which `%1` stands for.
    pub fn window(&self, command: &str) {
        self.input(&format!("search --name ^cpatch {command}"));
    }

    fn screen(&self) -> Picture {
        // An XWD file ends with its pixels, as BGRX.
        let bytes = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = bytes[bytes.len() - 800 * 600 * 4..].as_chunks::<4>().0;
        Picture { width: 800, pixels: pixels.iter().map(|&[b, g, r, _]| [r, g, b]).collect() }
    }

    #[track_caller]
    pub fn expect(&mut self, what: &str, holds: impl Fn(&Picture) -> bool) {
        let start = Instant::now();
        while !holds(&self.screen()) {
            assert_eq!(self.sample.0.try_wait().unwrap(), None, "the sample ended before {what}");
            assert!(start.elapsed() < PATIENCE, "the screen never showed {what}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Presses Escape. The sample must end well, which under validation means that there was no message.
    pub fn quit(&mut self) {
        self.input("key Escape");
        let start = Instant::now();
        while self.sample.0.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(50));
        }
        assert_eq!(self.sample.0.try_wait().unwrap().map(|status| status.success()), Some(true));
    }
}
