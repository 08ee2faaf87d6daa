// Owning handles and scope guards for cpatch.h, in C++17. It throws nothing, and needs no exceptions or RTTI.
//
//     cpatch::Scene scene;
//     cpatch_scene_create(scene.put());
//     if (auto faded = cpatch::push_layer(scene, 0.5f)) {
//         cpatch_scene_draw_rect(scene, {0, 0, 80, 20}, nullptr, cpatch_rgb(0x40A0FF));
//     }

#ifndef CPATCH_HPP
#define CPATCH_HPP

#include "cpatch.h"

#include <utility>

namespace cpatch {

// Owns one object, or none. It converts to the pointer that the C functions take.
template <typename T, void (*Destroy)(T *)> class Handle {
  public:
    Handle() = default;
    explicit Handle(T *owned) : object_(owned) {}
    Handle(Handle &&other) noexcept : object_(other.release()) {}
    Handle &operator=(Handle &&other) noexcept {
        reset(other.release());
        return *this;
    }
    ~Handle() { reset(); }

    operator T *() const { return object_; }
    T *get() const { return object_; }
    T *release() { return std::exchange(object_, nullptr); }
    void reset(T *owned = nullptr) { Destroy(std::exchange(object_, owned)); }

    // Destroys the object, and gives the place for a function to write a new one. So the old one cannot be an argument
    // of that function.
    T **put() {
        reset();
        return &object_;
    }

  private:
    T *object_ = nullptr;
};

using Animation = Handle<CpatchAnimation, cpatch_animation_destroy>;
using Compositor = Handle<CpatchCompositor, cpatch_compositor_destroy>;
using Filter = Handle<CpatchFilter, cpatch_filter_destroy>;
using Fonts = Handle<CpatchFonts, cpatch_fonts_destroy>;
using Frame = Handle<CpatchFrame, cpatch_frame_destroy>;
using Image = Handle<CpatchImage, cpatch_image_destroy>;
using Node = Handle<CpatchNode, cpatch_node_destroy>;
using Paint = Handle<CpatchPaint, cpatch_paint_destroy>;
using Path = Handle<CpatchPath, cpatch_path_destroy>;
using Player = Handle<CpatchPlayer, cpatch_player_destroy>;
using Scene = Handle<CpatchScene, cpatch_scene_destroy>;
using Shape = Handle<CpatchShape, cpatch_shape_destroy>;
using Svg = Handle<CpatchSvg, cpatch_svg_destroy>;
using Text = Handle<CpatchText, cpatch_text_destroy>;

// A struct as its init function fills it: `auto stroke = cpatch::defaults(cpatch_stroke_init);`
template <typename T> T defaults(CpatchStatus (*init)(T *, size_t)) {
    T options{};
    init(&options, sizeof options);
    return options;
}

// Pops what was pushed when it goes out of scope. If the push failed, it is false and pops nothing.
class [[nodiscard]] Pushed {
  public:
    Pushed(CpatchScene *scene, CpatchStatus status) : scene_(scene), status_(status) {}
    Pushed(const Pushed &) = delete;
    Pushed &operator=(const Pushed &) = delete;
    ~Pushed() {
        if (*this) {
            cpatch_scene_pop(scene_);
        }
    }

    explicit operator bool() const { return status_ == CPATCH_OK; }
    CpatchStatus status() const { return status_; }

  private:
    CpatchScene *scene_;
    CpatchStatus status_;
};

inline Pushed push_transform(CpatchScene *scene, const CpatchTransform &transform) {
    return {scene, cpatch_scene_push_transform(scene, &transform)};
}

inline Pushed push_clip(CpatchScene *scene, const CpatchShape *shape) {
    return {scene, cpatch_scene_push_clip(scene, shape)};
}

inline Pushed push_clip(CpatchScene *scene, const CpatchPath *path, CpatchFillRule rule = CPATCH_FILL_NON_ZERO) {
    return {scene, cpatch_scene_push_clip_path(scene, path, rule)};
}

inline Pushed push_clip(CpatchScene *scene, const CpatchScene *shapes) {
    return {scene, cpatch_scene_push_clip_union(scene, shapes)};
}

inline Pushed push_layer(CpatchScene *scene, float opacity, CpatchBlend blend = CPATCH_BLEND_NORMAL) {
    return {scene, cpatch_scene_push_layer(scene, opacity, blend)};
}

inline Pushed push_mask(CpatchScene *scene, const CpatchScene *mask, CpatchMask kind = CPATCH_MASK_ALPHA) {
    return {scene, cpatch_scene_push_mask(scene, mask, kind)};
}

inline Pushed push_filter(CpatchScene *scene, const CpatchFilter *filter) {
    return {scene, cpatch_scene_push_filter(scene, filter)};
}

} // namespace cpatch

// Applies `inner` first, and then `outer`.
inline CpatchTransform operator*(const CpatchTransform &outer, const CpatchTransform &inner) {
    return cpatch_multiply(outer, inner);
}

#endif
