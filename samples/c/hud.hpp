// What the HUD shows. It knows nothing of Vulkan.
#pragma once

#include "check.hpp"

class Hud {
  public:
    // Converts, shapes and parses what every frame draws.
    explicit Hud(const std::string &font_file);

    // Lists the draws of one frame. `health` is from 0 to 1.
    void draw(CpatchScene *scene, float health, float heading) const;

  private:
    void draw_health(CpatchScene *scene, float health) const;
    void draw_radar(CpatchScene *scene, float heading) const;
    void draw_quest(CpatchScene *scene) const;

    cpatch::Shape panel_, disc_;
    cpatch::Paint health_paint_;
    cpatch::Filter shadow_;
    cpatch::Text quest_;
    cpatch::Svg icon_;
};
