//! The CPU's part of a stencil frame, and the draw calls that it records in the host's pass.

use super::mesh::{self, Mesh};
use super::pipelines::{self, Kind, View};
use super::steps::{self, Step};
use super::{Curves, METHOD, Settings, look_up};
use crate::backend::FrameStats;
use crate::backend::memory::{Pool, exact};
use crate::backend::slot::Slot;
use crate::backend::{Backend, Cache, Context, Job, Records};
use crate::encode::constants::*;
use crate::encode::grid::Rect;
use crate::encode::placement::{Map, Placement, Texel};
use crate::error::{Error, Result};
use crate::node::{CompositeTarget, Compositor, Options};
use crate::scene::{Draw, Scene, Shape, flat};
use crate::vulkan::Library;
use crate::vulkan::{Buffer, BufferKind, Commands, Descriptor, Gpu, Layout, Pipeline};
use ash::vk;
use foldhash::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) struct Stencil {
    layout: Arc<Layout>,
    settings: Settings,
    library: Library,
    linear: bool,
    /// By shape and scale step.
    cache: Cache<i32, Arc<Uploaded>>,
    /// Each layer has a scene buffer, because all are recorded before any is drawn.
    layers: HashMap<u32, Pool<1>>,
}

/// A mesh as the shaders read it: its vertices, the curves' vertices, its indices and its curves.
struct Uploaded {
    records: Arc<Records>,
    /// Each in its own units, from the start of the records.
    curve_vertices: Range<u32>,
    indices: Range<u32>,
    first_curve: u32,
    bounds: [f32; 4],
    winding_bound: OnceLock<u32>,
}

/// A draw, with its ranges in the geometry buffer.
pub(super) struct Path {
    pub shape: Shape,
    pub word: u32,
    pub cover: Kind,
    pub pixels: Rect,
    pub first_vertex: u32,
    pub curve_vertices: Range<u32>,
    pub indices: Range<u32>,
    mesh: Arc<Uploaded>,
}

impl Uploaded {
    fn of(mesh: &Mesh) -> Arc<Self> {
        let mut words: Vec<u32> = bytemuck::cast_slice(&mesh.vertices).to_vec();
        words.extend(bytemuck::cast_slice::<_, u32>(&mesh.curve_triangles));
        let curve_vertices = mesh.vertices.len() as u32..words.len() as u32 / 2;
        let indices = words.len() as u32..(words.len() + mesh.indices.len()) as u32;
        words.extend(&mesh.indices);
        words.resize(words.len().next_multiple_of(4), 0);
        let texels: &[Texel] = words.as_chunks().0;
        let records = Records::new([texels, mesh.curves.as_flattened()].concat());
        Arc::new(Self {
            records,
            curve_vertices,
            indices,
            first_curve: texels.len() as u32,
            bounds: mesh.bounds(),
            winding_bound: OnceLock::new(),
        })
    }
}

impl Path {
    /// The address of the draw in the scene.
    pub fn record(&self) -> u32 {
        (self.word & DRAW_INDEX_MASK) * DRAW_TEXELS
    }

    /// Refuses a winding number that would wrap round to zero in this many bits. The cheaper bounds are tried first.
    pub fn check_windings(&self, bits: u32) -> Result<()> {
        let (fits, data) = (|most: u32| most < 1 << bits, &self.shape.data);
        let is_safe = fits(self.mesh.curve_vertices.start / 2)
            || fits(*self.mesh.winding_bound.get_or_init(|| mesh::winding_bound(&data.fill.0)))
            || fits(self.shape.converted()?.data.patches.deepest);
        if is_safe {
            return Ok(());
        }
        let shape = data.name.as_ref().map_or("a shape".into(), |name| format!("shape \"{name}\""));
        Err(Error::limit(
            format!("{shape}, with {bits} stencil bits that no clip takes,"),
            "winding numbers",
            (1 << bits) - 1,
        ))
    }
}

impl Stencil {
    pub fn new(gpu: &Arc<Gpu>, options: &Options, settings: &Settings, library: Library) -> Result<Self> {
        settings.validate()?;
        if gpu.has_reader_queue() {
            return Err(Error::Invalid("the stencil method records and draws on one queue family".into()));
        }
        let types =
            [vk::DescriptorType::STORAGE_BUFFER, vk::DescriptorType::STORAGE_BUFFER, vk::DescriptorType::STORAGE_IMAGE];
        let layout = Layout::new(
            gpu,
            "stencil",
            &types,
            vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT,
            size_of::<View>(),
        )?;
        Ok(Self {
            layout: Arc::new(layout),
            settings: *settings,
            library,
            linear: options.linear_light,
            cache: Cache::default(),
            layers: HashMap::default(),
        })
    }

    fn place(&mut self, draw: &Draw, context: &mut Context<'_>) -> Result<Option<Path>> {
        let (bounds, size, settings) = (draw.shape.data.patches.bounds, context.info.size, self.settings);
        let Some(placement) =
            Placement::new(&draw.transform, bounds)?.filter(|placement| placement.pixels(bounds, size).is_some())
        else {
            return Ok(None);
        };
        let outline = &draw.shape.data.fill.0;
        let (mesh, placement) = match Mesh::in_pixels_if_vast(outline, &settings, &draw.transform, bounds, size) {
            Some(mesh) => (&Uploaded::of(&mesh), Placement { anchor: [0.0; 2], map: Map::Aligned { scale: [1.0; 2] } }),
            None => {
                let step = mesh::scale_step(&draw.transform, bounds);
                let make = || Ok(Uploaded::of(&Mesh::of(outline, &settings, step)));
                (self.cache.get(&draw.shape, Some(step), context.slot.serial, make)?, placement)
            }
        };
        let Some(Rect { min, end }) = placement.pixels(mesh.bounds, size).filter(|_| mesh.curve_vertices.end > 0)
        else {
            return Ok(None);
        };
        // Snapping may take a vertex into the next pixel.
        let pixels =
            Rect { min: min.map(|edge| edge.saturating_sub(1)), end: [0, 1].map(|i| (end[i] + 1).min(size[i])) };

        let address = context.place(&mesh.records);
        let moved = |range: &Range<u32>, per_texel: u32| {
            address.wrapping_mul(per_texel).wrapping_add(range.start)
                ..address.wrapping_mul(per_texel).wrapping_add(range.end)
        };
        let (curve_vertices, indices) = (moved(&mesh.curve_vertices, 2), moved(&mesh.indices, 4));
        let [x, y, matrices, _] = placement.generalised().encode(context.texels);
        let curve_from_vertex = address.wrapping_add(mesh.first_curve).wrapping_sub(curve_vertices.start);
        let word = context.draw(METHOD, [x, y, matrices, curve_from_vertex], &draw.paint, &draw.transform)?;
        let cover = match word {
            _ if word & DRAW_RICH_PAINT != 0 => Kind::Rich,
            _ if word >> DRAW_PAINT_SHIFT & PAINT_GRADIENT != 0 => Kind::Gradient,
            _ => Kind::Solid,
        };
        Ok(Some(Path {
            shape: draw.shape.clone(),
            word,
            cover,
            pixels,
            first_vertex: address.wrapping_mul(2),
            curve_vertices,
            indices,
            mesh: mesh.clone(),
        }))
    }
}

impl Backend for Stencil {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn prepare(&mut self, scene: &Scene, context: &mut Context<'_>) -> Result<FrameStats> {
        let (info, budget, mut draws) = (context.info, context.options.memory_budget, 0);
        if !info.depth_plane.iter().all(|number| number.is_finite()) {
            return Err(Error::NotFinite("a number of the depth plane".into()));
        }
        self.cache.sweep(context.slot.serial);
        let table = (self.settings.curves == Curves::LookUpTexture)
            .then(|| context.view(&look_up::TEXTURE, [0; 2], [look_up::SIZE; 2], 0));
        context.texels.push(table.unwrap_or_default());
        let items = flat::flatten(scene, METHOD, &mut |draw, is_clip| {
            self.place(draw, context).inspect(|path| draws += u64::from(path.is_some() && !is_clip))
        })?;
        let steps = steps::plan(&items, self.settings.stencil_bits, info.depth_plane, context.texels)?;

        let others: u64 =
            self.layers.iter().filter(|(index, _)| **index != info.layer).map(|(_, pool)| pool.bytes()).sum();
        let (fixed, needs) = (context.fixed_bytes(false)? + others, [exact(size_of_val(&context.texels[..]) as u64)]);
        if fixed + needs[0] > budget {
            return Err(Error::OverBudget { needed: fixed + needs[0], budget });
        }
        let pool = self
            .layers
            .entry(info.layer)
            .or_insert_with(|| Pool::new([("stencil draws and paints", BufferKind::Device(&[]))]));
        pool.age(&needs);
        let sizes = pool.choose_sizes(&needs, &[context.most_bytes()], budget - fixed)?;
        let ([texels], resources) = (pool.resize(context.gpu, &sizes)?, context.resources(fixed + sizes[0])?);
        let descriptors = [
            Descriptor::Storage(&resources.geometry),
            Descriptor::Storage(&texels),
            Descriptor::StorageImage(&resources.atlas),
        ];
        (0..).zip(descriptors).for_each(|(binding, descriptor)| context.slot.stage_set.write(binding, descriptor));
        context.slot.targets = Some([texels, resources.geometry.clone()]);
        context.slot.job = Some(Box::new(Calls {
            layout: self.layout.clone(),
            geometry: resources.geometry,
            depth_plane: info.depth_plane,
            steps,
        }));
        Ok(FrameStats {
            draws,
            passes: 1,
            redrawn_pixels: u64::from(info.size[0]) * u64::from(info.size[1]),
            ..FrameStats::default()
        })
    }

    fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
    }

    fn bytes(&self) -> u64 {
        self.layers.values().map(Pool::bytes).sum()
    }

    unsafe fn pipelines(&self, target: &CompositeTarget, encoding: u32) -> Option<Result<Vec<Pipeline>>> {
        // SAFETY: the caller's terms are the same.
        Some(unsafe { pipelines::create(&self.layout, &self.library, &self.settings, self.linear, target, encoding) })
    }
}

struct Calls {
    layout: Arc<Layout>,
    geometry: Arc<Buffer>,
    depth_plane: [f32; 3],
    steps: Vec<Step>,
}

impl Job for Calls {
    fn draw(&self, commands: &Commands<'_>, slot: &Slot, compositor: &Compositor, area: vk::Rect2D) {
        let (origin_px, size_px) =
            ([area.offset.x as f32, area.offset.y as f32], [area.extent.width as f32, area.extent.height as f32]);
        commands.region(c"cpatch stencil and cover", || {
            commands.bind_set(vk::PipelineBindPoint::GRAPHICS, &self.layout, &slot.stage_set);
            commands.push(
                &self.layout,
                &View { depth_plane: self.depth_plane, white: compositor.white, origin_px, size_px },
            );
            commands.bind_indices(&self.geometry);
            let mut last: Option<&Step> = None;
            for step in &self.steps {
                if last.is_none_or(|last| last.kind != step.kind) {
                    commands.bind_graphics(&compositor.pipelines[step.kind as usize]);
                }
                if last.is_none() {
                    commands.set_area(area);
                }
                commands.set_stencil(step.stencil, last.replace(step).map(|last| last.stencil));
                match step.kind {
                    Kind::Interior => commands.draw_indexed(step.range.clone(), step.first_vertex, step.record),
                    _ => commands.draw(step.range.clone(), step.record..step.record + 1),
                }
            }
        });
    }
}
