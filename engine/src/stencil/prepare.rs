//! The CPU's part of a stencil frame.

use super::mesh::{self, Mesh};
use super::pipelines::{self, Kind, View};
use super::recording::{COUNTER_BYTES, StencilRecording};
use super::records::MeshPlacement;
use super::steps;
use super::{Curves, METHOD, Settings, look_up};
use crate::backend::memory::{Pool, exact};
use crate::backend::{
    Backend, Cache, Context, Cover, FrameStats, GeometryBuffer, HostPass, Needs, Outcome, Records, Setup,
};
use crate::encode::constants::*;
use crate::encode::grid::Rect;
use crate::encode::placement::{Map, Placement};
use crate::encode::{Texel, append};
use crate::error::{Error, Result};
use crate::scene::{Draw, Scene, Shape, flat};
use crate::vulkan::{BufferKind, Descriptor, DescriptorSet, Layout, Pipeline};
use ash::vk;
use foldhash::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) struct Stencil {
    layout: Arc<Layout>,
    settings: Settings,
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
    pub fn new(Setup { gpu, .. }: &Setup, settings: &Settings) -> Result<Self> {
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
        Ok(Self { layout: Arc::new(layout), settings: *settings, cache: Cache::default(), layers: HashMap::default() })
    }

    fn place(&mut self, draw: &Draw, context: &mut Context<'_, Records>) -> Result<Option<Path>> {
        let (bounds, size, settings) = (draw.shape.data.patches.bounds, context.request.size, self.settings);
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
                (self.cache.get(&draw.shape, Some(step), context.request.serial, make)?, placement)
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
        let record = MeshPlacement {
            anchor: placement.anchor,
            matrices: placement.encode_matrices(context.texels),
            curve_from_vertex: address.wrapping_add(mesh.first_curve).wrapping_sub(curve_vertices.start),
        };
        let word = context.draw(METHOD, bytemuck::cast(record), &draw.paint, &draw.transform)?;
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
    type Shape = Records;
    /// The depth plane.
    type Wishes = [f32; 3];
    type Recording = StencilRecording;

    fn geometry_buffer(&self, setup: &Setup) -> GeometryBuffer {
        Records::buffer(&setup.gpu)
    }

    fn new_recording(&self) -> Result<StencilRecording> {
        let (layout, set) = (self.layout.clone(), DescriptorSet::new(&self.layout, "stages")?);
        Ok(StencilRecording { layout, set, geometry: None, depth_plane: [0.0; 3], steps: Vec::new() })
    }

    fn prepare(
        &mut self,
        scene: &Scene,
        depth_plane: [f32; 3],
        recording: &mut StencilRecording,
        context: &mut Context<'_, Records>,
    ) -> Result<Outcome> {
        let (info, budget, mut draws) = (context.request, context.setup.memory_budget, 0);
        if !depth_plane.iter().all(|number| number.is_finite()) {
            return Err(Error::NotFinite("a number of the depth plane".into()));
        }
        let scene = if info.visible_size.contains(&0) { &Scene::new() } else { scene };
        self.cache.sweep(context.request.serial);
        let table = (self.settings.curves == Curves::LookUpTexture)
            .then(|| context.view(&look_up::TEXTURE, [0; 2], [look_up::SIZE; 2], 0));
        // The shaders look for this view at the start of the scene.
        append(context.texels, &table.unwrap_or_default());
        let items = flat::flatten(scene, METHOD, &mut |draw, is_clip| {
            self.place(draw, context).inspect(|path| draws += u64::from(path.is_some() && !is_clip))
        })?;
        let steps = steps::plan(&items, self.settings.stencil_bits, depth_plane, context.texels)?;

        let others: u64 =
            self.layers.iter().filter(|(index, _)| **index != info.layer).map(|(_, pool)| pool.bytes()).sum();
        let shared = Needs::flat(false, COUNTER_BYTES, 0);
        let (fixed, needs) = (context.fixed_bytes(&shared)? + others, [exact(size_of_val(&context.texels[..]) as u64)]);
        if fixed + needs[0] > budget {
            return Err(Error::OverBudget { needed: fixed + needs[0], budget });
        }
        let pool = self
            .layers
            .entry(info.layer)
            .or_insert_with(|| Pool::new([("stencil draws and paints", BufferKind::Device(&[]))]));
        pool.age(&needs);
        let sizes = pool.choose_sizes(&needs, &[context.setup.gpu.most_storage_bytes()], budget - fixed)?;
        let ([texels], room) = (pool.resize(&context.setup.gpu, &sizes)?, context.make_room(shared, fixed + sizes[0])?);
        let (geometry, atlas) = (context.geometry(&room)?, context.atlas(&room)?);
        let descriptors =
            [Descriptor::Storage(&geometry), Descriptor::Storage(&texels), Descriptor::StorageImage(&atlas)];
        (0..).zip(descriptors).for_each(|(binding, descriptor)| recording.set.write(binding, descriptor));
        context.upload(&room, texels, [])?;
        (recording.geometry, recording.depth_plane, recording.steps) = (Some(geometry), depth_plane, steps);
        let stats = FrameStats {
            draws,
            passes: 1,
            redrawn_pixels: u64::from(info.size[0]) * u64::from(info.size[1]),
            ..FrameStats::default()
        };
        Ok(Outcome { stats, keeps_image: false, cover: Cover::whole(info.size) })
    }

    fn remove_layer(&mut self, layer: u32) {
        self.layers.remove(&layer);
    }

    fn bytes(&self) -> u64 {
        self.layers.values().map(Pool::bytes).sum()
    }

    unsafe fn pipelines(&self, setup: &Setup, pass: &HostPass) -> Option<Result<Vec<Pipeline>>> {
        // SAFETY: the caller's terms are the same.
        Some(unsafe { pipelines::create(&self.layout, setup, &self.settings, pass) })
    }
}
