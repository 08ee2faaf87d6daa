// cpatch: exact, seamless vector graphics for the UI and HUD layer of Vulkan games.
//
// Errors. A function that can fail returns a CpatchStatus, and cpatch_last_error says why. A call that fails changes
// nothing, and leaves its objects usable. A null pointer, a bad enum value, invalid UTF-8 or a NaN is such a failure.
// Any pointer that is not null must be valid, and Vulkan handles must be what the function says.
//
// Objects. A function that makes one writes its handle to its last argument, or null if it fails. Each kind has a
// destroy function, which takes null too. Objects keep what they need of each other, so destroy them in any order.
// No function keeps a pointer to your data, but for callbacks and their user pointers.
//
// Threads. Each type says what it allows. "Immutable" means that any threads may use it at once.
//
// Structs that start with struct_size may gain fields in a later release. Fill each with its init function first:
//
//     CpatchStroke stroke;
//     cpatch_stroke_init(&stroke, sizeof stroke);
//
// Units. x points right and y down, and angles are in radians from x towards y. Strings are UTF-8. A pointer to a
// transform or to options may be null, for the identity and the defaults.
//
// With volk, include volk.h first. The library never loads Vulkan or links to it.

#ifndef CPATCH_H
#define CPATCH_H

// This file is generated from the library's source by cbindgen.


#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

// What a hit test gives where there is no draw.
#define CPATCH_NO_DRAW -1

// A Lottie animation that has been read. It serves any number of players. Immutable.
typedef struct CpatchAnimation CpatchAnimation;

// The pipeline that blends a node's layers into one kind of pass. Immutable.
typedef struct CpatchCompositor CpatchCompositor;

// An effect on the pixels of a group, as a function of its content. Lengths grow with the pushed transforms. Immutable.
typedef struct CpatchFilter CpatchFilter;

// Your fonts, and the glyphs that have been converted from them. One thread at a time.
typedef struct CpatchFonts CpatchFonts;

// A prepared frame of one layer. Any thread may record it. Destroy it once it is recorded: the node keeps what the GPU
// needs.
typedef struct CpatchFrame CpatchFrame;

// Pixels that a node uploads, or a view of yours. Immutable.
typedef struct CpatchImage CpatchImage;

// A piece of work. Any thread may run it.
typedef struct CpatchJob CpatchJob;

// Draws scenes into layers, inside your command buffers. It never submits and never waits. One thread at a time.
typedef struct CpatchNode CpatchNode;

// What a shape is filled with, in the shape's own units. A plain colour needs none. Immutable.
//
// A draw takes a paint and a colour. If the paint is null the colour is used alone, and otherwise it tints the paint.
typedef struct CpatchPaint CpatchPaint;

// Contours of lines, Béziers and exact arcs. One thread at a time may change it.
typedef struct CpatchPath CpatchPath;

// One instance of an animation, with its own clock, colours and texts. One thread at a time.
typedef struct CpatchPlayer CpatchPlayer;

// A list of draws from back to front, and a cache of paths. Clear it and fill it again in each frame.
//
// One thread at a time may change it. Wherever a scene is read, each of its pushes must have been popped.
typedef struct CpatchScene CpatchScene;

// A fill or a stroke that has been converted. Draw it any number of times, under any matrix, on any node. Immutable.
typedef struct CpatchShape CpatchShape;

// A drawing that has been read and converted. Immutable.
typedef struct CpatchSvg CpatchSvg;

// A text that has been shaped and broken into lines. Drawing it shapes nothing. Immutable.
typedef struct CpatchText CpatchText;

// An sRGB colour with straight alpha. Components are clamped to the range from 0 to 1.
typedef struct CpatchColor {
  float r;
  float g;
  float b;
  float a;
} CpatchColor;

// A projective matrix that acts on columns `(x, y, 1)`, row by row. What it puts behind the eye is not drawn.
typedef struct CpatchTransform {
  double m[9];
} CpatchTransform;

// `CPATCH_OK`, or the kind of failure.
typedef uint32_t CpatchStatus;

typedef uint32_t CpatchLogLevel;

// Takes a message, on any thread. It must not call `cpatch_set_log`.
typedef void (*CpatchLogFunction)(void *user, CpatchLogLevel level, const char *message);

// Must see to it that `cpatch_job_run` is called with the job, once. It may be called on any thread.
typedef void (*CpatchSpawnFunction)(void *user, struct CpatchJob *job);

// Who reads and writes some memory.
typedef uint32_t CpatchMemoryUse;

// 0 is false, and anything else true.
typedef uint32_t CpatchBool;

typedef struct CpatchMemoryRequest {
  size_t struct_size;
  // What it is for. The string lasts only for the call.
  const char *name;
  VkMemoryRequirements requirements;
  CpatchMemoryUse usage;
  // Whether it is for an image with optimal tiling, and not for a buffer.
  CpatchBool is_image;
} CpatchMemoryRequest;

// A part of a `VkDeviceMemory`.
typedef struct CpatchMemoryBlock {
  VkDeviceMemory memory;
  uint64_t offset;
  // The address of the part's own first byte, or null if it is not mapped.
  void *mapped;
  // Your own, such as a `VmaAllocation`.
  void *token;
} CpatchMemoryBlock;

// Fills in a block and returns `VK_SUCCESS`, or returns an error.
typedef VkResult (*CpatchAllocateFunction)(void *user,
                                           const struct CpatchMemoryRequest *request,
                                           struct CpatchMemoryBlock *block);

typedef void (*CpatchFreeFunction)(void *user, const struct CpatchMemoryBlock *block);

// Your Vulkan objects. They and your callbacks must outlive the node, its compositors and its frames.
typedef struct CpatchHost {
  size_t struct_size;
  // All Vulkan functions come from this.
  PFN_vkGetInstanceProcAddr get_instance_proc_addr;
  // Created with an API version of 1.1 or later.
  VkInstance instance;
  VkPhysicalDevice physical_device;
  // It needs no extension or feature switched on.
  VkDevice device;
  // The family of the one queue on which frames are recorded. It must support compute.
  uint32_t queue_family;
  // The family of the queue that composites the layer, if it is another. The default is `VK_QUEUE_FAMILY_IGNORED`.
  uint32_t reader_queue_family;
  // Optional. Several threads may use it at once, so it must not be externally synchronised.
  VkPipelineCache pipeline_cache;
  // Optional. Every Vulkan object is created and destroyed with a copy of these, on any thread. Only the node's own
  // calls of `vkAllocateMemory` get none.
  const VkAllocationCallbacks *allocation_callbacks;
  // Optional: both or neither. With them, all device memory comes from you. They are called within the functions of
  // the node and of its frames.
  CpatchAllocateFunction allocate_memory;
  CpatchFreeFunction free_memory;
  void *memory_user;
  // Whether the instance has `VK_EXT_debug_utils` enabled. If so, objects are named and stages are labelled.
  CpatchBool debug_utils;
} CpatchHost;

// How a node turns scenes into pixels. The fourth method is `cpatch_bake`.
typedef uint32_t CpatchMethod;

// The kind of device to shape workgroups for.
typedef uint32_t CpatchDeviceClass;

// How a pixel weights what is around it.
typedef uint32_t CpatchPixelFilter;

// How the stencil method draws curves.
typedef uint32_t CpatchCurves;

typedef struct CpatchNodeOptions {
  size_t struct_size;
  // The most GPU memory to use, in bytes. The default is no limit.
  uint64_t memory_budget;
  CpatchMethod method;
  // In a pixel: 1, 4, 8, 16 or 32. The default is 16.
  uint32_t samples;
  // Blends in linear light, and not on sRGB values.
  CpatchBool linear_light;
  // Leaves the layer's barriers to you. See `cpatch_frame_accesses`.
  CpatchBool host_barriers;
  // Times each stage, for `cpatch_node_stage_time`.
  CpatchBool timing;
  // Creates each pipeline when a frame or `cpatch_node_warm_up` needs it, and not all at first.
  CpatchBool lazy_pipelines;
  CpatchDeviceClass device_class;
  // With the tree method.
  CpatchPixelFilter pixel_filter;
  // With the tree method, optional: the SPIR-V for `CPATCH_WARP_CUSTOM`, built on `cpatch_warp.glsl`.
  const void *warp_shader;
  size_t warp_shader_bytes;
  // With the stencil method.
  CpatchCurves curves;
  // With the stencil method: how far an edge may be from the true one. The default is 1/32.
  float max_error_px;
  // With the stencil method: how many of the stencil's low bits it may use. The default is 8.
  uint32_t stencil_bits;
} CpatchNodeOptions;

// What the GPU reported of the newest completed frame that drew any of a layer. All is zero if there is none.
typedef struct CpatchGpuStats {
  size_t struct_size;
  uint64_t frame_number;
  // Pairs of a patch and a tile, before pruning and after.
  uint64_t entries;
  uint64_t visible_entries;
  // The tiles that were shaded.
  uint64_t tiles;
  // How many stages were timed.
  uint64_t stages;
} CpatchGpuStats;

// The pass that a layer is composited in.
typedef struct CpatchTarget {
  size_t struct_size;
  // The default, a null handle, means dynamic rendering.
  VkRenderPass render_pass;
  uint32_t subpass;
  // Of the colour attachment that is drawn into. It must support blending.
  VkFormat format;
  // With dynamic rendering, the formats of those attachments. The default is none.
  VkFormat depth_format;
  VkFormat stencil_format;
  VkSampleCountFlagBits samples;
  // sRGB, which is the default; extended linear sRGB; or HDR10.
  VkColorSpaceKHR color_space;
  // In the two HDR colour spaces, how bright the layer's white is. The default is 203.
  float paper_white_nits;
  // With the stencil method. The default is to pass always. Depth is never written.
  VkCompareOp depth_compare;
  // If the pass has several colour attachments: the formats of all, and which is drawn into. That needs the device
  // feature `independentBlend`.
  const VkFormat *color_formats;
  uint32_t color_count;
  uint32_t color_index;
} CpatchTarget;

// What the patch method paints over its picture.
typedef uint32_t CpatchDebugView;

// How the tree method distorts the picture.
typedef uint32_t CpatchWarp;

typedef struct CpatchPoint {
  float x;
  float y;
} CpatchPoint;

typedef struct CpatchFrameInfo {
  size_t struct_size;
  // Your number for this frame, from 1.
  uint64_t number;
  // Every frame up to this number has finished on the GPU, or will never be submitted.
  uint64_t completed;
  // Of the layer, in pixels.
  uint32_t width;
  uint32_t height;
  // Each layer has an image of its own, and all share the shapes.
  uint32_t layer;
  // Draws the whole layer, changed or not.
  CpatchBool full_redraw;
  CpatchDebugView debug_view;
  // With the stencil method: the depth of the pixel `(x, y)` is this times `(x, y, 1)`.
  float depth_plane[3];
  // With the tree method: draws no layer, and makes a vector texture of the scene.
  CpatchBool as_texture;
  // With the tree method. Lengths are in pixels.
  CpatchWarp warp;
  struct CpatchPoint warp_center;
  float warp_radius;
  float warp_amount;
  struct CpatchTransform warp_transform;
  float warp_parameters[12];
} CpatchFrameInfo;

typedef struct CpatchCompositeOptions {
  size_t struct_size;
  // Optional: the only pixels of the attachment that may be drawn.
  const VkRect2D *scissor;
  // Where the layer's top left corner is in the attachment.
  uint32_t x;
  uint32_t y;
  // From 0 to 1, which is the default.
  float opacity;
} CpatchCompositeOptions;

// The image of a layer: sRGB-encoded colours, premultiplied by alpha. It stays the same until the layer's size changes.
typedef struct CpatchLayerImage {
  VkImage image;
  VkImageView view;
  VkFormat format;
  uint32_t width;
  uint32_t height;
} CpatchLayerImage;

// One use of the layer's image. If `stage` is 0, there is none.
typedef struct CpatchAccess {
  VkPipelineStageFlags stage;
  VkAccessFlags access;
  VkImageLayout layout;
  // If not, the transition to `layout` may start from `VK_IMAGE_LAYOUT_UNDEFINED`.
  CpatchBool keeps_contents;
} CpatchAccess;

// What preparing a frame found.
typedef struct CpatchFrameStats {
  size_t struct_size;
  // The draws that touch what is drawn again, and their patches.
  uint64_t draws;
  uint64_t patches;
  uint64_t redrawn_pixels;
  uint64_t uploaded_geometry_bytes;
  uint64_t uploaded_image_bytes;
  // The GPU memory that the node holds beyond its layers, and that of those.
  uint64_t buffer_bytes;
  uint64_t image_bytes;
  // How many times the stages run. Zero if nothing changed.
  uint32_t passes;
  // The layers, shadows and other surfaces that are read as an earlier frame drew them.
  uint32_t reused_surfaces;
} CpatchFrameStats;

typedef struct CpatchRect {
  float x;
  float y;
  float width;
  float height;
} CpatchRect;

// The shape of a stroke's ends.
typedef uint32_t CpatchCap;

// The shape of a stroke's corners.
typedef uint32_t CpatchJoin;

// How a path is stroked. The defaults are SVG's.
typedef struct CpatchStroke {
  size_t struct_size;
  // The lengths of dashes and gaps in turn, and how far into that pattern each contour starts.
  const float *dashes;
  size_t dash_count;
  float dash_offset;
  float width;
  CpatchCap cap;
  CpatchJoin join;
  float miter_limit;
  // How far an edge may be from the true one. The default, 0, means a thousandth of the width.
  float tolerance;
  // Where it is thinner than a pixel, draws it a pixel wide and fainter, so that it does not shimmer.
  CpatchBool even;
} CpatchStroke;

// Which points a path encloses.
typedef uint32_t CpatchFillRule;

// A stroke of a path, or if `stroke` is null a fill.
typedef struct CpatchShapeSource {
  const struct CpatchPath *path;
  const struct CpatchStroke *stroke;
  CpatchFillRule rule;
} CpatchShapeSource;

// What the fourth component of an image's pixels means.
typedef uint32_t CpatchAlpha;

typedef struct CpatchStop {
  // From 0 to 1.
  float offset;
  struct CpatchColor color;
} CpatchStop;

// What a paint is, and which fields of `CpatchPaintInfo` count for it.
typedef uint32_t CpatchPaintKind;

// What a gradient does beyond its ends.
typedef uint32_t CpatchSpread;

// How an image is read between its pixels.
typedef uint32_t CpatchSampling;

// What a pattern does beyond its edges.
typedef uint32_t CpatchWrap;

typedef struct CpatchPaintInfo {
  size_t struct_size;
  // Moves the paint within the shape.
  struct CpatchTransform transform;
  const struct CpatchStop *stops;
  size_t stop_count;
  const struct CpatchImage *image;
  const struct CpatchScene *scene;
  CpatchPaintKind kind;
  struct CpatchPoint start;
  struct CpatchPoint end;
  float start_radius;
  float end_radius;
  float start_angle;
  // The default is a whole turn.
  float sweep_angle;
  float blur_px;
  CpatchSpread spread;
  // The default is mipmaps.
  CpatchSampling sampling;
  // The default is to clamp, so set these to repeat an image or a scene.
  CpatchWrap wrap_x;
  CpatchWrap wrap_y;
  // Adds its light to all that is behind it, your frame included, and hides nothing.
  CpatchBool additive;
  // Switches antialiasing off, with the patch method.
  CpatchBool crisp;
} CpatchPaintInfo;

// Where light comes from.
typedef uint32_t CpatchLight;

// Light on a surface whose height is the content's alpha. z points towards the viewer.
typedef struct CpatchLighting {
  size_t struct_size;
  CpatchLight light;
  float position[3];
  // For a spotlight: what it is aimed at, the power of the cosine by which it fades, and the angle at which it ends.
  float target[3];
  float focus;
  float cone;
  struct CpatchColor color;
  // Where the content is opaque.
  float height;
  float strength;
  // Above 0, the exponent of highlights, which are then all that is drawn. The default, 0, is matt and opaque.
  float shininess;
} CpatchLighting;

// The blend modes of CSS, and then the operators of Porter and Duff.
typedef uint32_t CpatchBlend;

// What of a mask's pixels lets the content through.
typedef uint32_t CpatchMask;

// An OpenType feature or an axis of a variable font, such as `{{'t', 'n', 'u', 'm'}, 1}`.
typedef struct CpatchFontSetting {
  char tag[4];
  float value;
} CpatchFontSetting;

// Where each line goes within a text's width.
typedef uint32_t CpatchAlign;

// The height within a text that is at its origin.
typedef uint32_t CpatchAnchor;

// In a span, the fields from `wrap_width` on play no part.
typedef struct CpatchTextStyle {
  size_t struct_size;
  // The default, null, is the first that was added.
  const char *family;
  const struct CpatchFontSetting *features;
  size_t feature_count;
  const struct CpatchFontSetting *variations;
  size_t variation_count;
  // Units to the em. The default is 16.
  float size;
  // 400, the default, is regular and 700 bold.
  float weight;
  CpatchBool italic;
  CpatchBool underline;
  CpatchBool strike_through;
  float letter_spacing;
  // As a multiple of the size. The default, 0, is the font's own.
  float line_height;
  // How far a border behind the letters reaches beyond them. The default is none.
  float outline_width;
  struct CpatchColor outline_color;
  // The width that lines break to fit. The default is infinite.
  float wrap_width;
  CpatchAlign align;
  // The lines after these give way to an ellipsis. The default, 0, is no limit.
  uint32_t max_lines;
  // The point of the text that is at the origin: from 0 at its left to 1 at its right, and its height.
  float anchor_x;
  CpatchAnchor anchor_y;
  // Sharpens small text where it is drawn upright.
  CpatchBool hinted;
} CpatchTextStyle;

// A part of a text.
typedef struct CpatchSpan {
  size_t struct_size;
  // `length` bytes, which need not end with a zero.
  const char *text;
  size_t length;
  // The default, null, is that of the whole text.
  const struct CpatchTextStyle *style;
  const struct CpatchPaint *paint;
  // If this is set, the span is a box of `box_size` that shows it, such as an icon. It counts as 3 bytes.
  const struct CpatchScene *box_content;
  struct CpatchPoint box_size;
  // The default is white.
  struct CpatchColor color;
} CpatchSpan;

typedef struct CpatchTextMetrics {
  // The width of the longest line, and the height of all.
  struct CpatchPoint size;
  // How far below the top the first baseline is.
  float baseline;
  size_t lines;
  size_t clusters;
} CpatchTextMetrics;

// What a reader takes for one character, or an inline box.
typedef struct CpatchCluster {
  // Its bytes in the text.
  size_t start;
  size_t end;
  size_t line;
  // The left end of its part of the baseline.
  struct CpatchPoint origin;
  float width;
} CpatchCluster;

// May change the matrix, which acts about the cluster's origin, and the tint. Returns whether to draw the cluster.
// It must not use the scene that is being drawn into.
typedef CpatchBool (*CpatchClusterFunction)(void *user,
                                            const struct CpatchCluster *cluster,
                                            struct CpatchTransform *motion,
                                            struct CpatchColor *tint);

// A place between two clusters.
typedef struct CpatchCaret {
  // The number of bytes before it.
  size_t position;
  // Whether it goes with what is before it, as after typing. That tells where a line wraps or the direction changes.
  CpatchBool is_trailing;
} CpatchCaret;

// A way for a caret to move. Previous and next are in reading order, as Backspace and Delete go.
typedef uint32_t CpatchMotion;

// A custom property, such as `{"--accent", "orange"}`.
typedef struct CpatchProperty {
  const char *name;
  const char *value;
} CpatchProperty;

typedef struct CpatchSvgOptions {
  size_t struct_size;
  // Optional: the folder whose files the drawing may refer to. By default it reads none.
  const char *resource_folder;
  // Optional: the folder with the fonts for its text, and the family that stands in for any that is missing.
  const char *font_folder;
  const char *fallback_family;
  const struct CpatchProperty *properties;
  size_t property_count;
  // The largest scale at which it will be shown, which decides how exact its strokes are. The default is 4.
  float scale;
  // Takes the dark colour scheme.
  CpatchBool dark;
  // Makes every stroke even, as in `CpatchStroke`.
  CpatchBool even_strokes;
} CpatchSvgOptions;

// A font file for the text layers that name this family and style. A null `family` or `style` matches any.
typedef struct CpatchAnimationFont {
  const char *family;
  const char *style;
  const void *bytes;
  size_t size;
} CpatchAnimationFont;

typedef struct CpatchAnimationOptions {
  size_t struct_size;
  // Optional: the folder of the images and fonts that the file names. No path can leave it. By default none is read.
  const char *resource_folder;
  // Optional: which animation of a .lottie archive to load. By default its manifest decides.
  const char *animation_id;
  // The first that matches is used.
  const struct CpatchAnimationFont *fonts;
  size_t font_count;
} CpatchAnimationOptions;

typedef struct CpatchAnimationInfo {
  size_t struct_size;
  struct CpatchPoint size;
  // Its length in frames. The first is 0.
  double frames;
  double frame_rate;
  // Its length in seconds.
  double duration;
  size_t marker_count;
  // A line for each thing that is not played as it asks. The string lasts as long as the animation.
  const char *warnings;
} CpatchAnimationInfo;

// A range of frames that the designer has named. The name lasts as long as the animation.
typedef struct CpatchMarker {
  const char *name;
  double start;
  double end;
} CpatchMarker;

#define CPATCH_OK 0

// An argument is null, out of range or not finite, or pushes and pops do not match.
#define CPATCH_ERROR_INVALID 1

// The input is over one of the limits that the manual lists.
#define CPATCH_ERROR_LIMIT 2

// The node's method cannot draw something.
#define CPATCH_ERROR_NOT_DRAWABLE 3

// GPU memory could not be had, or the frame is over the node's budget.
#define CPATCH_ERROR_MEMORY 4

// The device or this build of the library lacks something.
#define CPATCH_ERROR_UNSUPPORTED 5

// The node is of no more use. Shapes and scenes stay valid.
#define CPATCH_ERROR_DEVICE_LOST 6

// Another Vulkan call failed.
#define CPATCH_ERROR_VULKAN 7

// The content of a file could not be read.
#define CPATCH_ERROR_DECODE 8

// A fault in the library.
#define CPATCH_ERROR_INTERNAL 9

#define CPATCH_FILL_NON_ZERO 0

#define CPATCH_FILL_EVEN_ODD 1

#define CPATCH_CAP_BUTT 0

#define CPATCH_CAP_ROUND 1

#define CPATCH_CAP_SQUARE 2

#define CPATCH_JOIN_MITER 0

#define CPATCH_JOIN_MITER_CLIP 1

#define CPATCH_JOIN_ROUND 2

#define CPATCH_JOIN_BEVEL 3

#define CPATCH_SPREAD_PAD 0

#define CPATCH_SPREAD_REPEAT 1

#define CPATCH_SPREAD_REFLECT 2

#define CPATCH_SAMPLING_NEAREST 0

#define CPATCH_SAMPLING_BILINEAR 1

#define CPATCH_SAMPLING_MIPMAP 2

#define CPATCH_SAMPLING_BICUBIC 3

#define CPATCH_WRAP_CLAMP 0

#define CPATCH_WRAP_REPEAT 1

#define CPATCH_WRAP_REFLECT 2

#define CPATCH_WRAP_TRANSPARENT 3

#define CPATCH_ALPHA_STRAIGHT 0

#define CPATCH_ALPHA_PREMULTIPLIED 1

#define CPATCH_ALPHA_IGNORED 2

#define CPATCH_MASK_ALPHA 0

#define CPATCH_MASK_LUMINANCE 1

#define CPATCH_BLEND_NORMAL 0

#define CPATCH_BLEND_MULTIPLY 1

#define CPATCH_BLEND_SCREEN 2

#define CPATCH_BLEND_OVERLAY 3

#define CPATCH_BLEND_DARKEN 4

#define CPATCH_BLEND_LIGHTEN 5

#define CPATCH_BLEND_COLOR_DODGE 6

#define CPATCH_BLEND_COLOR_BURN 7

#define CPATCH_BLEND_HARD_LIGHT 8

#define CPATCH_BLEND_SOFT_LIGHT 9

#define CPATCH_BLEND_DIFFERENCE 10

#define CPATCH_BLEND_EXCLUSION 11

#define CPATCH_BLEND_HUE 12

#define CPATCH_BLEND_SATURATION 13

#define CPATCH_BLEND_COLOR 14

#define CPATCH_BLEND_LUMINOSITY 15

#define CPATCH_BLEND_CLEAR 16

#define CPATCH_BLEND_SOURCE 17

#define CPATCH_BLEND_DESTINATION 18

#define CPATCH_BLEND_DESTINATION_OVER 19

#define CPATCH_BLEND_SOURCE_IN 20

#define CPATCH_BLEND_DESTINATION_IN 21

#define CPATCH_BLEND_SOURCE_OUT 22

#define CPATCH_BLEND_DESTINATION_OUT 23

#define CPATCH_BLEND_SOURCE_ATOP 24

#define CPATCH_BLEND_DESTINATION_ATOP 25

#define CPATCH_BLEND_XOR 26

#define CPATCH_BLEND_PLUS 27

// The device's own kind.
#define CPATCH_DEVICE_OWN 0

#define CPATCH_DEVICE_DISCRETE 1

#define CPATCH_DEVICE_INTEGRATED 2

#define CPATCH_DEVICE_CPU 3

#define CPATCH_DEBUG_OFF 0

#define CPATCH_DEBUG_PATCHES 1

#define CPATCH_DEBUG_HIERARCHY 2

#define CPATCH_DEBUG_LIST_LENGTHS 3

#define CPATCH_PIXEL_FILTER_BOX 0

#define CPATCH_PIXEL_FILTER_TENT 1

#define CPATCH_PIXEL_FILTER_MITCHELL 2

// Only with the tree method.
#define CPATCH_PIXEL_FILTER_B_SPLINE 3

// Only for baking.
#define CPATCH_PIXEL_FILTER_QUADRATIC 4

// Only for baking.
#define CPATCH_PIXEL_FILTER_LANCZOS_2 5

// Only for baking.
#define CPATCH_PIXEL_FILTER_LANCZOS_3 6

// Only for baking.
#define CPATCH_PIXEL_FILTER_RADIAL_2 7

// Only for baking.
#define CPATCH_PIXEL_FILTER_RADIAL_3 8

#define CPATCH_ALIGN_START 0

#define CPATCH_ALIGN_END 1

#define CPATCH_ALIGN_LEFT 2

#define CPATCH_ALIGN_CENTER 3

#define CPATCH_ALIGN_RIGHT 4

#define CPATCH_ALIGN_JUSTIFY 5

#define CPATCH_ANCHOR_TOP 0

#define CPATCH_ANCHOR_BASELINE 1

#define CPATCH_ANCHOR_MIDDLE 2

#define CPATCH_ANCHOR_BOTTOM 3

#define CPATCH_MOTION_LEFT 0

#define CPATCH_MOTION_RIGHT 1

#define CPATCH_MOTION_UP 2

#define CPATCH_MOTION_DOWN 3

#define CPATCH_MOTION_PREVIOUS 4

#define CPATCH_MOTION_NEXT 5

#define CPATCH_MOTION_LINE_START 6

#define CPATCH_MOTION_LINE_END 7

#define CPATCH_LOG_ERROR 1

#define CPATCH_LOG_WARNING 2

#define CPATCH_LOG_INFO 3

#define CPATCH_LOG_DEBUG 4

// Only the GPU.
#define CPATCH_MEMORY_DEVICE 0

// The CPU writes it. It must be host-coherent and mapped.
#define CPATCH_MEMORY_UPLOAD 1

// The CPU reads it. It must be host-coherent and mapped.
#define CPATCH_MEMORY_READBACK 2

// Curved patches, in compute shaders. It is the fastest, and draws everything.
#define CPATCH_METHOD_PATCH 0

// The shortcut tree: warps, vector textures and wide filters.
#define CPATCH_METHOD_TREE 1

// Stencil, then cover, inside your own pass and with no compute.
#define CPATCH_METHOD_STENCIL 2

#define CPATCH_CURVES_IMPLICIT 0

#define CPATCH_CURVES_LOOK_UP_TEXTURE 1

#define CPATCH_CURVES_POLYGON_FAN 2

#define CPATCH_WARP_NONE 0

// By `warp_transform`.
#define CPATCH_WARP_PROJECTIVE 1

// `warp_amount` is the scale in the middle.
#define CPATCH_WARP_LENS 2

// `warp_amount` is the turn in the middle.
#define CPATCH_WARP_TWIST 3

// `warp_amount` is the curvature. 0.1 is gentle.
#define CPATCH_WARP_VISOR 4

// By the node's `warp_shader`, with `warp_parameters`.
#define CPATCH_WARP_CUSTOM 5

// White, for the colour of a draw to tint. It is for `additive` and `crisp`.
#define CPATCH_PAINT_COLOR 0

// From `start` to `end`.
#define CPATCH_PAINT_LINEAR 1

// From the circle at `start` with `start_radius` to that at `end` with `end_radius`.
#define CPATCH_PAINT_RADIAL 2

// Around `start`, from `start_angle` on by `sweep_angle`.
#define CPATCH_PAINT_SWEEP 3

// `image`, with a unit for each pixel.
#define CPATCH_PAINT_IMAGE 4

// The part of `scene` from the origin to `end`.
#define CPATCH_PAINT_SCENE 5

// `image` stretched over the layer and blurred by `blur_px`: frosted glass.
#define CPATCH_PAINT_BACKDROP 6

// From the direction that `position` is in.
#define CPATCH_LIGHT_DISTANT 0

#define CPATCH_LIGHT_POINT 1

#define CPATCH_LIGHT_SPOT 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// What went wrong in the last call on this thread that failed. It is never null, and lasts until another fails.
const char *cpatch_last_error(void);

// An opaque colour from `0xRRGGBB`.
struct CpatchColor cpatch_rgb(uint32_t rgb);

struct CpatchTransform cpatch_translation(double x, double y);

struct CpatchTransform cpatch_scaling(double x, double y);

struct CpatchTransform cpatch_rotation(double radians);

// Turns the plane in space, and views it from `eye_distance` in front of the origin. A positive pitch moves its top
// away, and a positive yaw its right side.
struct CpatchTransform cpatch_tilt(float pitch, float yaw, float eye_distance);

// The matrix that applies `inner` first, and then `outer`.
struct CpatchTransform cpatch_multiply(struct CpatchTransform outer, struct CpatchTransform inner);

// The library's version, such as `"0.1.0"`.
const char *cpatch_version(void);

// Sends the messages up to a level to a function, or to none if that is null, as at first.
//
// The warnings include those of SVG files. Once this returns, the earlier function is not called again.
CpatchStatus cpatch_set_log(CpatchLogFunction function, void *user, CpatchLogLevel level);

// Gives your job system all parallel work, which is converting shapes and compiling pipelines. The library then starts
// no thread. Call it before anything else, and only once.
//
// A call that waits for jobs does those itself that have not started, so a busy system never blocks it. Such a job must
// still be run, and then returns at once.
CpatchStatus cpatch_set_job_system(CpatchSpawnFunction spawn, void *user);

// Runs a job, and frees it.
CpatchStatus cpatch_job_run(struct CpatchJob *job);

CpatchStatus cpatch_host_init(struct CpatchHost *target, size_t size);

// Says whether the host's physical device and queue family will do. Its `device` may still be null.
//
// If they will not, the message lists all that is missing.
CpatchStatus cpatch_check_device(const struct CpatchHost *host);

CpatchStatus cpatch_node_options_init(struct CpatchNodeOptions *target, size_t size);

CpatchStatus cpatch_node_create(const struct CpatchHost *host,
                                const struct CpatchNodeOptions *options,
                                struct CpatchNode **node);

// None of the node's commands may be pending on the GPU.
void cpatch_node_destroy(struct CpatchNode *node);

// Compiles pipelines in the background, and gives the progress from 0 to 1. Once that is exactly 1, no frame compiles.
//
// Call it in each frame of a loading screen, outside a render pass. It never blocks.
CpatchStatus cpatch_node_warm_up(struct CpatchNode *node, VkCommandBuffer commands, float *progress);

// Recycles what the frames up to a number held, and reads their statistics. Preparing a frame does this too.
CpatchStatus cpatch_node_retire(struct CpatchNode *node, uint64_t completed);

// Frees a layer's image, once the frames in flight are done with it.
CpatchStatus cpatch_node_remove_layer(struct CpatchNode *node, uint32_t layer);

// `size` is that of your struct. This never waits.
CpatchStatus cpatch_node_gpu_stats(const struct CpatchNode *node,
                                   uint32_t layer,
                                   struct CpatchGpuStats *stats,
                                   size_t size);

// The name and the time of one of the stages that `CpatchGpuStats` counts. The name lasts as long as the node.
CpatchStatus cpatch_node_stage_time(struct CpatchNode *node,
                                    uint32_t layer,
                                    size_t stage,
                                    const char **name,
                                    double *milliseconds);

// With the tree method, the layout of the descriptor set that `cpatch_texture.glsl` reads. The node owns it.
CpatchStatus cpatch_node_vector_texture_layout(const struct CpatchNode *node, VkDescriptorSetLayout *layout);

CpatchStatus cpatch_target_init(struct CpatchTarget *target, size_t size);

// Make another when your swapchain's format changes. Frames in flight keep what they need of the old one.
CpatchStatus cpatch_compositor_create(const struct CpatchNode *node,
                                      const struct CpatchTarget *target,
                                      struct CpatchCompositor **compositor);

void cpatch_compositor_destroy(struct CpatchCompositor *compositor);

CpatchStatus cpatch_frame_info_init(struct CpatchFrameInfo *target, size_t size);

// Prepares a frame that brings a layer up to date with a scene. It works only on the CPU, and keeps nothing of the scene.
//
// Only what differs from the layer's last frame is drawn. A frame that is never submitted loses nothing.
CpatchStatus cpatch_node_prepare(struct CpatchNode *node,
                                 const struct CpatchScene *scene,
                                 const struct CpatchFrameInfo *info,
                                 struct CpatchFrame **frame);

void cpatch_frame_destroy(struct CpatchFrame *frame);

// Records the frame's compute work, outside a render pass. Submit a frame at most once, and frames in their order.
//
// This changes the compute pipeline, compute descriptor set 0 and the push constants.
CpatchStatus cpatch_frame_record(const struct CpatchFrame *frame, VkCommandBuffer commands);

CpatchStatus cpatch_composite_options_init(struct CpatchCompositeOptions *target, size_t size);

// Blends the layer into your pass, which must match the compositor's target. The compositor must be of the same node.
//
// This changes the graphics pipeline, graphics descriptor set 0, the push constants, the viewport and the scissor. With
// the stencil method it draws the scene itself, and also changes the index buffer and the stencil state.
CpatchStatus cpatch_frame_composite(const struct CpatchFrame *frame,
                                    VkCommandBuffer commands,
                                    const struct CpatchCompositor *compositor,
                                    const struct CpatchCompositeOptions *options);

// For sampling the layer yourself. Recording leaves it in `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL`.
CpatchStatus cpatch_frame_image(const struct CpatchFrame *frame, struct CpatchLayerImage *image);

// How recording and compositing use the layer's image, for a render graph that places the barriers.
CpatchStatus cpatch_frame_accesses(const struct CpatchFrame *frame,
                                   struct CpatchAccess *record,
                                   struct CpatchAccess *composite);

// If the frame is a vector texture, the descriptor set that `cpatch_texture.glsl` reads.
CpatchStatus cpatch_frame_vector_texture(const struct CpatchFrame *frame, VkDescriptorSet *set);

// `size` is that of your struct.
CpatchStatus cpatch_frame_stats(const struct CpatchFrame *frame, struct CpatchFrameStats *stats, size_t size);

CpatchStatus cpatch_path_create(struct CpatchPath **path);

void cpatch_path_destroy(struct CpatchPath *path);

CpatchStatus cpatch_path_clear(struct CpatchPath *path);

// Starts a contour.
CpatchStatus cpatch_path_move_to(struct CpatchPath *path, float x, float y);

CpatchStatus cpatch_path_line_to(struct CpatchPath *path, float x, float y);

CpatchStatus cpatch_path_quad_to(struct CpatchPath *path, float x1, float y1, float x, float y);

CpatchStatus cpatch_path_cubic_to(struct CpatchPath *path, float x1, float y1, float x2, float y2, float x, float y);

// Adds an exact arc about `(x, y)`, joined by a line to the contour that is open, if any.
CpatchStatus cpatch_path_arc(struct CpatchPath *path,
                             float x,
                             float y,
                             float radius_x,
                             float radius_y,
                             float start,
                             float sweep);

// Closes the contour. A fill closes every contour, but a stroke tells the two apart.
CpatchStatus cpatch_path_close(struct CpatchPath *path);

// Adds a rectangle, with corners of this radius, as a contour.
CpatchStatus cpatch_path_rect(struct CpatchPath *path, struct CpatchRect rect, float radius);

// Adds an exact ellipse about `(x, y)` as a contour.
CpatchStatus cpatch_path_ellipse(struct CpatchPath *path, float x, float y, float radius_x, float radius_y);

CpatchStatus cpatch_stroke_init(struct CpatchStroke *target, size_t size);

// Converts a fill, on this thread.
CpatchStatus cpatch_shape_fill(const struct CpatchPath *path, CpatchFillRule rule, struct CpatchShape **shape);

// Converts a stroke, on this thread. Its width grows with the matrix of each draw.
CpatchStatus cpatch_shape_stroke(const struct CpatchPath *path,
                                 const struct CpatchStroke *stroke,
                                 struct CpatchShape **shape);

// A stroke whose width and dashes are in pixels, whatever the matrix. It converts again for each new scale.
CpatchStatus cpatch_shape_hairline(const struct CpatchPath *path,
                                   const struct CpatchStroke *stroke,
                                   struct CpatchShape **shape);

// Converts `count` shapes in parallel, and waits for them. If any fails, all the handles are null.
CpatchStatus cpatch_shapes_convert(const struct CpatchShapeSource *sources, size_t count, struct CpatchShape **shapes);

void cpatch_shape_destroy(struct CpatchShape *shape);

// A box that holds the shape. That of an empty shape or a hairline has no size.
CpatchStatus cpatch_shape_bounds(const struct CpatchShape *shape, struct CpatchRect *bounds);

CpatchStatus cpatch_shape_contains(const struct CpatchShape *shape, struct CpatchPoint point, CpatchBool *contains);

// Copies 8-bit sRGB pixels, in rows from the top with no padding.
CpatchStatus cpatch_image_from_rgba8(const void *pixels,
                                     uint32_t width,
                                     uint32_t height,
                                     CpatchAlpha alpha,
                                     struct CpatchImage **image);

// Decodes the contents of a PNG, JPEG, GIF or WebP file.
CpatchStatus cpatch_image_decode(const void *bytes, size_t size, struct CpatchImage **image);

// Your own 2D view, which the GPU reads in each frame that draws it. Make another image whenever its contents change.
//
// When such a frame runs, the view must be in `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL` and visible to compute shaders.
CpatchStatus cpatch_image_from_view(VkImageView view,
                                    VkFormat format,
                                    uint32_t width,
                                    uint32_t height,
                                    CpatchAlpha alpha,
                                    struct CpatchImage **image);

void cpatch_image_destroy(struct CpatchImage *image);

CpatchStatus cpatch_image_size(const struct CpatchImage *image, uint32_t *width, uint32_t *height);

CpatchStatus cpatch_paint_info_init(struct CpatchPaintInfo *target, size_t size);

CpatchStatus cpatch_paint_create(const struct CpatchPaintInfo *info, struct CpatchPaint **paint);

void cpatch_paint_destroy(struct CpatchPaint *paint);

// The content as it is, to combine with other filters.
CpatchStatus cpatch_filter_content(struct CpatchFilter **filter);

// A Gaussian blur with this standard deviation.
CpatchStatus cpatch_filter_blur(float sigma, struct CpatchFilter **filter);

// Puts a moved, blurred copy of the content's alpha behind it. With no offset, that is a glow.
CpatchStatus cpatch_filter_drop_shadow(struct CpatchPoint offset,
                                       float sigma,
                                       struct CpatchColor color,
                                       struct CpatchFilter **filter);

CpatchStatus cpatch_filter_offset(struct CpatchPoint offset, struct CpatchFilter **filter);

// Thickens the content, or with a negative radius thins it.
CpatchStatus cpatch_filter_dilate(float radius, struct CpatchFilter **filter);

// `rows` are 20 numbers: a row for each of red, green, blue and alpha, which multiplies the straight `(r, g, b, a, 1)`.
CpatchStatus cpatch_filter_color_matrix(const float *rows, struct CpatchFilter **filter);

// Looks each straight component up in a table. `values` are `count` for red, then as many for green, blue and alpha.
// They are spread evenly from 0 to 1, as steps or with straight lines between them.
CpatchStatus cpatch_filter_transfer(const float *values,
                                    size_t count,
                                    CpatchBool is_stepped,
                                    struct CpatchFilter **filter);

// Makes each pixel a weighted sum of those around it. The weights are in rows, a pixel apart.
CpatchStatus cpatch_filter_convolve(const float *weights,
                                    uint32_t columns,
                                    uint32_t rows,
                                    struct CpatchFilter **filter);

CpatchStatus cpatch_lighting_init(struct CpatchLighting *target, size_t size);

CpatchStatus cpatch_filter_lighting(const struct CpatchLighting *lighting, struct CpatchFilter **filter);

// SVG's noise, everywhere. `frequency` is in cells for each unit.
CpatchStatus cpatch_filter_noise(struct CpatchPoint frequency,
                                 uint32_t octaves,
                                 int32_t seed,
                                 CpatchBool is_turbulent,
                                 struct CpatchFilter **filter);

// One colour everywhere.
CpatchStatus cpatch_filter_flood(struct CpatchColor color, struct CpatchFilter **filter);

// The picture of a scene, whatever the content.
CpatchStatus cpatch_filter_picture(const struct CpatchScene *scene, struct CpatchFilter **filter);

// Repeats a rectangle of the content everywhere.
CpatchStatus cpatch_filter_tile(struct CpatchRect rect, struct CpatchFilter **filter);

// Applies `second` to the result of `first`.
CpatchStatus cpatch_filter_then(const struct CpatchFilter *first,
                                const struct CpatchFilter *second,
                                struct CpatchFilter **filter);

CpatchStatus cpatch_filter_blend(const struct CpatchFilter *above,
                                 CpatchBlend blend,
                                 const struct CpatchFilter *below,
                                 struct CpatchFilter **filter);

// Reads `source` further along x and y by `scale` times the red and the green of `map`, each less a half.
CpatchStatus cpatch_filter_displace(const struct CpatchFilter *source,
                                    const struct CpatchFilter *map,
                                    float scale,
                                    struct CpatchFilter **filter);

CpatchStatus cpatch_filter_crop(const struct CpatchFilter *source,
                                struct CpatchRect rect,
                                struct CpatchFilter **filter);

void cpatch_filter_destroy(struct CpatchFilter *filter);

CpatchStatus cpatch_scene_create(struct CpatchScene **scene);

void cpatch_scene_destroy(struct CpatchScene *scene);

// Removes all draws and undoes all pushes. The cache stays.
CpatchStatus cpatch_scene_clear(struct CpatchScene *scene);

// Sets how much memory the cache of paths may take. The default is 16 MiB.
CpatchStatus cpatch_scene_set_cache_limit(struct CpatchScene *scene, size_t bytes);

// Applies a matrix to all that follows, before those that were pushed earlier.
CpatchStatus cpatch_scene_push_transform(struct CpatchScene *scene, const struct CpatchTransform *transform);

// Draws what follows only inside a shape.
CpatchStatus cpatch_scene_push_clip(struct CpatchScene *scene, const struct CpatchShape *shape);

// The same for a path, which goes through the cache.
CpatchStatus cpatch_scene_push_clip_path(struct CpatchScene *scene, const struct CpatchPath *path, CpatchFillRule rule);

// The same for the union of the shapes of another scene.
CpatchStatus cpatch_scene_push_clip_union(struct CpatchScene *scene, const struct CpatchScene *shapes);

// Draws what follows on its own, then fades it as one and blends it with the rest of the scene.
CpatchStatus cpatch_scene_push_layer(struct CpatchScene *scene, float opacity, CpatchBlend blend);

// Lets what follows through as far as the picture of another scene says.
CpatchStatus cpatch_scene_push_mask(struct CpatchScene *scene, const struct CpatchScene *mask, CpatchMask kind);

CpatchStatus cpatch_scene_push_filter(struct CpatchScene *scene, const struct CpatchFilter *filter);

// Ends what the last push began.
CpatchStatus cpatch_scene_pop(struct CpatchScene *scene);

// Draws a shape over all earlier draws.
CpatchStatus cpatch_scene_draw(struct CpatchScene *scene,
                               const struct CpatchShape *shape,
                               const struct CpatchTransform *transform,
                               const struct CpatchPaint *paint,
                               struct CpatchColor color);

// Fills a path. It is converted only if an equal one is not in the cache, so move it with a transform.
CpatchStatus cpatch_scene_fill(struct CpatchScene *scene,
                               const struct CpatchPath *path,
                               CpatchFillRule rule,
                               const struct CpatchPaint *paint,
                               struct CpatchColor color);

// Strokes a path, through the same cache.
CpatchStatus cpatch_scene_stroke(struct CpatchScene *scene,
                                 const struct CpatchPath *path,
                                 const struct CpatchStroke *stroke,
                                 const struct CpatchPaint *paint,
                                 struct CpatchColor color);

// Fills a rectangle without converting one, so its size may change in every frame at no cost.
CpatchStatus cpatch_scene_draw_rect(struct CpatchScene *scene,
                                    struct CpatchRect rect,
                                    const struct CpatchPaint *paint,
                                    struct CpatchColor color);

// Draws a blurred, rounded rectangle. This is far cheaper than a filter, and takes no hits.
CpatchStatus cpatch_scene_draw_shadow(struct CpatchScene *scene,
                                      struct CpatchRect rect,
                                      float radius,
                                      float sigma,
                                      struct CpatchColor color);

// Draws an image with a unit for each of its pixels.
CpatchStatus cpatch_scene_draw_image(struct CpatchScene *scene,
                                     const struct CpatchImage *image,
                                     const struct CpatchTransform *transform);

// Stretches an image over a rectangle, but for its left, top, right and bottom `borders`.
//
// This converts nine shapes, so draw it once into a scene of its own, and append that.
CpatchStatus cpatch_scene_draw_nine_slice(struct CpatchScene *scene,
                                          const struct CpatchImage *image,
                                          const uint32_t *borders,
                                          struct CpatchRect rect);

// Draws all of another scene, with every paint multiplied by `tint`.
CpatchStatus cpatch_scene_append(struct CpatchScene *scene,
                                 const struct CpatchScene *other,
                                 const struct CpatchTransform *transform,
                                 struct CpatchColor tint);

// The number that the next draw will get. Take it before and after a widget, and that range holds any hit on it.
CpatchStatus cpatch_scene_next_draw(struct CpatchScene *scene, int64_t *number);

// The number of the topmost draw whose shape holds a point in pixels, or `CPATCH_NO_DRAW`. Clips count, and paints do not.
CpatchStatus cpatch_scene_hit_test(const struct CpatchScene *scene,
                                   struct CpatchPoint point,
                                   int64_t *number);

CpatchStatus cpatch_fonts_create(struct CpatchFonts **fonts);

void cpatch_fonts_destroy(struct CpatchFonts *fonts);

// Copies a TrueType or OpenType file into a family. A character that a family lacks comes from the first that has it.
CpatchStatus cpatch_fonts_add(struct CpatchFonts *fonts, const char *family, const void *bytes, size_t size);

CpatchStatus cpatch_text_style_init(struct CpatchTextStyle *target, size_t size);

CpatchStatus cpatch_span_init(struct CpatchSpan *target, size_t size);

// Lays out a string in one style and colour.
CpatchStatus cpatch_text_create(struct CpatchFonts *fonts,
                                const char *string,
                                const struct CpatchTextStyle *style,
                                struct CpatchColor color,
                                struct CpatchText **text);

// Lays out a text whose parts differ. Positions in it count the bytes of all its spans.
CpatchStatus cpatch_text_create_from_spans(struct CpatchFonts *fonts,
                                           const struct CpatchSpan *spans,
                                           size_t count,
                                           const struct CpatchTextStyle *style,
                                           struct CpatchText **text);

void cpatch_text_destroy(struct CpatchText *text);

// Draws a text, with every paint multiplied by `tint`.
CpatchStatus cpatch_scene_draw_text(struct CpatchScene *scene,
                                    const struct CpatchText *text,
                                    const struct CpatchTransform *transform,
                                    struct CpatchColor tint);

CpatchStatus cpatch_text_metrics(const struct CpatchText *text, struct CpatchTextMetrics *metrics);

// The clusters are numbered line by line, from left to right.
CpatchStatus cpatch_text_cluster(const struct CpatchText *text, size_t index, struct CpatchCluster *cluster);

// Draws each cluster as a function says, for a typewriter or a wave.
CpatchStatus cpatch_scene_draw_clusters(struct CpatchScene *scene,
                                        const struct CpatchText *text,
                                        const struct CpatchTransform *transform,
                                        CpatchClusterFunction effect,
                                        void *user);

// The caret nearest to a point in the text's units.
CpatchStatus cpatch_text_caret_at(const struct CpatchText *text, struct CpatchPoint point, struct CpatchCaret *caret);

// Where a caret is. It has no width.
CpatchStatus cpatch_text_caret_bounds(const struct CpatchText *text,
                                      struct CpatchCaret caret,
                                      struct CpatchRect *bounds);

CpatchStatus cpatch_text_move_caret(const struct CpatchText *text,
                                    struct CpatchCaret caret,
                                    CpatchMotion motion,
                                    struct CpatchCaret *moved);

// The rectangles that cover a range of bytes. It writes at most `capacity` of them, and gives the number of all.
CpatchStatus cpatch_text_selection(const struct CpatchText *text,
                                   size_t start,
                                   size_t end,
                                   struct CpatchRect *rects,
                                   size_t capacity,
                                   size_t *count);

CpatchStatus cpatch_svg_options_init(struct CpatchSvgOptions *target, size_t size);

// Reads the contents of an SVG file, and converts its paths in parallel.
CpatchStatus cpatch_svg_load(const void *bytes,
                             size_t size,
                             const struct CpatchSvgOptions *options,
                             struct CpatchSvg **svg);

void cpatch_svg_destroy(struct CpatchSvg *svg);

CpatchStatus cpatch_svg_size(const struct CpatchSvg *svg, struct CpatchPoint *size);

// A line for each thing that is not drawn as it asks. The string lasts as long as the drawing.
CpatchStatus cpatch_svg_warnings(const struct CpatchSvg *svg, const char **warnings);

// Draws a drawing, with every paint multiplied by `tint`. `current_color` is optional, and converts nothing again.
CpatchStatus cpatch_scene_draw_svg(struct CpatchScene *scene,
                                   const struct CpatchSvg *svg,
                                   const struct CpatchTransform *transform,
                                   const struct CpatchColor *current_color,
                                   struct CpatchColor tint);

CpatchStatus cpatch_animation_options_init(struct CpatchAnimationOptions *target, size_t size);

// Reads Lottie JSON or a .lottie archive. `name` is for error messages.
CpatchStatus cpatch_animation_load(const char *name,
                                   const void *bytes,
                                   size_t size,
                                   const struct CpatchAnimationOptions *options,
                                   struct CpatchAnimation **animation);

void cpatch_animation_destroy(struct CpatchAnimation *animation);

// `size` is `sizeof *info`.
CpatchStatus cpatch_animation_info(const struct CpatchAnimation *animation,
                                   struct CpatchAnimationInfo *info,
                                   size_t size);

CpatchStatus cpatch_animation_marker(const struct CpatchAnimation *animation,
                                     size_t index,
                                     struct CpatchMarker *marker);

// Makes a player at the first frame, which loops through the whole animation.
CpatchStatus cpatch_player_create(const struct CpatchAnimation *animation, struct CpatchPlayer **player);

void cpatch_player_destroy(struct CpatchPlayer *player);

// Goes to any frame, which may be a fraction.
CpatchStatus cpatch_player_seek(struct CpatchPlayer *player, double frame);

// Goes to the frame `start`, and has `cpatch_player_advance` run to `end`, which may be before it.
CpatchStatus cpatch_player_play(struct CpatchPlayer *player, double start, double end, CpatchBool looping);

// As `cpatch_player_play`, for the frames of a marker.
CpatchStatus cpatch_player_play_marker(struct CpatchPlayer *player, const char *name, CpatchBool looping);

// Moves the clock on, or back if `seconds` is negative.
CpatchStatus cpatch_player_advance(struct CpatchPlayer *player, double seconds);

CpatchStatus cpatch_player_frame(const struct CpatchPlayer *player, double *frame);

// Whether it has reached the end of frames that do not loop.
CpatchStatus cpatch_player_is_finished(const struct CpatchPlayer *player, CpatchBool *finished);

// Replaces the colour of the slots and the layers that have this name. A null `color` brings the file's back.
CpatchStatus cpatch_player_set_color(struct CpatchPlayer *player, const char *name, const struct CpatchColor *color);

// Replaces the text of the slots and the text layers that have this name. A null `text` brings the file's back.
CpatchStatus cpatch_player_set_text(struct CpatchPlayer *player, const char *name, const char *text);

// Draws a player's current frame, tinted and faded as one. Only the shapes that have changed are converted.
CpatchStatus cpatch_scene_draw_player(struct CpatchScene *scene,
                                      struct CpatchPlayer *player,
                                      const struct CpatchTransform *transform,
                                      struct CpatchColor tint);

// Filters a scene exactly, on the CPU and with no device: for icons and mip chains.
//
// `pixels` gets `4 * width * height` bytes of sRGB with straight alpha.
CpatchStatus cpatch_bake(const struct CpatchScene *scene,
                         uint32_t width,
                         uint32_t height,
                         CpatchPixelFilter filter,
                         CpatchBool linear_light,
                         void *pixels);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CPATCH_H */
