//! Shows how a layer was drawn.

use super::constants::{VIEW_HIERARCHY, VIEW_LIST_LENGTHS, VIEW_PATCHES};
use super::kernels::Kernel;
use super::pass::Recorder;

/// What to paint over a layer to show how it was drawn. What an opaque tile hides is pruned, and is not shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// Nothing.
    #[default]
    Off,
    /// The outline of each patch: yellow if it has a curved side, and otherwise cyan.
    Patches,
    /// Where the hierarchy ended: blue for a solid block, green for a solid tile, and red for a tile with an edge.
    Hierarchy,
    /// The length of each tile's list: from blue at 0, through green at 7, to red at 63 and white at 255.
    ListLengths,
}

pub(crate) fn record(recorder: &Recorder<'_>, view: DebugView) {
    recorder.set_step(match view {
        DebugView::Off => return,
        DebugView::Patches => VIEW_PATCHES,
        DebugView::Hierarchy => VIEW_HIERARCHY,
        DebugView::ListLengths => VIEW_LIST_LENGTHS,
    });
    let (commands, pipeline) = (recorder.commands, recorder.kernels.get(Kernel::DebugView));
    commands.barrier();
    commands.region(c"debug view", || commands.dispatch(pipeline, recorder.pass.layer_tiles()));
}
