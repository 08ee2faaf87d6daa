//! A Lottie animation. It opens and then loops, and the game sets its number and its colour.

use super::theme::{AMBER, GREEN};
use cpatch::lottie::{Animation, LoadOptions, Player};
use cpatch::{Result, Scene, Transform};
use std::sync::Arc;

const SECONDS_OF_RANK: f32 = 6.0;

pub struct Reward {
    player: Player,
    /// The rank that it shows, and when it was last drawn.
    rank: Option<u32>,
    seconds: f32,
}

impl Reward {
    pub fn new() -> Result<Self> {
        let mut options = LoadOptions::default();
        options.fonts = Some(Arc::new(|_family, _style| Some(dejavu::sans::bold().into())));
        let animation = Animation::parse("reward.json", include_bytes!("../../icons/reward.json"), &options)?;
        Ok(Self { player: Player::new(&animation), rank: None, seconds: 0.0 })
    }

    pub fn draw(&mut self, scene: &mut Scene, place: Transform, seconds: f32) -> Result<()> {
        let rank = (seconds / SECONDS_OF_RANK) as u32;
        if self.rank.replace(rank) != Some(rank) {
            self.player.set_text("rank", Some(&(7 + rank).to_string()))?;
            self.player.set_color("accent", Some([AMBER, GREEN][rank as usize % 2]))?;
            self.player.play(self.player.animation().marker("open")?, false);
            self.seconds = rank as f32 * SECONDS_OF_RANK;
        }
        self.player.advance((seconds - std::mem::replace(&mut self.seconds, seconds)).into());
        if self.player.is_finished() {
            self.player.play(self.player.animation().marker("idle")?, true);
        }
        scene.append(self.player.scene()?, place);
        Ok(())
    }
}
