//! Blends the node's layer over a texture, in a pass of wgpu's own.

use cpatch::{Error, LayerImage, Result};
use std::collections::HashMap;
use wgpu::hal::{self, api::Vulkan, vulkan::TextureMemory};
use wgpu::{TextureDimension, TextureFormat, TextureUsages, TextureUses};

const LABEL: Option<&str> = Some("cpatch composite");

pub(crate) struct Composite {
    device: wgpu::Device,
    shader: wgpu::ShaderModule,
    layout: wgpu::BindGroupLayout,
    linear_light: bool,
    /// By the target's format and sample count.
    pipelines: HashMap<(TextureFormat, u32), wgpu::RenderPipeline>,
    /// The last frame's layer, as wgpu reads it.
    bound: Option<(LayerImage, wgpu::BindGroup)>,
}

pub(crate) fn check_target(device: &wgpu::Device, target: &wgpu::Texture) -> Result<()> {
    let features = target.format().guaranteed_format_features(device.features());
    let fault = if !target.usage().contains(TextureUsages::RENDER_ATTACHMENT) {
        "it lacks the usage RENDER_ATTACHMENT".into()
    } else if target.dimension() != TextureDimension::D2 {
        "it is not 2D".into()
    } else if !features.flags.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE) {
        format!("{:?} cannot be blended", target.format())
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!("the texture cannot be drawn into: {fault}")))
}

/// Whether blending into this format works on linear light, and not on sRGB values.
fn blends_linear(format: TextureFormat) -> bool {
    use TextureFormat::*;
    format.has_srgb_suffix() || matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
}

impl Composite {
    pub fn new(device: &wgpu::Device, linear_light: bool) -> Self {
        let ty = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entries =
            &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::FRAGMENT, ty, count: None }];
        Self {
            device: device.clone(),
            shader: device.create_shader_module(wgpu::include_wgsl!("composite.wgsl")),
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: LABEL, entries }),
            linear_light,
            pipelines: HashMap::new(),
            bound: None,
        }
    }

    /// For when the node may have replaced the image unseen. A new one can have the handle of an old one.
    pub fn forget_layer(&mut self) {
        self.bound = None;
    }

    /// # Safety
    ///
    /// The layer must be on this device, and be alive and ready for shaders to read whenever the commands run.
    pub unsafe fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        layer: LayerImage,
        target: &wgpu::Texture,
    ) -> Result<()> {
        let group = match self.bound.take() {
            Some((bound, group)) if bound == layer => group,
            // SAFETY: the caller's terms are the same.
            _ => unsafe { self.bind(layer) }?,
        };
        let key = (target.format(), target.sample_count());
        if !self.pipelines.contains_key(&key) {
            self.pipelines.insert(key, self.pipeline(target));
        }
        let view = target.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            mip_level_count: Some(1),
            array_layer_count: Some(1),
            ..Default::default()
        });
        let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops })];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: LABEL,
            color_attachments,
            ..Default::default()
        });
        pass.set_pipeline(&self.pipelines[&key]);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
        self.bound = Some((layer, group));
        Ok(())
    }

    /// Lends the layer to wgpu as a texture that is only ever read, and that wgpu does not own.
    ///
    /// # Safety
    ///
    /// As for [`record`](Self::record).
    unsafe fn bind(&self, layer: LayerImage) -> Result<wgpu::BindGroup> {
        let seen = wgpu::TextureDescriptor {
            label: Some("cpatch layer"),
            size: wgpu::Extent3d { width: layer.size[0], height: layer.size[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: TextureFormat::Rgba8Unorm,
            usage: TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        let raw = hal::TextureDescriptor {
            label: seen.label,
            size: seen.size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: seen.dimension,
            format: seen.format,
            usage: TextureUses::RESOURCE,
            memory_flags: hal::MemoryFlags::empty(),
            view_formats: Vec::new(),
            texture_binding_view_dimension: None,
        };
        // SAFETY: both describe the image. With a drop callback, wgpu does not destroy it.
        let texture = unsafe {
            let device = self.device.as_hal::<Vulkan>().ok_or(Error::DeviceLost)?;
            let raw = device.texture_from_raw(layer.image, &raw, Some(Box::new(|| {})), TextureMemory::External);
            drop(device);
            self.device.create_texture_from_hal::<Vulkan>(raw, &seen, TextureUses::RESOURCE, true)
        };
        let view = texture.create_view(&wgpu::TextureViewDescriptor::default());
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) }];
        Ok(self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: LABEL, layout: &self.layout, entries }))
    }

    fn pipeline(&self, target: &wgpu::Texture) -> wgpu::RenderPipeline {
        let bind_group_layouts = &[Some(&self.layout)];
        let layout = wgpu::PipelineLayoutDescriptor { label: LABEL, bind_group_layouts, ..Default::default() };
        let (module, format) = (&self.shader, target.format());
        let constants =
            &[("layer_is_linear", self.linear_light.into()), ("target_is_linear", blends_linear(format).into())];
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: LABEL,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
                targets: &[Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })],
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: None,
            multisample: wgpu::MultisampleState { count: target.sample_count(), ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}
