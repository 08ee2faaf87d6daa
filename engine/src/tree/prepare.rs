//! The CPU's part of a tree's frame: choose tree space, list the scene, fit it in memory, and see what has changed.

use super::buffers::{self, Capacity, NODES, SCENE, SEGMENTS};
use super::constants::*;
use super::kernels::{Kernels, Warping};
use super::recording::{Counters, STAGES, TreePlan, TreeRecording};
use super::records::{Header, Root, TextureSettings, TreeConstants};
use super::stream::{self, SegmentCache, Stream};
use super::warp::Placed;
use super::{PixelFilter, Settings, Warp, samples};
use crate::backend::memory::Pool;
use crate::backend::{
    Backend, Context, Cover, FrameStats, GeometryBuffer, KernelSet, Needs, Outcome, Records, Setup, WarmUp,
};
use crate::encode::texels_of;
use crate::error::{Error, Result};
use crate::geometry::transform::Transform;
use crate::scene::Scene;
use crate::scene::hash_of;
use crate::vulkan::{Commands, DescriptorSet};
use ash::vk;
use foldhash::HashMap;
use kurbo::Rect;
use std::hash::Hash;
use std::sync::Arc;

/// These fractions of the memory that a whole tree would take are tried in turn, until one fits the budget.
const SHARES: [f64; 6] = [1.0, 0.5, 0.25, 0.1, 0.02, 0.0];

/// Whether something that the GPU makes is up to date. It is not until a frame that made it is known to have run.
#[derive(Default)]
struct Version {
    hash: u64,
    changed_in: u64,
}

impl Version {
    /// Returns whether the frame `serial` must make it, given the newest frame that has run.
    fn update(&mut self, inputs: impl Hash, is_lost: bool, serial: u64, has_run: u64) -> bool {
        let hash = hash_of(inputs);
        if is_lost || hash != self.hash {
            (self.hash, self.changed_in) = (hash, serial);
        }
        self.changed_in > has_run
    }
}

/// Each layer keeps its own tree, because the host may sample several after all are built.
struct Layer {
    pool: Pool<{ buffers::COUNT }>,
    /// What the buffers would take with only the root.
    least_bytes: u64,
    tree: Version,
    picture: Version,
    has_run: u64,
}

pub(crate) struct Tree {
    kernels: Arc<Kernels>,
    warm_up: WarmUp<Kernels>,
    cache: SegmentCache,
    layers: HashMap<u32, Layer>,
}

/// What the host may ask of a frame. `FrameInfo` describes the fields.
#[derive(Clone, Copy)]
pub(crate) struct Wishes {
    pub warp: Warp,
    pub as_texture: bool,
}

/// Where the samples are, and how they get to the scene.
struct View {
    placed: Placed,
    /// `None` for a texture.
    warping: Option<Warping>,
    filter: PixelFilter,
}

/// How a tree fits in memory.
struct Fit {
    shared: Needs,
    capacity: Capacity,
    sizes: [u64; buffers::COUNT],
    /// Of the whole node.
    total_bytes: u64,
}

impl Tree {
    pub fn new(setup: &Setup, settings: &Settings) -> Result<Self> {
        let kernels = Kernels::new(&setup.gpu, settings, setup.profile, setup.library.clone(), setup.linear)?;
        let kernels = Arc::new(kernels);
        if !setup.lazy_pipelines {
            kernels.create_all(kernels.every_kernel(), &setup.job_pool)?;
        }
        Ok(Self { warm_up: WarmUp::new(&kernels), kernels, cache: SegmentCache::default(), layers: HashMap::default() })
    }

    pub fn texture_layout(&self) -> vk::DescriptorSetLayout {
        self.kernels.texture_layout.set_layout()
    }

    fn view(&self, wishes: Wishes, context: &Context<'_, Records>) -> Result<View> {
        let [width, height] = context.request.size.map(f64::from);
        if wishes.as_texture && (wishes.warp != Warp::None || context.setup.gpu.has_reader_queue()) {
            return Err(Error::Invalid(
                "a vector texture can have neither a warp nor a reader on another queue family".into(),
            ));
        }
        let filter = if wishes.as_texture { PixelFilter::Box } else { self.kernels.settings.filter };
        let apron = f64::from(filter.support() - 1) / 2.0;
        let (placed, warping) = match wishes.warp.place(Rect::new(0.0, 0.0, width, height).inflate(apron, apron))? {
            Some(placed) => {
                (placed, if matches!(wishes.warp, Warp::Custom(_)) { Warping::Custom } else { Warping::BuiltIn })
            }
            None => {
                let (tree_from_scene, region) = (
                    Transform::translate(apron as f32, apron as f32),
                    Rect::new(0.0, 0.0, width + 2.0 * apron, height + 2.0 * apron),
                );
                (Placed { kind: 0, parameters: [[0.0; 4]; 3], tree_from_scene, region }, Warping::None)
            }
        };
        Ok(View { placed, warping: (!wishes.as_texture).then_some(warping), filter })
    }

    /// The largest tree that fits the layer's part of the budget. Every layer must have room for its root, and what
    /// is left of the budget after that is shared equally among them.
    fn fit(&mut self, stream: &Stream, view: &View, context: &Context<'_, Records>) -> Result<Fit> {
        let (limits, budget, info) =
            (&context.setup.gpu.capabilities.limits, context.setup.memory_budget, context.request);
        let by_views =
            if self.kernels.profile.texel_loads { u64::from(limits.max_texel_buffer_elements) * 8 } else { u64::MAX };
        let (most, scene_bytes) =
            (context.setup.gpu.most_storage_bytes().min(by_views), size_of_val(&context.texels[..]) as u64);
        let (support, has_planes) = (view.filter.support(), view.filter == PixelFilter::BSpline);
        let choices = SHARES.map(|share| {
            let capacity = Capacity::of(stream, share, most);
            (capacity, buffers::needs(scene_bytes, stream, capacity, info.size, support, has_planes))
        });
        let root = &choices[SHARES.len() - 1];
        let shared = Needs::flat(view.warping.is_some(), size_of::<Counters>() as u64, STAGES.len());
        let (fixed, least_bytes) = (context.fixed_bytes(&shared)?, root.1.iter().sum::<u64>());
        let others = self.layers.iter().filter(|(index, _)| **index != info.layer);
        let needed = fixed + least_bytes + others.clone().map(|(_, other)| other.least_bytes).sum::<u64>();
        let spare = budget.checked_sub(needed).ok_or(Error::OverBudget { needed, budget })?;
        let part = spare / (others.count() as u64 + 1);
        let (capacity, needs) =
            choices.iter().find(|(_, needs)| needs.iter().sum::<u64>() <= least_bytes + part).unwrap_or(root);

        let layer = self.layers.entry(info.layer).or_insert_with(|| Layer {
            pool: Pool::new(buffers::kinds()),
            least_bytes,
            tree: Version::default(),
            picture: Version::default(),
            has_run: 0,
        });
        layer.pool.age(needs);
        let sizes = layer.pool.choose_sizes(needs, &[most; buffers::COUNT], least_bytes + part)?;
        layer.least_bytes = least_bytes;
        let mut total_bytes =
            fixed + sizes.iter().sum::<u64>() + (self.bytes() - self.layers[&info.layer].pool.bytes());
        for (_, other) in self.layers.iter_mut().filter(|(index, _)| **index != info.layer) {
            if total_bytes > budget && other.pool.bytes() > other.least_bytes + part {
                total_bytes -= std::mem::replace(&mut other.pool, Pool::new(buffers::kinds())).bytes();
            }
        }
        Ok(Fit { shared, capacity: *capacity, sizes, total_bytes })
    }
}

impl Backend for Tree {
    type Shape = Records;
    type Wishes = Wishes;
    type Recording = TreeRecording;

    fn geometry_buffer(&self, setup: &Setup) -> GeometryBuffer {
        Records::buffer(&setup.gpu)
    }

    fn warm_up(&mut self, commands: &Commands<'_>, setup: &Setup) -> Result<f32> {
        self.warm_up.step(commands, setup)
    }

    fn new_recording(&self) -> Result<TreeRecording> {
        Ok(TreeRecording { set: DescriptorSet::new(&self.kernels.layout, "stages")?, texture_set: None, plan: None })
    }

    fn prepare(
        &mut self,
        scene: &Scene,
        wishes: Wishes,
        recording: &mut TreeRecording,
        context: &mut Context<'_, Records>,
    ) -> Result<Outcome> {
        let (view, info, serial, sample_count) =
            (self.view(wishes, context)?, context.request, context.request.serial, self.kernels.profile.samples);
        let scene = if info.visible_size.contains(&0) { &Scene::new() } else { scene };
        self.cache.sweep(serial);
        context.texels.resize(HEADER_TEXELS as usize, [0; 4]);
        let Placed { kind, parameters, tree_from_scene, mut region } = view.placed;
        let stream = stream::encode(scene, &tree_from_scene, region, &mut self.cache, context)?;
        if matches!(view.warping, Some(Warping::BuiltIn | Warping::Custom)) {
            // The root covers what is drawn, rounded out to a coarse grid. It then stays the same while the warp
            // changes, so the tree need not be built again.
            region = stream.bounds.unwrap_or_default().scale_from_origin(1.0 / 64.0).expand().scale_from_origin(64.0);
        }
        let levels = (region.size().max_side() as u32).next_power_of_two().ilog2().max(1);
        let header = Header {
            root: Root { corner: [region.x0 as i32, region.y0 as i32], levels, padding: 0 },
            texture: TextureSettings {
                size: info.size.map(|side| side as f32),
                samples: sample_count,
                is_linear: context.setup.linear.into(),
            },
            sample_columns: samples::padded_columns(sample_count),
        };
        context.texels[..HEADER_TEXELS as usize].copy_from_slice(texels_of(&header));

        let Fit { shared, capacity, sizes, total_bytes } = self.fit(&stream, &view, context)?;
        let (kernels, layer) = (&self.kernels, self.layers.get_mut(&info.layer).expect("fitting makes the layer"));
        kernels.check(view.warping)?;
        kernels.create_all(kernels.used_by(stream.richness, view.warping), &context.setup.job_pool)?;
        let constants = TreeConstants {
            warp_parameters: parameters,
            region: [region.x0, region.y0, region.x1, region.y1].map(|edge| edge as f32),
            target_px: info.size,
            warp_kind: kind,
            runs: stream.runs,
            run_count: stream.run_count,
            entry_capacity: capacity.entries,
            cell_capacity: capacity.cells,
            node_capacity: capacity.nodes,
            #[cfg(not(test))]
            prunes: 1,
            #[cfg(test)]
            prunes: (!kernels.settings.keeps_all).into(),
            // The host's shader cannot report a pixel that it leaves unfinished, so none may be possible.
            longest_leaf: if wishes.as_texture { MAX_STEPS / sample_count } else { u32::MAX },
            share_rows: buffers::share_rows(info.size, view.filter.support()),
            ..TreeConstants::default()
        };
        // The versions change before anything can fail, so that a lost buffer or image is not forgotten.
        let is_lost = info.full_redraw
            || [SCENE, SEGMENTS, NODES, buffers::LEVELS].iter().any(|&index| !layer.pool.has(index, &sizes));
        let builds = layer.tree.update(
            (context.hash(), constants.region.map(f32::to_bits), capacity, constants.longest_leaf),
            is_lost,
            serial,
            layer.has_run,
        );
        if wishes.as_texture {
            context.drop_layer_image();
        }
        let image = view.warping.map(|_| context.layer_image()).transpose()?;
        let (inputs, is_new) = (
            (layer.tree.changed_in, view.warping, bytemuck::bytes_of(&constants)),
            image.as_ref().is_some_and(|(_, is_new)| *is_new),
        );
        let draws = layer.picture.update(inputs, is_new, serial, layer.has_run);
        let room = context.make_room(shared, total_bytes)?;
        let (geometry, atlas) = (context.geometry(&room)?, context.atlas(&room)?);
        let buffers = layer.pool.resize(&context.setup.gpu, &sizes)?;

        // Without a layer, its binding only has to be valid.
        let target = image.as_ref().map_or(&atlas, |(image, _)| image);
        buffers::write_descriptors(&mut recording.set, &buffers, &geometry, target, &atlas);
        if wishes.as_texture {
            let new = || DescriptorSet::new(&kernels.texture_layout, "vector texture");
            let set = recording.texture_set.take().map_or_else(new, Ok)?;
            buffers::write_texture_descriptors(recording.texture_set.insert(set), &buffers, &atlas);
        }
        let records = builds || draws || context.needs_upload();
        if records {
            context.upload(&room, buffers[SCENE].clone(), STAGES)?;
        }
        recording.plan = Some(TreePlan {
            kernels: kernels.clone(),
            buffers,
            constants,
            richness: stream.richness,
            build: builds.then_some((stream.entries as u32, levels)),
            sample: view.warping,
        });
        let stats = FrameStats {
            draws: if records { stream.draws } else { 0 },
            passes: builds.into(),
            redrawn_pixels: if records && image.is_some() {
                u64::from(info.size[0]) * u64::from(info.size[1])
            } else {
                0
            },
            entry_bound: capacity.nodes.into(),
            ..FrameStats::default()
        };
        // A frame that records anything samples every pixel.
        Ok(Outcome { stats, keeps_image: false, cover: Cover::whole(info.size) })
    }

    fn confirm(&mut self, layer: u32, serial: u64) {
        self.layers.entry(layer).and_modify(|layer| layer.has_run = layer.has_run.max(serial));
    }

    fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
    }

    fn bytes(&self) -> u64 {
        self.layers.values().map(|layer| layer.pool.bytes()).sum()
    }
}
