//! cpatch's Vulkan device, opened again through wgpu for the rivals.

use anyhow::{Context, Result};
use cpatch::ash::{self, vk};
use cpatch::headless::Device;
use vello::wgpu;

pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

/// Names do not tell two cards of one model apart, nor two drivers of one card.
///
/// # Safety
///
/// `device` must be from `instance`, and both must have Vulkan 1.1.
unsafe fn identity(instance: &ash::Instance, device: vk::PhysicalDevice) -> [[u8; vk::UUID_SIZE]; 2] {
    let mut ids = vk::PhysicalDeviceIDProperties::default();
    let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut ids);
    // SAFETY: the caller's terms.
    unsafe { instance.get_physical_device_properties2(device, &mut properties) };
    [ids.device_uuid, ids.driver_uuid]
}

impl Gpu {
    pub fn same_as(ours: &Device) -> Result<Self> {
        // SAFETY: the handles are only read. Our device has Vulkan 1.1, and so has any other of the same name.
        let is_ours = |adapter: &&wgpu::Adapter| unsafe {
            adapter.get_info().name == ours.name()
                && adapter.as_hal::<wgpu::hal::api::Vulkan>().is_some_and(|theirs| {
                    identity(theirs.shared_instance().raw_instance(), theirs.raw_physical_device())
                        == identity(ours.host().instance, ours.host().physical_device)
                })
        };
        let adapters = pollster::block_on(wgpu::Instance::default().enumerate_adapters(wgpu::Backends::VULKAN));
        let adapter = adapters.iter().find(is_ours).with_context(|| format!("wgpu cannot use {}", ours.name()))?;
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() }),
        )?;
        Ok(Self { device, queue })
    }

    /// It starts out transparent.
    pub fn target(&self, [width, height]: [u16; 2]) -> wgpu::TextureView {
        use wgpu::TextureUsages as Usage;
        let description = wgpu::TextureDescriptor {
            size: wgpu::Extent3d { width: width.into(), height: height.into(), ..Default::default() },
            usage: Usage::STORAGE_BINDING | Usage::RENDER_ATTACHMENT | Usage::COPY_SRC,
            format: FORMAT,
            dimension: wgpu::TextureDimension::D2,
            sample_count: 1,
            mip_level_count: 1,
            view_formats: &[],
            label: Some("target"),
        };
        self.device.create_texture(&description).create_view(&Default::default())
    }

    pub fn finish(&self) -> Result<()> {
        Ok(self.device.poll(wgpu::PollType::wait_indefinitely()).map(drop)?)
    }

    pub fn read(&self, target: &wgpu::TextureView) -> Result<Vec<[u8; 4]>> {
        let texture = target.texture();
        let stride = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("picture"),
            size: u64::from(stride) * u64::from(texture.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        let (mut commands, into) = (
            self.device.create_command_encoder(&Default::default()),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        );
        commands.copy_texture_to_buffer(texture.as_image_copy(), into, texture.size());
        self.queue.submit([commands.finish()]);
        // A failure to map shows as an error of `get_mapped_range`.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.finish()?;
        let bytes = buffer.get_mapped_range(..)?;
        Ok(bytes
            .chunks(stride as usize)
            .flat_map(|row| &row.as_chunks().0[..texture.width() as usize])
            .copied()
            .collect())
    }
}
