// hud OUT.png: draws one frame of a game with a HUD, and needs no display.

#include "hud.hpp"
#include "png.hpp"
#include "world.hpp"

#include <iostream>

namespace {

void draw_frame(const std::string &path) {
    Gpu gpu;
    World world(gpu);

    // Once.
    auto options = cpatch::defaults(cpatch_node_options_init);
    options.lazy_pipelines = true;
    cpatch::Node node;
    check(cpatch_node_create(&gpu.host, &options, node.put()));
    auto target = cpatch::defaults(cpatch_target_init);
    target.render_pass = world.pass;
    target.format = World::FORMAT;
    cpatch::Compositor compositor;
    check(cpatch_compositor_create(node, &target, compositor.put()));
    cpatch::Scene scene;
    check(cpatch_scene_create(scene.put()));
    const Hud hud(HUD_FONT);

    // In each frame.
    hud.draw(scene, 0.7f, 0.5f);
    auto info = cpatch::defaults(cpatch_frame_info_init);
    info.number = 1;
    info.completed = 0;
    info.width = World::SIZE.width;
    info.height = World::SIZE.height;
    cpatch::Frame frame;
    check(cpatch_node_prepare(node, scene, &info, frame.put()));
    gpu.run([&](VkCommandBuffer commands) {
        check(cpatch_frame_record(frame, commands));
        world.begin(commands);
        check(cpatch_frame_composite(frame, commands, compositor, nullptr));
        world.end(commands);
    });

    write_png(path, world.pixels, info.width, info.height);
}

} // namespace

int main(int count, char **arguments) {
    if (count != 2 || arguments[1][0] == '-') {
        std::cerr << "usage: hud OUT.png\n";
        return 2;
    }
    cpatch_set_log([](void *, CpatchLogLevel, const char *message) { std::cerr << message << '\n'; }, nullptr, CPATCH_LOG_WARNING);
    try {
        draw_frame(arguments[1]);
    } catch (const std::exception &error) {
        std::cerr << "error: " << error.what() << '\n';
        return 1;
    }
}
