// Bad arguments get an error and leave their objects usable. This needs no device.
#include "check.h"

#include <math.h>
#include <string.h>

static const CpatchColor WHITE = {1, 1, 1, 1};
static const CpatchRect SQUARE = {2, 2, 4, 4};

static void expect_only_the_square(const CpatchScene *scene) {
    unsigned char pixels[8][8][4];
    OK(cpatch_bake(scene, 8, 8, CPATCH_PIXEL_FILTER_BOX, 0, pixels));
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            CHECK(pixels[y][x][3] == (x >= 2 && x < 6 && y >= 2 && y < 6 ? 255 : 0));
        }
    }
}

static void paths_and_scenes(void) {
    CpatchPath *path;
    CpatchScene *scene;
    CpatchShape *shape;
    CpatchStroke stroke;
    CpatchTransform broken = cpatch_translation(NAN, 0);
    int64_t hit;
    INVALID(cpatch_path_create(NULL));
    OK(cpatch_path_create(&path));
    OK(cpatch_scene_create(&scene));
    OK(cpatch_path_rect(path, SQUARE, 0));
    INVALID(cpatch_path_line_to(path, NAN, 0));
    INVALID(cpatch_path_ellipse(path, 0, 0, INFINITY, 1));
    INVALID(cpatch_path_line_to(NULL, 0, 0));
    INVALID(cpatch_shape_fill(path, 7, &shape));
    CHECK(shape == NULL);

    memset(&stroke, 0, sizeof stroke);
    INVALID(cpatch_scene_stroke(scene, path, &stroke, NULL, WHITE));
    OK(cpatch_stroke_init(&stroke, sizeof stroke));
    stroke.cap = 99;
    INVALID(cpatch_scene_stroke(scene, path, &stroke, NULL, WHITE));
    stroke.cap = CPATCH_CAP_BUTT;
    stroke.dash_count = 2;
    INVALID(cpatch_scene_stroke(scene, path, &stroke, NULL, WHITE));

    INVALID(cpatch_scene_pop(scene));
    INVALID(cpatch_scene_push_transform(scene, &broken));
    INVALID(cpatch_scene_push_layer(scene, NAN, CPATCH_BLEND_NORMAL));
    INVALID(cpatch_scene_push_layer(scene, 1, 1000));
    INVALID(cpatch_scene_push_clip(scene, NULL));
    INVALID(cpatch_scene_draw(scene, NULL, NULL, NULL, WHITE));
    INVALID(cpatch_scene_fill(scene, path, CPATCH_FILL_NON_ZERO, NULL, (CpatchColor){NAN, 0, 0, 1}));
    INVALID(cpatch_scene_append(scene, scene, NULL, WHITE));
    OK(cpatch_scene_push_transform(scene, NULL));
    OK(cpatch_scene_fill(scene, path, CPATCH_FILL_NON_ZERO, NULL, WHITE));
    INVALID(cpatch_scene_hit_test(scene, (CpatchPoint){3, 3}, &hit));
    OK(cpatch_scene_pop(scene));
    INVALID(cpatch_scene_pop(scene));

    OK(cpatch_scene_hit_test(scene, (CpatchPoint){3, 3}, &hit));
    CHECK(hit == 0);
    OK(cpatch_scene_hit_test(scene, (CpatchPoint){7, 7}, &hit));
    CHECK(hit == CPATCH_NO_DRAW);
    expect_only_the_square(scene);
    cpatch_scene_destroy(scene);
    cpatch_path_destroy(path);
    cpatch_path_destroy(NULL);
}

// A program that was built when the struct had fewer fields.
static void an_earlier_struct_gets_defaults_for_what_it_lacks(void) {
    size_t size = offsetof(CpatchStroke, cap);
    CpatchStroke *stroke = malloc(size), later[2];
    CpatchPath *path;
    CpatchScene *scene;
    OK(cpatch_stroke_init(stroke, size));
    memcpy((char *)stroke + offsetof(CpatchStroke, width), &(float){4}, sizeof(float));
    OK(cpatch_path_create(&path));
    OK(cpatch_path_move_to(path, 2, 4));
    OK(cpatch_path_line_to(path, 6, 4));
    OK(cpatch_scene_create(&scene));
    OK(cpatch_scene_stroke(scene, path, stroke, NULL, WHITE));
    expect_only_the_square(scene);
    INVALID(cpatch_stroke_init(later, sizeof later));
    cpatch_scene_destroy(scene);
    cpatch_path_destroy(path);
    free(stroke);
}

static void files_and_text(void) {
    const char square[] = "<svg xmlns='http://www.w3.org/2000/svg' width='8' height='8'><path d='M2 2h4v4H2z'/></svg>";
    CpatchFonts *fonts;
    CpatchText *text;
    CpatchImage *image;
    CpatchSvg *svg;
    CpatchScene *scene;
    OK(cpatch_fonts_create(&fonts));
    CHECK(cpatch_fonts_add(fonts, "ui", "no font", 7) != CPATCH_OK);
    INVALID(cpatch_fonts_add(fonts, "\xFF", "no font", 7));
    INVALID(cpatch_text_create(fonts, "\xC3(", NULL, WHITE, &text));
    CHECK(strstr(cpatch_last_error(), "UTF-8") != NULL);
    cpatch_fonts_destroy(fonts);
    CHECK(cpatch_image_decode("no image", 8, &image) == CPATCH_ERROR_DECODE);
    INVALID(cpatch_image_from_rgba8(NULL, 2, 2, CPATCH_ALPHA_STRAIGHT, &image));
    CHECK(cpatch_svg_load(square, 20, NULL, &svg) != CPATCH_OK && svg == NULL);

    OK(cpatch_svg_load(square, strlen(square), NULL, &svg));
    OK(cpatch_scene_create(&scene));
    OK(cpatch_scene_draw_svg(scene, svg, NULL, NULL, WHITE));
    cpatch_svg_destroy(svg);
    expect_only_the_square(scene);
    cpatch_scene_destroy(scene);
}

static void animations(void) {
    const char square[] = "{\"w\": 8, \"h\": 8, \"fr\": 10, \"op\": 20, \"markers\": [{\"cm\": \"go\", \"tm\": 5, \"dr\": 5}],"
                          "\"layers\": [{\"ty\": 1, \"nm\": \"box\", \"ip\": 5, \"sw\": 4, \"sh\": 4, \"sc\": \"#fff\","
                          "\"ks\": {\"p\": {\"k\": [2, 2]}}}]}";
    CpatchAnimation *animation;
    CpatchAnimationInfo info;
    CpatchMarker marker;
    CpatchPlayer *player;
    CpatchScene *scene;
    CpatchBool finished;
    double frame;
    CHECK(cpatch_animation_load("box.json", square, 20, NULL, &animation) == CPATCH_ERROR_DECODE);
    CHECK(strstr(cpatch_last_error(), "box.json") != NULL && animation == NULL);
    OK(cpatch_animation_load("box.json", square, strlen(square), NULL, &animation));
    OK(cpatch_animation_info(animation, &info, sizeof info));
    CHECK(info.duration == 2 && info.marker_count == 1 && *info.warnings == 0);
    INVALID(cpatch_animation_marker(animation, 1, &marker));
    OK(cpatch_animation_marker(animation, 0, &marker));
    CHECK(strcmp(marker.name, "go") == 0 && marker.start == 5 && marker.end == 10);
    OK(cpatch_player_create(animation, &player));
    cpatch_animation_destroy(animation);

    INVALID(cpatch_player_play_marker(player, "stop", 0));
    INVALID(cpatch_player_seek(player, NAN));
    INVALID(cpatch_player_set_text(player, "box", "words"));
    OK(cpatch_player_set_color(player, "box", &WHITE));
    OK(cpatch_player_play_marker(player, "go", 0));
    OK(cpatch_player_advance(player, 3));
    OK(cpatch_player_frame(player, &frame));
    OK(cpatch_player_is_finished(player, &finished));
    CHECK(frame == 10 && finished);
    OK(cpatch_scene_create(&scene));
    OK(cpatch_scene_draw_player(scene, player, NULL, WHITE));
    cpatch_player_destroy(player);
    expect_only_the_square(scene);
    cpatch_scene_destroy(scene);
}

static void hosts(void) {
    CpatchHost host;
    CpatchNode *node;
    INVALID(cpatch_node_create(NULL, NULL, &node));
    OK(cpatch_host_init(&host, sizeof host));
    INVALID(cpatch_node_create(&host, NULL, &node));
    INVALID(cpatch_check_device(&host));
    INVALID(cpatch_frame_record(NULL, NULL));
    INVALID(cpatch_job_run(NULL));
}

int main(void) {
    paths_and_scenes();
    an_earlier_struct_gets_defaults_for_what_it_lacks();
    files_and_text();
    animations();
    hosts();
    puts("ok: bad arguments get errors");
    return 0;
}
