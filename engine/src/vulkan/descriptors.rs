//! A pipeline layout with one descriptor set, and sets for it.

use super::gpu::Owned;
use super::{Buffer, Gpu, Image};
use crate::error::{Error, Result};
use ash::vk;
use std::sync::Arc;

pub(crate) struct Layout {
    pub(super) pipeline_layout: Owned<vk::PipelineLayout>,
    set_layout: Owned<vk::DescriptorSetLayout>,
    pub(super) stages: vk::ShaderStageFlags,
    pub(super) push_bytes: usize,
    types: Vec<vk::DescriptorType>,
}

impl Layout {
    /// `types` has the type of each binding in turn.
    pub fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        types: &[vk::DescriptorType],
        stages: vk::ShaderStageFlags,
        push_bytes: usize,
    ) -> Result<Self> {
        let binding = |(index, &kind): (u32, &vk::DescriptorType)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages)
        };
        let bindings: Vec<_> = (0..).zip(types).map(binding).collect();
        let ranges = Vec::from_iter(
            (push_bytes > 0).then(|| vk::PushConstantRange::default().stage_flags(stages).size(push_bytes as u32)),
        );
        // SAFETY: the descriptions are complete, and outlive the calls.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = gpu.device.create_descriptor_set_layout(&info, gpu.callbacks());
            let set_layout = gpu.own(set_layout.map_err(Error::vulkan("vkCreateDescriptorSetLayout"))?, name);
            let set_layouts = [set_layout.handle];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&ranges);
            let pipeline_layout = gpu.device.create_pipeline_layout(&info, gpu.callbacks());
            let pipeline_layout = gpu.own(pipeline_layout.map_err(Error::vulkan("vkCreatePipelineLayout"))?, name);
            Ok(Self { pipeline_layout, set_layout, stages, push_bytes, types: types.to_vec() })
        }
    }

    #[cfg(feature = "tree")]
    pub fn set_layout(&self) -> vk::DescriptorSetLayout {
        self.set_layout.handle
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Descriptor<'a> {
    Storage(&'a Buffer),
    /// A buffer, and which of its views.
    Texels(&'a Buffer, usize),
    StorageImage(&'a Image),
    SampledImage(vk::ImageView),
}

/// A set in a pool of its own.
pub(crate) struct DescriptorSet {
    pool: Owned<vk::DescriptorPool>,
    pub(super) handle: vk::DescriptorSet,
}

impl DescriptorSet {
    pub fn new(layout: &Layout, name: &str) -> Result<Self> {
        let gpu = &layout.set_layout.gpu;
        let sizes: Vec<_> = layout.types.iter().map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 }).collect();
        let set_layouts = [layout.set_layout.handle];
        // SAFETY: the descriptions are complete, and the pool has room for exactly this set.
        unsafe {
            let pool = gpu.device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                gpu.callbacks(),
            );
            let pool = gpu.own(pool.map_err(Error::vulkan("vkCreateDescriptorPool"))?, name);
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.handle).set_layouts(&set_layouts);
            let handle =
                gpu.device.allocate_descriptor_sets(&info).map_err(Error::vulkan("vkAllocateDescriptorSets"))?[0];
            gpu.name(handle, name);
            Ok(Self { pool, handle })
        }
    }

    #[cfg(feature = "tree")]
    pub fn handle(&self) -> vk::DescriptorSet {
        self.handle
    }

    /// A frame is borrowed mutably only once it is complete, so no pending command uses the set.
    pub fn write(&mut self, binding: u32, descriptor: Descriptor<'_>) {
        let write = vk::WriteDescriptorSet::default().dst_set(self.handle).dst_binding(binding);
        let image_info = |view: vk::ImageView, layout: vk::ImageLayout| {
            [vk::DescriptorImageInfo::default().image_view(view).image_layout(layout)]
        };
        let (buffers, views, images);
        let write = match descriptor {
            Descriptor::Storage(buffer) => {
                // Shaders read a buffer that is larger than a binding through its texel view.
                let range = buffer.size().min(self.pool.gpu.capabilities.limits.max_storage_buffer_range.into());
                buffers = [vk::DescriptorBufferInfo::default().buffer(buffer.handle()).range(range)];
                write.descriptor_type(vk::DescriptorType::STORAGE_BUFFER).buffer_info(&buffers)
            }
            Descriptor::Texels(buffer, view) => {
                views = [buffer.view(view)];
                write.descriptor_type(vk::DescriptorType::UNIFORM_TEXEL_BUFFER).texel_buffer_view(&views)
            }
            Descriptor::StorageImage(image) => {
                images = image_info(image.view(), vk::ImageLayout::GENERAL);
                write.descriptor_type(vk::DescriptorType::STORAGE_IMAGE).image_info(&images)
            }
            Descriptor::SampledImage(view) => {
                images = image_info(view, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
                write.descriptor_type(vk::DescriptorType::SAMPLED_IMAGE).image_info(&images)
            }
        };
        // SAFETY: the set is idle, and the resource is alive.
        unsafe { self.pool.gpu.device.update_descriptor_sets(&[write], &[]) }
    }
}
