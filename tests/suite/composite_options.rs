//! The composite's opacity and scissor, and passes that have several colour attachments, with every method.

use crate::support::*;
use ash::vk::{self, Format, ImageLayout, SampleCountFlags};
use cpatch::{Color, CompositeOptions, CompositeTarget, Error, Frame, FrameInfo, Method, VectorNode};

const COLOR: Format = Format::R8G8B8A8_UNORM;
const SCREEN: [u32; 2] = [16, 12];
const LAYER: [u32; 2] = [8, 6];
const BACKGROUND: [u8; 4] = [0, 0, 255, 255];

fn methods() -> impl Iterator<Item = Method> {
    layer_methods().into_iter().chain([stencil(|_| {})])
}

/// A node, and its frame of a layer that is all one colour, which has been recorded.
fn filled(host: &Host, method: Method, linear_light: bool, color: Color) -> (VectorNode, Frame) {
    let mut node = host.node(|options| (options.method, options.linear_light) = (method, linear_light));
    let frame = node.prepare(&one(&rect(-9.0, -9.0, 99.0, 99.0), color), FrameInfo::new(LAYER, 1, 0)).unwrap();
    host.run(|commands| unsafe { frame.record(commands) });
    (node, frame)
}

fn with_stencil(mut target: CompositeTarget) -> CompositeTarget {
    (target.depth_format, target.stencil_format) = (DEPTH_STENCIL, DEPTH_STENCIL);
    target
}

/// Attachments of these formats, which are blue, and then one for depth and stencil. All are in the general layout.
fn attachments(host: &Host, formats: &[Format]) -> (Vec<Texture>, Texture) {
    let new = |&format: &Format| host.texture(format, SCREEN, SampleCountFlags::TYPE_1);
    let (colors, depth): (Vec<_>, _) = (formats.iter().map(new).collect(), new(&DEPTH_STENCIL));
    host.run(|commands| {
        colors.iter().for_each(|&color| host.clear(commands, color, [0.0, 0.0, 1.0, 1.0], ImageLayout::GENERAL));
        host.clear_stencil(commands, depth, 1.0, 0);
    });
    (colors, depth)
}

fn read(host: &Host, texture: Texture) -> Vec<[u8; 4]> {
    host.run(|commands| host.read(commands, texture, ImageLayout::GENERAL, 4)).texels()
}

fn show(
    host: &Host,
    (node, frame): &(VectorNode, Frame),
    format: Format,
    edit: impl FnOnce(&mut CompositeOptions),
) -> cpatch::Result<Vec<[u8; 4]>> {
    let ((colors, depth), mut options) = (attachments(host, &[format]), CompositeOptions::default());
    let (compositor, mut result) =
        (unsafe { node.compositor(&with_stencil(CompositeTarget::dynamic(format))) }.unwrap(), Ok(()));
    edit(&mut options);
    host.run(|commands| {
        host.render_with_stencil(commands, colors[0], None, Some(depth), || {
            result = unsafe { frame.composite_with(commands, &compositor, &options) };
        })
    });
    result.map(|()| read(host, colors[0]))
}

/// A screen that is red in these columns and rows.
fn red_in(columns: std::ops::Range<u32>, rows: std::ops::Range<u32>) -> Vec<[u8; 4]> {
    let color = |(x, y)| if columns.contains(&x) && rows.contains(&y) { [255, 0, 0, 255] } else { BACKGROUND };
    pixels(SCREEN).map(color).collect()
}

#[test]
fn an_opacity_looks_like_the_same_alpha_in_the_scene() {
    let (host, orange) = (Host::new(), Color::hex(0xff8020));
    let in_linear_light = [(Method::Patch, true), (stencil(|_| {}), true)];
    for (method, linear_light) in methods().map(|method| (method, false)).chain(in_linear_light) {
        let [plain, faded] =
            [0.8, 0.4].map(|alpha| filled(&host, method.clone(), linear_light, orange.with_alpha(alpha)));
        for format in [COLOR, Format::R8G8B8A8_SRGB] {
            let found = show(&host, &plain, format, |options| options.opacity = 0.5).unwrap();
            assert_near(found[0], show(&host, &faded, format, |_| {}).unwrap()[0], 2);
            assert!(found[0][0] > 90, "{method:?}: {:?}", found[0]);
        }
        assert_eq!(show(&host, &plain, COLOR, |options| options.opacity = 0.0).unwrap(), red_in(0..0, 0..0));
        for opacity in [-0.1, 1.1, f32::NAN] {
            assert!(matches!(show(&host, &plain, COLOR, |options| options.opacity = opacity), Err(Error::Invalid(_))));
        }
    }
}

#[test]
fn a_scissor_keeps_what_it_shares_with_the_layer() {
    let host = Host::new();
    for method in methods() {
        let layer = filled(&host, method.clone(), false, RED);
        for (offset, (x, y, width, height), expected) in [
            ([4, 3], (5, 4, 2, 3), red_in(5..7, 4..7)),
            ([4, 3], (-5, -5, u32::MAX, 10), red_in(4..12, 3..5)),
            ([12, 9], (0, 0, 16, 12), red_in(12..16, 9..12)),
            ([4, 3], (12, 0, 4, 12), red_in(0..0, 0..0)),
            ([4, 3], (5, 4, 0, 3), red_in(0..0, 0..0)),
        ] {
            let scissor = vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } };
            let found =
                show(&host, &layer, COLOR, |options| (options.offset, options.scissor) = (offset, Some(scissor)));
            assert_eq!(found.unwrap(), expected, "{method:?}, {scissor:?}");
        }
    }
}

/// A pass that loads and stores colour attachments of these formats, and depth and stencil.
fn render_pass(host: &Host, formats: &[Format]) -> vk::RenderPass {
    let layout = ImageLayout::GENERAL;
    let describe = |&format: &Format| {
        vk::AttachmentDescription { format, samples: SampleCountFlags::TYPE_1, ..Default::default() }
            .initial_layout(layout)
            .final_layout(layout)
    };
    let descriptions: Vec<_> = formats.iter().chain([&DEPTH_STENCIL]).map(describe).collect();
    let references: Vec<_> =
        (0..descriptions.len() as u32).map(|attachment| vk::AttachmentReference { attachment, layout }).collect();
    let (depth, colors) = references.split_last().unwrap();
    let subpasses = [vk::SubpassDescription::default().color_attachments(colors).depth_stencil_attachment(depth)];
    let info = vk::RenderPassCreateInfo::default().attachments(&descriptions).subpasses(&subpasses);
    host.keep(unsafe { host.device.create_render_pass(&info, None) }.unwrap(), ash::Device::destroy_render_pass)
}

/// Runs `body` in `pass`, or in dynamic rendering if that is null.
fn in_pass(
    host: &Host,
    pass: vk::RenderPass,
    colors: &[Texture],
    depth: Texture,
    body: impl FnOnce(vk::CommandBuffer),
) {
    let (device, [width, height]) = (&host.device, SCREEN);
    let area = vk::Extent2D { width, height }.into();
    host.run(|commands| unsafe {
        if pass == vk::RenderPass::null() {
            let attach = |texture: &Texture| {
                vk::RenderingAttachmentInfo::default().image_view(texture.view).image_layout(ImageLayout::GENERAL)
            };
            let (colors, depth): (Vec<_>, _) = (colors.iter().map(attach).collect(), attach(&depth));
            let info = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&colors);
            device.cmd_begin_rendering(commands, &info.depth_attachment(&depth).stencil_attachment(&depth));
            body(commands);
            device.cmd_end_rendering(commands);
        } else {
            let views: Vec<_> = colors.iter().chain([&depth]).map(|texture| texture.view).collect();
            let info = vk::FramebufferCreateInfo { render_pass: pass, width, height, layers: 1, ..Default::default() };
            let framebuffer = device.create_framebuffer(&info.attachments(&views), None).unwrap();
            host.keep(framebuffer, ash::Device::destroy_framebuffer);
            let info = vk::RenderPassBeginInfo::default().render_pass(pass).framebuffer(framebuffer).render_area(area);
            device.cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE);
            body(commands);
            device.cmd_end_render_pass(commands);
        }
    });
}

#[test]
fn of_several_attachments_only_the_chosen_one_is_drawn_into() {
    let (host, formats) = (Host::new(), [COLOR, Format::R32_UINT, COLOR]);
    let passes = [vk::RenderPass::null(), render_pass(&host, &formats)];
    for method in methods() {
        let (node, frame) = filled(&host, method.clone(), false, RED);
        for (pass, chosen) in passes.into_iter().flat_map(|pass| [(pass, 0), (pass, 2)]) {
            let target = CompositeTarget::render_pass(pass, COLOR).among(&formats[..chosen], &formats[chosen + 1..]);
            let compositor = unsafe { node.compositor(&with_stencil(target.unwrap())) }.unwrap();
            let (colors, depth) = attachments(&host, &formats);
            let read_all = || colors.iter().map(|&color| read(&host, color)).collect::<Vec<_>>();
            let mut expected = read_all();
            expected[chosen] = red_in(0..LAYER[0], 0..LAYER[1]);
            in_pass(&host, pass, &colors, depth, |commands| unsafe { frame.composite(commands, &compositor) });
            assert!(read_all() == expected, "{method:?}, {pass:?}, attachment {chosen}");
        }
    }
    assert!(matches!(CompositeTarget::dynamic(COLOR).among(&[COLOR; 4], &[COLOR; 4]), Err(Error::Limit { .. })));
}
