//! Cases about the lists of single tiles.

use super::Case;
use super::shapes::{Pose, everywhere};
use crate::self_test::art::{Art, Ink, Item, draw};
use crate::self_test::figure;
use crate::self_test::reference::patterns;
use cpatch::{Color, DebugView};

const LENGTH: usize = 41_000;

/// Specks within one tile, each around one sample. `sample_of` gives the number of that sample, from 0 to 1023.
///
/// Large draws would hide all but the front of the list. This way, every stretch of it shows in some pixel.
fn specks(pose: Pose, sample_of: impl Fn(usize) -> usize) -> Art {
    let (speck, pattern) = (figure::rectangle(0.02, 0.02), patterns::standard(16));
    let colors = [0xFF2000, 0x20FF00, 0x0020FF, 0xFFFFFF, 0x000000].map(|rgb| Color::hex(rgb).with_alpha(0.06));
    let item = |index: usize| {
        let (pixel, [x, y]) = (sample_of(index) / 16, pattern[sample_of(index) % 16]);
        let place = pose.at((8 + pixel % 8) as f32 + x as f32, (8 + pixel / 8) as f32 + y as f32);
        draw(&speck, place, Ink::Solid(colors[index * colors.len() / LENGTH]))
    };
    (0..LENGTH).map(item).collect()
}

pub fn long_lists(pose: Pose) -> [Case; 3] {
    // The list goes over the tile five times, each in another colour, so its order matters too.
    let layered = specks(pose, |index| index / 8 % 1024);
    let disc = vec![draw(&figure::ellipse([4.4, 3.7]), pose.at(12.1, 11.8), Ink::Solid(Color::WHITE))];
    let shapes = specks(pose, |index| index * 683 / LENGTH * 3 / 2);
    let arts = [
        ("in a tile", layered.clone()),
        ("under a clip", vec![Item::Clip { shapes: disc, content: layered }]),
        ("as a clip", vec![Item::Clip { shapes, content: everywhere(Ink::Solid(Color::WHITE)) }]),
    ];
    arts.map(|(name, art)| Case { size: [20, 19], ..Case::new(format!("41,000 shapes {name}, {}", pose.name()), art) })
}

/// The colours that `DebugView::ListLengths` is documented to have.
pub fn debug_views() -> [Case; 2] {
    [(0, 0x0000FF), (7, 0x00FF00)].map(|(length, rgb)| {
        let veils = (0..length).flat_map(|_| everywhere(Ink::Solid(Color::BLACK.with_alpha(0.1))));
        let art = everywhere(Ink::Solid(Color::WHITE)).into_iter().chain(veils).collect();
        Case {
            debug_view: DebugView::ListLengths,
            equivalent: Some(everywhere(Ink::Solid(Color::hex(rgb)))),
            ..Case::new(format!("debug view of lists of {length}"), art)
        }
    })
}
