//! A host that can hold its queue, so that frames really are in flight.

use ash::vk::{self, AccessFlags as Access, ImageLayout, PipelineStageFlags as Stage};
use cpatch::headless::Device;
use cpatch::{Frame, HostDevice, Options, VectorNode};
use std::cell::{Cell, RefCell};

type Destructor = Box<dyn FnOnce(&ash::Device)>;

pub struct Host {
    pub device: ash::Device,
    queue: vk::Queue,
    pool: vk::CommandPool,
    /// Submission `n` starts when the first reaches `n`, and sets the second to `n`.
    semaphores: [vk::Semaphore; 2],
    submitted: Cell<u64>,
    destructors: RefCell<Vec<Destructor>>,
    /// The images that have depth and stencil.
    stencils: RefCell<Vec<vk::Image>>,
    /// Lends its instance, and fails the test if the validation layer has spoken.
    validating: Device,
}

#[derive(Clone, Copy)]
pub struct Texture {
    pub image: vk::Image,
    pub view: vk::ImageView,
    pub size: [u32; 2],
}

/// Mapped memory that a submission writes.
pub struct Readback(*const [u8]);

impl Readback {
    /// Call it once the submission has finished, and while the host lives.
    pub fn texels<T: bytemuck::Pod>(&self) -> Vec<T> {
        bytemuck::cast_slice(unsafe { &*self.0 }).to_vec()
    }
}

const COLOR: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

pub const DEPTH_STENCIL: vk::Format = vk::Format::D32_SFLOAT_S8_UINT;

impl Host {
    pub fn new() -> Self {
        let validating = Device::validating().unwrap();
        let lender = validating.host();
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(lender.queue_family).queue_priorities(&[1.0])];
        let mut timelines = vk::PhysicalDeviceTimelineSemaphoreFeatures::default().timeline_semaphore(true);
        let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let features = vk::PhysicalDeviceFeatures::default().independent_blend(true);
        let info = vk::DeviceCreateInfo::default()
            .enabled_features(&features)
            .queue_create_infos(&queues)
            .push_next(&mut timelines)
            .push_next(&mut rendering);
        unsafe {
            let device = lender.instance.create_device(lender.physical_device, &info, None).unwrap();
            let pool = device
                .create_command_pool(
                    &vk::CommandPoolCreateInfo::default().queue_family_index(lender.queue_family),
                    None,
                )
                .unwrap();
            let semaphores = [(); 2].map(|()| {
                let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
                device.create_semaphore(&vk::SemaphoreCreateInfo::default().push_next(&mut kind), None).unwrap()
            });
            let queue = device.get_device_queue(lender.queue_family, 0);
            let host = Self {
                device,
                queue,
                pool,
                semaphores,
                submitted: Cell::new(0),
                destructors: RefCell::default(),
                stencils: RefCell::default(),
                validating,
            };
            host.keep(pool, ash::Device::destroy_command_pool);
            semaphores.into_iter().for_each(|semaphore| _ = host.keep(semaphore, ash::Device::destroy_semaphore));
            host
        }
    }

    pub fn handles(&self) -> HostDevice<'_> {
        let mut handles = self.validating.host();
        handles.device = &self.device;
        handles
    }

    pub fn node(&self, edit: impl FnOnce(&mut Options)) -> VectorNode {
        let mut options = super::options();
        edit(&mut options);
        unsafe { VectorNode::new(&self.handles(), options) }.unwrap()
    }

    pub fn keep<T: Copy + 'static>(
        &self,
        handle: T,
        destroy: unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks>),
    ) -> T {
        self.destructors.borrow_mut().push(Box::new(move |device| unsafe { destroy(device, handle, None) }));
        handle
    }

    pub fn record(&self, record: impl FnOnce(vk::CommandBuffer)) -> vk::CommandBuffer {
        let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        let commands = unsafe { self.device.allocate_command_buffers(&info) }.unwrap()[0];
        unsafe { self.device.begin_command_buffer(commands, &Default::default()) }.unwrap();
        record(commands);
        unsafe { self.device.end_command_buffer(commands) }.unwrap();
        commands
    }

    /// Submits commands that do not start before `finish` lets them. Returns the submission's number, from 1.
    pub fn submit(&self, record: impl FnOnce(vk::CommandBuffer)) -> u64 {
        let (commands, number) = ([self.record(record)], [self.submitted.get() + 1]);
        let mut values =
            vk::TimelineSemaphoreSubmitInfo::default().wait_semaphore_values(&number).signal_semaphore_values(&number);
        let info = vk::SubmitInfo::default()
            .command_buffers(&commands)
            .wait_semaphores(&self.semaphores[..1])
            .signal_semaphores(&self.semaphores[1..]);
        let info = info.wait_dst_stage_mask(&[Stage::ALL_COMMANDS]).push_next(&mut values);
        unsafe { self.device.queue_submit(self.queue, &[info], vk::Fence::null()) }.unwrap();
        self.submitted.set(number[0]);
        number[0]
    }

    /// Lets the submissions up to `number` run, and waits for them.
    pub fn finish(&self, number: u64) {
        unsafe {
            if self.device.get_semaphore_counter_value(self.semaphores[0]).unwrap() < number {
                self.device
                    .signal_semaphore(&vk::SemaphoreSignalInfo::default().semaphore(self.semaphores[0]).value(number))
                    .unwrap();
            }
            self.device
                .wait_semaphores(
                    &vk::SemaphoreWaitInfo::default().semaphores(&self.semaphores[1..]).values(&[number]),
                    u64::MAX,
                )
                .unwrap();
        }
    }

    pub fn run<T>(&self, record: impl FnOnce(vk::CommandBuffer) -> T) -> T {
        let mut result = None;
        self.finish(self.submit(|commands| result = Some(record(commands))));
        result.unwrap()
    }

    fn memory(&self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> vk::DeviceMemory {
        let lender = self.validating.host();
        let types =
            unsafe { lender.instance.get_physical_device_memory_properties(lender.physical_device) }.memory_types;
        let index = (0..32).find(|&index| {
            needs.memory_type_bits >> index & 1 != 0 && types[index as usize].property_flags.contains(flags)
        });
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index.unwrap());
        self.keep(unsafe { self.device.allocate_memory(&info, None) }.unwrap(), ash::Device::free_memory)
    }

    pub fn texture(&self, format: vk::Format, size: [u32; 2], samples: vk::SampleCountFlags) -> Texture {
        use vk::ImageUsageFlags as Usage;
        let drawn = if format == DEPTH_STENCIL {
            Usage::DEPTH_STENCIL_ATTACHMENT
        } else {
            Usage::COLOR_ATTACHMENT | Usage::SAMPLED
        };
        let usage = drawn | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .usage(usage)
            .samples(samples);
        let info = info.extent(vk::Extent2D { width: size[0], height: size[1] }.into()).mip_levels(1).array_layers(1);
        unsafe {
            let image = self.keep(self.device.create_image(&info, None).unwrap(), ash::Device::destroy_image);
            self.device
                .bind_image_memory(
                    image,
                    self.memory(self.device.get_image_memory_requirements(image), Default::default()),
                    0,
                )
                .unwrap();
            self.stencils.borrow_mut().extend((format == DEPTH_STENCIL).then_some(image));
            let info = vk::ImageViewCreateInfo::default()
                .image(image)
                .format(format)
                .view_type(vk::ImageViewType::TYPE_2D)
                .subresource_range(self.whole(image));
            Texture {
                image,
                view: self.keep(self.device.create_image_view(&info, None).unwrap(), ash::Device::destroy_image_view),
                size,
            }
        }
    }

    fn whole(&self, image: vk::Image) -> vk::ImageSubresourceRange {
        let both = vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL;
        if self.stencils.borrow().contains(&image) { COLOR.aspect_mask(both) } else { COLOR }
    }

    pub fn barrier(
        &self,
        commands: vk::CommandBuffer,
        image: vk::Image,
        from: (Stage, Access, ImageLayout),
        to: (Stage, Access, ImageLayout),
    ) {
        let barrier = vk::ImageMemoryBarrier::default()
            .image(image)
            .subresource_range(self.whole(image))
            .src_access_mask(from.1)
            .dst_access_mask(to.1);
        let barriers = [barrier.old_layout(from.2).new_layout(to.2)];
        unsafe { self.device.cmd_pipeline_barrier(commands, from.0, to.0, Default::default(), &[], &[], &barriers) }
    }

    /// A transition that waits for everything.
    pub fn transition(&self, commands: vk::CommandBuffer, image: vk::Image, from: ImageLayout, to: ImageLayout) {
        let anything = Access::MEMORY_READ | Access::MEMORY_WRITE;
        self.barrier(commands, image, (Stage::ALL_COMMANDS, anything, from), (Stage::ALL_COMMANDS, anything, to));
    }

    /// Clears a texture, and leaves it in `layout`.
    pub fn clear(&self, commands: vk::CommandBuffer, texture: Texture, float32: [f32; 4], layout: ImageLayout) {
        self.transition(commands, texture.image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
        unsafe {
            self.device.cmd_clear_color_image(
                commands,
                texture.image,
                ImageLayout::GENERAL,
                &vk::ClearColorValue { float32 },
                &[COLOR],
            )
        };
        self.transition(commands, texture.image, ImageLayout::GENERAL, layout);
    }

    /// Clears depth and stencil, and leaves them in the general layout.
    pub fn clear_stencil(&self, commands: vk::CommandBuffer, Texture { image, .. }: Texture, depth: f32, stencil: u32) {
        self.transition(commands, image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
        unsafe {
            self.device.cmd_clear_depth_stencil_image(
                commands,
                image,
                ImageLayout::GENERAL,
                &vk::ClearDepthStencilValue { depth, stencil },
                &[self.whole(image)],
            )
        };
        self.transition(commands, image, ImageLayout::GENERAL, ImageLayout::GENERAL);
    }

    /// Copies out the colour or the stencil of a texture that is in `layout`, and leaves it so.
    pub fn read(
        &self,
        commands: vk::CommandBuffer,
        texture: Texture,
        layout: ImageLayout,
        texel_bytes: usize,
    ) -> Readback {
        let (bytes, device) = ((texture.size[0] * texture.size[1]) as usize * texel_bytes, &self.device);
        let layers = vk::ImageSubresourceLayers::default()
            .aspect_mask(self.whole(texture.image).aspect_mask & !vk::ImageAspectFlags::DEPTH)
            .layer_count(1);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layers)
            .image_extent(vk::Extent2D { width: texture.size[0], height: texture.size[1] }.into());
        unsafe {
            let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(vk::BufferUsageFlags::TRANSFER_DST);
            let buffer = self.keep(device.create_buffer(&info, None).unwrap(), ash::Device::destroy_buffer);
            let memory =
                self.memory(device.get_buffer_memory_requirements(buffer), vk::MemoryPropertyFlags::HOST_COHERENT);
            device.bind_buffer_memory(buffer, memory, 0).unwrap();
            self.transition(commands, texture.image, layout, ImageLayout::TRANSFER_SRC_OPTIMAL);
            device.cmd_copy_image_to_buffer(
                commands,
                texture.image,
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                buffer,
                &[region],
            );
            self.transition(commands, texture.image, ImageLayout::TRANSFER_SRC_OPTIMAL, layout);
            let to_host = [vk::MemoryBarrier::default()
                .src_access_mask(Access::TRANSFER_WRITE)
                .dst_access_mask(Access::HOST_READ)];
            device.cmd_pipeline_barrier(commands, Stage::TRANSFER, Stage::HOST, Default::default(), &to_host, &[], &[]);
            Readback(std::ptr::slice_from_raw_parts(
                device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()).unwrap().cast(),
                bytes,
            ))
        }
    }

    /// Copies out the layer of a frame that has been recorded.
    pub fn read_layer(&self, commands: vk::CommandBuffer, frame: &Frame) -> Readback {
        let layer = frame.image().unwrap();
        self.read(
            commands,
            Texture { image: layer.image, view: layer.view, size: layer.size },
            ImageLayout::SHADER_READ_ONLY_OPTIMAL,
            4,
        )
    }

    /// Records a frame, and copies out its layer.
    pub fn draw(&self, commands: vk::CommandBuffer, frame: &Frame) -> Readback {
        unsafe { frame.record(commands) };
        self.read_layer(commands, frame)
    }

    /// Runs `body` in dynamic rendering on a texture that is in the general layout, and resolves it if there is a second.
    pub fn render(
        &self,
        commands: vk::CommandBuffer,
        texture: Texture,
        resolved: Option<Texture>,
        body: impl FnOnce(),
    ) {
        self.render_with_stencil(commands, texture, resolved, None, body);
    }

    pub fn render_with_stencil(
        &self,
        commands: vk::CommandBuffer,
        texture: Texture,
        resolved: Option<Texture>,
        stencil: Option<Texture>,
        body: impl FnOnce(),
    ) {
        let stencil = vk::RenderingAttachmentInfo::default()
            .image_view(stencil.map(|stencil| stencil.view).unwrap_or_default())
            .image_layout(ImageLayout::GENERAL);
        let mut color =
            vk::RenderingAttachmentInfo::default().image_view(texture.view).image_layout(ImageLayout::GENERAL);
        if let Some(resolved) = resolved {
            color = color
                .resolve_mode(vk::ResolveModeFlags::AVERAGE)
                .resolve_image_view(resolved.view)
                .resolve_image_layout(ImageLayout::GENERAL);
        }
        let (colors, area) = ([color], vk::Extent2D { width: texture.size[0], height: texture.size[1] }.into());
        unsafe {
            self.device.cmd_begin_rendering(
                commands,
                &vk::RenderingInfo::default()
                    .render_area(area)
                    .layer_count(1)
                    .color_attachments(&colors)
                    .depth_attachment(&stencil)
                    .stencil_attachment(&stencil),
            )
        };
        body();
        unsafe { self.device.cmd_end_rendering(commands) };
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.finish(self.submitted.get());
        unsafe { self.device.device_wait_idle() }.unwrap();
        self.destructors.take().into_iter().rev().for_each(|destructor| destructor(&self.device));
        unsafe { self.device.destroy_device(None) };
    }
}
