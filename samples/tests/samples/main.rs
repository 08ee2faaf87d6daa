//! The samples as a user runs them: without a display, in a window, and under RenderDoc. All run under validation.

mod desktop;
mod renderdoc;
mod stills;
mod windows;

use std::path::Path;
use std::process::Command;

/// A red disc and a green square on the viewer's white paper.
const DRAWING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
    <circle cx="50" cy="50" r="20" fill="#f00"/><rect x="75" y="75" width="20" height="20" fill="#0f0"/></svg>"##;

/// A sample that runs in `folder`, where `drawing.svg` is, with no display.
fn sample(folder: &Path, arguments: &str) -> Command {
    std::fs::write(folder.join("drawing.svg"), DRAWING).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_samples"));
    command.current_dir(folder).args(arguments.split_whitespace()).args(["--validate", "--width=640", "--height=360"]);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

/// What a command printed. It must succeed.
fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    fn read(path: &Path) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap())).read_info().unwrap();
        let mut pixels = vec![[0; 3]; reader.output_buffer_size().unwrap() / 3];
        Self { width: reader.next_frame(pixels.as_flattened_mut()).unwrap().width as usize, pixels }
    }

    fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }

    fn count(&self, color: [u8; 3]) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == color).count()
    }
}
