#include "hud.hpp"

#include <fstream>
#include <iterator>

namespace {

const CpatchColor WHITE = {1, 1, 1, 1};
const CpatchColor GLASS = {0.05f, 0.07f, 0.12f, 0.8f};
const CpatchColor GOLD = {1, 0.8f, 0.3f, 1};
const char ICON[] = R"(<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32">
    <path d="M16 1l5 10 10 5-10 5-5 10-5-10-10-5 10-5z" fill="currentColor"/></svg>)";

cpatch::Path new_path() {
    cpatch::Path path;
    check(cpatch_path_create(path.put()));
    return path;
}

cpatch::Shape rounded(CpatchRect rect, float radius) {
    cpatch::Path path = new_path();
    cpatch::Shape shape;
    check(cpatch_path_rect(path, rect, radius));
    check(cpatch_shape_fill(path, CPATCH_FILL_NON_ZERO, shape.put()));
    return shape;
}

} // namespace

Hud::Hud(const std::string &font_file) : panel_(rounded({0, 0, 250, 64}, 12)), disc_(rounded({-56, -56, 112, 112}, 56)) {
    const CpatchStop stops[] = {{0, cpatch_rgb(0xE04030)}, {1, cpatch_rgb(0x60E070)}};
    auto gradient = cpatch::defaults(cpatch_paint_info_init);
    gradient.kind = CPATCH_PAINT_LINEAR;
    gradient.end = {200, 0};
    gradient.stops = stops;
    gradient.stop_count = std::size(stops);
    check(cpatch_paint_create(&gradient, health_paint_.put()));

    check(cpatch_filter_drop_shadow({0, 4}, 6, {0, 0, 0, 0.6f}, shadow_.put()));
    check(cpatch_svg_load(ICON, sizeof ICON - 1, nullptr, icon_.put()));

    std::ifstream file(font_file, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + font_file);
    }
    const std::string font(std::istreambuf_iterator<char>(file), {});
    cpatch::Fonts fonts;
    check(cpatch_fonts_create(fonts.put()));
    check(cpatch_fonts_add(fonts, "ui", font.data(), font.size()));
    auto style = cpatch::defaults(cpatch_text_style_init);
    style.wrap_width = 180;
    check(cpatch_text_create(fonts, "Reach the old tower before nightfall", &style, WHITE, quest_.put()));
}

void Hud::draw(CpatchScene *scene, float health, float heading) const {
    check(cpatch_scene_clear(scene));
    draw_health(scene, health);
    draw_radar(scene, heading);
    draw_quest(scene);
}

// In the style of a canvas: the scene's cache converts the path only the first time.
void Hud::draw_health(CpatchScene *scene, float health) const {
    auto place = cpatch::push_transform(scene, cpatch_translation(24, 24));
    cpatch::Path bar = new_path();
    check(cpatch_path_rect(bar, {0, 0, 200, 20}, 10));
    check(cpatch_scene_fill(scene, bar, CPATCH_FILL_NON_ZERO, nullptr, GLASS));
    {
        auto inside = cpatch::push_clip(scene, bar);
        check(cpatch_scene_draw_rect(scene, {0, 0, 200 * health, 20}, health_paint_, WHITE));
    }
    auto border = cpatch::defaults(cpatch_stroke_init);
    border.width = 2;
    check(cpatch_scene_stroke(scene, bar, &border, nullptr, WHITE));
}

void Hud::draw_radar(CpatchScene *scene, float heading) const {
    auto place = cpatch::push_transform(scene, cpatch_translation(560, 80) * cpatch_rotation(heading));
    check(cpatch_scene_draw(scene, disc_, nullptr, nullptr, GLASS));
    cpatch::Path ring = new_path();
    check(cpatch_path_arc(ring, 0, 0, 46, 46, 0, 5));
    const float dashes[] = {10, 7};
    auto stroke = cpatch::defaults(cpatch_stroke_init);
    stroke.width = 3;
    stroke.cap = CPATCH_CAP_ROUND;
    stroke.dashes = dashes;
    stroke.dash_count = std::size(dashes);
    check(cpatch_scene_stroke(scene, ring, &stroke, nullptr, GOLD));
}

void Hud::draw_quest(CpatchScene *scene) const {
    auto place = cpatch::push_transform(scene, cpatch_translation(24, 264));
    auto faded = cpatch::push_layer(scene, 0.9f);
    auto shadowed = cpatch::push_filter(scene, shadow_);
    const CpatchTransform at_icon = cpatch_translation(14, 16), at_text = cpatch_translation(58, 13);
    check(cpatch_scene_draw(scene, panel_, nullptr, nullptr, cpatch_rgb(0x34507C)));
    check(cpatch_scene_draw_svg(scene, icon_, &at_icon, &GOLD, WHITE));
    check(cpatch_scene_draw_text(scene, quest_, &at_text, WHITE));
}
